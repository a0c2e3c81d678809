//! What the terminal shows, kept in step with the bytes sent to it.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};

use super::cursor::{push_counted, push_move};
use super::glyph::Glyph;
use super::pen::Pen;

/// The second half of a wide character.
const COVERED: Cell = Cell::new("");
/// What is left of a wide character that lost its other half; terminals differ.
/// It equals no glyph, so it is repainted.
const UNKNOWN: Cell = Cell::new("\0");

/// A model of the terminal, and the bytes not yet sent that bring it to this state.
#[derive(Default)]
pub(super) struct ScreenModel {
    /// Holds each cell as it looks, which is not always as the frame had it.
    pub cells: Buffer,
    pub pen: Pen,
    pub position: Option<Position>,
    pub out: Vec<u8>,
}

impl ScreenModel {
    pub fn clear(&mut self, area: Rect) {
        self.out.extend_from_slice(b"\x1b[m\x1b[2J");
        (self.cells, self.pen, self.position) = (Buffer::empty(area), Pen::default(), None);
    }

    fn index(&self, at: Position) -> usize {
        usize::from(at.y) * usize::from(self.cells.area.width) + usize::from(at.x)
    }

    pub fn row(&self, y: u16) -> &[Cell] {
        &self.cells.content[self.index(Position::new(0, y))..][..self.cells.area.width.into()]
    }

    pub fn is_covered(&self, at: Position) -> bool {
        self.cells.cell(at).is_some_and(|cell| cell.symbol().is_empty())
    }

    pub fn has(&self, at: Position, glyph: Glyph, pen: Pen) -> bool {
        let cell = &self.cells.content[self.index(at)];
        Pen { fg: cell.fg, bg: cell.bg, modifier: cell.modifier } == pen
            && cell.symbol() == glyph.text
    }

    pub fn move_to(&mut self, at: Position) {
        if self.position != Some(at) {
            push_move(&mut self.out, self.position, at);
            self.position = Some(at);
        }
    }

    pub fn put(&mut self, at: Position, glyph: Glyph, pen: Pen) {
        let (index, after) = (self.index(at), Position::new(at.x + glyph.width as u16, at.y));
        if self.is_covered(at) {
            self.cells.content[index - 1] = UNKNOWN;
        }
        if self.is_covered(after) {
            self.cells[after] = UNKNOWN;
        }
        let cells = &mut self.cells.content[index..][..glyph.width];
        cells[0].set_symbol(glyph.text).set_fg(pen.fg).set_bg(pen.bg).modifier = pen.modifier;
        cells[1..].fill(COVERED);

        self.move_to(at);
        if glyph.width > 1 && glyph.text.chars().nth(1).is_some() {
            // A terminal that draws this cluster narrower would leave the old cell showing.
            self.pen.change_to(pen, &mut self.out);
            push_counted(&mut self.out, glyph.width as u16, b'X');
        }
        self.pen.write(glyph, pen, &mut self.out);
        self.position = (glyph.is_simple && after.x < self.cells.area.width).then_some(after);
    }
}
