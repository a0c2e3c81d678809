//! A model of what the terminal shows. Each method that appends bytes also applies their effect to
//! the model, so the two stay in step.

use ratatui::layout::{Position, Rect};

use super::cursor::{push_counted, push_move};
use super::frame::Controls;
use super::glyph::Glyph;
use super::grid::{Appearance, Grid};
use super::passthrough::Passthrough;
use super::pen::Pen;

/// A device status report (DSR). The terminal answers it once it has processed all earlier bytes.
pub(in crate::terminal) const STATUS_QUERY: &str = "\x1b[5n";
/// A large frame gets a status query after this many bytes. The gaps between the answers show how
/// fast the link is.
const BYTES_PER_QUERY: usize = 4000;
/// Writing up to this many characters again is shorter than moving the cursor past them.
const MAX_REWRITTEN_CELLS: u16 = 3;

/// A model of the terminal, and the bytes not yet sent that bring it to this state.
#[derive(Default)]
pub(super) struct ScreenModel {
    /// What each cell shows. That can differ from the frame, for example after a sketch.
    pub cells: Grid,
    pub pen: Pen,
    /// The cursor's position, or `None` if it is not known for sure.
    pub position: Option<Position>,
    /// The bytes of the current frame.
    pub out: Vec<u8>,
    /// For each status query in `out`, the number of bytes since the previous query.
    pub queries: Vec<usize>,
    /// The current frame's commands for the terminal that tmux runs in.
    pub passthrough: Passthrough,
    answers_queries: bool,
    has_line_feeds: bool,
    /// Whether the terminal can erase a run of characters (ECH). That is assumed of every terminal
    /// that can shift text.
    pub can_erase: bool,
}

impl ScreenModel {
    pub fn start_frame(&mut self, controls: Controls) {
        self.out.clear();
        self.queries.clear();
        self.passthrough = Passthrough::default();
        self.answers_queries = controls.status;
        self.has_line_feeds = controls.line_feeds;
        self.can_erase = controls.shifts;
    }

    pub fn query_if_due(&mut self) {
        self.query_after(BYTES_PER_QUERY);
    }

    /// Adds a status query if at least `bytes` bytes have been added since the last one.
    pub fn query_after(&mut self, bytes: usize) {
        let unqueried = self.out.len() - self.queries.iter().sum::<usize>();
        if self.answers_queries && unqueried >= bytes {
            self.out.extend_from_slice(STATUS_QUERY.as_bytes());
            self.queries.push(unqueried + STATUS_QUERY.len());
        }
    }

    /// Whether a sixel image covers this cell.
    pub fn has_pixels(&self, position: Position) -> bool {
        self.cells[position] == Appearance::PIXELS
    }

    /// Erases `cells`, which must lie within one row.
    pub fn erase(&mut self, cells: Rect) {
        self.invalidate_cut_characters(cells.as_position(), Position::new(cells.right(), cells.y));
        self.move_to(cells.as_position());
        self.pen.change_to(Pen::default(), &mut self.out);
        push_counted(&mut self.out, cells.width, b'X');
        for position in cells.positions() {
            self.cells[position] = Appearance::BLANK;
        }
    }

    /// Marks the text in this cell as unknown, so that it is sent again.
    pub fn invalidate_text(&mut self, position: Position) {
        if !self.has_pixels(position) {
            self.invalidate_cut_characters(position, Position { x: position.x + 1, ..position });
            self.cells[position] = Appearance::UNKNOWN;
        }
    }

    /// Draws a sixel image that fills `area`.
    pub fn paint(&mut self, area: Rect, image: &[u8]) {
        for row in area.rows() {
            self.invalidate_cut_characters(row.as_position(), Position::new(row.right(), row.y));
        }
        for position in area.positions() {
            self.cells[position] = Appearance::PIXELS;
        }
        self.move_to(area.as_position());
        self.out.extend_from_slice(image);
        self.position = None;
    }

    /// Call this before overwriting the cells from `start` up to, but not including, `end`. A wide
    /// character that straddles either boundary loses one half, so its other half becomes unknown.
    fn invalidate_cut_characters(&mut self, start: Position, end: Position) {
        if self.is_covered(start) {
            self.cells[Position { x: start.x - 1, ..start }] = Appearance::UNKNOWN;
        }
        if self.is_covered(end) {
            self.cells[end] = Appearance::UNKNOWN;
        }
    }

    pub fn clear(&mut self, area: Rect) {
        self.out.extend_from_slice(b"\x1b[m\x1b[2J");
        self.cells = Grid::blank(area);
        self.pen = Pen::default();
        self.position = None;
    }

    /// Whether this cell is the second half of a wide character.
    pub fn is_covered(&self, position: Position) -> bool {
        self.cells.area.contains(position) && self.cells[position] == Appearance::COVERED
    }

    /// Whether the terminal already shows this glyph with this pen at this position.
    pub fn shows(&self, position: Position, glyph: Glyph, pen: Pen) -> bool {
        self.cells[position] == Appearance::new(glyph, pen)
    }

    pub fn move_to(&mut self, position: Position) {
        if self.position != Some(position) && !self.try_rewriting_up_to(position) {
            push_move(&mut self.out, self.position, position, self.has_line_feeds);
        }
        self.position = Some(position);
    }

    /// Tries to reach a nearby position by writing the characters on the way again, which is
    /// shorter than a cursor movement. Returns whether that was possible.
    fn try_rewriting_up_to(&mut self, position: Position) -> bool {
        let (line_break, x): (&[u8], _) = match self.position {
            Some(from) if from.y == position.y && from.x < position.x => (b"", from.x),
            Some(from) if from.y + 1 == position.y => (b"\r\n", 0),
            _ => return false,
        };
        if position.x - x > MAX_REWRITTEN_CELLS {
            return false;
        }
        let between =
            &self.cells.rest_of_row(Position { x, ..position })[..usize::from(position.x - x)];
        let rewritten = |cell: &Appearance| {
            let pen = if cell.is_blank() { self.pen.as_seen_in(Glyph::BLANK) } else { self.pen };
            if cell.pen == pen { cell.ascii() } else { None }
        };
        let Some(characters) = between.iter().map(rewritten).collect::<Option<Vec<_>>>() else {
            return false;
        };
        self.out.extend(line_break.iter().chain(&characters));
        true
    }

    /// Writes one glyph.
    pub fn put(&mut self, position: Position, glyph: Glyph, pen: Pen) {
        let after = Position::new(position.x + glyph.width as u16, position.y);
        self.invalidate_cut_characters(position, after);
        let cells = self.cells.run_mut(position, glyph.width);
        cells[0] = Appearance::new(glyph, pen);
        cells[1..].fill(Appearance::COVERED);

        self.move_to(position);
        if glyph.width > 1 && glyph.text.chars().nth(1).is_some() {
            // Erase the cells first. A terminal that draws this cluster of characters narrower than
            // we expect would otherwise leave the old content showing.
            self.pen.change_to(pen, &mut self.out);
            push_counted(&mut self.out, glyph.width as u16, b'X');
        }
        self.pen.write_reversibly(glyph, pen, &mut self.out);
        let is_position_known = glyph.is_simple && after.x < self.cells.area.width;
        self.position = is_position_known.then_some(after);
    }
}
