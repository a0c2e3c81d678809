//! A coarse stand-in for a picture: flat cells in long runs of one colour.

use ratatui::buffer::Cell;
use ratatui::style::Color;

use super::glyph::Glyph;

/// Colours whose channels all differ by no more than this pass for each other.
const TOLERANCE: u8 = 26;

/// Whether a cell is part of a picture, rather than text that must be exact.
pub(super) fn is_picture(cell: &Cell, glyph: Glyph) -> bool {
    cell.bg != Color::Reset && (glyph.is_blank() || glyph.is_mosaic())
}

/// The colour that covers most of a cell.
pub(super) fn dominant_color(cell: &Cell) -> Color {
    let is_mostly_ink =
        matches!(cell.symbol().chars().next(), Some('▅'..='▋' | '▙' | '▛' | '▜' | '▟'));
    if is_mostly_ink { cell.fg } else { cell.bg }
}

fn rgb(color: Color) -> Option<[u8; 3]> {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match color {
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        Color::Indexed(index @ 232..) => Some([8 + 10 * (index - 232); 3]),
        Color::Indexed(index @ 16..) => {
            Some([36, 6, 1].map(|place| level((index - 16) / place % 6)))
        }
        _ => None,
    }
}

pub(super) fn is_similar(a: Color, b: Color) -> bool {
    a == b
        || rgb(a).zip(rgb(b)).is_some_and(|(a, b)| (0..3).all(|i| a[i].abs_diff(b[i]) <= TOLERANCE))
}
