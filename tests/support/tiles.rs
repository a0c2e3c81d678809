//! Generates raster tiles for tests.
//!
//! Positions are converted by the slippy map formula of the OpenStreetMap wiki, and not by the code
//! of mapglass, so they give independent expected values.

use std::f64::consts::PI;
use std::io::Cursor;

use image::{ImageFormat, Rgb, RgbImage};

use super::command::Home;

pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 200, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];
/// The background of a [`marked`] tile.
pub const PAPER: [u8; 3] = [240, 240, 240];

/// The x and y of a position at zoom `z`, in tiles from the world's north-west corner.
pub fn tile_position([lat, lon]: [f64; 2], z: u32) -> [f64; 2] {
    let lat = lat.to_radians();
    let x = (lon + 180.0) / 360.0;
    let y = (1.0 - (lat.tan() + 1.0 / lat.cos()).ln() / PI) / 2.0;
    [x, y].map(|fraction| fraction * f64::from(1 << z))
}

pub fn encoded(image: &RgbImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// A PNG tile of a single colour.
pub fn flat(color: [u8; 3]) -> Vec<u8> {
    encoded(&RgbImage::from_pixel(256, 256, Rgb(color)), ImageFormat::Png)
}

/// A tile, `side` pixels wide, of a pale map that has one red disc centred on `place`. The disc's
/// radius is a twentieth of a tile's width.
pub fn marked([z, x, y]: [u32; 3], place: [f64; 2], side: u32) -> RgbImage {
    let [mark_x, mark_y] = tile_position(place, z);
    RgbImage::from_fn(side, side, |column, row| {
        let along =
            |tile: u32, pixel: u32| f64::from(tile) + (f64::from(pixel) + 0.5) / f64::from(side);
        let distance = (along(x, column) - mark_x).hypot(along(y, row) - mark_y);
        Rgb(if distance < 0.05 { RED } else { PAPER })
    })
}

/// A PNG tile of randomly coloured patches of 5×7 pixels. Every cell then needs two colours, which
/// is costly to send, and every tile is different.
pub fn patterned([z, x, y]: [u32; 3]) -> Vec<u8> {
    let image = RgbImage::from_fn(256, 256, |column, row| {
        let patch_x = u64::from((x * 256 + column) / 5);
        let patch_y = u64::from((y * 256 + row) / 7 + z);
        let mut random = fastrand::Rng::with_seed(patch_x << 32 | patch_y);
        Rgb([random.u8(..), random.u8(..), random.u8(..)])
    });
    encoded(&image, ImageFormat::Png)
}

/// The tile that contains `place` at zoom `z`, and those up to `radius` tiles away on each axis.
pub fn around(place: [f64; 2], z: u32, radius: i64) -> impl Iterator<Item = [u32; 3]> {
    let [x, y] = tile_position(place, z).map(|v| v as i64);
    let rows = (y - radius).max(0)..=(y + radius).min((1 << z) - 1);
    rows.flat_map(move |y| {
        (x - radius..=x + radius).map(move |x| [z, x.rem_euclid(1 << z) as u32, y as u32])
    })
}

/// Writes the tiles as `tiles/z/x/y.extension` in the home, for use with `--source tiles`.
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
