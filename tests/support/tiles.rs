//! Generated tiles. Positions use the formula of the OpenStreetMap wiki, not ours.

use std::f64::consts::PI;
use std::io::Cursor;

use image::{ImageFormat, Rgb, RgbImage};

use super::command::Home;

pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 200, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];
pub const PAPER: [u8; 3] = [240, 240, 240];

/// In tiles from the north-west corner of level `z`.
pub fn tile_position([lat, lon]: [f64; 2], z: u32) -> [f64; 2] {
    let lat = lat.to_radians();
    [(lon + 180.0) / 360.0, (1.0 - (lat.tan() + 1.0 / lat.cos()).ln() / PI) / 2.0]
        .map(|v| v * f64::from(1 << z))
}

pub fn encoded(image: &RgbImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn flat(color: [u8; 3]) -> Vec<u8> {
    encoded(&RgbImage::from_pixel(256, 256, Rgb(color)), ImageFormat::Png)
}

/// Paper, with a red disc of a twentieth of a tile's width around `place`.
pub fn marked([z, x, y]: [u32; 3], place: [f64; 2], side: u32) -> RgbImage {
    let [mark_x, mark_y] = tile_position(place, z);
    RgbImage::from_fn(side, side, |column, row| {
        let along =
            |tile: u32, pixel: u32| f64::from(tile) + (f64::from(pixel) + 0.5) / f64::from(side);
        Rgb(if (along(x, column) - mark_x).hypot(along(y, row) - mark_y) < 0.05 {
            RED
        } else {
            PAPER
        })
    })
}

/// Busy enough to need two colours in every cell, and different on every tile.
pub fn patterned([z, x, y]: [u32; 3]) -> Vec<u8> {
    let image = RgbImage::from_fn(256, 256, |column, row| {
        let mut random = fastrand::Rng::with_seed(
            u64::from((x * 256 + column) / 5) << 32 | u64::from((y * 256 + row) / 7 + z),
        );
        Rgb([random.u8(..), random.u8(..), random.u8(..)])
    });
    encoded(&image, ImageFormat::Png)
}

/// The tiles of level `z` within `reach` of `place`.
pub fn around(place: [f64; 2], z: u32, reach: i64) -> impl Iterator<Item = [u32; 3]> {
    let [x, y] = tile_position(place, z).map(|v| v as i64);
    let rows = (y - reach).max(0)..=(y + reach).min((1 << z) - 1);
    rows.flat_map(move |y| {
        (x - reach..=x + reach).map(move |x| [z, x.rem_euclid(1 << z) as u32, y as u32])
    })
}

/// Writes a folder named `tiles` in the home.
pub fn write_folder(
    home: &Home,
    tiles: impl Iterator<Item = [u32; 3]>,
    extension: &str,
    content: impl Fn([u32; 3]) -> Vec<u8>,
) {
    for tile @ [z, x, y] in tiles {
        home.write(&format!("tiles/{z}/{x}/{y}.{extension}"), content(tile));
    }
}
