//! Shows the points in a cell. One point or a few become a marker glyph, and many become a shade
//! that stands for their density.

use std::f32::consts::TAU;

use crate::cells::{Block, Colors, Glyphs, luma};
use crate::layers::Symbol;
use crate::paint::{CellPoints, DENSE, Look};
use crate::style::Size;

/// The density ramp runs from the layer's colour to this yellow, which shows on light maps too.
const DENSEST: [u8; 3] = [255, 244, 96];
/// The ramp is logarithmic, and ends at 4 to this power, which is 1024 points.
const RAMP_STEPS: f32 = 5.0;
/// A layer's colour is darkened to this luma at the start of the ramp, so that the ramp has room to
/// brighten.
const MAX_START_LUMA: f32 = 170.0;
/// An arrow is black on a background with a higher luma than this, and otherwise white.
const BLACK_ARROW_ABOVE: f32 = 140.0;

/// For `count` points in a cell: their position on the density ramp, from 0 to 1, and the colour
/// there.
pub(crate) fn shade(color: [u8; 3], count: u32) -> (f32, [u8; 3]) {
    let share = ((count as f32).log(4.0) / RAMP_STEPS).min(1.0);
    (share, shade_at(color, share))
}

/// The colour at a position on the density ramp, from 0 to 1.
pub(super) fn shade_at(color: [u8; 3], share: f32) -> [u8; 3] {
    let start = mixed([0; 3], color, (MAX_START_LUMA / luma(color)).min(1.0));
    mixed(start, DENSEST, share)
}

/// Whether the cell's points are shown as a marker, and not as a shade of density.
pub(super) fn is_marker(points: CellPoints) -> bool {
    points.count > 0
        && (points.count < DENSE || points.symbol != Symbol::Dot || points.style.shows_value)
}

pub(crate) fn glyph_of(symbol: Symbol, glyphs: Glyphs) -> char {
    let [unicode, ascii] = match symbol {
        Symbol::Dot => ['●', 'o'],
        Symbol::Pin => ['▼', 'V'],
        Symbol::Stop => ['◆', '#'],
    };
    if glyphs == Glyphs::Ascii { ascii } else { unicode }
}

pub(super) fn dot_of(size: Size, glyphs: Glyphs) -> char {
    let [unicode, ascii] = match size {
        Size::Small => ['∙', '.'],
        Size::Medium => return glyph_of(Symbol::Dot, glyphs),
        Size::Large => ['◉', 'O'],
    };
    if glyphs == Glyphs::Ascii { ascii } else { unicode }
}

/// The arrow nearest to a heading, which is in radians clockwise from the top of the screen.
fn arrow_of(heading: f32, glyphs: Glyphs) -> char {
    let arrows: &[char] = match glyphs {
        Glyphs::Ascii => &['^', '>', 'v', '<'],
        _ => &['↑', '↗', '→', '↘', '↓', '↙', '←', '↖'],
    };
    let steps = arrows.len() as f32;
    arrows[(heading / TAU * steps).round().rem_euclid(steps) as usize % arrows.len()]
}

/// The glyph for a position on the density ramp when there are no colours. Denser is fuller.
pub(crate) fn texture_of(share: f32, glyphs: Glyphs) -> char {
    let shades = if glyphs == Glyphs::Ascii { ['%', '&', '@'] } else { ['▒', '▓', '█'] };
    shades[((share * 3.0) as usize).min(2)]
}

/// Replaces a block of the map with the marker or the shade for the points in its cell.
pub(super) fn stamp(block: &mut Block, points: CellPoints, look: &Look) {
    if points.count == 0 {
        return;
    }
    *block = if !is_marker(points) {
        density_block(block.mean, points, look)
    } else if let Some(heading) = points.style.screen_heading {
        arrow_block(block.mean, points, heading, look)
    } else {
        symbol_block(block.mean, points, look)
    };
}

fn density_block(map_color: [u8; 3], points: CellPoints, look: &Look) -> Block {
    let (share, color) = shade(points.color, points.count);
    let mean = mixed(map_color, color, points.strength);
    let glyph = if look.colors == Colors::None { texture_of(share, look.glyphs) } else { ' ' };
    let color = look.colors.nearest(mean);
    Block { glyph, fg: color, bg: color, mean, is_marker: false }
}

/// An arrow is too thin to show a colour, so the point's colour becomes its background.
fn arrow_block(map_color: [u8; 3], points: CellPoints, heading: f32, look: &Look) -> Block {
    let background = mixed(map_color, points.color, points.strength);
    let ink = if luma(background) > BLACK_ARROW_ABOVE { [0; 3] } else { [255; 3] };
    Block {
        glyph: arrow_of(heading, look.glyphs),
        fg: look.colors.nearest(mixed(background, ink, points.strength)),
        bg: look.colors.nearest(background),
        mean: map_color,
        is_marker: true,
    }
}

fn symbol_block(map_color: [u8; 3], points: CellPoints, look: &Look) -> Block {
    let glyph = match points.symbol {
        Symbol::Dot => dot_of(points.style.size, look.glyphs),
        symbol => glyph_of(symbol, look.glyphs),
    };
    // A pin has a white background, so that no data point can be mistaken for one.
    let background = match points.symbol {
        Symbol::Pin => mixed(map_color, [255; 3], points.strength),
        Symbol::Dot | Symbol::Stop => map_color,
    };
    Block {
        glyph,
        fg: look.colors.nearest(mixed(map_color, points.color, points.strength)),
        bg: look.colors.nearest(background),
        mean: map_color,
        is_marker: true,
    }
}

/// Interpolates between two colours. A `share` of 0 gives `from`, and 1 gives `to`.
pub(super) fn mixed(from: [u8; 3], to: [u8; 3], share: f32) -> [u8; 3] {
    [0, 1, 2].map(|i| (f32::from(from[i]) + (f32::from(to[i]) - f32::from(from[i])) * share) as u8)
}
