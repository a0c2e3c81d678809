//! Georeferenced rasters, terrain and map services: their values, and where their pixels are drawn.
//!
//! To check a position, a test draws a green square on black and finds its centre in an exported
//! PNG.

mod against_gdal;
mod arithmetic;
mod drawing;
mod encodings;
mod exploring;
mod files;
mod mosaics;
mod overlays;
mod packages;
mod services;
mod terrain;
mod values;

use image::{Rgb, RgbImage};
use serde_json::Value;

use crate::support::command::Home;
use crate::support::eventually;
use crate::support::session::Session;
use crate::support::tiles::tile_position;

/// The size in pixels of an export of 80×24 cells, without its credit line.
const SIZE: [u32; 2] = [640, 384];

fn fixture(name: &str) -> String {
    format!("{}/tests/data/rasters/{name}.tif", env!("CARGO_MANIFEST_DIR"))
}

/// The command that reopens the explorer's view, once all earlier keys have been handled.
fn reopening_command(session: &Session) -> String {
    let copies = || session.output().matches("\x1b]52;c;").count();
    let before = copies();
    session.send("C");
    eventually("the command", || copies() > before);
    session.clipboard()
}

/// Renders a PNG over the built-in map, and returns the map alone. The theme is stated, because
/// the default one depends on whether there is any data.
#[track_caller]
fn export(home: &Home, arguments: &[&str]) -> RgbImage {
    let options =
        ["render", "--size", "80x24", "--labels", "off", "--source", "builtin", "-o", "out.png"];
    let theme: &[_] = if arguments.contains(&"--theme") { &[] } else { &["--theme", "dark"] };
    home.run_words(&[&options, theme, &["--without", "legend,north"], arguments].concat()).ok();
    let whole = image::open(home.path("out.png")).unwrap().into_rgb8();
    image::imageops::crop_imm(&whole, 0, 0, SIZE[0], SIZE[1]).to_image()
}

/// The centre of mass of the green square, in pixels. Edge pixels count by how green they are.
#[track_caller]
fn green_center(picture: &RgbImage) -> [f64; 2] {
    let mut sum_x = 0.0;
    let mut sum_y = 0.0;
    let mut total = 0.0;
    for (x, y, &Rgb([red, green, blue])) in picture.enumerate_pixels() {
        if red < 4 && blue < 4 {
            let weight = f64::from(green);
            sum_x += weight * (f64::from(x) + 0.5);
            sum_y += weight * (f64::from(y) + 0.5);
            total += weight;
        }
    }
    assert!(total > 255.0 * 50.0, "nothing is green");
    [sum_x / total, sum_y / total]
}

/// The pixel at which `place` belongs in an export that is centred on `center`.
fn pixel_of(place: [f64; 2], center: [f64; 2], zoom: u32) -> [f64; 2] {
    let [from, to] = [center, place].map(|place| tile_position(place, zoom));
    [0, 1].map(|axis| f64::from(SIZE[axis]) / 2.0 + (to[axis] - from[axis]) * 256.0)
}

/// Asserts that two points of a picture are less than `pixels` apart.
#[track_caller]
fn assert_within(pixels: f64, ours: [f64; 2], theirs: [f64; 2], what: &str) {
    assert!(
        (ours[0] - theirs[0]).hypot(ours[1] - theirs[1]) < pixels,
        "{what}: {ours:?} for {theirs:?}"
    );
}

/// What `inspect --json` reports for one file at `place`.
#[track_caller]
fn inspected(home: &Home, place: &str, file: &str) -> Value {
    home.run_words(&["inspect", "--json", "--", place, file]).json()["layers"][0].clone()
}
