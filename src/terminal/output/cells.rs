//! Sending the cells that changed, as far as a budget allows.

use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use super::frame::Budget;
use super::glyph::{Glyph, glyphs_of};
use super::pen::Pen;
use super::screen_model::ScreenModel;
use super::sketch::{dominant_color, is_picture, is_similar};

const BYTES_PER_CELL: usize = 24;
const LONGEST_RUN_OF_SPACES: usize = 8;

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

impl ScreenModel {
    /// All but the pane.
    pub fn send_beside(&mut self, frame: &Buffer, pane: Rect) {
        for y in 0..frame.area.height {
            let is_beside = (pane.top()..pane.bottom()).contains(&y);
            self.send_row(
                frame,
                y,
                0..if is_beside { pane.x } else { frame.area.width },
                Pass::Exact,
            );
        }
    }

    /// Returns whether all of it was sent exactly.
    pub fn send_pane(&mut self, frame: &Buffer, pane: Rect, budget: Budget) -> bool {
        let (limit, passes): (_, &[_]) = match budget {
            Budget::Unlimited => (usize::MAX, &[Pass::Exact]),
            Budget::Rows(bytes) => (bytes, &[Pass::Exact]),
            Budget::Sketch { bytes, .. }
                if self.cells_to_send(frame, pane) * BYTES_PER_CELL <= bytes =>
            {
                (bytes / 2, &[Pass::Exact])
            }
            Budget::Sketch { bytes, refines: false } => (bytes / 2, &[Pass::Text, Pass::Sketch]),
            Budget::Sketch { bytes, refines: true } => {
                (bytes / 2, &[Pass::Text, Pass::Sketch, Pass::Exact])
            }
        };
        let mut rows: Vec<_> = (pane.top()..pane.bottom()).collect();
        if limit < usize::MAX {
            // The eye is on the middle.
            rows.sort_by_key(|y| y.abs_diff(pane.y + pane.height / 2));
        }
        let limit = limit.saturating_add(self.out.len());
        for &pass in passes {
            for &y in &rows {
                if self.out.len() > limit {
                    return false;
                }
                self.send_row(frame, y, pane.x..frame.area.width, pass);
                self.query_if_due();
            }
        }
        passes.contains(&Pass::Exact)
    }

    fn cells_to_send(&self, frame: &Buffer, pane: Rect) -> usize {
        let glyphs =
            (pane.top()..pane.bottom()).flat_map(|y| glyphs_of(frame, y, pane.x..pane.right()));
        glyphs.filter(|&(at, cell, glyph)| !self.has(at, glyph, Pen::of(cell, glyph))).count()
    }

    fn send_row(&mut self, frame: &Buffer, y: u16, columns: Range<u16>, pass: Pass) {
        for (at, cell, glyph) in glyphs_of(frame, y, columns.clone()) {
            let pen = Pen::of(cell, glyph);
            if self.has(at, glyph, pen) {
                continue;
            }
            match pass {
                Pass::Exact if self.erase_from(at, frame, columns.end) => {}
                Pass::Exact => self.put(at, glyph, pen),
                Pass::Text if !is_picture(cell, glyph) => self.put(at, glyph, pen),
                Pass::Sketch if is_picture(cell, glyph) => self.sketch(at, cell),
                Pass::Text | Pass::Sketch => {}
            }
        }
    }

    /// Erases the blanks from here on at a stroke, if that is shorter. Returns whether it did.
    fn erase_from(&mut self, at: Position, frame: &Buffer, end: u16) -> bool {
        let row = &frame.content[frame.index_of(at.x, at.y)..][..usize::from(end - at.x)];
        let blanks = row.iter().take_while(|cell| cell.bg == Color::Reset && **cell == Cell::EMPTY);
        let cells = Rect::new(at.x, at.y, blanks.count() as u16, 1);
        let stale = cells.positions().filter(|&at| !self.has(at, Glyph::BLANK, Pen::default()));
        let is_shorter = self.can_erase && stale.count() > LONGEST_RUN_OF_SPACES;
        if is_shorter {
            self.erase(cells);
        }
        is_shorter
    }

    fn sketch(&mut self, at: Position, cell: &Cell) {
        let wanted = dominant_color(cell);
        let old = &self.cells[at];
        if old.symbol() != " " || !is_similar(old.bg, wanted) {
            let bg = if is_similar(self.pen.bg, wanted) { self.pen.bg } else { wanted };
            self.put(at, Glyph::BLANK, Pen { bg, ..Pen::default() });
        }
    }
}
