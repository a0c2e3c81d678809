//! Decides what is safe to print for a cell, and how far that moves the cursor.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::LazyLock;

use ratatui::buffer::{Buffer, Cell, CellWidth};
use ratatui::layout::Position;
use ratatui::symbols::pixel::{OCTANTS, QUADRANTS, SEXTANTS};

use crate::graphics::SEE_THROUGH;

/// The text to print for one cell.
#[derive(Clone, Copy)]
pub(super) struct Glyph<'a> {
    pub(super) text: &'a str,
    /// The number of columns that the text takes.
    pub(super) width: usize,
    /// Whether every terminal advances the cursor by exactly one column. Terminals disagree on the
    /// widths of other glyphs, so the cursor's position is unknown after those.
    pub(super) is_simple: bool,
}

impl<'a> Glyph<'a> {
    pub(super) const BLANK: Self = Self { text: " ", width: 1, is_simple: true };

    /// The glyph for the first cell of `rest`, which is the remainder of a row. A symbol is
    /// replaced by a blank if it holds a control character, has no width, or would be cut by the
    /// edge.
    pub(super) fn first_of(rest: &'a [Cell]) -> Self {
        let text = rest[0].symbol();
        let mut characters = text.chars();
        let first = characters.next();
        let single = if characters.as_str().is_empty() { first } else { None };
        if single.is_some_and(is_ascii_or_mosaic) {
            return Self { text, width: 1, is_simple: true };
        }
        if text.contains(char::is_control) {
            return Self::BLANK;
        }
        if text.starts_with(SEE_THROUGH) {
            return Self { text, width: 1, is_simple: true };
        }
        let width = usize::from(text.cell_width());
        if !(1..=rest.len()).contains(&width) {
            return Self::BLANK;
        }
        Self { text, width, is_simple: width == 1 && single.is_some() }
    }

    /// Whether this is a block element, braille, or a legacy computing shape such as a sextant.
    pub(super) fn is_mosaic(self) -> bool {
        self.text
            .starts_with(|character: char| !character.is_ascii() && is_ascii_or_mosaic(character))
    }

    /// The glyph that covers exactly the part of the cell that this one leaves empty, such as ▟ for
    /// ▘. With its two colours swapped, it looks the same. Most eighth blocks have no inverse that
    /// every font has.
    pub(super) fn inverse(self) -> Option<char> {
        static INVERSES: LazyLock<BTreeMap<char, char>> = LazyLock::new(|| {
            // Each table is indexed by a bit mask of the filled parts, so reversing it inverts it.
            let pairs =
                |table: &'static [char]| table.iter().copied().zip(table.iter().copied().rev());
            let all = pairs(&OCTANTS).chain(pairs(&SEXTANTS)).chain(pairs(&QUADRANTS));
            // A font that has sextants or octants has their inverses too. The older block elements,
            // which end at ▟, are swapped only for quadrants other than the empty and the full one.
            let is_safe = |&(glyph, inverse): &(char, char)| {
                glyph > '▟' || QUADRANTS[1..15].contains(&inverse)
            };
            all.filter(is_safe).collect()
        });
        INVERSES.get(&self.text.chars().next()?).copied()
    }

    pub(super) fn is_blank(self) -> bool {
        self.text == " "
    }
}

/// The glyphs that start within `columns` of row `y`, with their positions and cells. The cell
/// under the second half of a wide glyph is skipped.
pub(super) fn glyphs_of(
    frame: &Buffer,
    y: u16,
    columns: Range<u16>,
) -> impl Iterator<Item = (Position, &Cell, Glyph<'_>)> {
    let row = &frame.content[frame.index_of(0, y)..][..frame.area.width.into()];
    let mut x = 0;
    let all = std::iter::from_fn(move || {
        let rest = &row[usize::from(x)..];
        let cell = rest.first()?;
        let position = Position::new(x, y);
        let glyph = Glyph::first_of(rest);
        x += glyph.width as u16;
        Some((position, cell, glyph))
    });
    all.skip_while(move |(position, ..)| position.x < columns.start)
        .take_while(move |(position, ..)| position.x < columns.end)
}

/// Whether a character is printable ASCII, a block element, braille, or in one of the two ranges of
/// "Symbols for Legacy Computing" that hold the octants and sextants among other shapes. Nearly all
/// of a map consists of these, so this check saves looking up their widths.
fn is_ascii_or_mosaic(character: char) -> bool {
    matches!(character,
        ' '..='~'
        | '\u{2580}'..='\u{259f}'
        | '\u{2800}'..='\u{28ff}'
        | '\u{1cd00}'..='\u{1ceaf}'
        | '\u{1fb00}'..='\u{1fbef}')
}
