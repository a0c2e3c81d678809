//! Stacking several tile sets and files: their order, their credits, and layers that are out of
//! view.

use pmtiles::TileType;

use crate::render::picture;
use crate::support::archives::{pmtiles, write_mbtiles};
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::picture::{is_similar, share};
use crate::support::tiles::{BLUE, GREEN, RED, around, flat, tile_position};

const PLACE: [f64; 2] = [47.37, 8.54];
const VIEW: &str = "--zoom 10 47.37,8.54";

/// A home with three layers: green tiles over the whole view, one blue tile at its centre, and a
/// red line across both.
fn home() -> Home {
    let home = Home::new();
    write_mbtiles(&home.path("green.mbtiles"), around(PLACE, 9, 2), |_| flat(GREEN));
    let blue = pmtiles(TileType::Png, [8.0, 47.0, 9.0, 47.7], around(PLACE, 9, 0), |_| flat(BLUE));
    home.write("blue.pmtiles", blue);
    home.write(
        "line.geojson",
        r##"{"type":"Feature","properties":{"stroke":"#ff0000","stroke-width":14},
            "geometry":{"type":"LineString","coordinates":[[7,47.3],[10,47.3]]}}"##,
    );
    home
}

/// The colour that is drawn at `place`. Its pixel is found by the slippy map formula.
fn color_at(home: &Home, files: &str, place: [f64; 2]) -> [u8; 3] {
    let center = tile_position(PLACE, 10);
    let target = tile_position(place, 10);
    let x = 320.0 + (target[0] - center[0]) * 256.0;
    let y = 192.0 + (target[1] - center[1]) * 256.0;
    picture(home, &format!("{files} {VIEW}"))[(x as u32, y as u32)].0
}

#[test]
fn files_stack_in_the_order_given() {
    let home = home();
    // The blue tile starts at 8.4375° east.
    let west = [47.45, 8.2];
    let east = [47.45, 8.8];
    let line_west = [47.3, 8.2];
    let line_east = [47.3, 8.8];
    for (files, expected) in [
        ("green.mbtiles blue.pmtiles line.geojson", [GREEN, BLUE, RED, RED]),
        ("green.mbtiles line.geojson blue.pmtiles", [GREEN, BLUE, RED, BLUE]),
        ("blue.pmtiles green.mbtiles line.geojson", [GREEN, GREEN, RED, RED]),
        // The first tile set is the base map, even if a file of features is named before it.
        ("line.geojson green.mbtiles", [GREEN, GREEN, RED, RED]),
    ] {
        for (place, color) in [west, east, line_west, line_east].into_iter().zip(expected) {
            let found = color_at(&home, files, place);
            assert!(is_similar(found, color), "{files} at {place:?}: {found:?}");
        }
    }
}

#[test]
fn tiles_hide_the_markers_under_them() {
    let home = home();
    home.write("points.csv", "lat,lon\n47.45,8.2\n47.45,8.8\n");
    let markers = |files| home.run(&format!("render {files} {VIEW}")).ok().matches('●').count();
    assert_eq!(markers("green.mbtiles blue.pmtiles points.csv"), 2);
    assert_eq!(markers("green.mbtiles points.csv blue.pmtiles"), 1);
}

#[test]
fn the_credit_names_all_that_shows_and_nothing_else() {
    let home = home();
    let credit = |arguments| {
        let output = home.run(&format!("render {arguments} {VIEW}")).ok();
        output.lines().last().unwrap().to_owned()
    };
    assert_eq!(credit("green.mbtiles --labels off"), "green.mbtiles");
    assert_eq!(credit("green.mbtiles blue.pmtiles"), "green.mbtiles; © Archive[31m; GeoNames");
    assert_eq!(credit("blue.pmtiles"), "© Archive[31m; Natural Earth, GeoNames");
}

#[test]
fn a_layer_that_has_nothing_in_view_is_named_and_the_others_are_drawn() {
    let home = home();
    write_mbtiles(&home.path("far.mbtiles"), around([-33.0, 151.0], 9, 0), |_| flat(BLUE));
    let outcome = home.run(&format!("render green.mbtiles far.mbtiles {VIEW}"));
    assert_has(&outcome.stderr, "outside far.mbtiles");
    assert!(!outcome.ok().contains("far.mbtiles"));
    assert!(share(&picture(&home, &format!("green.mbtiles far.mbtiles {VIEW}")), GREEN) > 0.95);
}
