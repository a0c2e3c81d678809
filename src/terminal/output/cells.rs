//! Sends the cells that changed, as far as the frame's budget allows.

use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use super::frame::Budget;
use super::glyph::{Glyph, glyphs_of};
use super::pen::Pen;
use super::screen_model::ScreenModel;
use super::sketch::{dominant_color, is_picture, is_similar};

/// An estimate of what it takes to send a map cell with its colours.
const BYTES_PER_CELL: usize = 24;
/// To blank more cells than this, the erase control (ECH) is shorter than spaces.
const MAX_RUN_OF_SPACES: usize = 8;

/// One pass over the pane. On a slow link, the text goes first, then a sketch, then the detail.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// Sends all changed cells exactly.
    Exact,
    /// Sends only the cells that hold text.
    Text,
    /// Sends only the cells of the picture, each as a blank of one colour.
    Sketch,
}

impl ScreenModel {
    /// Sends the changed cells outside the pane, such as the sidebar and the bars.
    pub fn send_outside_pane(&mut self, frame: &Buffer, pane: Rect) {
        for y in 0..frame.area.height {
            let crosses_pane = (pane.top()..pane.bottom()).contains(&y);
            let end = if crosses_pane { pane.x } else { frame.area.width };
            self.send_row(frame, y, 0..end, Pass::Exact);
        }
    }

    /// Sends the changed cells of the pane. Returns whether the terminal then shows all of them
    /// exactly.
    pub fn send_pane(&mut self, frame: &Buffer, pane: Rect, budget: Budget) -> bool {
        let (limit, passes): (_, &[_]) = match budget {
            Budget::Unlimited => (usize::MAX, &[Pass::Exact]),
            Budget::Rows(bytes) => (bytes, &[Pass::Exact]),
            Budget::Sketch { bytes, refines } => {
                let fits = self.cells_to_send(frame, pane) * BYTES_PER_CELL <= bytes;
                let passes: &[_] = if fits {
                    &[Pass::Exact]
                } else if refines {
                    &[Pass::Text, Pass::Sketch, Pass::Exact]
                } else {
                    &[Pass::Text, Pass::Sketch]
                };
                // `bytes` decides whether to sketch, but one frame sends only half as much. The
                // rows that are left over go with the next frames.
                (bytes / 2, passes)
            }
        };
        let mut rows: Vec<_> = (pane.top()..pane.bottom()).collect();
        if limit < usize::MAX {
            // The budget may run out, so start in the middle, where the user is looking.
            rows.sort_by_key(|y| y.abs_diff(pane.y + pane.height / 2));
        }
        let stop_at = limit.saturating_add(self.out.len());
        for &pass in passes {
            for &y in &rows {
                if self.out.len() > stop_at {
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
        glyphs
            .filter(|&(position, cell, glyph)| !self.shows(position, glyph, Pen::of(cell, glyph)))
            .count()
    }

    fn send_row(&mut self, frame: &Buffer, y: u16, columns: Range<u16>, pass: Pass) {
        for (position, cell, glyph) in glyphs_of(frame, y, columns.clone()) {
            let pen = Pen::of(cell, glyph);
            if self.shows(position, glyph, pen) {
                continue;
            }
            match pass {
                Pass::Exact => {
                    if !self.try_erase_from(position, frame, columns.end) {
                        self.put(position, glyph, pen);
                    }
                }
                Pass::Text if !is_picture(cell, glyph) => self.put(position, glyph, pen),
                Pass::Sketch if is_picture(cell, glyph) => self.sketch(position, cell),
                Pass::Text | Pass::Sketch => {}
            }
        }
    }

    /// If a run of blanks starts here, and erasing it is shorter than writing spaces, erases it.
    /// The run stops at column `end`. Returns whether it erased anything.
    fn try_erase_from(&mut self, position: Position, frame: &Buffer, end: u16) -> bool {
        let row = &frame.content[frame.index_of(position.x, position.y)..]
            [..usize::from(end - position.x)];
        let blanks = row.iter().take_while(|cell| cell.bg == Color::Reset && **cell == Cell::EMPTY);
        let cells = Rect::new(position.x, position.y, blanks.count() as u16, 1);
        let stale = cells
            .positions()
            .filter(|&position| !self.shows(position, Glyph::BLANK, Pen::default()));
        let is_shorter = self.can_erase && stale.count() > MAX_RUN_OF_SPACES;
        if is_shorter {
            self.erase(cells);
        }
        is_shorter
    }

    /// Draws a cell as a blank of its main colour, unless it already looks similar. If the pen's
    /// colour is close enough, that is used, which saves an escape sequence.
    fn sketch(&mut self, position: Position, cell: &Cell) {
        let wanted = dominant_color(cell);
        let old = &self.cells[position];
        if old.symbol() != " " || !is_similar(old.bg, wanted) {
            let bg = if is_similar(self.pen.bg, wanted) { self.pen.bg } else { wanted };
            self.put(position, Glyph::BLANK, Pen { bg, ..Pen::default() });
        }
    }
}
