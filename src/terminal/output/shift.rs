//! After a pan, makes the terminal move what it already shows, so that only the strip that comes
//! into view has to be sent. A vertical pan scrolls a region of the screen. A horizontal pan
//! deletes or inserts characters at the start of each row.

use std::io::Write;

use ratatui::layout::{Position, Rect};

use super::cursor::push_counted;
use super::glyph::Glyph;
use super::grid::{Appearance, Grid};
use super::pen::Pen;
use super::screen_model::ScreenModel;

/// Shifting one row takes about as many bytes as sending this many plain cells.
const CELLS_PER_SHIFT: usize = 2;
/// This many cells of the sidebar's plain text take as many bytes as one coloured map cell.
const SIDEBAR_CELLS_PER_CELL: usize = 6;

// The final bytes of the controls SU, SD, DCH and ICH.
const SCROLL_UP: u8 = b'S';
const SCROLL_DOWN: u8 = b'T';
const DELETE_CHARACTERS: u8 = b'P';
const INSERT_CHARACTERS: u8 = b'@';

/// Counts the cells of the row `to` that the row `from` already has, `columns` farther to the
/// right. The count is only an estimate of the saving: it includes blanks, which are cheap to send
/// anyway.
fn count_matches(from: &[Appearance], to: &[Appearance], columns: i32) -> usize {
    let skip = |count: i32| count.max(0) as usize;
    let pairs = from[skip(columns)..].iter().zip(&to[skip(-columns)..]);
    pairs.filter(|(from, to)| from.resembles(**to)).count()
}

impl ScreenModel {
    /// Shifts the screen to follow a pan of `columns` to the right and `rows` down. Each shift is
    /// made only if it leaves less to send. `pane` must reach the screen's right edge, and be
    /// larger than the pan. Returns whether the screen was scrolled vertically.
    pub fn shift_for_pan(&mut self, frame: &Grid, pane: Rect, [columns, rows]: [i32; 2]) -> bool {
        let mut has_scrolled = false;
        if rows != 0 {
            let matching = |columns, rows| -> usize {
                (pane.top()..pane.bottom())
                    .map(|y| self.matching_in_row(frame, pane, y, columns, rows))
                    .sum()
            };
            // Scrolling moves whole rows, so the sidebar has to be sent again afterwards.
            let sidebar_cost =
                usize::from(pane.x) * usize::from(pane.height) / SIDEBAR_CELLS_PER_CELL;
            let to_beat = matching(0, 0) + sidebar_cost;
            has_scrolled = to_beat < pane.area() as usize && matching(columns, rows) > to_beat;
            if has_scrolled {
                self.scroll(pane, rows);
            }
        }
        if columns != 0 {
            for y in pane.top()..pane.bottom() {
                let to_beat = self.matching_in_row(frame, pane, y, 0, 0) + CELLS_PER_SHIFT;
                let can_gain = to_beat < pane.width.into();
                if can_gain && self.matching_in_row(frame, pane, y, columns, 0) > to_beat {
                    self.shift_row(Position::new(pane.x, y), columns);
                }
            }
        }
        has_scrolled
    }

    /// Shifts all of a pane that holds sixel images, for a pan of `columns` to the right and `rows`
    /// down.
    pub fn shift_images(&mut self, pane: Rect, [columns, rows]: [i32; 2]) {
        if rows != 0 {
            // foot does not cut an image at the edge of the scrolled region, so the rows that are
            // to leave it are erased first.
            let height = rows.unsigned_abs() as u16;
            let y = if rows > 0 { pane.top() } else { pane.bottom() - height };
            for row in (Rect { y, height, ..pane }).rows() {
                self.erase(row);
            }
            self.scroll(pane, rows);
        }
        if columns != 0 {
            for row in pane.rows() {
                self.shift_row(row.as_position(), columns);
            }
        }
    }

    /// How many cells of the pane's row `y` would be right after this shift.
    fn matching_in_row(&self, frame: &Grid, pane: Rect, y: u16, columns: i32, rows: i32) -> usize {
        let Some(from) = y.checked_add_signed(rows as i16) else { return 0 };
        if !(pane.top()..pane.bottom()).contains(&from) {
            return 0;
        }
        let shown = self.cells.rest_of_row(Position::new(pane.x, from));
        count_matches(shown, frame.rest_of_row(Position::new(pane.x, y)), columns)
    }

    /// Scrolls the rows of the pane up, or down if `rows` is negative.
    fn scroll(&mut self, pane: Rect, rows: i32) {
        self.reset_pen();
        // Limit scrolling to the pane's rows, scroll, and lift the limit. That moves the cursor.
        let _ = write!(self.out, "\x1b[{};{}r", pane.top() + 1, pane.bottom());
        let control = if rows > 0 { SCROLL_UP } else { SCROLL_DOWN };
        push_counted(&mut self.out, rows.unsigned_abs() as u16, control);
        self.out.extend_from_slice(b"\x1b[r");
        self.position = None;
        let width = usize::from(self.cells.area.width);
        let band = self.cells.run_mut(Position::new(0, pane.y), usize::from(pane.height) * width);
        shift_cells(band, rows * width as i32);
    }

    /// Moves the rest of a row, from `start` on, to the left, or to the right if `columns` is
    /// negative.
    fn shift_row(&mut self, start: Position, columns: i32) {
        let count = columns.unsigned_abs() as u16;
        let width = self.cells.area.width;
        // Terminals disagree on what becomes of a wide character that is cut in two. So blank any
        // that straddles the start of the row, or the edge of the cells that are dropped.
        let dropped_edge = if columns > 0 { start.x + count } else { width - count };
        for x in [start.x, dropped_edge] {
            if self.is_covered(Position::new(x, start.y)) {
                self.put(Position::new(x - 1, start.y), Glyph::BLANK, Pen::default());
                self.put(Position::new(x, start.y), Glyph::BLANK, Pen::default());
            }
        }
        self.reset_pen();
        self.move_to(start);
        let control = if columns > 0 { DELETE_CHARACTERS } else { INSERT_CHARACTERS };
        push_counted(&mut self.out, count, control);
        shift_cells(self.cells.run_mut(start, usize::from(width - start.x)), columns);
    }

    /// Some terminals fill the cells that a shift uncovers with the pen's colour, and some do not.
    /// With the default pen, both give the same result.
    fn reset_pen(&mut self) {
        self.pen.change_to(Pen::default(), &mut self.out);
    }
}

/// Moves the cells towards the start by `count`, or towards the end if that is negative, and fills
/// the gap with blanks.
fn shift_cells(cells: &mut [Appearance], count: i32) {
    let length = cells.len();
    let distance = count.unsigned_abs() as usize;
    if count > 0 {
        cells.rotate_left(distance);
        cells[length - distance..].fill(Appearance::BLANK);
    } else {
        cells.rotate_right(distance);
        cells[..distance].fill(Appearance::BLANK);
    }
}
