//! Vector tiles: shapes across tile edges, schemas, labels in several scripts, and finding features
//! by name.
//!
//! The helpers here build vector tiles for other test files too. A tile is 4096 units wide, so its
//! middle is at (2048, 2048).

use std::io::Write;

use fast_mvt::{MvtGeometry, MvtLayerBuilder};
use geo_types::{LineString, Polygon};
use image::RgbImage;

use crate::link::{assert_incremental_equals_fresh, drag_bytes};
use crate::render::picture;
use crate::support::command::Home;
use crate::support::picture::{is_similar, screen_of, share};
use crate::support::server::Server;
use crate::support::session::Session;
use crate::support::tiles::{BLUE, GREEN, RED, around, write_folder};
use crate::support::{assert_has, assert_near};

/// The middle of tile 10/909/403.
pub const MIDDLE: &str = "35.6037,139.7461";
/// A theme with pure blue water, green land and wide red motorways, which are easy to count.
const THEME: &str = "[shapes]\nwater = { color = '#0000ff' }\nland = { color = '#00c800' }\nmotorway = { color = '#ff0000', widths = [[0, 16]] }";

/// Encodes one layer from geometries and their attributes. A tile is its layers, concatenated.
pub fn layer(name: &str, features: &[(MvtGeometry, &[(&str, &str)])]) -> Vec<u8> {
    let mut layer = MvtLayerBuilder::new(name).unwrap();
    for (geometry, tags) in features {
        let mut feature = layer.feature(geometry).unwrap();
        for (key, value) in *tags {
            feature.tag(*key, *value).unwrap();
        }
        layer = feature.end();
    }
    layer.encode()
}

/// A closed ring from (`from`, `from`) to (`to`, `to`).
pub fn square(from: i32, to: i32) -> LineString<i32> {
    vec![(from, from), (to, from), (to, to), (from, to), (from, from)].into()
}

/// A layer of water with an island in the middle. The water ends exactly at the tile's edge, with
/// no buffer, so a seam between tiles would show.
pub fn lake() -> Vec<u8> {
    layer(
        "water",
        &[(Polygon::new(square(0, 4096), vec![square(1536, 2560)]).into(), &[("class", "lake")])],
    )
}

/// A home with `THEME`, and a folder of 7×7 vector tiles around `MIDDLE` at zoom 10.
pub fn home_with(content: impl Fn([u32; 3]) -> Vec<u8>) -> Home {
    let home = Home::new();
    write_folder(&home, around([35.6037, 139.7461], 10, 3), "pbf", content);
    home.write("theme.toml", THEME);
    home
}

/// Renders the tiles and the theme of [`home_with`].
pub fn draw(home: &Home, options: &str) -> RgbImage {
    picture(home, &format!("--source tiles --theme theme.toml {options}"))
}

#[test]
fn holes_stay_holes_and_tiles_meet_without_seams_in_any_system() {
    let gzipped = |_| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&lake()).unwrap();
        encoder.finish().unwrap()
    };
    let home = home_with(gzipped);
    for options in ["--zoom 11", "--zoom 11.3 --bearing 30", "--zoom 11 --crs EPSG:3413"] {
        assert!(
            is_similar(draw(&home, &format!("{options} {MIDDLE}"))[(290, 170)].0, GREEN),
            "{options}"
        );
        // Four tiles meet here. All must be water, except the 128 pixels of the marker's cell.
        let corner = draw(&home, &format!("{} 35.7465,139.5703", options.replace("11", "13")));
        assert!(corner.pixels().filter(|pixel| pixel.0 != BLUE).count() <= 128, "{options}");
    }
}

#[test]
fn far_past_the_top_zoom_an_edge_is_still_sharp() {
    // The island's west shore.
    let shore = draw(&home_with(|_| lake()), "--zoom 20 35.6037,139.702148");
    assert!(
        share(&shore, BLUE) > 0.45
            && share(&shore, GREEN) > 0.45
            && share(&shore, BLUE) + share(&shore, GREEN) > 0.98
    );
}

#[test]
fn each_schemas_motorway_is_a_motorway_and_unknown_layers_get_their_own_colours() {
    let across = |y| MvtGeometry::from(LineString::from(vec![(0, y), (4096, y)]));
    for (name, tag) in [
        ("transportation", ("class", "motorway")),
        ("roads", ("kind", "highway")),
        ("roads", ("pmap:kind", "highway")),
        ("streets", ("kind", "motorway")),
    ] {
        let home = home_with(|_| layer(name, &[(across(2048), &[tag])]));
        assert!(share(&draw(&home, &format!("--zoom 11 {MIDDLE}")), RED) > 0.03, "{name}");
    }
    let home = home_with(|_| {
        [layer("pipes", &[(across(1536), &[])]), layer("cables", &[(across(2560), &[])])].concat()
    });
    let map = draw(&home, &format!("--zoom 11 {MIDDLE}"));
    let [pipe, cable, between] = [127, 255, 160].map(|y| map[(100, y)].0);
    assert!(!is_similar(pipe, cable) && pipe != between && cable != between, "{pipe:?} {cable:?}");
}

#[test]
fn a_damaged_tile_spoils_only_itself() {
    let home =
        home_with(|tile| if tile == [10, 910, 403] { lake()[..20].to_vec() } else { lake() });
    let outcome = home.run(&format!("render --source tiles --theme theme.toml --zoom 11 {MIDDLE}"));
    assert_has(&outcome.stderr, "1 of 3 tiles are missing (tiles: a damaged tile)");
    assert!(share(&draw(&home, &format!("--zoom 11 {MIDDLE}")), BLUE) > 0.7);
}

/// A tile with names that are hard to show: double-width, right-to-left, and with control codes.
fn towns(_: [u32; 3]) -> Vec<u8> {
    let at = |x, y| MvtGeometry::Point((x, y).into());
    let places = layer(
        "place",
        &[
            (at(1200, 1200), &[("class", "city"), ("name", "東京都"), ("name:de", "Tokio")]),
            (at(2800, 1800), &[("class", "city"), ("name", "القاهرة"), ("name:latin", "Cairo")]),
            (at(1200, 2800), &[("class", "city"), ("name", "Cafe\u{301}\u{1b}[2J\u{7}ville")]),
        ],
    );
    [lake(), places].concat()
}

#[test]
fn names_follow_the_language_avoid_right_to_left_text_and_stay_text() {
    let home = home_with(towns);
    let text = |home: &Home, options: &str| {
        let output = home.run(&format!("render --source tiles --zoom 11 {MIDDLE} {options}")).ok();
        assert!(!output.contains("\x1b[2J") && !output.contains('\x07'));
        screen_of(&output, [80, 24]).contents()
    };
    for name in ["東京都", "Cairo", "Cafe\u{301}[2Jville"] {
        assert_has(&text(&home, ""), name);
    }
    assert_has(&text(&home, "--lang de"), "Tokio");
    assert_has(&text(&home, "--lang local --bidi off"), "القاهرة");
    assert!(!text(&home, "--labels off").contains("Cairo"));
    assert_has(&text(&home.with("LANG", "de_CH.UTF-8"), ""), "Tokio");
}

#[test]
fn a_wide_label_pans_over_the_edge_whole_or_not_at_all() {
    let home = home_with(towns);
    let session = Session::explore(&home, [80, 24], &format!("--source tiles --zoom 11 {MIDDLE}"));
    session.wait_for("東京都");
    session.press([70, 20]);
    for column in (48..70).rev() {
        session.drag_to([column, 20]);
        let screen = session.wait_for_cell([column, 20]);
        // The label must not damage the sidebar's border, and all three characters or none must
        // show.
        assert!((1..8).all(|row| screen.cell(row, 22).unwrap().contents() == "│"));
        let upper_rows = screen.rows(23, 57).take(7).collect::<String>();
        assert_eq!(upper_rows.matches(['東', '京', '都']).count() % 3, 0, "{upper_rows}");
    }
    let view = format!("--source tiles --zoom 11 {MIDDLE}");
    assert_incremental_equals_fresh(&home, &view, 4);
    assert!(drag_bytes(&home, &view).iter().all(|&bytes| bytes < 8000));
}

#[test]
fn a_click_lists_the_features_and_a_key_turns_labels_off() {
    let home = home_with(towns);
    let session = Session::explore(&home, [80, 24], &format!("--source tiles --zoom 11 {MIDDLE}"));
    session.wait_for("Cairo");
    session.click([63, 10]);
    let screen = session.wait_for("Esc closes").contents();
    for part in ["place", "class", "city", "water"] {
        assert_has(&screen, part);
    }
    session.send("ia");
    session.wait_until("no labels", |screen| !screen.contents().contains("Cairo"));
}

#[test]
fn rasters_get_the_gazetteers_names_or_a_vector_sources() {
    let home = home_with(towns);
    home.write("green/0/0/0.png", crate::support::tiles::flat(GREEN));
    let europe =
        screen_of(&home.run("render --source green --zoom 4 --size 80x24 48.0,8.0").ok(), [80, 24])
            .contents();
    for name in ["FRANCE", "Berlin"] {
        assert_has(&europe, name);
    }
    assert_has(
        &home.run(&format!("render --source green --labels tiles --zoom 11 {MIDDLE}")).ok(),
        "Cairo",
    );
    home.run("render --labels green").assert_refused("needs vector tiles");
}

#[test]
fn the_theme_follows_the_terminals_background() {
    let session = Session::explore(&Home::new(), [80, 24], "--zoom 6 -20.0,-120.0");
    let sea_is = |is_light: bool| {
        session.wait_until("the sea's colour", |screen| {
            let color = screen.cell(3, 30).unwrap().bgcolor();
            matches!(color, vt100::Color::Rgb(_, _, blue) if (blue > 180) == is_light)
        })
    };
    sea_is(false);
    // The terminal reports a white background.
    session.send("\x1b]11;rgb:ffff/ffff/ffff\x1b\\");
    sea_is(true);
    session.send("T");
    sea_is(false);
}

#[test]
fn names_are_found_all_over_an_archive_and_in_a_servers_loaded_tiles() {
    let street = |[_, x, y]: [u32; 3]| {
        let line = LineString::from(vec![(2000, 2048), (2096, 2048)]);
        let name = format!("Rue Ré {x} {y}");
        let cafe =
            (geo_types::Point::new(9, 9).into(), &[("class", "cafe"), ("name", "Lisbon")][..]);
        let names =
            layer("transportation_name", &[(line.into(), &[("class", "minor"), ("name", &name)])]);
        [lake(), names, layer("poi", &[cafe])].concat()
    };
    let home = home_with(street);
    let found = home.run_words(&["locate", "rue re 909 403", "--in", "tiles", "--json"]).json();
    assert_eq!((&found["name"], &found["exact"]), (&"Rue Ré 909 403".into(), &true.into()));
    assert_near(found["lat"].as_f64().unwrap(), 35.6037, 1e-4);
    assert_near(found["lon"].as_f64().unwrap(), 139.7461, 1e-4);

    let session = Session::explore(&home, [80, 24], &format!("--source tiles --zoom 13 {MIDDLE}"));
    session.send("/Rue Re 911 401");
    session.wait_for("street in tiles");
    // A town comes before a café that is named after it.
    session.send("\x15Lisbon");
    session.wait_for("café in tiles");
    session.send("\r");
    session.wait_for("Lisbon, PT  ");

    let server = Server::from_folder(home.path("tiles"));
    let home = Home::online();
    let url = format!("{}/{{z}}/{{x}}/{{y}}.pbf", server.url);
    let session = Session::explore(&home, [80, 24], &format!("--source {url} --zoom 11 {MIDDLE}"));
    session.wait_until("the tiles", |screen| {
        !server.requests().is_empty() && !screen.contents().contains("loading")
    });
    session.send("/Rue Re 909 403");
    session.wait_for("street in 127.0.0.1");
    assert!(server.requests().iter().all(|request| !request.path.contains("/911/401")));
}
