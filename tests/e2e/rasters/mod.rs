//! Rasters, terrain and map services: their values, and where their pixels land.

mod against_gdal;
mod files;
mod services;
mod terrain;

use image::RgbImage;
use serde_json::Value;

use crate::support::command::Home;
use crate::support::tiles::tile_position;

/// Of an export of 80×24 cells, without its line of credit.
const SIZE: [u32; 2] = [640, 384];

#[track_caller]
fn export(home: &Home, arguments: &[&str]) -> RgbImage {
    let options =
        ["render", "--size", "80x24", "--labels", "off", "--source", "builtin", "-o", "out.png"];
    home.run_words(&[&options, arguments].concat()).ok();
    let whole = image::open(home.path("out.png")).unwrap().into_rgb8();
    image::imageops::crop_imm(&whole, 0, 0, SIZE[0], SIZE[1]).to_image()
}

/// The centre of mass of the pure green on black.
#[track_caller]
fn green_center(picture: &RgbImage) -> [f64; 2] {
    let mut sums = [0.0; 3];
    for (x, y, pixel) in
        picture.enumerate_pixels().filter(|(.., pixel)| pixel[0] < 4 && pixel[2] < 4)
    {
        let weight = f64::from(pixel[1]);
        sums = [
            sums[0] + weight * (f64::from(x) + 0.5),
            sums[1] + weight * (f64::from(y) + 0.5),
            sums[2] + weight,
        ];
    }
    assert!(sums[2] > 255.0 * 50.0, "nothing is green");
    [sums[0] / sums[2], sums[1] / sums[2]]
}

/// Where a place lies in an export of another.
fn pixel_of(place: [f64; 2], center: [f64; 2], zoom: u32) -> [f64; 2] {
    let [from, to] = [center, place].map(|place| tile_position(place, zoom));
    [0, 1].map(|axis| f64::from(SIZE[axis]) / 2.0 + (to[axis] - from[axis]) * 256.0)
}

#[track_caller]
fn assert_within(pixels: f64, ours: [f64; 2], theirs: [f64; 2], what: &str) {
    assert!(
        (ours[0] - theirs[0]).hypot(ours[1] - theirs[1]) < pixels,
        "{what}: {ours:?} for {theirs:?}"
    );
}

#[track_caller]
fn inspected(home: &Home, place: &str, file: &str) -> Value {
    home.run_words(&["inspect", "--json", "--", place, file]).json()["layers"][0].clone()
}
