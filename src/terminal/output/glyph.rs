//! What is safe to print for a cell, and how far it moves the cursor.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::LazyLock;

use ratatui::buffer::{Buffer, Cell, CellWidth};
use ratatui::layout::Position;
use ratatui::symbols::pixel::{OCTANTS, QUADRANTS, SEXTANTS};

use crate::graphics::SEE_THROUGH;

#[derive(Clone, Copy)]
pub(super) struct Glyph<'a> {
    pub(super) text: &'a str,
    pub(super) width: usize,
    /// Whether every terminal advances by one. They disagree on the rest.
    pub(super) is_simple: bool,
}

impl<'a> Glyph<'a> {
    pub(super) const BLANK: Self = Self { text: " ", width: 1, is_simple: true };

    /// The first cell of `rest`, the remainder of a row. A symbol that holds a
    /// control character, has no width or would be halved by the edge is a blank.
    pub(super) fn first_of(rest: &'a [Cell]) -> Self {
        let text = rest[0].symbol();
        let mut characters = text.chars();
        let single = characters.next().filter(|_| characters.as_str().is_empty());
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

    pub(super) fn is_mosaic(self) -> bool {
        self.text
            .starts_with(|character: char| !character.is_ascii() && is_ascii_or_mosaic(character))
    }

    /// The glyph that covers exactly what this one leaves. Most eighth blocks have
    /// none that every font knows.
    pub(super) fn inverse(self) -> Option<char> {
        static INVERSES: LazyLock<BTreeMap<char, char>> = LazyLock::new(|| {
            let pairs =
                |table: &'static [char]| table.iter().copied().zip(table.iter().copied().rev());
            let all = pairs(&OCTANTS).chain(pairs(&SEXTANTS)).chain(pairs(&QUADRANTS));
            all.filter(|&(glyph, inverse)| glyph > '▟' || QUADRANTS[1..15].contains(&inverse))
                .collect()
        });
        INVERSES.get(&self.text.chars().next()?).copied()
    }

    pub(super) fn is_blank(self) -> bool {
        self.text == " "
    }
}

/// The glyphs of a row with their columns; a wide one stands for two cells.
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
        let at = Position::new(x, y);
        let glyph = Glyph::first_of(rest);
        x += glyph.width as u16;
        Some((at, cell, glyph))
    });
    all.skip_while(move |(at, ..)| at.x < columns.start)
        .take_while(move |(at, ..)| at.x < columns.end)
}

/// Blocks, braille, sextants and octants: nearly all of a map, so no table is searched.
fn is_ascii_or_mosaic(character: char) -> bool {
    matches!(character,
        ' '..='~'
        | '\u{2580}'..='\u{259f}'
        | '\u{2800}'..='\u{28ff}'
        | '\u{1cd00}'..='\u{1ceaf}'
        | '\u{1fb00}'..='\u{1fbef}')
}
