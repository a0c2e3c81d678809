//! Computes hillshading from a grid of heights.

use super::TileId;
use crate::coords::{EQUATOR_M, LatLon};

/// The unit vector towards the sun, as east, south and up. As in most relief maps, the sun is in
/// the north-west and 45° above the horizon.
const SUN: [f32; 3] = [-0.5, -0.5, std::f32::consts::FRAC_1_SQRT_2];
/// Slopes look flatter than they are when pixels are wider than this many metres, so they are then
/// exaggerated to compensate.
const EXAGGERATE_ABOVE_M: f32 = 30.0;
/// The exaggeration grows with the pixel size raised to this power.
const EXAGGERATION_EXPONENT: f32 = 0.4;
/// The overlay's alpha for each unit of brightness below or above that of level ground.
const SHADOW_ALPHA: f32 = 150.0;
const HIGHLIGHT_ALPHA: f32 = 190.0;

/// The heights of a square tile, with a border of one pixel for computing slopes at the edge.
#[derive(Debug)]
pub(super) struct Heights {
    /// The width and height in pixels, including the border.
    pub side: usize,
    /// The heights row by row. NaN means no data.
    pub metres: Vec<f32>,
}

impl Heights {
    /// The brightness of each pixel inside the border, row by row. Level ground has 1, full shadow
    /// has 0, and a slope that faces the sun has more than 1.
    pub fn light(&self, id: TileId) -> impl Iterator<Item = f32> {
        let side = self.side;
        let inner_side = self.side - 2;
        let lat = LatLon::from_mercator(id.extent().center()).lat();
        let pixel_m =
            (id.extent().width() * EQUATOR_M * lat.to_radians().cos() / inner_side as f64) as f32;
        let exaggeration = (pixel_m / EXAGGERATE_ABOVE_M).max(1.0).powf(EXAGGERATION_EXPONENT);
        let rise_to_slope = exaggeration / pixel_m;
        (0..inner_side * inner_side).map(move |index| {
            let row = index / inner_side + 1;
            let column = index % inner_side + 1;
            let center = row * side + column;
            // `stride` is the distance in `metres` to the next pixel along one axis.
            let slope = |stride: usize| {
                let [before, here, after] =
                    [center - stride, center, center + stride].map(|i| self.metres[i]);
                // Prefer the central difference. Next to missing data, use a one-sided one.
                let rises = [(after - before) / 2.0, after - here, here - before];
                rises.into_iter().find(|rise| rise.is_finite()).unwrap_or_default() * rise_to_slope
            };
            let east = slope(1);
            let south = slope(side);
            // Lambert's law: the dot product of the surface normal and the sun's direction.
            let lit = (SUN[2] - east * SUN[0] - south * SUN[1])
                / (1.0 + east * east + south * south).sqrt();
            lit.max(0.0) / SUN[2]
        })
    }

    /// A translucent image to lay over a map: black where the ground faces away from the sun, and
    /// white where it faces the sun.
    pub fn overlay(&self, id: TileId) -> image::RgbaImage {
        let pixel = |light: f32| {
            if light < 1.0 {
                [0, 0, 0, ((1.0 - light) * SHADOW_ALPHA) as u8]
            } else {
                [255, 255, 255, ((light - 1.0) * HIGHLIGHT_ALPHA) as u8]
            }
        };
        let inner_side = self.side as u32 - 2;
        image::RgbaImage::from_raw(inner_side, inner_side, self.light(id).flat_map(pixel).collect())
            .unwrap_or_default()
    }
}
