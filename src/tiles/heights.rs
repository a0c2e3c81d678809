//! Light and shadow from heights.

use super::TileId;
use crate::coords::{EQUATOR_M, LatLon};

/// As in most relief maps, the sun is in the north-west and half way up the sky.
const SUN: [f32; 3] = [-0.5, -0.5, std::f32::consts::FRAC_1_SQRT_2];
/// Slopes that are measured over more than this look flatter than they are, and are made up for.
const TRUE_UP_TO_M: f32 = 30.0;

/// In metres, row by row, with a ring of pixels around the tile's own. NaN for none.
#[derive(Debug)]
pub(super) struct Heights {
    pub side: usize,
    pub metres: Vec<f32>,
}

impl Heights {
    /// For each of the tile's own pixels, how it is lit: 1 for level ground, and 0 for none.
    pub fn light(&self, id: TileId) -> impl Iterator<Item = f32> {
        let side = self.side;
        let own = self.side - 2;
        let lat = LatLon::from_mercator(id.extent().center()).lat();
        let pixel_m =
            (id.extent().width() * EQUATOR_M * lat.to_radians().cos() / own as f64) as f32;
        let steepness = (pixel_m / TRUE_UP_TO_M).max(1.0).powf(0.4) / pixel_m;
        (0..own * own).map(move |index| {
            let at = (index / own + 1) * side + index % own + 1;
            let slope = |step: usize| {
                let [before, here, after] = [at - step, at, at + step].map(|at| self.metres[at]);
                let rises = [(after - before) / 2.0, after - here, here - before];
                rises.into_iter().find(|rise| rise.is_finite()).unwrap_or_default() * steepness
            };
            let east = slope(1);
            let south = slope(side);
            let lit = (SUN[2] - east * SUN[0] - south * SUN[1])
                / (1.0 + east * east + south * south).sqrt();
            lit.max(0.0) / SUN[2]
        })
    }

    /// Black where the ground turns from the sun and white where it faces it, to lay over a map.
    pub fn overlay(&self, id: TileId) -> image::RgbaImage {
        let pixel = |light: f32| {
            if light < 1.0 {
                [0, 0, 0, ((1.0 - light) * 150.0) as u8]
            } else {
                [255, 255, 255, ((light - 1.0) * 190.0) as u8]
            }
        };
        let own = self.side as u32 - 2;
        image::RgbaImage::from_raw(own, own, self.light(id).flat_map(pixel).collect())
            .unwrap_or_default()
    }
}
