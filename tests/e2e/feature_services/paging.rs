//! Following the pages of a service, and saying so when not all were read.

use serde_json::{Value, json};

use super::{
    BOUNDS, COUNT, PAGE_SIZE, assert_reads, collection, offset, page, parameter, position,
};
use crate::support::command::Home;
use crate::support::server::{Reply, Request, Server};

const WFS: &str = "ows?service=WFS&version=2.0.0&request=GetFeature&typeNames=a&outputFormat=json";

type Answer = fn(&Request) -> Reply;

fn link_to(href: &str) -> Value {
    json!({"links": [{"rel": "self", "href": "?"}, {"rel": "next", "type": "text/html", "href": "/web"}, {"rel": "next", "href": href}]})
}

/// The page at the request's `offset`, with a link to the next one if there is one.
fn linked_page(request: &Request) -> Reply {
    let start = offset(request, "offset");
    let next = start + PAGE_SIZE;
    let mut extra = if next < COUNT { link_to(&format!("?offset={next}")) } else { json!({}) };
    extra["numberMatched"] = COUNT.into();
    page(start, extra)
}

fn arcgis_page(request: &Request) -> Reply {
    let start = offset(request, "resultOffset");
    let has_more = start + PAGE_SIZE < COUNT;
    if parameter(request, "f").as_deref() == Some("geojson") {
        return page(start, json!({"properties": {"exceededTransferLimit": has_more}}));
    }
    let feature = |number| json!({"attributes": {"n": number}, "geometry": {"x": position(number)[0], "y": position(number)[1]}});
    let features: Vec<_> = (start..COUNT.min(start + PAGE_SIZE)).map(feature).collect();
    let page = json!({
        "geometryType": "esriGeometryPoint", "spatialReference": {"wkid": 4326},
        "features": features, "exceededTransferLimit": has_more,
    });
    Reply::ok(page.to_string())
}

#[test]
fn every_way_of_paging_gives_all_features_and_no_note() {
    let cases: [(&str, Answer); 9] = [
        ("collections/a/items", linked_page),
        ("any/url.json", linked_page),
        (WFS, |request| page(offset(request, "startIndex"), json!({"totalFeatures": COUNT}))),
        (WFS, |request| page(offset(request, "startIndex"), json!({"numberMatched": "unknown"}))),
        (WFS, |request| {
            let extra = json!({"numberMatched": COUNT, "next": "http://127.0.0.1:1/inside"});
            page(offset(request, "startIndex"), extra)
        }),
        // This WFS has no paging, and sends everything at once.
        (WFS, |_| Reply::ok(collection(0..COUNT, json!({})).to_string())),
        // These pages overlap, and the last is followed by an empty one.
        ("a", |request| {
            let start = offset(request, "offset");
            page(start, link_to(&format!("?offset={}", start + 7)))
        }),
        ("a/FeatureServer/0/query?where=1%3D1&f=geojson", arcgis_page),
        ("a/MapServer/0/query?where=1%3D1&f=json", arcgis_page),
    ];
    for (path, answer) in cases {
        let server = Server::new(answer);
        assert_reads(&format!("{}/{path}", server.url), &[], COUNT, "").assert_bounds(BOUNDS, 1e-9);
    }
}

#[test]
fn a_limit_in_the_url_is_the_most_that_is_read() {
    let server = Server::new(linked_page);
    let url = |query| format!("{}/collections/a/items?{query}", server.url);
    assert_reads(&url("limit=10"), &[], 10, "read 10 of 25 features; remove limit=10 from the URL");
    assert_eq!(server.requests().len(), 1);
    assert_reads(&url("limit=15"), &[], 15, "read 15 of 25 features");
    assert_reads(&url("limit=25"), &[], COUNT, "");
    assert_reads(&url("offset=10"), &[], 15, "");
}

#[test]
fn a_service_that_repeats_itself_or_fails_gives_what_was_read_and_a_note() {
    let cases: [(&str, Answer, usize, &str); 7] = [
        (
            WFS,
            |_| page(0, json!({"numberMatched": COUNT})),
            10,
            "read 10 of 25 features; the service repeats",
        ),
        (WFS, |_| page(0, json!({})), 10, "read 10 features, and there may be more"),
        (
            "a",
            |_| page(0, json!({"numberMatched": COUNT})),
            10,
            "read 10 of 25 features; the service gives no next page",
        ),
        (
            "a",
            |request| {
                let start = offset(request, "offset");
                page(start, link_to(&format!("?offset={}", PAGE_SIZE - start)))
            },
            20,
            "the service repeats",
        ),
        (
            "a",
            |request| {
                if offset(request, "offset") == 20 {
                    Reply::status(404)
                } else {
                    linked_page(request)
                }
            },
            20,
            "read 20 of 25 features; the next page failed: the server answers 404",
        ),
        ("a", |_| page(0, link_to("file:///etc/hostname")), 10, "not one that can be followed"),
        (
            "a/FeatureServer/0/query",
            |request| {
                if parameter(request, "returnCountOnly").is_some() {
                    Reply::ok(json!({"count": COUNT}).to_string())
                } else if offset(request, "resultOffset") > 0 {
                    Reply::ok(
                        json!({"error": {"message": "Pagination is not supported."}}).to_string(),
                    )
                } else {
                    arcgis_page(request)
                }
            },
            10,
            "read 10 of 25 features; the next page failed: Pagination is not supported",
        ),
    ];
    for (path, answer, count, note) in cases {
        assert_reads(&format!("{}/{path}", Server::new(answer).url), &[], count, note);
    }
}

#[test]
fn an_endless_service_is_read_up_to_the_stated_cap() {
    let server = Server::new(|request| {
        let start = offset(request, "offset");
        Reply::ok(
            collection(start..start + 1, link_to(&format!("?offset={}", start + 1))).to_string(),
        )
    });
    assert_reads(
        &format!("{}/a", server.url),
        &[],
        1000,
        "there are more; mapglass stops after 1,000 pages",
    );
}

#[test]
fn keys_follow_links_on_the_same_server_and_no_others() {
    let other = Server::new(|_| page(20, json!({})));
    let elsewhere = format!("{}/last?api_key=very-secret&offset=20", other.url);
    let server = Server::new(move |request| {
        if parameter(request, "api_key").is_none() || !request.headers.contains_key("authorization")
        {
            return Reply::status(401);
        }
        match offset(request, "offset") {
            0 => page(0, link_to(&format!("http://{}/a?offset=10", request.headers["host"]))),
            start => page(start, link_to(&elsewhere)),
        }
    });
    let url = format!("{}/a?api_key=very-secret", server.url.replace("://", "://me:word@"));
    assert_reads(&url, &[], COUNT, "");
    let [request] = &other.requests()[..] else { panic!("one request was expected") };
    assert_eq!(request.path, "/last?offset=20");
    assert!(!request.headers.contains_key("authorization"));
}

#[test]
fn a_saved_page_says_that_there_are_more_and_follows_no_link() {
    let server = Server::new(linked_page);
    let home = Home::new();
    for (extra, note) in [
        (json!({"numberMatched": COUNT}), "one page from a service, with 10 of 25 features"),
        (link_to(&server.url), "10 features, and there are more"),
        (json!({"properties": {"exceededTransferLimit": true}}), "has more features"),
        (json!({"numberMatched": 10, "exceededTransferLimit": false}), ""),
    ] {
        assert_reads(&home.write("page.json", collection(0..10, extra).to_string()), &[], 10, note);
    }
    assert!(server.requests().is_empty());
}
