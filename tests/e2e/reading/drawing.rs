//! Drawing awkward geometry: shapes across the date line or around a pole, markers between cells,
//! and lines on a terminal without colour.

use super::fixture;
use crate::render::picture;
use crate::support::assert_near;
use crate::support::command::Home;
use crate::support::picture::{is_similar, screen_of, share};
use crate::support::tiles::{self, GREEN, RED, tile_position};

const PURPLE: [u8; 3] = [200, 0, 200];

/// A GeoJSON rectangle from 35° N to 75° N between these longitudes.
fn purple_box(west: i32, east: i32) -> String {
    format!(
        r##"{{"type":"Feature","properties":{{"fill":"#c800c8","fill-opacity":1}},"geometry":{{"type":"Polygon",
        "coordinates":[[[{west},35],[{east},35],[{east},75],[{west},75],[{west},35]]]}}}}"##
    )
}

#[test]
fn a_wide_box_fills_what_lies_between_its_edges_unless_it_hugs_the_date_line() {
    let home = Home::new();
    home.write("eurasia.json", purple_box(-25, 180));
    home.write("bering.json", purple_box(170, -170));
    let is_filled = |view: &str| share(&picture(&home, &format!("--zoom 7 {view}")), PURPLE) > 0.9;
    assert!(is_filled("eurasia.json 55.0,80.0") && !is_filled("eurasia.json 55.0,-100.0"));
    assert!(is_filled("bering.json 55.0,179.0") && !is_filled("bering.json 55.0,80.0"));
}

#[test]
fn a_ring_round_the_pole_has_no_edge_along_a_meridian() {
    let home = Home::new();
    let ring = std::fs::read_to_string(fixture("pole-ring.geojson")).unwrap();
    let style = r##"{"stroke":"#ff0000","stroke-width":12,"fill":"#00c800","fill-opacity":1}"##;
    home.write(
        "ring.json",
        format!(r#"{{"type":"Feature","properties":{style},"geometry":{ring}}}"#),
    );
    for inside in ["-84.0,-58.0", "-84.0,180.0"] {
        let map = picture(&home, &format!("ring.json --zoom 7 {inside}"));
        assert!(share(&map, GREEN) > 0.98 && share(&map, RED) == 0.0, "{inside}");
    }
    assert_eq!(share(&picture(&home, "ring.json --zoom 7 -74.0,-58.0"), GREEN), 0.0);
}

#[test]
fn points_at_and_near_a_pole_show_in_a_polar_system() {
    let home = Home::new();
    home.write("stations.csv", "name,lat,lon\nPole,-90,0\nNear,-88,90\nFar,-84,-90\n");
    let map = home.run("render stations.csv --crs EPSG:3031").ok();
    let text = screen_of(&map, [80, 24]).contents();
    let row = text.lines().find(|row| row.matches('●').count() == 3).expect(&text);
    // cs2cs gives x as -652,468 m, 0 and 217,324 m, so the two gaps are in a ratio of 3 to 1.
    let columns: Vec<_> = (0..).zip(row.chars()).filter(|(_, c)| *c == '●').collect();
    let [far, pole, near] = [0, 1, 2].map(|index| f64::from(columns[index].0));
    assert_near((pole - far) / (near - pole), 3.0, 0.3);
}

#[test]
fn a_png_has_its_marker_on_the_position_and_not_in_the_middle_of_a_cell() {
    let home = Home::new();
    home.write("green/0/0/0.png", tiles::flat(GREEN));
    for lon in [0.1, 0.104, 0.107] {
        let point = format!(r#"{{"type":"Point","coordinates":[{lon},0.05]}}"#);
        let style = r##"{"marker-color":"#ff0000"}"##;
        home.write(
            "a.json",
            format!(r#"{{"type":"Feature","properties":{style},"geometry":{point}}}"#),
        );
        home.run("render green a.json --labels off --size 80x24 --zoom 10 0.0,0.0 -o a.png").ok();
        let map = image::open(home.path("a.png")).unwrap().into_rgb8();
        // The point is right of x = 350. The filter leaves out the mark at the view's centre.
        let red =
            map.enumerate_pixels().filter(|(x, _, pixel)| *x > 350 && is_similar(pixel.0, RED));
        let red: Vec<_> = red.map(|(x, y, _)| [x, y].map(|index| f64::from(index) + 0.5)).collect();
        let [middle, mark] = [[0.0, 0.0], [0.05, lon]].map(|place| tile_position(place, 10));
        for (axis, centre) in [320.0, 192.0].into_iter().enumerate() {
            let mean = red.iter().map(|pixel| pixel[axis]).sum::<f64>() / red.len() as f64;
            assert_near(mean, centre + (mark[axis] - middle[axis]) * 256.0, 0.75);
        }
    }
}

#[test]
fn a_line_shows_without_colour_over_land_and_sea() {
    let home = Home::new();
    home.write("none.csv", "lat,lon\n-60.5,-60.5\n");
    for (name, view) in [("line.geojson", "12 48.145,11.59"), ("sea-track.gpx", "8 0.1,180.0")] {
        for glyphs in ["blocks", "braille", "ascii"] {
            let draw = |file: &str| {
                let command = format!("render {file} --color none --glyphs {glyphs} --zoom {view}");
                screen_of(&home.run(&command).ok(), [80, 24])
            };
            let with = draw(&fixture(name));
            let without = draw("none.csv");
            let differs = |column: &u16| {
                (0..24).any(|row| with.cell(row, *column) != without.cell(row, *column))
            };
            assert!((0..80).filter(differs).count() >= 28, "{name} in {glyphs}");
        }
    }
}
