//! Draws thin marks so that they show on any colour of a ramp.

use super::Canvas;
use super::canvas::blend_pixel;
use crate::cells::luma;

/// The ink is dark from this luma of the ground on.
const LIGHT_FROM: f32 = 95.0;

/// The colour of a coast or an arrow on this ground, and whether that is dark.
pub(crate) fn ink_on(ground: [u8; 3]) -> ([u8; 3], bool) {
    if luma(ground) >= LIGHT_FROM { ([0; 3], true) } else { ([235; 3], false) }
}

/// Lays the ink that suits each pixel over the canvas, as thickly as `marks` is opaque.
pub(super) fn ink(canvas: &mut Canvas, marks: &Canvas) {
    for (pixel, mark) in canvas.pixels.iter_mut().zip(&marks.pixels) {
        let [ground @ .., alpha] = *pixel;
        if mark[3] > 0 && alpha == u8::MAX {
            blend_pixel(pixel, ink_on(ground).0, mark[3].into());
        }
    }
}
