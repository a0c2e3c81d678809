//! The lines and areas of a feature layer.

use euclid::vec2;
use tiny_skia::FillRule;

use super::surface::Surface;
use crate::coords::MercatorBox;
use crate::features::FeatureSet;

const LINE_WIDTH: f32 = 4.0;
/// In view pixels, as is the width above.
pub(super) const WIDEST_LINE: f32 = 16.0;
const FILL_ALPHA: u8 = 80;

/// Each copy of the world that `extent` may touch: how far east it lies, and
/// `extent` moved into the first copy. Shapes reach a turn beyond it.
pub(crate) fn copies(extent: MercatorBox) -> impl Iterator<Item = (f64, MercatorBox)> {
    let turns = extent.min.x.floor() as i64 - 1..=extent.max.x.floor() as i64 + 1;
    turns.map(move |turn| (turn as f64, extent.translate(vec2(-turn as f64, 0.0))))
}

/// `color` is for shapes without one of their own.
pub(super) fn draw(surface: &mut Surface, set: &FeatureSet, [red, green, blue]: [u8; 3]) {
    let within = surface.reach(WIDEST_LINE);
    for (east, extent) in copies(within) {
        let shift = vec2(east, 0.0);
        for shape in set.shapes_in(extent) {
            let stroke = shape.style.stroke.unwrap_or([red, green, blue, 255]);
            if shape.is_area {
                for ring in &shape.outlines {
                    surface.add_ring(ring.iter().map(|&point| point + shift), within, false);
                }
                let tint = [stroke[0], stroke[1], stroke[2], FILL_ALPHA];
                surface.fill(shape.style.fill.unwrap_or(tint), FillRule::EvenOdd);
            }
            for line in &shape.outlines {
                surface.add_line(line.iter().map(|&point| point + shift), within);
            }
            // A hairline meant for a screen would vanish in the fit.
            let width = shape.style.width.map(|width| (width + 2.0).min(WIDEST_LINE));
            surface.stroke(stroke, width.unwrap_or(LINE_WIDTH));
        }
    }
}
