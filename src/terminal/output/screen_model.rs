//! What the terminal shows, kept in step with the bytes sent to it.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};

use super::cursor::{push_counted, push_move};
use super::frame::Controls;
use super::glyph::Glyph;
use super::pen::Pen;

/// The second half of a wide character.
const COVERED: Cell = Cell::new("");
/// What is left of a wide character that lost its other half; terminals differ.
/// It equals no glyph, so it is repainted.
const UNKNOWN: Cell = Cell::new("\0");
/// A cell that a sixel image was painted over.
const PIXELS: Cell = Cell::new("\u{1}");

pub(in crate::terminal) const STATUS_QUERY: &str = "\x1b[5n";
/// Answers this far apart within one frame show how fast the link is.
const BYTES_PER_QUERY: usize = 4000;
const LONGEST_REWRITE: u16 = 3;

/// A model of the terminal, and the bytes not yet sent that bring it to this state.
#[derive(Default)]
pub(super) struct ScreenModel {
    /// Holds each cell as it looks, which is not always as the frame had it.
    pub cells: Buffer,
    pub pen: Pen,
    pub position: Option<Position>,
    pub out: Vec<u8>,
    /// For each status query in `out`, the bytes since the one before.
    pub queries: Vec<usize>,
    answers_queries: bool,
    /// Terminals that can shift text have ECH too.
    pub can_erase: bool,
}

impl ScreenModel {
    pub fn start_frame(&mut self, controls: Controls) {
        self.out.clear();
        self.queries.clear();
        self.answers_queries = controls.status;
        self.can_erase = controls.shifts;
    }

    pub fn query_if_due(&mut self) {
        self.query_after(BYTES_PER_QUERY);
    }

    /// Adds a status query if at least this much has followed the last.
    pub fn query_after(&mut self, bytes: usize) {
        let unqueried = self.out.len() - self.queries.iter().sum::<usize>();
        if self.answers_queries && unqueried >= bytes {
            self.out.extend_from_slice(STATUS_QUERY.as_bytes());
            self.queries.push(unqueried + STATUS_QUERY.len());
        }
    }

    pub fn has_pixels(&self, at: Position) -> bool {
        self.cells[at].symbol() == PIXELS.symbol()
    }

    /// A part of one row.
    pub fn erase(&mut self, cells: Rect) {
        self.halve_wide_letters(cells.as_position(), Position::new(cells.right(), cells.y));
        self.move_to(cells.as_position());
        self.pen.change_to(Pen::default(), &mut self.out);
        push_counted(&mut self.out, cells.width, b'X');
        cells.positions().for_each(|at| self.cells[at] = Cell::EMPTY);
    }

    /// Has text in this cell sent again.
    pub fn doubt_text(&mut self, at: Position) {
        if !self.has_pixels(at) {
            self.halve_wide_letters(at, Position { x: at.x + 1, ..at });
            self.cells[at] = UNKNOWN;
        }
    }

    /// Draws a sixel image that fills `area`.
    pub fn paint(&mut self, area: Rect, image: &[u8]) {
        for row in area.rows() {
            self.halve_wide_letters(row.as_position(), Position::new(row.right(), row.y));
        }
        area.positions().for_each(|at| self.cells[at] = PIXELS);
        self.move_to(area.as_position());
        self.out.extend_from_slice(image);
        self.position = None;
    }

    /// For an overwriting of the cells from `start` to before `end`.
    fn halve_wide_letters(&mut self, start: Position, end: Position) {
        if self.is_covered(start) {
            self.cells[(start.x - 1, start.y)] = UNKNOWN;
        }
        if self.is_covered(end) {
            self.cells[end] = UNKNOWN;
        }
    }

    pub fn clear(&mut self, area: Rect) {
        self.out.extend_from_slice(b"\x1b[m\x1b[2J");
        self.cells = Buffer::empty(area);
        self.pen = Pen::default();
        self.position = None;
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
        if self.position != Some(at) && !self.write_across_to(at) {
            push_move(&mut self.out, self.position, at);
        }
        self.position = Some(at);
    }

    /// Writing a few letters again is shorter than moving past them. Returns whether it could.
    fn write_across_to(&mut self, at: Position) -> bool {
        let (start, x): (&[u8], _) = match self.position {
            Some(from) if from.y == at.y && from.x < at.x => (b"", from.x),
            Some(from) if from.y + 1 == at.y => (b"\r\n", 0),
            _ => return false,
        };
        if at.x - x > LONGEST_REWRITE {
            return false;
        }
        let between = &self.cells.content[self.index(Position { x, ..at })..self.index(at)];
        let letters = between.iter().map(|cell| self.pen.letter_of(cell));
        let Some(letters) = letters.collect::<Option<Vec<_>>>() else { return false };
        self.out.extend(start.iter().chain(&letters));
        true
    }

    pub fn put(&mut self, at: Position, glyph: Glyph, pen: Pen) {
        let index = self.index(at);
        let after = Position::new(at.x + glyph.width as u16, at.y);
        self.halve_wide_letters(at, after);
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
