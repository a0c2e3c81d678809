//! Computes hillshading from heights.

use euclid::{Vector2D, vec2};

use super::piece::Piece;
use crate::raster::footprint::Footprint;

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
/// The share of its brightness that a slope keeps in full shadow.
const AMBIENT: f32 = 0.3;
/// Hillshaded colours are dimmed by this factor, to leave room for slopes that face the sun.
const GAIN: f32 = 0.9;
/// The size of a pixel on the ground is measured anew after this many rows.
const ROWS_PER_MEASUREMENT: usize = 4;

/// The factor by which slopes are exaggerated when a pixel is this many metres wide.
pub(crate) fn exaggeration(pixel_m: f32) -> f32 {
    (pixel_m / EXAGGERATE_ABOVE_M).max(1.0).powf(EXAGGERATION_EXPONENT)
}

/// The rise over one pixel, from three heights in a line. NaN means no data.
pub(crate) fn rise([before, here, after]: [f32; 3]) -> f32 {
    // Prefer the central difference. Next to missing data, use a one-sided one.
    let rises = [(after - before) / 2.0, after - here, here - before];
    rises.into_iter().find(|rise| rise.is_finite()).unwrap_or_default()
}

/// The brightness of ground with these slopes. Level ground has 1, full shadow has 0, and a slope
/// that faces the sun has more than 1.
pub(crate) fn light(east: f32, south: f32) -> f32 {
    // Lambert's law: the dot product of the surface normal and the sun's direction.
    let lit =
        (SUN[2] - east * SUN[0] - south * SUN[1]) / (1.0 + east * east + south * south).sqrt();
    lit.max(0.0) / SUN[2]
}

/// A translucent colour to lay over a map: black where the ground faces away from the sun, and
/// white where it faces the sun.
pub(crate) fn overlay(light: f32) -> [u8; 4] {
    if light < 1.0 {
        [0, 0, 0, ((1.0 - light) * SHADOW_ALPHA) as u8]
    } else {
        [255, 255, 255, ((light - 1.0) * HIGHLIGHT_ALPHA) as u8]
    }
}

pub(super) fn shaded([red, green, blue, alpha]: [u8; 4], light: f32) -> [u8; 4] {
    let strength = (AMBIENT + (1.0 - AMBIENT) * light) * GAIN;
    let [red, green, blue] = [red, green, blue].map(|level| (f32::from(level) * strength) as u8);
    [red, green, blue, alpha]
}

/// The brightness of each pixel of a piece whose first band holds heights.
pub(super) fn lights_of(piece: &Piece, footprint: &Footprint) -> Vec<f32> {
    let band = &piece.samples.meanings[0];
    let metres_per_unit = band.metres_per_unit();
    let height = |index| {
        let stored = piece.stored_at(index, 0);
        stored.map_or(f32::NAN, |stored| (band.value_of(stored) * metres_per_unit) as f32)
    };
    let heights: Vec<_> = (0..piece.size.area()).map(height).collect();
    let width = piece.size.width;
    let mut lights = Vec::with_capacity(heights.len());
    let mut to_slopes = [Vector2D::zero(); 2];
    for row in 0..piece.size.height {
        if row % ROWS_PER_MEASUREMENT == 0 {
            to_slopes = slope_factors(piece, row, footprint).unwrap_or(to_slopes);
        }
        for column in 0..width {
            let at = |across: isize, down: isize| {
                let column = column.checked_add_signed(across).filter(|&column| column < width)?;
                heights.get(row.checked_add_signed(down)? * width + column).copied()
            };
            let across = rise([-1, 0, 1].map(|step| at(step, 0).unwrap_or(f32::NAN)));
            let down = rise([-1, 0, 1].map(|step| at(0, step).unwrap_or(f32::NAN)));
            let slopes = to_slopes[0] * across + to_slopes[1] * down;
            lights.push(light(slopes.x, -slopes.y));
        }
    }
    lights
}

/// The slopes to the east and to the north that a rise of one metre across a pixel makes, and those
/// of a rise down a pixel.
fn slope_factors(
    piece: &Piece,
    row: usize,
    footprint: &Footprint,
) -> Option<[euclid::default::Vector2D<f32>; 2]> {
    let middle = vec2(piece.size.width as f64 / 2.0, row as f64 + 0.5).component_mul(piece.pitch);
    let [across, down] = footprint.ground_axes_at(piece.origin + middle)?;
    let across = across * piece.pitch.x;
    let down = down * piece.pitch.y;
    let area = across.cross(down);
    let factor = f64::from(exaggeration(area.abs().sqrt() as f32)) / area;
    let factors = [vec2(down.y, -down.x), vec2(-across.y, across.x)];
    factor.is_finite().then(|| factors.map(|factors| (factors * factor).to_f32()))
}
