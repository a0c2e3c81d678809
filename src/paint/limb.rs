//! Paints the edge of the globe, and the space around it.

use euclid::vec2;

use super::canvas::blend_pixel;
use super::patch::corners_of;
use super::{Canvas, Scene};
use crate::cells::{Colors, Glyphs};
use crate::coords::{Globe, Sheet, SheetBox};
use crate::tiles::Class;

const AIR: [u8; 3] = [110, 165, 235];
/// The opacity at the very edge, out of 255.
const MAX_OPACITY: f64 = 150.0;
/// The haze begins where the ground appears shortened to this share of its length.
const BEGINNING: f64 = 0.45;

/// Tints the edge like the air seen from space. This makes the disc look round, and sets a dark sea apart
/// from a dark terminal.
pub(super) fn add_haze(canvas: &mut Canvas, sheet: &Sheet, cells: SheetBox) {
    let area = cells.to_f64();
    let thickness_at = |point| 1.0 - Globe::foreshortening(point) / BEGINNING;
    if corners_of(area).into_iter().all(|corner| thickness_at(sheet.world_at(corner)) <= 0.0) {
        return;
    }
    let step = canvas.resolution.step() / 8.0;
    let first = area.min + vec2(step.x, step.y) / 2.0;
    let across = sheet.world_at(first + vec2(step.x, 0.0)) - sheet.world_at(first);
    for (y, row) in canvas.pixels.chunks_mut(canvas.width).enumerate() {
        let mut point = sheet.world_at(first + vec2(0.0, y as f64 * step.y));
        for pixel in row {
            let thickness = thickness_at(point);
            if pixel[3] > 0 && thickness > 0.0 {
                blend_pixel(pixel, AIR, (thickness * thickness * MAX_OPACITY) as u32);
            }
            point += across;
        }
    }
}

/// Puts black or white behind a globe that is drawn in glyphs. Any glyph can then follow its edge, whereas
/// only a few can have a transparent part.
pub(super) fn add_space(canvas: &mut Canvas, scene: &Scene) {
    let look = scene.look;
    let has_exact_colors = matches!(look.colors, Colors::TrueColor | Colors::Ansi256);
    if look.pixels.is_some() || !has_exact_colors || look.glyphs == Glyphs::Ascii {
        return;
    }
    let water = look.theme.pixel_rules().color_of(Class::Water, scene.zoom).unwrap_or_default();
    let is_light = water[1] > u8::MAX / 2;
    for pixel in &mut canvas.pixels {
        let white = if is_light { u8::MAX - pixel[3] } else { 0 };
        *pixel = [0, 1, 2, 3].map(|channel| pixel[channel].saturating_add(white));
        pixel[3] = u8::MAX;
    }
}
