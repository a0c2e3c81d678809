//! Fits the partly transparent cells at the edge of the map. The terminal's own background shows
//! beyond the edge.

use ratatui::symbols::pixel::QUADRANTS;

use super::cell::{Cell, Sum};
use super::{Block, Colors, Glyphs, SAMPLES, mono};

/// The sum of alpha in a quadrant that is half covered.
const HALF_OPAQUE: usize = SAMPLES * SAMPLES / 4 * 255 / 2;
/// Masks of quadrants, in row-major order from the lowest bit.
const LOWER_HALF: usize = 0b1100;
const WHOLE: usize = 0b1111;

/// ASCII fallbacks for the quadrant glyphs, indexed by the same masks.
const ASCII: &[u8; 16] = b" `'\",[/F.\\]7_LJ#";

pub(super) fn fit(cell: &Cell, glyphs: Glyphs, colors: Colors) -> Block {
    let quadrants = cell.quadrants();
    let is_opaque = |bit: &usize| usize::from(quadrants[*bit].weight()) >= HALF_OPAQUE;
    let mask: usize = (0..4).filter(is_opaque).map(|bit| 1 << bit).sum();
    let mean = Sum::masked(&quadrants, mask).mean();
    let color = colors.nearest(mean);
    let blank = Block { glyph: ' ', mean, ..Block::default() };
    let filled = || match colors {
        Colors::None => Block { glyph: mono::texture(mean, glyphs), ..blank },
        _ => Block { fg: color, bg: color, ..blank },
    };
    match (glyphs, mask) {
        (_, 0) => blank,
        (_, WHOLE) => filled(),
        (Glyphs::Ascii, _) => Block { glyph: char::from(ASCII[mask]), fg: color, ..blank },
        // Only the background can be transparent, so `▄` cannot show a map that covers just the
        // upper half.
        (Glyphs::Half, _) if mask & !LOWER_HALF != 0 => filled(),
        (Glyphs::Half, _) => Block { glyph: '▄', fg: color, ..blank },
        _ => Block { glyph: QUADRANTS[mask], fg: color, ..blank },
    }
}
