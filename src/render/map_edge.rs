//! Smooths the edge of the world in an exported picture, and the edge of the globe in any picture.
//!
//! A mesh follows that edge in steps of a quarter of a cell, which glyphs cannot show but a sharp
//! picture does. Here each pixel of those steps is tested against the projection itself.

use euclid::vec2;
use image::{Rgba, RgbaImage};

use crate::coords::{Sheet, SheetBox};

/// How many steps of a mesh lie along a cell.
const STEPS_PER_CELL: u32 = 4;
/// The points at which a pixel is tested.
const SAMPLES: [[f64; 2]; 4] = [[0.375, 0.125], [0.875, 0.375], [0.125, 0.625], [0.625, 0.875]];

/// `image` covers `cells`, and its colours are premultiplied by their opacity.
pub(super) fn smooth(image: &mut RgbaImage, sheet: &Sheet, cells: SheetBox) {
    // The edges of Web Mercator are straight, and most chunks are nowhere near an edge.
    if sheet.projection().is_web_mercator() || image.pixels().all(|pixel| pixel[3] == u8::MAX) {
        return;
    }
    let (width, height) = image.dimensions();
    let cell_width = width / cells.width() as u32;
    let cell_height = height / cells.height() as u32;
    let is_on_map = |x: f64, y: f64| {
        let offset = vec2(x / f64::from(cell_width), y / f64::from(cell_height));
        sheet.geodetic_at(cells.min.to_f64() + offset).is_some()
    };
    let step_width = cell_width.div_ceil(STEPS_PER_CELL);
    let step_height = cell_height.div_ceil(STEPS_PER_CELL);
    let painted = image.clone();
    for top in (0..height).step_by(step_height as usize) {
        for left in (0..width).step_by(step_width as usize) {
            let right = (left + step_width).min(width);
            let bottom = (top + step_height).min(height);
            let corners = [[left, top], [right, top], [left, bottom], [right, bottom]]
                .map(|[x, y]| is_on_map(x.into(), y.into()));
            if corners == [corners[0]; 4] {
                continue;
            }
            for (x, y) in (top..bottom).flat_map(|y| (left..right).map(move |x| (x, y))) {
                let Some(color) = nearest_color(&painted, x, y, step_height) else { continue };
                let is_inside =
                    |[dx, dy]: &[f64; 2]| is_on_map(f64::from(x) + dx, f64::from(y) + dy);
                let inside = SAMPLES.into_iter().filter(is_inside).count();
                image[(x, y)].0 =
                    color.0.map(|channel| (usize::from(channel) * inside / SAMPLES.len()) as u8);
            }
        }
    }
}

/// The nearest pixel in the same row or column that has been painted.
fn nearest_color(image: &RgbaImage, x: u32, y: u32, max_distance: u32) -> Option<Rgba<u8>> {
    let at_distance =
        |by: u32| [(x.wrapping_sub(by), y), (x + by, y), (x, y.wrapping_sub(by)), (x, y + by)];
    let nearby = (0..=max_distance).flat_map(at_distance);
    nearby.filter_map(|(x, y)| image.get_pixel_checked(x, y)).find(|pixel| pixel[3] > 0).copied()
}
