//! Tile sets as other programs write them (TMS rows, URL template dialects, quirks of MBTiles), and
//! vector tiles that hold the user's own data rather than a base map.

use std::io::Write;

use fast_mvt::MvtGeometry;
use geo_types::{LineString, Polygon};

use crate::reading::{Info, fixture};
use crate::render::picture;
use crate::support::archives::write_mbtiles;
use crate::support::command::Home;
use crate::support::picture::{is_similar, share};
use crate::support::server::{Reply, Server};
use crate::support::tiles::{self, BLUE, GREEN, RED, around, write_folder};
use crate::vector::{MIDDLE, draw, home_with, lake, layer, square};

const MUNICH: [f64; 2] = [48.14, 11.58];

/// Asserts that the green tiles of `source` fill a view of Munich.
#[track_caller]
fn assert_covers_munich(home: &Home, source: &str) {
    let map = picture(home, &format!("--source {source} --zoom 10 48.14,11.58"));
    assert!(share(&map, GREEN) > 0.98, "{source}");
}

#[test]
fn rows_count_from_the_south_where_the_folder_or_the_template_says_so() {
    let home = Home::new();
    Info::of(&home, &fixture("gdal2tiles"), &[]).assert_bounds([2.2, 48.8, 2.5, 49.0], 0.2);
    for [z, x, y] in around(MUNICH, 9, 1) {
        home.write(&format!("south/{z}/{x}/{}.png", (1 << z) - 1 - y), tiles::flat(GREEN));
        home.write(&format!("wmts/{z}/{y}/{x}.png"), tiles::flat(GREEN));
    }
    assert_covers_munich(&home, "south/{z}/{x}/{-y}.png");
    assert_covers_munich(&home, &format!("file://{}/{{zoom}}/{{y}}/{{x}}.png", home.path("wmts")));
    assert_covers_munich(&home, "wmts/${z}/${y}/${x}.png");
    for metadata in [r#"{"scheme":"tms"}"#, r#"{"bounds":"11,48,12,49"}"#] {
        home.write("south/metadata.json", metadata);
        assert_covers_munich(&home, "south");
    }
    let server = Server::from_folder(home.path("wmts"));
    let template = format!("{}/{{TileMatrix}}/{{TileRow}}/{{TileCol}}.png", server.url);
    assert_covers_munich(&Home::online(), &template);
}

#[test]
fn an_archive_in_wal_mode_gets_no_files_beside_it() {
    let home = Home::new();
    let path = home.write("maps/a.mbtiles", "");
    write_mbtiles(&path, around(MUNICH, 9, 1), |_| tiles::flat(GREEN));
    rusqlite::Connection::open(&path).unwrap().execute_batch("PRAGMA journal_mode=WAL").unwrap();
    assert_covers_munich(&home, &path);
    assert_eq!(std::fs::read_dir(home.path("maps")).unwrap().count(), 1);
}

#[test]
fn tiles_beyond_the_stated_bounds_are_drawn() {
    let home = Home::new();
    let path = home.path("a.mbtiles");
    write_mbtiles(&path, around(MUNICH, 9, 1), |_| tiles::flat(GREEN));
    let bounds = "INSERT INTO metadata VALUES ('bounds', '0,0,1,1')";
    rusqlite::Connection::open(&path).unwrap().execute_batch(bounds).unwrap();
    assert_covers_munich(&home, &path);
}

#[test]
fn vector_tiles_may_be_compressed_with_zlib() {
    let home = home_with(|_| {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&lake()).unwrap();
        encoder.finish().unwrap()
    });
    assert!(share(&draw(&home, &format!("--zoom 11 {MIDDLE}")), BLUE) > 0.8);
}

/// A square in the middle of a vector tile.
fn plot() -> MvtGeometry {
    Polygon::new(square(1536, 2560), Vec::new()).into()
}

#[test]
fn a_users_layer_lies_over_the_world_whatever_it_is_called() {
    let drawn = |name: &str| {
        let home = home_with(|_| layer(name, &[(plot(), &[("owner", "A")])]));
        draw(&home, &format!("--zoom 9 {MIDDLE}"))
    };
    let plots = drawn("plots");
    // Tokyo Bay shows between the plots.
    let world =
        picture(&home_with(|_| Vec::new()), &format!("--theme theme.toml --zoom 9 {MIDDLE}"));
    assert!(share(&plots, BLUE) > 0.05 && plots != world);
    // Base map schemas use these names too, but that alone must not change how a layer is drawn.
    for name in ["boundaries", "buildings", "landuse", "water", "roads"] {
        assert!(drawn(name) == plots, "{name}");
    }
}

#[test]
fn an_unknown_layer_hides_no_other_and_keeps_its_colour() {
    let whole = MvtGeometry::from(Polygon::new(square(0, 4096), Vec::new()));
    let home = home_with(|_| [lake(), layer("zones", &[(whole.clone(), &[])])].concat());
    assert!(share(&draw(&home, &format!("--zoom 12 {MIDDLE}")), BLUE) > 0.7);

    let line = |name| layer(name, &[(LineString::from(vec![(0, 2048), (4096, 2048)]).into(), &[])]);
    // The colour of the layer "pipes" must not depend on the layers in the neighbouring tiles.
    let colour_beside = |others: &'static str| {
        let server = Server::new(move |request| match request.tile() {
            [10, 909, 403] => Reply::ok(line("pipes")),
            _ => Reply::ok(line(others)),
        });
        let source = format!("--source {} --zoom 11 {MIDDLE}", server.template());
        picture(&Home::online(), &source)[(250, 191)].0
    };
    assert_eq!(colour_beside("cables"), colour_beside("pipes"));
}

#[test]
fn lesser_classes_are_drawn_and_a_disputed_border_is_dashed() {
    let across = || MvtGeometry::from(LineString::from(vec![(0, 2048), (4096, 2048)]));
    let red_pixels = |name: &str, geometry: MvtGeometry, tags: &[(&str, &str)]| {
        let home = Home::new();
        let tile = [lake(), layer(name, &[(geometry, tags)])].concat();
        write_folder(&home, around([35.6037, 139.7461], 14, 1), "pbf", |_| tile.clone());
        let red = "{ color = '#ff0000', from = 0, widths = [[0, 8]] }";
        let shapes =
            ["rail", "minor", "service", "border", "park"].map(|key| format!("{key} = {red}\n"));
        home.write("theme.toml", format!("[shapes]\n{}", shapes.concat()));
        draw(&home, &format!("--zoom 14 {MIDDLE}"))
            .pixels()
            .filter(|pixel| is_similar(pixel.0, RED))
            .count()
    };
    for class in ["transit", "busway"] {
        assert!(red_pixels("transportation", across(), &[("class", class)]) > 1000, "{class}");
    }
    assert!(red_pixels("landuse", plot(), &[("kind", "grassland")]) > 1000);
    let [settled, disputed] = ["0", "1"]
        .map(|flag| red_pixels("boundary", across(), &[("admin_level", "2"), ("disputed", flag)]));
    assert!(disputed > settled / 4 && disputed < settled * 3 / 4, "{disputed} of {settled}");
}
