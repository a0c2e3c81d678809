//! The bytes that turn what the terminal shows into the next frame.

use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};

use super::frame::{Budget, Controls, Frame};
use super::glyph::Glyph;
use super::pen::Pen;
use super::screen_model::ScreenModel;
use super::sketch::{dominant_color, is_picture, is_similar};

const HIDE_CURSOR: &[u8] = b"\x1b[?25l";
const SHOW_CURSOR: &[u8] = b"\x1b[?25h";
const HOLD_FRAME: &[u8] = b"\x1b[?2026h";
const SHOW_FRAME: &[u8] = b"\x1b[?2026l";
pub(in crate::terminal) const STATUS_QUERY: &str = "\x1b[5n";
/// A smaller frame arrives in one packet and cannot be seen half drawn.
const BIG_FRAME: usize = 1024;
/// Answers this far apart within one frame show how fast the link is.
const BYTES_PER_QUERY: usize = 12 << 10;
const BYTES_PER_CELL: usize = 30;

#[derive(Default)]
pub(in crate::terminal) struct Encoded<'a> {
    pub bytes: &'a [u8],
    /// For each status query, the bytes since the one before.
    pub queries: &'a [usize],
    /// Whether the terminal will then show the frame exactly.
    pub is_complete: bool,
}

/// Which of the changed cells one trip over the pane sends, and how.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// All, as they are.
    Exact,
    /// Only text.
    Text,
    /// Only the picture, in flat colours.
    Sketch,
}

#[derive(Default)]
pub(in crate::terminal) struct Encoder {
    screen: ScreenModel,
    cursor_visible: bool,
    corner: [i64; 2],
    queries: Vec<usize>,
}

/// The glyphs of a row with their columns; a wide one stands for two cells.
fn glyphs_of(
    frame: &Buffer,
    y: u16,
    columns: Range<u16>,
) -> impl Iterator<Item = (Position, &Cell, Glyph<'_>)> {
    let (row, mut x) = (&frame.content[frame.index_of(0, y)..][..frame.area.width.into()], 0);
    let all = std::iter::from_fn(move || {
        let rest = &row[usize::from(x)..];
        let (cell, at) = (rest.first()?, Position::new(x, y));
        let glyph = Glyph::first_of(rest);
        x += glyph.width as u16;
        Some((at, cell, glyph))
    });
    all.skip_while(move |(at, ..)| at.x < columns.start)
        .take_while(move |(at, ..)| at.x < columns.end)
}

impl Encoder {
    pub fn forget(&mut self) {
        self.screen.cells.resize(Rect::ZERO);
    }

    /// No bytes when nothing changed.
    pub fn encode(&mut self, frame: Frame, controls: Controls, budget: Budget) -> Encoded<'_> {
        let (area, pane) = (frame.cells.area, frame.pane.intersection(frame.cells.area));
        self.screen.out.clear();
        self.queries.clear();
        if area.is_empty() {
            return Encoded { is_complete: true, ..Encoded::default() };
        }
        let [columns, rows] = [0, 1]
            .map(|axis| (frame.corner[axis] - self.corner[axis]).clamp(-99_999, 99_999) as i32);
        self.corner = frame.corner;
        if self.screen.cells.area != area {
            self.screen.out.extend_from_slice(HIDE_CURSOR);
            self.screen.clear(area);
            self.cursor_visible = false;
        } else if controls.shifts && pane.right() == area.right() {
            self.screen.follow(frame.cells, pane, columns, rows);
        }
        for y in 0..area.height {
            let beside = if (pane.top()..pane.bottom()).contains(&y) { pane.x } else { area.width };
            self.send_row(frame.cells, y, 0..beside, Pass::Exact);
        }
        let is_complete = self.send_pane(frame.cells, pane, controls, budget);
        self.finish(frame.cursor, controls);
        Encoded { bytes: &self.screen.out, queries: &self.queries, is_complete }
    }

    fn send_pane(
        &mut self,
        frame: &Buffer,
        pane: Rect,
        controls: Controls,
        budget: Budget,
    ) -> bool {
        let (limit, passes): (_, &[_]) = match budget {
            Budget::Unlimited => (usize::MAX, &[Pass::Exact]),
            Budget::Rows(bytes) => (bytes, &[Pass::Exact]),
            Budget::Sketch { bytes, .. }
                if self.cells_to_send(frame, pane) * BYTES_PER_CELL <= bytes =>
            {
                (usize::MAX, &[Pass::Exact])
            }
            Budget::Sketch { bytes, refines: false } => (bytes, &[Pass::Text, Pass::Sketch]),
            Budget::Sketch { bytes, refines: true } => {
                (bytes / 2, &[Pass::Text, Pass::Sketch, Pass::Exact])
            }
        };
        let mut rows: Vec<_> = (pane.top()..pane.bottom()).collect();
        if limit < usize::MAX {
            // The eye is on the middle.
            rows.sort_by_key(|y| y.abs_diff(pane.y + pane.height / 2));
        }
        let limit = limit.saturating_add(self.screen.out.len());
        for &pass in passes {
            for &y in &rows {
                if self.screen.out.len() > limit {
                    return false;
                }
                self.send_row(frame, y, pane.x..frame.area.width, pass);
                if controls.status && self.unqueried() >= BYTES_PER_QUERY {
                    self.query();
                }
            }
        }
        passes.contains(&Pass::Exact)
    }

    fn cells_to_send(&self, frame: &Buffer, pane: Rect) -> usize {
        let glyphs =
            (pane.top()..pane.bottom()).flat_map(|y| glyphs_of(frame, y, pane.x..pane.right()));
        glyphs
            .filter(|&(at, cell, glyph)| !self.screen.has(at, glyph, Pen::of(cell, glyph)))
            .count()
    }

    fn send_row(&mut self, frame: &Buffer, y: u16, columns: Range<u16>, pass: Pass) {
        for (at, cell, glyph) in glyphs_of(frame, y, columns) {
            let pen = Pen::of(cell, glyph);
            if self.screen.has(at, glyph, pen) {
                continue;
            }
            match pass {
                Pass::Exact => self.screen.put(at, glyph, pen),
                Pass::Text if !is_picture(cell, glyph) => self.screen.put(at, glyph, pen),
                Pass::Sketch if is_picture(cell, glyph) => self.sketch(at, cell),
                Pass::Text | Pass::Sketch => {}
            }
        }
    }

    fn sketch(&mut self, at: Position, cell: &Cell) {
        let (wanted, old) = (dominant_color(cell), &self.screen.cells[at]);
        if old.symbol() != " " || !is_similar(old.bg, wanted) {
            let bg =
                if is_similar(self.screen.pen.bg, wanted) { self.screen.pen.bg } else { wanted };
            self.screen.put(at, Glyph::BLANK, Pen { bg, ..Pen::default() });
        }
    }

    fn unqueried(&self) -> usize {
        self.screen.out.len() - self.queries.iter().sum::<usize>()
    }

    fn query(&mut self) {
        self.screen.out.extend_from_slice(STATUS_QUERY.as_bytes());
        self.queries.push(self.unqueried());
    }

    fn finish(&mut self, cursor: Option<Position>, controls: Controls) {
        let (area, is_big) = (self.screen.cells.area, self.screen.out.len() >= BIG_FRAME);
        if self.cursor_visible && (is_big || cursor.is_none()) {
            self.screen.out.splice(..0, HIDE_CURSOR.iter().copied());
            self.cursor_visible = false;
        }
        if let Some(Position { x, y }) = cursor {
            self.screen.move_to(Position::new(x.min(area.width - 1), y.min(area.height - 1)));
            if !std::mem::replace(&mut self.cursor_visible, true) {
                self.screen.out.extend_from_slice(SHOW_CURSOR);
            }
        }
        if is_big && controls.synchronized {
            self.screen.out.splice(..0, HOLD_FRAME.iter().copied());
            self.screen.out.extend_from_slice(SHOW_FRAME);
        }
        if controls.status && self.unqueried() > 0 {
            self.query();
        }
    }
}
