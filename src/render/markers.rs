//! Points in a cell: one or a few are a marker, many are a shade of density.

use std::f32::consts::TAU;

use crate::cells::{Block, Colors, Glyphs, luma};
use crate::features::Size;
use crate::layers::Symbol;
use crate::paint::{CellPoints, Look};

pub(super) const DENSE: u32 = 4;
/// From a layer's own colour, denser cells rise to this yellow, which shows on light maps too.
const DENSEST: [u8; 3] = [255, 244, 96];
/// How many times the count must grow fourfold to get there.
const STEPS: f32 = 5.0;
/// The ramp starts no brighter, so that it has room to rise.
const BRIGHTEST_START: f32 = 170.0;
/// The luma of a plate.
const DARK_INK_FROM: f32 = 140.0;

/// The colour of `count` points in a cell, and its share of the way to the densest.
pub(crate) fn shade(color: [u8; 3], count: u32) -> (f32, [u8; 3]) {
    let share = ((count as f32).log(4.0) / STEPS).min(1.0);
    let start = mixed([0; 3], color, (BRIGHTEST_START / luma(color)).min(1.0));
    (share, mixed(start, DENSEST, share))
}

/// For points that are dense, that share and their colour over `ground`.
fn density(points: CellPoints, ground: [u8; 3]) -> Option<(f32, [u8; 3])> {
    let (share, color) = shade(points.color, points.count);
    (points.count > 0 && !is_marker(points)).then(|| (share, mixed(ground, color, points.strength)))
}

pub(super) fn is_marker(points: CellPoints) -> bool {
    points.count > 0
        && (points.count < DENSE || points.symbol != Symbol::Dot || points.code.has_meaning)
}

pub(crate) fn glyph_of(symbol: Symbol, glyphs: Glyphs) -> char {
    let [fancy, plain] = match symbol {
        Symbol::Dot => ['●', 'o'],
        Symbol::Pin => ['▼', 'V'],
        Symbol::Stop => ['◆', '#'],
    };
    if glyphs == Glyphs::Ascii { plain } else { fancy }
}

pub(super) fn dot_of(size: Size, glyphs: Glyphs) -> char {
    let [fancy, plain] = match size {
        Size::Small => ['∙', '.'],
        Size::Usual => return glyph_of(Symbol::Dot, glyphs),
        Size::Large => ['◉', 'O'],
    };
    if glyphs == Glyphs::Ascii { plain } else { fancy }
}

fn arrow_of(turn: f32, glyphs: Glyphs) -> char {
    let arrows: &[char] = match glyphs {
        Glyphs::Ascii => &['^', '>', 'v', '<'],
        _ => &['↑', '↗', '→', '↘', '↓', '↙', '←', '↖'],
    };
    let steps = arrows.len() as f32;
    arrows[(turn / TAU * steps).round().rem_euclid(steps) as usize % arrows.len()]
}

/// Without colours, ink stands for brightness.
pub(crate) fn texture_of(share: f32, glyphs: Glyphs) -> char {
    let shades = if glyphs == Glyphs::Ascii { ['%', '&', '@'] } else { ['▒', '▓', '█'] };
    shades[((share * 3.0) as usize).min(2)]
}

pub(super) fn stamp(block: &mut Block, points: CellPoints, look: &Look) {
    let colors = look.colors;
    if let Some((share, mean)) = density(points, block.mean) {
        let glyph = if colors == Colors::None { texture_of(share, look.glyphs) } else { ' ' };
        *block = Block {
            glyph,
            fg: colors.nearest(mean),
            bg: colors.nearest(mean),
            mean,
            is_marker: false,
        };
    } else if let Some(turn) = points.code.turn {
        // An arrow is too thin to carry a colour, so it stands on one.
        let plate = mixed(block.mean, points.color, points.strength);
        let ink = if luma(plate) > DARK_INK_FROM { [0; 3] } else { [255; 3] };
        *block = Block {
            glyph: arrow_of(turn, look.glyphs),
            fg: colors.nearest(mixed(plate, ink, points.strength)),
            bg: colors.nearest(plate),
            mean: block.mean,
            is_marker: true,
        };
    } else if points.count > 0 {
        let color = mixed(block.mean, points.color, points.strength);
        // A pin stands on white, so that no colour of data can pass for one.
        let ground = match points.symbol {
            Symbol::Pin => mixed(block.mean, [255; 3], points.strength),
            Symbol::Dot | Symbol::Stop => block.mean,
        };
        *block = Block {
            glyph: match points.symbol {
                Symbol::Dot => dot_of(points.code.size, look.glyphs),
                symbol => glyph_of(symbol, look.glyphs),
            },
            fg: colors.nearest(color),
            bg: colors.nearest(ground),
            mean: block.mean,
            is_marker: true,
        };
    }
}

/// `share` is that of `to`.
pub(super) fn mixed(from: [u8; 3], to: [u8; 3], share: f32) -> [u8; 3] {
    [0, 1, 2].map(|i| (f32::from(from[i]) + (f32::from(to[i]) - f32::from(from[i])) * share) as u8)
}
