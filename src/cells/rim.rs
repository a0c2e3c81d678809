//! Cells where the map ends. The terminal's own background shows beyond it.

use ratatui::symbols::pixel::QUADRANTS;

use super::cell::{Cell, Sum};
use super::{Block, Colors, Glyphs, SAMPLES, mono};

const HALF_OPAQUE: usize = SAMPLES * SAMPLES / 4 * 255 / 2;
const LOWER_HALF: usize = 0b1100;
const WHOLE: usize = 0b1111;

/// Stand-ins for the quadrant glyphs, in the same order.
const ASCII: &[u8; 16] = b" `'\",[/F.\\]7_LJ#";

pub(super) fn fit(cell: &Cell, glyphs: Glyphs, colors: Colors) -> Block {
    let quadrants = cell.quadrants();
    let is_opaque = |bit: &usize| usize::from(quadrants[*bit].weight()) >= HALF_OPAQUE;
    let mask: usize = (0..4).filter(is_opaque).map(|bit| 1 << bit).sum();
    let mean = Sum::masked(&quadrants, mask).mean();
    let color = colors.nearest(mean);
    let blank = Block { glyph: ' ', mean, ..Block::default() };
    let filled = || match colors {
        Colors::None => Block { glyph: mono::tone(mean, glyphs), ..blank },
        _ => Block { fg: color, bg: color, ..blank },
    };
    match (glyphs, mask) {
        (_, 0) => blank,
        (_, WHOLE) => filled(),
        (Glyphs::Ascii, _) => Block { glyph: char::from(ASCII[mask]), fg: color, ..blank },
        // Only a background can be the terminal's own, so `▄` cannot leave its ink clear.
        (Glyphs::Half, _) if mask & !LOWER_HALF != 0 => filled(),
        (Glyphs::Half, _) => Block { glyph: '▄', fg: color, ..blank },
        _ => Block { glyph: QUADRANTS[mask], fg: color, ..blank },
    }
}
