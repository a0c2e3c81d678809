//! kitty's Unicode placeholders: text cells that each stand for one cell of an image. tmux keeps
//! and moves them like any other text.
//!
//! A placeholder is the character U+10EEEE with three combining marks, which give the row, the
//! column and the highest byte of the image's id. Its foreground colour gives the lowest byte.

use euclid::default::Point2D;
use ratatui::style::Color;

use super::commands::ImageId;
use crate::graphics::picture::SEE_THROUGH;

/// The first marks of kitty's `rowcolumn-diacritics.txt`, as inclusive ranges of code points. The
/// nth mark stands for the number n.
const MARKS: [(u16, u16); 23] = [
    (0x305, 0x305),
    (0x30d, 0x30e),
    (0x310, 0x310),
    (0x312, 0x312),
    (0x33d, 0x33f),
    (0x346, 0x346),
    (0x34a, 0x34c),
    (0x350, 0x352),
    (0x357, 0x357),
    (0x35b, 0x35b),
    (0x363, 0x36f),
    (0x483, 0x487),
    (0x592, 0x595),
    (0x597, 0x599),
    (0x59c, 0x5a1),
    (0x5a8, 0x5a9),
    (0x5ab, 0x5ac),
    (0x5af, 0x5af),
    (0x5c4, 0x5c4),
    (0x610, 0x617),
    (0x657, 0x65b),
    (0x65d, 0x65e),
    (0x6d6, 0x6dc),
];
const MARK_COUNT: u32 = 76;
/// The most columns or rows of an image that is shown by placeholders. The marks can number them all.
pub(crate) const MAX_PLACEHOLDER_CELLS: u16 = 64;
/// Ids avoid the 16 named colours, because tmux may change those into others.
const FIRST_COLOR: u32 = 16;
const COLOR_COUNT: u32 = 240;

/// The id for this process's nth image, chosen so that a 256-colour foreground and one mark can
/// encode it. All panes of a tmux window share one terminal, so the mark starts at a value that
/// depends on the process id.
pub(crate) fn id_for_placeholders(number: u32) -> ImageId {
    let mark = (std::process::id() % MARK_COUNT + number / COLOR_COUNT) % MARK_COUNT;
    mark << 24 | (FIRST_COLOR + number % COLOR_COUNT)
}

/// The text and the foreground colour for one cell of an image. The image may have at most
/// [`MAX_PLACEHOLDER_CELLS`] columns and rows.
pub(crate) fn placeholder(image: ImageId, cell: Point2D<usize>) -> (String, Color) {
    let mark = |number| {
        let code = MARKS.into_iter().flat_map(|(first, last)| first..=last).nth(number)?;
        char::from_u32(code.into())
    };
    let marks = [cell.y, cell.x, (image >> 24) as usize].into_iter().filter_map(mark);
    ([SEE_THROUGH].into_iter().chain(marks).collect(), Color::Indexed(image as u8))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The protocol's own example of an id with a fourth byte: 42 + (2 << 24).
    #[test]
    fn a_placeholder_encodes_its_row_column_and_image_id() {
        let (symbol, color) = placeholder(33_554_474, Point2D::new(0, 1));
        assert_eq!((&*symbol, color), ("\u{10eeee}\u{30d}\u{305}\u{30e}", Color::Indexed(42)));
        let (last, _) = placeholder((MARK_COUNT - 1) << 24, Point2D::zero());
        assert!(last.ends_with('\u{6dc}'));
    }
}
