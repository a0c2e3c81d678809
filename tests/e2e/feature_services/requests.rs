//! Turning the URLs that users paste into requests for GeoJSON.

use serde_json::json;

use super::{BOUNDS, COUNT, assert_reads, collection, parameter};
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};

/// The points with the numbers 0 to 4.
const BOX: &str = "10.9,47.9,11.045,48.5";

/// Makes the answer to a request for features.
type Features = fn() -> Reply;

fn all_points() -> Reply {
    Reply::ok(collection(0..COUNT, json!({"numberMatched": COUNT})).to_string())
}

#[track_caller]
fn assert_fails(url: &str, options: &[&str], cause: &str) {
    let outcome = Home::online().run_words(&[&["info", url], options].concat());
    assert_eq!(outcome.code, 1, "{outcome:?}");
    assert_has(&outcome.stderr, cause);
}

fn last_path(server: &Server) -> String {
    server.requests().pop().unwrap().path
}

fn capabilities(format: &str) -> Reply {
    let feature_type = |name| {
        format!(
            "<FeatureType><Name>ws:{name}</Name><DefaultCRS>urn:ogc:def:crs:EPSG::25832</DefaultCRS>
            <WGS84BoundingBox><LowerCorner>11 48</LowerCorner><UpperCorner>12 49</UpperCorner></WGS84BoundingBox></FeatureType>"
        )
    };
    Reply::ok(format!(
        "<WFS_Capabilities version='2.0.0'><Operation name='GetFeature'><Parameter name='outputFormat'>
        <Value>gml3</Value><Value>{format}</Value></Parameter></Operation>{}{}</WFS_Capabilities>",
        feature_type("towns"),
        feature_type("wells")
    ))
}

/// A WFS that offers `format`, and answers every request for features with `features`.
fn wfs(format: &'static str, features: Features) -> Server {
    Server::new(move |request| match parameter(request, "request").as_deref() {
        Some("GetCapabilities") => capabilities(format),
        _ => features(),
    })
}

#[test]
fn a_wfs_is_asked_for_the_chosen_layer_in_its_own_name_for_geojson() {
    let server = wfs("GEOJSON", all_points);
    let url = format!("{}/wfs", server.url);
    assert_fails(&url, &[], "choose one of its 2 layers with --layer: ws:towns, ws:wells");
    assert_fails(&url, &["--layer", "x"], "no layer \"x\", but ws:towns, ws:wells");
    assert_reads(&url, &["--layer", "wells", "--bbox", BOX], 5, "");
    assert_has(&last_path(&server), "typeNames=ws:wells&outputFormat=GEOJSON&bbox=47.89");

    // A request may not have both a filter and a box.
    let url =
        format!("{}/ows?service=WFS&typeName=ws:towns&outputFormat=gml3&cql_filter=a", server.url);
    assert_reads(&url, &["--bbox", BOX], 5, "");
    assert!(last_path(&server).ends_with("outputFormat=GEOJSON"));

    let url = format!("{}/wfs?typeName=towns", wfs("SHAPE-ZIP", all_points).url);
    assert_fails(&url, &[], "it offers no GeoJSON, only SHAPE-ZIP, gml3");
}

#[test]
fn the_coordinates_of_a_wfs_land_in_place_whatever_it_says_of_them() {
    fn one_point(coordinates: [f64; 2]) -> Reply {
        let feature =
            json!({"type": "Feature", "geometry": {"type": "Point", "coordinates": coordinates}});
        Reply::ok(json!({"type": "FeatureCollection", "features": [feature]}).to_string())
    }
    let cases: [(Features, &str); 3] = [
        (|| one_point([11.0, 48.0]), ""),
        (|| one_point([48.0, 11.0]), "the axes were swapped"),
        // This is the same point in the layer's default CRS, according to PROJ.
        (|| one_point([649_187.875, 5_318_235.614]), ""),
    ];
    for (features, note) in cases {
        let url = format!("{}/wfs?typeNames=ws:towns", wfs("json", features).url);
        assert_reads(&url, &[], 1, note).assert_bounds([11.0, 48.0, 11.0, 48.0], 1e-5);
    }
}

#[test]
fn an_arcgis_layer_is_queried_for_all_its_features_and_fields() {
    let server = Server::new(|request| match request.path.split('?').next().unwrap() {
        "/a/FeatureServer" => Reply::ok(
            json!({"layers": [{"id": 0, "name": "Towns"}, {"id": 3, "name": "Wells"}]}).to_string(),
        ),
        "/a/FeatureServer/3" => Reply::ok(json!({"name": "Wells"}).to_string()),
        "/a/FeatureServer/3/query" => all_points(),
        _ => Reply::status(404),
    });
    let url = format!("{}/a/FeatureServer", server.url);
    assert_fails(&url, &[], "--layer: 0 (Towns), 3 (Wells)");
    assert_reads(&url, &["--layer", "3"], COUNT, "");
    let info = assert_reads(&format!("{url}/3?token=t&f=pjson"), &["--bbox", BOX], 5, "");
    assert_eq!(info.layer()["name"], "Wells");
    let request = server.requests().pop().unwrap();
    let sent = ["token", "where", "outFields", "geometry", "inSR", "f"]
        .map(|name| parameter(&request, name).unwrap());
    assert_eq!(sent, ["t", "1%3D1", "*", BOX, "4326", "geojson"]);
}

#[test]
fn an_ogc_api_that_objects_to_a_page_size_or_a_format_is_asked_without() {
    let server = Server::new(|request| {
        let is_plain = ["f", "limit", "crs"].iter().all(|name| parameter(request, name).is_none());
        if is_plain { all_points() } else { Reply::status(400) }
    });
    let url = format!("{}/collections/towns/items?f=html&crs=x", server.url);
    assert_reads(&url, &[], COUNT, "").assert_bounds(BOUNDS, 1e-9);
    // A URL with a box is data, though a link to a web map can look the same.
    let url = format!("{url}&bbox={BOX}");
    Home::online().run_words(&["render", "--size", "20x6", "--source", "builtin", &url]).ok();
    assert_eq!(last_path(&server), format!("/collections/towns/items?bbox={BOX}"));
}
