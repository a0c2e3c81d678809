//! `--grid tiles`: where the borders lie, and how each state of a tile looks.

use std::sync::Mutex;
use std::sync::mpsc;

use image::ImageFormat;

use super::{CORNER, TOWN, home_with_town, layer, town_tile};
use crate::link::assert_incremental_equals_fresh;
use crate::render::picture;
use crate::support::archives::write_mbtiles;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::picture::{screen_of, share};
use crate::support::server::{Reply, Server};
use crate::support::session::Session;
use crate::support::tiles::{
    GREEN, PAPER, around, encoded, flat, marked, tile_position, write_folder,
};

const BORDER: [u8; 3] = [225, 0, 255];

/// The text of a map of the four tiles around [`CORNER`], one quarter for each.
fn quarters(home: &Home, arguments: &str) -> [String; 4] {
    let output = home
        .run(&format!(
            "render --size 80x24 --grid tiles --labels off --zoom 11 {CORNER} {arguments}"
        ))
        .stdout;
    let screen = screen_of(&output, [80, 24]);
    [(0, 0), (40, 0), (0, 12), (40, 12)]
        .map(|(left, top)| screen.rows(left, 40).skip(top).take(12).collect::<Vec<_>>().join("\n"))
}

fn with_commas(bytes: usize) -> String {
    if bytes < 1000 {
        format!("{bytes} B")
    } else {
        format!("{},{:03} B", bytes / 1000, bytes % 1000)
    }
}

#[test]
fn each_tile_shows_its_address_and_its_stored_size() {
    let home = home_with_town();
    let server = Server::from_folder(home.path("tiles"));
    let template = format!("{}/{{z}}/{{x}}/{{y}}.pbf", server.url);
    for source in ["tiles", "town.mbtiles", &template, "tiles --layer roads"] {
        for (quarter, tile @ [z, x, y]) in quarters(&home, source).iter().zip(TOWN) {
            assert_has(quarter, &format!("{z}/{x}/{y}"));
            assert_has(quarter, &format!(" {} ", with_commas(town_tile(tile).len())));
        }
    }
}

#[test]
fn a_tile_that_is_sent_compressed_shows_its_compressed_size() {
    let packed = |tile| {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
        std::io::Write::write_all(&mut encoder, &town_tile(tile)).unwrap();
        encoder.finish().unwrap()
    };
    let server = Server::new(move |request| {
        Reply::ok(packed(request.tile())).header("Content-Encoding", "deflate")
    });
    let home = Home::online();
    // The second run reads the cache.
    for _ in 0..2 {
        let shown = quarters(&home, &format!("--source {}", server.template()));
        assert_has(&shown[0], &format!(" {} ", with_commas(packed(TOWN[0]).len())));
    }
}

#[test]
fn missing_empty_failed_and_large_tiles_differ_at_any_colour_depth() {
    let large = layer("notes", &[(geo_types::Point::new(9, 9).into(), &"a".repeat(500_000), 1)]);
    let content = |tile: [u32; 3]| match tile {
        [10, 909, 402] => Vec::new(),
        [10, 908, 403] => vec![0x1a, 0xff, 0xff],
        [10, 909, 403] => large.clone(),
        _ => flat(GREEN),
    };
    let home = Home::online();
    // The north-west tile is missing, and its parent must not stand in for it.
    let tiles = || TOWN.into_iter().skip(1).chain([[9, 454, 201]]);
    write_folder(&home, tiles(), "pbf", content);
    write_mbtiles(&home.path("a.mbtiles"), tiles(), content);
    let large = large.clone();
    let server = Server::new(move |request| match request.tile() {
        [10, 908, 402] => Reply::status(404),
        [10, 909, 402] => Reply::status(204),
        [10, 908, 403] => Reply::status(500),
        [10, 909, 403] => Reply::ok(large.clone()),
        _ => Reply::ok(flat(GREEN)),
    });
    for (source, color) in
        [("tiles", "none"), ("a.mbtiles", "16"), (&server.template(), "truecolor")]
    {
        let [missing, empty, failed, large] =
            quarters(&home, &format!("--source {source} --color {color}"));
        assert_has(&missing, "missing");
        assert_has(&empty, "empty, 0 B");
        assert_has(&failed, "failed");
        assert_has(&large, "over 500 KB");
        let counts = |text: &String| ['/', 'x'].map(|pattern| text.matches(pattern).count() > 50);
        let patterns = [missing, empty, failed, large].each_ref().map(counts);
        assert_eq!(patterns, [[true, false], [false; 2], [false, true], [false; 2]], "{source}");
    }
    let green = |grid| {
        share(&picture(&home, &format!("--source tiles --zoom 11 {CORNER} --grid {grid}")), GREEN)
    };
    assert!(green("none") > 0.4);
    assert_eq!(green("tiles"), 0.0);
}

#[test]
fn a_tile_is_shown_as_loading_until_it_arrives() {
    let (release, released) = mpsc::channel::<()>();
    let released = Mutex::new(released);
    let server = Server::new(move |request| {
        if request.tile() == TOWN[3] {
            _ = released.lock().unwrap().recv();
        }
        Reply::ok(layer("stops", &[]))
    });
    let home = Home::online();
    let session = Session::explore(
        &home,
        [110, 30],
        &format!("--source {} --zoom 11 {CORNER}", server.template()),
    );
    session.send("###");
    session.wait_for_all(&[" loading ", "?   ?   ?", "empty"]);
    drop(release);
    session.wait_until("the last tile", |screen| !screen.contents().contains("?   ?"));
}

#[test]
fn borders_lie_on_the_edges_of_the_tiles_in_any_system() {
    let home = Home::new();
    let place = [35.7465, 139.5703];
    // The tiles form a chessboard, so its colour changes exactly at their edges.
    write_folder(&home, around(place, 10, 3), "png", |[_, x, y]| {
        flat(if (x + y) % 2 == 0 { GREEN } else { PAPER })
    });
    for view in [
        "--zoom 10",
        "--zoom 14 --bearing 30",
        "--zoom 10.4 --crs EPSG:3413",
        "--zoom 10 --crs utm --bearing 200",
    ] {
        let draw = |grid: &str| {
            home.run(&format!(
                "render --source tiles --size 80x24 --labels off --without north {view} \
                 35.75,139.58 --grid {grid} -o a.png"
            ))
            .ok();
            image::open(home.path("a.png")).unwrap().into_rgb8()
        };
        let plain = draw("none");
        let gridded = draw("tiles");
        let around_pixel = |x: u32, y: u32| {
            (x - 2..=x + 2).flat_map(move |x| (y - 2..=y + 2).map(move |y| (x, y)))
        };
        let is_border = |at| {
            let [red, green, blue] = gridded[at].0;
            red > 150 && green < 90 && blue > 180
        };
        let mut edge_count = 0;
        for (x, y) in (2..638_u32).flat_map(|x| (2..382_u32).map(move |y| (x, y))) {
            let is_green = |at: (u32, u32)| plain[at].0[0] < 120;
            let is_near_mark = x.abs_diff(320) < 20 && y.abs_diff(192) < 20;
            if is_green((x, y)) != is_green((x + 1, y)) && !is_near_mark {
                edge_count += 1;
                assert!(around_pixel(x, y).any(is_border), "{view}: no border at {x},{y}");
            }
            if gridded[(x, y)].0 == BORDER && !is_near_mark {
                assert!(around_pixel(x, y).any(|at| plain[at] != plain[(x, y)]), "{view}: {x},{y}");
            }
        }
        assert!(edge_count > 100, "{view}");
    }
}

#[test]
fn the_grid_has_the_level_that_is_drawn() {
    let place = [48.858, 2.340];
    let address = |z| {
        let [x, y] = tile_position(place, z).map(|along| along as u32);
        format!(" {z}/{x}/{y} ")
    };
    let text = |home: &Home, arguments| {
        home.run(&format!("render --size 120x50 --color none 48.858,2.340 {arguments}")).ok()
    };
    let home = Home::new().with("MAPGLASS_GRID", "tiles");
    assert_has(&text(&home, "--source builtin --zoom 7"), &address(7));
    let tiles = (12..=14).flat_map(|z| around(place, z, 2));
    write_folder(&home, tiles, "png", |tile| encoded(&marked(tile, place, 512), ImageFormat::Png));
    assert_has(&text(&home, "--source tiles --zoom 14 --detail fine"), &address(13));
    assert_has(&text(&home, "--source tiles --zoom 14"), &address(12));
    assert_has(&text(&home, "--source tiles --zoom 19"), &address(14));
}

#[test]
fn the_inspector_lists_the_layers_of_the_tile() {
    let home = home_with_town();
    let session = Session::explore(&home, [110, 30], "tiles --grid tiles --zoom 11 35.7,139.6");
    let size = with_commas(town_tile(TOWN[3]).len());
    session.wait_for_all(&["10/909/403", &size]);
    session.send("i");
    let screen = session.wait_for("tile 10/909/403").contents();
    for (name, count) in [
        ("stored", &*size),
        ("lots", "2 features"),
        ("roads", "1 feature,"),
        ("stops", "3 features"),
    ] {
        assert!(screen.lines().any(|line| line.contains(name) && line.contains(count)), "{screen}");
    }
}

#[test]
fn a_frame_with_the_grid_equals_a_fresh_one() {
    assert_incremental_equals_fresh(
        &home_with_town(),
        &format!("tiles --grid tiles --zoom 10.5 {CORNER}"),
        4,
    );
}
