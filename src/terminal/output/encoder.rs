//! The bytes that turn what the terminal shows into the next frame.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};

use super::cursor::{push_counted, push_move};
use super::glyph::Glyph;
use super::pen::Pen;

const CLEAR: &[u8] = b"\x1b[?25l\x1b[m\x1b[2J";
const HIDE_CURSOR: &[u8] = b"\x1b[?25l";
const SHOW_CURSOR: &[u8] = b"\x1b[?25h";
const HOLD_FRAME: &[u8] = b"\x1b[?2026h";
const SHOW_FRAME: &[u8] = b"\x1b[?2026l";
/// A smaller frame arrives in one packet and cannot be seen half drawn.
const BIG_FRAME: usize = 1024;
/// The second half of a wide character. It equals no glyph, so it is repainted
/// as soon as it is uncovered.
const COVERED: Cell = Cell::new("");

/// A model of the terminal: its cells, pen and cursor.
#[derive(Default)]
pub(in crate::terminal) struct Encoder {
    /// Holds each cell as it looks, which is not always as the frame had it.
    shown: Buffer,
    pen: Pen,
    position: Option<Position>,
    cursor_visible: bool,
    out: Vec<u8>,
}

impl Encoder {
    pub(in crate::terminal) fn forget(&mut self) {
        self.shown.resize(Rect::ZERO);
    }

    /// Empty when nothing changed. The frame starts at the screen's top left.
    pub(in crate::terminal) fn encode(
        &mut self,
        frame: &Buffer,
        cursor: Option<Position>,
        synchronized: bool,
    ) -> &[u8] {
        self.out.clear();
        if frame.area.is_empty() {
            return &self.out;
        }
        if self.shown.area != frame.area {
            self.clear(frame.area);
        }
        for (y, row) in (0..).zip(frame.content.chunks(frame.area.width.into())) {
            self.update_row(y, row);
        }
        let is_big = self.out.len() >= BIG_FRAME;
        if self.cursor_visible && (is_big || cursor.is_none()) {
            self.prepend(HIDE_CURSOR);
            self.cursor_visible = false;
        }
        if let Some(Position { x, y }) = cursor {
            self.show_cursor(Position::new(
                x.min(frame.area.width - 1),
                y.min(frame.area.height - 1),
            ));
        }
        if is_big && synchronized {
            self.prepend(HOLD_FRAME);
            self.out.extend_from_slice(SHOW_FRAME);
        }
        &self.out
    }

    fn clear(&mut self, area: Rect) {
        self.out.extend_from_slice(CLEAR);
        self.shown = Buffer::empty(area);
        (self.pen, self.position, self.cursor_visible) = (Pen::default(), None, false);
    }

    fn update_row(&mut self, y: u16, row: &[Cell]) {
        let (start, mut x) = (usize::from(y) * row.len(), 0);
        while x < row.len() {
            let glyph = Glyph::first_of(&row[x..]);
            let pen = Pen::of(&row[x], glyph);
            let cells = &mut self.shown.content[start + x..][..glyph.width];
            let shown = Pen { fg: cells[0].fg, bg: cells[0].bg, modifier: cells[0].modifier };
            if shown != pen || cells[0].symbol() != glyph.text {
                cells[0].set_symbol(glyph.text).set_fg(pen.fg).set_bg(pen.bg).modifier =
                    pen.modifier;
                cells[1..].fill(COVERED);
                self.put(Position::new(x as u16, y), glyph, pen);
            }
            x += glyph.width;
        }
    }

    fn put(&mut self, at: Position, glyph: Glyph, pen: Pen) {
        if self.position != Some(at) {
            push_move(&mut self.out, self.position, at);
        }
        if glyph.width > 1 && glyph.text.chars().nth(1).is_some() {
            // A terminal that draws this cluster narrower would leave the old cell showing.
            self.pen.change_to(pen, &mut self.out);
            push_counted(&mut self.out, glyph.width as u16, b'X');
        }
        self.pen.write(glyph, pen, &mut self.out);
        let next = Position::new(at.x + 1, at.y);
        self.position = (glyph.is_simple && next.x < self.shown.area.width).then_some(next);
    }

    fn show_cursor(&mut self, at: Position) {
        push_move(&mut self.out, self.position, at);
        if !self.cursor_visible {
            self.out.extend_from_slice(SHOW_CURSOR);
        }
        (self.position, self.cursor_visible) = (Some(at), true);
    }

    fn prepend(&mut self, bytes: &[u8]) {
        self.out.splice(..0, bytes.iter().copied());
    }
}
