//! Sends the cells that changed, as far as the frame's budget allows.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};

use super::frame::Budget;
use super::glyph::Glyph;
use super::grid::{Appearance, Grid};
use super::pen::Pen;
use super::screen_model::ScreenModel;
use super::sketch::{dominant_color, is_picture, is_similar};

/// An estimate of what it takes to send a map cell with its colours.
const BYTES_PER_CELL: usize = 24;
/// To blank more cells than this, the erase control (ECH) is shorter than spaces.
const MAX_RUN_OF_SPACES: usize = 8;
/// If no more cells than this have changed, they are taken to be scattered, like a ruler's dots. The
/// text then goes first, because its cells tend to share their colours.
const MAX_SCATTERED_CELLS: usize = 24;

/// The text to bring onto the screen.
pub(super) struct Text<'a> {
    cells: &'a Buffer,
    pub grid: Grid,
}

impl<'a> Text<'a> {
    pub fn new(cells: &'a Buffer) -> Self {
        Self { cells, grid: Grid::of(cells) }
    }

    fn glyph_at(&self, position: Position) -> Glyph<'a> {
        if self.grid[position].is_blank() {
            return Glyph::BLANK;
        }
        let rest = &self.cells.content[self.cells.index_of(position.x, position.y)..];
        Glyph::first_of(&rest[..usize::from(self.cells.area.width - position.x)])
    }
}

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
    pub fn send_outside_pane(&mut self, text: &Text, pane: Rect) {
        for row in text.grid.area.rows() {
            let crosses_pane = (pane.top()..pane.bottom()).contains(&row.y);
            let width = if crosses_pane { pane.x } else { row.width };
            self.send_row(text, Rect { width, ..row }, Pass::Exact);
        }
    }

    /// Sends the changed cells of the pane. Returns whether the terminal then shows all of them
    /// exactly.
    pub fn send_pane(&mut self, text: &Text, pane: Rect, budget: Budget) -> bool {
        let mut rows = Vec::new();
        let mut changed = 0;
        for y in pane.top()..pane.bottom() {
            let start = Position::new(pane.x, y);
            let pairs = self.cells.rest_of_row(start).iter().zip(text.grid.rest_of_row(start));
            let count = pairs.filter(|(shown, wanted)| shown != wanted).count();
            if count > 0 {
                rows.push(Rect::new(pane.x, y, text.grid.area.width - pane.x, 1));
                changed += count;
            }
        }
        let (limit, passes): (_, &[_]) = match budget {
            _ if changed <= MAX_SCATTERED_CELLS => (usize::MAX, &[Pass::Text, Pass::Exact]),
            Budget::Unlimited => (usize::MAX, &[Pass::Exact]),
            Budget::Rows(bytes) => (bytes, &[Pass::Exact]),
            Budget::Sketch { bytes, refines } => {
                let passes: &[_] = if changed * BYTES_PER_CELL <= bytes {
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
        if limit < usize::MAX {
            // The budget may run out, so start in the middle, where the user is looking.
            rows.sort_by_key(|row| row.y.abs_diff(pane.y + pane.height / 2));
        }
        let stop_at = limit.saturating_add(self.out.len());
        for &pass in passes {
            for &row in &rows {
                if self.out.len() > stop_at {
                    return false;
                }
                self.send_row(text, row, pass);
                self.query_if_due();
            }
        }
        passes.contains(&Pass::Exact)
    }

    /// Sends the changed glyphs that start within `row`.
    fn send_row(&mut self, text: &Text, row: Rect, pass: Pass) {
        for position in (row.left()..row.right()).map(|x| Position::new(x, row.y)) {
            let wanted = text.grid[position];
            if self.cells[position] == wanted || wanted == Appearance::COVERED {
                continue;
            }
            let glyph = text.glyph_at(position);
            let cell = &text.cells[position];
            match pass {
                Pass::Text if is_picture(cell, glyph) => {}
                Pass::Exact | Pass::Text => {
                    if !self.try_erase_from(position, &text.grid, row.right()) {
                        self.put(position, glyph, wanted.pen);
                    }
                }
                Pass::Sketch if is_picture(cell, glyph) => self.sketch(position, cell),
                Pass::Sketch => {}
            }
        }
    }

    /// If a run of blanks starts here, and erasing it is shorter than writing spaces, erases it.
    /// The run stops at column `end`. Returns whether it erased anything.
    fn try_erase_from(&mut self, position: Position, wanted: &Grid, end: u16) -> bool {
        let row = &wanted.rest_of_row(position)[..usize::from(end - position.x)];
        let blanks = row.iter().take_while(|&&cell| cell == Appearance::BLANK).count();
        let shown = &self.cells.rest_of_row(position)[..blanks];
        let stale = shown.iter().filter(|&&cell| cell != Appearance::BLANK).count();
        let is_shorter = self.can_erase && stale > MAX_RUN_OF_SPACES;
        if is_shorter {
            self.erase(Rect::new(position.x, position.y, blanks as u16, 1));
        }
        is_shorter
    }

    /// Draws a cell as a blank of its main colour, unless it already looks similar. If the pen's
    /// colour is close enough, that is used, which saves an escape sequence.
    fn sketch(&mut self, position: Position, cell: &Cell) {
        let wanted = dominant_color(cell);
        let old = self.cells[position];
        if !old.is_blank() || !is_similar(old.pen.bg, wanted) {
            let bg = if is_similar(self.pen.bg, wanted) { self.pen.bg } else { wanted };
            self.put(position, Glyph::BLANK, Pen { bg, ..Pen::default() });
        }
    }
}
