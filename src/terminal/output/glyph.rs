//! What is safe to print for a cell, and how far it moves the cursor.

use ratatui::buffer::{Cell, CellWidth};

#[derive(Clone, Copy)]
pub(super) struct Glyph<'a> {
    pub(super) text: &'a str,
    pub(super) width: usize,
    /// Whether every terminal advances by one. They disagree on the rest.
    pub(super) is_simple: bool,
}

impl<'a> Glyph<'a> {
    const BLANK: Self = Self { text: " ", width: 1, is_simple: true };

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
        let width = usize::from(text.cell_width());
        if !(1..=rest.len()).contains(&width) {
            return Self::BLANK;
        }
        Self { text, width, is_simple: width == 1 && single.is_some() }
    }

    pub(super) fn is_blank(self) -> bool {
        self.text == " "
    }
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
