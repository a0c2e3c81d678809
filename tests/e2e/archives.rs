//! Tile sources in MBTiles and PMTiles archives, on disk and over HTTP, and TileJSON.
//!
//! The tiles show a red disc at `PLACE`. A view that is centred there must have the disc in the
//! middle of the picture.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use image::ImageFormat;
use pmtiles::TileType;

use crate::render::picture;
use crate::support::archives::{pmtiles, range_reply, write_mbtiles};
use crate::support::command::Home;
use crate::support::picture::{painted, red_center, share};
use crate::support::server::{Reply, Server};
use crate::support::session::Session;
use crate::support::tiles::{self, BLUE, GREEN, PAPER, around, encoded};
use crate::support::{assert_has, assert_near};

const PLACE: [f64; 2] = [47.37, 8.54];
const BOUNDS: [f64; 4] = [8.0, 47.0, 9.0, 47.7];

fn marked_png(tile: [u32; 3]) -> Vec<u8> {
    encoded(&tiles::marked(tile, PLACE, 256), ImageFormat::Png)
}

/// Renders `source` around `PLACE`, and expects the disc in the middle of the 640×384 pixels.
#[track_caller]
fn assert_mark_is_central(home: &Home, source: &str) {
    let [x, y] = red_center(&picture(home, &format!("{source} --zoom 10 47.37,8.54"))).unwrap();
    assert_near(x, 320.0, 1.0);
    assert_near(y, 192.0, 1.0);
}

/// A PMTiles archive with so many tiles of different lengths that its root directory cannot list
/// them all. Only the tiles around `PLACE` are images, and the rest are random bytes.
fn archive_with_leaf_directories() -> Vec<u8> {
    let real_tiles: Vec<_> = around(PLACE, 9, 1).collect();
    let filler = |[_, x, y]: [u32; 3]| {
        let mut random = fastrand::Rng::with_seed((x * 512 + y).into());
        (0..random.usize(8..200)).map(|_| random.u8(..)).collect()
    };
    let archive = pmtiles(TileType::Png, BOUNDS, around(PLACE, 9, 100), |tile| {
        if real_tiles.contains(&tile) { marked_png(tile) } else { filler(tile) }
    });
    // These bytes of the header are the total length of the leaf directories.
    assert_ne!(archive[48..56], [0; 8], "the archive has no leaf directories");
    archive
}

#[test]
fn mbtiles_without_metadata_is_known_by_content_and_opens_on_its_tiles() {
    let home = Home::new();
    write_mbtiles(&home.path("map.data"), around(PLACE, 9, 1), marked_png);
    assert_mark_is_central(&home, "map.data");
    assert!(red_center(&picture(&home, "map.data")).is_some());
}

#[test]
fn pmtiles_leaves_are_followed_in_a_file_and_over_http_and_then_cached() {
    let home = Home::online();
    let archive = archive_with_leaf_directories();
    home.write("map.bin", &archive);
    assert_mark_is_central(&home, "map.bin");
    assert_eq!(
        home.run("render map.bin --zoom 10 47.37,8.54").ok().lines().last(),
        Some("© Archive[31m; GeoNames")
    );

    let server = Server::new(move |request| range_reply(&archive, "a", request));
    assert_mark_is_central(&home, &format!("--source {}/map", server.url));
    let requests = server.requests();
    assert!(
        requests.len() < 14 && requests.iter().all(|request| request.headers.contains_key("range"))
    );
    assert_mark_is_central(&home, &format!("--source {}/map", server.url));
    assert_eq!(server.requests().len(), requests.len());
}

#[test]
fn a_remote_archive_opens_on_its_bounds_and_runs_of_tiles_are_whole() {
    // Identical tiles are stored once, as a run that one directory entry covers.
    let archive = pmtiles(TileType::Png, BOUNDS, around(PLACE, 9, 2), |_| tiles::flat(GREEN));
    let server = Server::new(move |request| range_reply(&archive, "a", request));
    let session = Session::explore(
        &Home::online(),
        [80, 24],
        &format!("--labels off --source {}/a.pmtiles", server.url),
    );
    session
        .wait_until("the archive", |screen| share(&painted(screen, [40, 4, 20, 16]), GREEN) > 0.95);
    assert_near(session.number("lon"), 8.5, 0.02);
}

#[test]
fn an_archive_swapped_under_the_reader_is_opened_again() {
    let version = |color, padding| {
        let content =
            |[_, x, y]: [u32; 3]| [tiles::flat(color), vec![(x * 7 + y) as u8; padding]].concat();
        pmtiles(TileType::Png, BOUNDS, around(PLACE, 9, 2), content)
    };
    let versions = [version(BLUE, 20_000), version(GREEN, 30_000)];
    // The first request gets the old archive, and all later ones get the new.
    let count = AtomicUsize::new(0);
    let server = Server::new(move |request| {
        let index = usize::from(count.fetch_add(1, Ordering::Relaxed) > 0);
        range_reply(&versions[index], ["old", "new"][index], request)
    });
    let view = format!("--source {}/a.pmtiles --zoom 11 47.37,8.54", server.url);
    assert!(share(&picture(&Home::online(), &view), GREEN) > 0.99);
}

#[test]
fn a_server_that_ignores_range_is_not_read_to_the_end() {
    // The server offers 200 MB. `sent` counts the megabytes that it manages to write.
    let sent = Arc::new(AtomicUsize::new(0));
    let counter = sent.clone();
    let server = Server::new(move |_| {
        let sent = counter.clone();
        Reply::Raw(Box::new(move |stream| {
            use std::io::Write;
            let _ = stream.write_all(b"HTTP/1.1 200 OK\r\n\r\nPMTiles\x03");
            while sent.fetch_add(1, Ordering::Relaxed) < 200
                && stream.write_all(&[0; 1 << 20]).is_ok()
            {}
        }))
    });
    let outcome = Home::online().run(&format!("render --source {}/planet.pmtiles", server.url));
    assert_eq!(outcome.code, 1);
    assert_has(&outcome.stderr, "ignores Range");
    assert!(sent.load(Ordering::Relaxed) < 50 && server.requests().len() == 1);
}

#[test]
fn tilejson_gives_the_template_scheme_levels_and_credit() {
    // The padding makes the document longer than the first range that mapglass requests.
    let json = format!(
        r#"{{"tiles":["/t/{{z}}/{{x}}/{{y}}.png"],"scheme":"tms","maxzoom":8,"attribution":"<a>Tiles &amp; Co</a>","x":"{}"}}"#,
        "long".repeat(9000)
    );
    let server = Server::new(move |request| {
        if request.path.as_str() == "/planet" {
            range_reply(json.as_bytes(), "a", request)
        } else {
            let [z, x, y] = request.tile();
            // The TMS scheme counts rows from the south.
            Reply::ok(marked_png([z, x, (1 << z) - 1 - y]))
        }
    });
    let home = Home::online();
    let source = format!("--source {}/planet", server.url);
    assert_mark_is_central(&home, &source);
    assert!(
        server.requests().iter().all(|request| request.path == "/planet" || request.tile()[0] == 8)
    );
    assert_has(&home.run(&format!("render {source} --zoom 10 47.37,8.54")).ok(), "Tiles & Co");
}

#[test]
fn broken_files_are_refused_with_the_cause() {
    let home = Home::new();
    let whole = pmtiles(TileType::Png, BOUNDS, around(PLACE, 9, 1), marked_png);
    for (content, cause) in [
        (&b"PM\x01\x00 and so on"[..], "version 1"),
        (&whole[..whole.len() - 9], "incomplete"),
        (b"SQLite format 3\0 and nothing else", "MBTiles"),
    ] {
        home.write("file", content);
        home.run("render file").assert_refused(cause);
    }
    home.run("gone.pmtiles").assert_refused("no such file");
}

#[test]
fn the_picker_switches_sources_and_back() {
    let home = Home::new();
    write_mbtiles(&home.path("own.mbtiles"), around(PLACE, 9, 1), marked_png);
    let session = Session::explore(&home, [80, 24], "own.mbtiles --zoom 10 47.37,8.54");
    // `s` opens the list of sources, and typing filters it.
    session.send("s");
    session.wait_for("usgs-topo");
    session.send("built\r");
    session.wait_for("Natural Earth");
    session.send("sown\r");
    session.wait_until("the archive", |screen| {
        share(&painted(screen, crate::http::PANE), PAPER) > 0.9
    });
}
