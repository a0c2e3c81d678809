//! Files from servers that fail now and then, change under the reader or send the wrong bytes.

use std::collections::HashSet;
use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use zip::CompressionMethod;

use super::{Info, LARGE_GEOPACKAGE, fixture};
use crate::support::archives::range_reply;
use crate::support::assert_has;
use crate::support::command::{Home, Outcome};
use crate::support::packing::{brotli, gzip, zip, zstd};
use crate::support::server::{Reply, Request, Server};
use crate::support::tiff::geotiff;

const POINT: &str = r#"{"type":"Point","coordinates":[11.5,48.1]}"#;
const ROWS: u64 = 30_000;

fn fixture_reply(request: &Request) -> Reply {
    if request.path == "/large.gpkg" {
        return range_reply(&LARGE_GEOPACKAGE, "a", request);
    }
    let file = std::fs::read(fixture(&request.path));
    file.map_or(Reply::status(404), |file| range_reply(&file, "a", request))
}

/// A table of about half a megabyte, whose rows all have this name.
fn table(name: &str) -> Vec<u8> {
    let rows = (0..ROWS).map(|row| format!("{name},48.{row:05},11.5\n"));
    std::iter::once("name,lat,lon\n".into()).chain(rows).collect::<String>().into()
}

/// A raster of 2 MB, whose pixel at 48.2, 11.8 has the value `800 + offset`.
fn raster(offset: usize) -> Vec<u8> {
    geotiff([1000, 1000], Some([11.0, 49.0]), 0.001, |x, _| (x as usize + offset) as i16)
}

fn inspect_raster(home: &Home, server: &Server) -> Outcome {
    home.run(&format!("inspect --json 48.2,11.8005 {}/a.tif", server.url))
}

/// Sends the headers of a reply and half of its body, and hangs up.
fn broken_off(reply: Reply) -> Reply {
    let Reply::Whole(status, headers, body) = reply else { return reply };
    Reply::Raw(Box::new(move |stream| {
        let headers: String =
            headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let head =
            format!("HTTP/1.1 {status} X\r\nContent-Length: {}\r\n{headers}\r\n", body.len());
        let _ = stream.write_all(&[head.as_bytes(), &body[..body.len() / 2]].concat());
    }))
}

#[test]
fn each_request_for_a_file_survives_a_passing_failure() {
    let failures: [fn(Reply) -> Reply; 4] = [
        |_| Reply::status(503),
        |_| Reply::status(429),
        |_| Reply::Raw(Box::new(|_| {})),
        |reply| if matches!(reply, Reply::Whole(404, ..)) { reply } else { broken_off(reply) },
    ];
    std::thread::scope(|scope| {
        for fail in failures {
            scope.spawn(move || {
                let seen = Mutex::new(HashSet::new());
                let server = Server::new(move |request| {
                    let key = (request.path.clone(), request.headers.get("range").cloned());
                    let is_first = seen.lock().unwrap().insert(key);
                    if is_first { fail(fixture_reply(request)) } else { fixture_reply(request) }
                });
                let home = Home::online();
                for name in ["fields.shp", "fields.gpkg", "fields.fgb", "ride.tcx"] {
                    let remote = Info::of(&home, &format!("{}/{name}", server.url), &[]);
                    let local = Info::of(&home, &fixture(name), &[]);
                    assert_eq!((remote.layer(), remote.notes()), (local.layer(), local.notes()));
                }
            });
        }
    });
}

#[test]
fn a_lasting_failure_is_named_and_never_passes_for_a_missing_or_short_file() {
    let no_dbf = Server::new(|request| {
        if request.path.ends_with(".dbf") { Reply::status(503) } else { fixture_reply(request) }
    });
    let only_first_range = Server::new(|request| {
        let files = [("a.csv".to_owned(), table("a"))];
        let file = match request.path.as_str() {
            "/a.zip" => zip(&files, CompressionMethod::STORE),
            _ => LARGE_GEOPACKAGE.clone(),
        };
        let is_first = request.headers["range"].starts_with("bytes=0-");
        if is_first { range_reply(&file, "a", request) } else { Reply::status(503) }
    });
    let always_broken = Server::new(|_| broken_off(Reply::ok(table("a"))));
    let cases = [
        (&no_dbf, "fields.shp", "its .dbf file cannot be read: the server answers 503"),
        (&only_first_range, "a.gpkg", "a.gpkg: the server answers 503"),
        (&only_first_range, "a.zip", "a.zip: the server answers 503"),
        (&always_broken, "a.csv", "a.csv: connection lost"),
    ];
    std::thread::scope(|scope| {
        for (server, name, cause) in cases {
            let command = format!("info {}/{name}", server.url);
            scope.spawn(move || Home::online().run(&command).assert_refused(cause));
        }
    });
    let times = no_dbf.requests().into_iter().filter(|request| request.path.ends_with(".dbf"));
    let times: Vec<_> = times.map(|request| request.received_at).collect();
    assert_eq!(times.len(), 5);
    assert!(times[4] - times[3] >= Duration::from_millis(1800), "the waits must have grown");
}

#[test]
fn a_long_wait_that_the_server_asks_for_is_reported_and_not_sat_out() {
    let server = Server::new(|_| Reply::status(429).header("Retry-After", 3600));
    let outcome = Home::online().run(&format!("info {}/a.csv", server.url));
    outcome.assert_refused("429 Too Many Requests, and asks for a wait of 3600 s");
    assert_eq!(server.requests().len(), 1);
}

#[test]
fn a_rare_sidecar_that_cannot_be_fetched_gets_a_note() {
    let server = Server::new(|request| match request.path.as_str() {
        "/a.tif" => range_reply(&raster(0), "a", request),
        "/a.tif.aux.xml" => Reply::status(501),
        _ => Reply::ok("<!DOCTYPE html><title>Welcome</title>"),
    });
    let notes = Info::of(&Home::online(), &format!("{}/a.tif", server.url), &[]).notes();
    assert_has(&notes, "its .tif.aux.xml file cannot be read: the server answers 501");
    assert_eq!(notes.lines().count(), 1);
}

#[test]
fn a_broken_download_goes_on_by_range_if_the_server_names_its_version() {
    let is_first = AtomicBool::new(true);
    let server = Server::new(move |request| {
        let reply = range_reply(&table("a"), "a", request);
        let is_whole = !request.headers.contains_key("range");
        let reply = if is_whole { reply.header("ETag", "\"a\"") } else { reply };
        match request.path.as_str() {
            "/a.csv" if is_first.swap(false, Ordering::SeqCst) => broken_off(reply),
            "/a.csv" => reply,
            _ => Reply::status(404),
        }
    });
    assert_eq!(Info::of(&Home::online(), &format!("{}/a.csv", server.url), &[]).counts()[0], ROWS);
    let length = table("a").len();
    let rest = format!("bytes={}-{}", length / 2, length - 1);
    assert!(server.requests().iter().any(|request| request.headers.get("range") == Some(&rest)));
}

#[test]
fn the_halves_of_two_versions_are_never_joined() {
    let count = AtomicUsize::new(0);
    let server = Server::new(move |request| match request.path.as_str() {
        "/a.csv" if count.fetch_add(1, Ordering::SeqCst) == 0 => {
            broken_off(Reply::ok(table("old")))
        }
        "/a.csv" => Reply::ok(table("new")),
        _ => Reply::status(404),
    });
    let found = Home::online().run(&format!("inspect --json 48.0,11.5 {}/a.csv", server.url)).ok();
    assert!(found.contains("new") && !found.contains("old"), "{found}");

    let count = AtomicUsize::new(0);
    let changing = Server::new(move |request| {
        let version = count.fetch_add(1, Ordering::SeqCst);
        let is_raster = request.path == "/a.tif";
        if is_raster {
            range_reply(&raster(version), &version.to_string(), request)
        } else {
            Reply::status(404)
        }
    });
    let outcome = inspect_raster(&Home::online(), &changing);
    assert!(
        outcome.code != 0 && outcome.stderr.contains("changed on the server"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn a_range_from_the_wrong_place_is_refused_and_not_cached() {
    static IS_MENDED: AtomicBool = AtomicBool::new(false);
    let server = Server::new(|request| {
        let mut request = request.clone();
        if let Some(range) = request.headers.get_mut("range")
            && !IS_MENDED.load(Ordering::SeqCst)
        {
            // The answer is as long as was asked for, but always from the start of the file.
            let (first, last) = range["bytes=".len()..].split_once('-').unwrap();
            *range =
                format!("bytes=0-{}", last.parse::<u64>().unwrap() - first.parse::<u64>().unwrap());
        }
        if request.path == "/a.tif" {
            range_reply(&raster(0), "a", &request)
        } else {
            Reply::status(404)
        }
    });
    let home = Home::online();
    assert_has(&inspect_raster(&home, &server).stderr, "another part of the file");
    IS_MENDED.store(true, Ordering::SeqCst);
    assert_eq!(inspect_raster(&home, &server).json()["layers"][0]["values"][0], 800);
}

#[test]
fn ranges_are_not_taken_from_the_cache_if_nothing_identifies_their_version() {
    static OFFSET: AtomicUsize = AtomicUsize::new(0);
    let server = Server::new(|request| {
        // The first page is the same in both versions.
        let mut file = raster(OFFSET.load(Ordering::SeqCst));
        file[..1 << 16].copy_from_slice(&raster(0)[..1 << 16]);
        match range_reply(&file, "a", request) {
            Reply::Whole(status, mut headers, body) if request.path == "/a.tif" => {
                headers.retain(|(name, _)| *name != "ETag");
                Reply::Whole(status, headers, body)
            }
            _ => Reply::status(404),
        }
    });
    let home = Home::online();
    for offset in [0, 5] {
        OFFSET.store(offset, Ordering::SeqCst);
        assert_eq!(inspect_raster(&home, &server).json()["layers"][0]["values"][0], 800 + offset);
    }
}

#[test]
fn a_server_may_send_less_of_a_range_than_was_asked_for() {
    let server = Server::new(|request| {
        let mut request = request.clone();
        let range = request.headers.get_mut("range").unwrap();
        let (first, last) = range["bytes=".len()..].split_once('-').unwrap();
        let first: u64 = first.parse().unwrap();
        *range = format!("bytes={first}-{}", last.parse::<u64>().unwrap().min(first + 9999));
        fixture_reply(&request)
    });
    let info = Info::of(&Home::online(), &format!("{}/large.gpkg", server.url), &[]);
    info.assert_bounds([-4.0, 52.0, 0.5, 57.0], 1e-4);
}

#[test]
fn only_the_member_that_is_named_is_fetched_from_an_archive() {
    let files = [("big.csv".to_owned(), table("a").repeat(8)), ("a.json".into(), POINT.into())];
    let archive = zip(&files, CompressionMethod::STORE);
    let server = Server::new(move |request| {
        if request.path == "/a.zip" {
            range_reply(&archive, "a", request)
        } else {
            Reply::status(404)
        }
    });
    let info = Info::of(&Home::online(), &format!("{}/a.zip/a.json", server.url), &[]);
    info.assert_only_at([48.1, 11.5]);
    let ranges = server.requests().into_iter().filter(|request| request.path == "/a.zip");
    assert!(ranges.filter(|request| request.headers.contains_key("range")).count() == 2);
}

#[test]
fn a_compressed_response_may_be_larger_than_any_tile() {
    let document = format!("{POINT}{}", " ".repeat(40 << 20));
    for (name, pack) in [("gzip", gzip as fn(&[u8]) -> Vec<u8>), ("zstd", zstd), ("br", brotli)] {
        let body = pack(document.as_bytes());
        let server = Server::new(move |_| Reply::ok(body.clone()).header("Content-Encoding", name));
        Info::of(&Home::online(), &format!("{}/a.geojson", server.url), &[])
            .assert_only_at([48.1, 11.5]);
    }
}

#[test]
fn a_slow_first_byte_is_waited_for_unless_the_timeout_is_shorter() {
    let server = Server::new(|_| {
        std::thread::sleep(Duration::from_secs(10));
        Reply::ok(POINT)
    });
    let url = format!("{}/a.geojson", server.url);
    Home::online().run(&format!("info --timeout 0.2 {url}")).assert_refused("timed out; --timeout");
    Info::of(&Home::online(), &url, &[]).assert_only_at([48.1, 11.5]);
}

#[test]
fn any_url_that_is_no_link_to_a_place_is_fetched_and_a_link_never_is() {
    let server = Server::new(|_| {
        Reply::ok("name,lat,lon\nIsartor,48.135,11.582\n")
            .header("Content-Disposition", "attachment; filename=\"gates.csv\"")
    });
    let home = Home::online();
    let render =
        |path: &str| home.run(&format!("render --source builtin {}/{path}", server.url)).ok();
    render("map?lat=48.1&lon=11.5");
    assert!(server.requests().is_empty());
    assert_has(&render("export?id=7"), "Isartor");
    let url = format!("{}/export?id=7", server.url);
    assert_eq!(Info::of(&home, &url, &[]).layer()["name"], "gates.csv");
    assert_has(&home.run(&format!("convert {url} --add mgrs")).ok(), "Isartor,48.135,11.582,32U");
}
