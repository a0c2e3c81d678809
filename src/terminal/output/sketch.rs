//! Colour helpers for sketching. A sketch is a coarse stand-in for the map on a slow link. It
//! consists of blank cells in long runs of one colour, which take few bytes.

use ratatui::buffer::Cell;
use ratatui::style::Color;

use super::glyph::Glyph;

/// Two colours count as similar if none of their channels differs by more than this.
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

/// The RGB value of a colour. The default colour and the first 16 have none, because they depend on
/// the terminal's theme.
fn rgb(color: Color) -> Option<[u8; 3]> {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match color {
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        // xterm's palette ends with a ramp of 24 greys.
        Color::Indexed(index @ 232..) => Some([8 + 10 * (index - 232); 3]),
        // Before that comes a cube of 6×6×6 colours.
        Color::Indexed(index @ 16..) => {
            Some([36, 6, 1].map(|place| level((index - 16) / place % 6)))
        }
        _ => None,
    }
}

pub(super) fn is_similar(a: Color, b: Color) -> bool {
    if a == b {
        return true;
    }
    let (Some(a), Some(b)) = (rgb(a), rgb(b)) else { return false };
    (0..3).all(|channel| a[channel].abs_diff(b[channel]) <= TOLERANCE)
}
