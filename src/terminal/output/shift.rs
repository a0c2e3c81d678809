//! Having the terminal move what it already shows.

use std::io::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};

use super::cursor::push_counted;
use super::glyph::Glyph;
use super::pen::Pen;
use super::screen_model::ScreenModel;

/// A row's shift costs about as much as sending this many plain cells.
const CELLS_PER_SHIFT: usize = 2;
/// Beside the pane is plain text, of which this many cells cost as much as one in colour.
const SIDEBAR_CELLS_PER_CELL: usize = 6;

/// The cells of `to` that `from` has already, `columns` farther right. Blanks
/// that are cheap to send anyway count like any other: the sum is only a guide.
fn matches(from: &[Cell], to: &[Cell], columns: i32) -> usize {
    let skip = |count: i32| count.max(0) as usize;
    let pairs = from[skip(columns)..].iter().zip(&to[skip(-columns)..]);
    pairs.filter(|(from, to)| from.bg == to.bg && from.symbol() == to.symbol()).count()
}

impl ScreenModel {
    /// `pane`, which reaches the right edge, now looks this much farther right and
    /// down. Each shift is made only where it leaves less to send. Returns whether it scrolled.
    pub fn follow(&mut self, frame: &Buffer, pane: Rect, [columns, rows]: [i32; 2]) -> bool {
        if columns.abs() >= pane.width.into() || rows.abs() >= pane.height.into() {
            return false;
        }
        let mut has_scrolled = false;
        if rows != 0 {
            let matching = |columns, rows| -> usize {
                (pane.top()..pane.bottom())
                    .map(|y| self.matching_in_row(frame, pane, y, columns, rows))
                    .sum()
            };
            // Scrolling takes along what lies beside the pane, which is then sent again.
            let beside = usize::from(pane.x) * usize::from(pane.height) / SIDEBAR_CELLS_PER_CELL;
            has_scrolled = matching(columns, rows) > matching(0, 0) + beside;
            if has_scrolled {
                self.scroll(pane, rows);
            }
        }
        if columns != 0 {
            for y in pane.top()..pane.bottom() {
                let shifted = self.matching_in_row(frame, pane, y, columns, 0);
                if shifted > self.matching_in_row(frame, pane, y, 0, 0) + CELLS_PER_SHIFT {
                    self.slide(Position::new(pane.x, y), columns);
                }
            }
        }
        has_scrolled
    }

    /// How many cells of the pane's row `y` would be right after this shift.
    fn matching_in_row(
        &self,
        frame: &Buffer,
        pane: Rect,
        y: u16,
        columns: i32,
        rows: i32,
    ) -> usize {
        let Some(from) = y.checked_add_signed(rows as i16) else { return 0 };
        if !(pane.top()..pane.bottom()).contains(&from) {
            return 0;
        }
        let wanted = &frame.content[frame.index_of(pane.x, y)..][..pane.width.into()];
        matches(&self.row(from)[pane.x.into()..], wanted, columns)
    }

    fn scroll(&mut self, pane: Rect, rows: i32) {
        self.reset_pen();
        let _ = write!(self.out, "\x1b[{};{}r", pane.top() + 1, pane.bottom());
        push_counted(&mut self.out, rows.unsigned_abs() as u16, if rows > 0 { b'S' } else { b'T' });
        self.out.extend_from_slice(b"\x1b[r");
        self.position = None;
        let width = usize::from(self.cells.area.width);
        let band = usize::from(pane.top()) * width..usize::from(pane.bottom()) * width;
        shift_cells(&mut self.cells.content[band], rows * width as i32);
    }

    fn slide(&mut self, start: Position, columns: i32) {
        let count = columns.unsigned_abs() as u16;
        let width = self.cells.area.width;
        // Terminals disagree on what becomes of a wide character that is cut in two.
        for x in [start.x, if columns > 0 { start.x + count } else { width - count }] {
            if self.is_covered(Position { x, ..start }) {
                [x - 1, x]
                    .into_iter()
                    .for_each(|x| self.put(Position { x, ..start }, Glyph::BLANK, Pen::default()));
            }
        }
        self.reset_pen();
        self.move_to(start);
        push_counted(&mut self.out, count, if columns > 0 { b'P' } else { b'@' });
        let first = self.cells.index_of(start.x, start.y);
        shift_cells(&mut self.cells.content[first..][..usize::from(width - start.x)], columns);
    }

    /// Some terminals fill what is uncovered with the pen's colour, and some do not.
    fn reset_pen(&mut self) {
        self.pen.change_to(Pen::default(), &mut self.out);
    }
}

/// Toward the start for a positive count.
fn shift_cells(cells: &mut [Cell], count: i32) {
    let length = cells.len();
    let distance = count.unsigned_abs() as usize;
    if count > 0 {
        cells.rotate_left(distance);
        cells[length - distance..].fill(Cell::EMPTY);
    } else {
        cells.rotate_right(distance);
        cells[..distance].fill(Cell::EMPTY);
    }
}
