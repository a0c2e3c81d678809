//! A compact description of how each cell of a screen looks.
//!
//! A frame is compared with the screen several times, to choose a shift and to find what changed.
//! With ratatui's cells, whose symbols are strings, that took half the time of a drag's frame.

use std::hash::{DefaultHasher, Hasher};
use std::ops::{Index, IndexMut};

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier};

use super::glyph::Glyph;
use super::pen::Pen;
use crate::graphics::SEE_THROUGH_TEXT;

/// Cells that look the same have equal appearances.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Appearance {
    /// The glyph's bytes as a number if there are at most eight, and otherwise a hash of them.
    text: u64,
    pub pen: Pen,
}

impl Appearance {
    pub const BLANK: Self = Self::plain(b' ');
    // No glyph is empty or holds a control character, so the next three equal none.
    /// The second half of a wide character.
    pub const COVERED: Self = Self::plain(0);
    /// A cell whose content is not known, such as the remaining half of a wide character that was
    /// partly overwritten. It is always repainted.
    pub const UNKNOWN: Self = Self::plain(1);
    /// A cell that a sixel image was painted over.
    pub const PIXELS: Self = Self::plain(2);

    const fn plain(byte: u8) -> Self {
        let pen = Pen { fg: Color::Reset, bg: Color::Reset, modifier: Modifier::empty() };
        Self { text: byte as u64, pen }
    }

    pub fn new(glyph: Glyph, pen: Pen) -> Self {
        let bytes = glyph.text.as_bytes();
        let text = if bytes.len() <= size_of::<u64>() {
            bytes.iter().fold(0, |text, &byte| text << 8 | u64::from(byte))
        } else {
            let mut hasher = DefaultHasher::new();
            hasher.write(bytes);
            hasher.finish()
        };
        Self { text, pen }
    }

    /// The character, if it is printable ASCII.
    pub fn ascii(self) -> Option<u8> {
        u8::try_from(self.text).ok().filter(|byte| matches!(byte, b' '..=b'~'))
    }

    pub fn is_blank(self) -> bool {
        self.text == Self::BLANK.text
    }

    /// A quick test for estimates, which ignores the foreground.
    pub fn resembles(self, other: Self) -> bool {
        self.text == other.text && self.pen.bg == other.pen.bg
    }
}

/// The appearance of every cell of a screen.
#[derive(Default)]
pub(super) struct Grid {
    pub area: Rect,
    /// Row by row.
    cells: Vec<Appearance>,
}

impl Grid {
    pub fn blank(area: Rect) -> Self {
        Self { area, cells: vec![Appearance::BLANK; area.area() as usize] }
    }

    /// How a frame's text is to look. A cell in which the picture shows is blank.
    pub fn of(frame: &Buffer) -> Self {
        let mut grid = Self::blank(frame.area);
        let width = usize::from(frame.area.width);
        for (row, appearances) in frame.content.chunks(width).zip(grid.cells.chunks_mut(width)) {
            let mut x = 0;
            while let Some(cell) = row.get(x) {
                if cell.symbol() == SEE_THROUGH_TEXT {
                    x += 1;
                    continue;
                }
                let glyph = Glyph::first_of(&row[x..]);
                appearances[x] = Appearance::new(glyph, Pen::of(cell, glyph));
                appearances[x + 1..x + glyph.width].fill(Appearance::COVERED);
                x += glyph.width;
            }
        }
        grid
    }

    /// The cells from `start` to the end of its row.
    pub fn rest_of_row(&self, start: Position) -> &[Appearance] {
        &self.cells[self.index_of(start)..][..usize::from(self.area.width - start.x)]
    }

    /// `count` cells from `start` on, which may run over several rows.
    pub fn run_mut(&mut self, start: Position, count: usize) -> &mut [Appearance] {
        let first = self.index_of(start);
        &mut self.cells[first..][..count]
    }

    fn index_of(&self, position: Position) -> usize {
        usize::from(position.y) * usize::from(self.area.width) + usize::from(position.x)
    }
}

impl Index<Position> for Grid {
    type Output = Appearance;

    fn index(&self, position: Position) -> &Appearance {
        &self.cells[self.index_of(position)]
    }
}

impl IndexMut<Position> for Grid {
    fn index_mut(&mut self, position: Position) -> &mut Appearance {
        let index = self.index_of(position);
        &mut self.cells[index]
    }
}
