//! The values of grid lines, where they meet the pane's top and left edges.

use euclid::vec2;
use ratatui::layout::Position;
use unicode_width::UnicodeWidthStr;

use super::{Ink, Lettering};

impl Lettering<'_> {
    pub(super) fn label_grid(&mut self) {
        let ((sheet, window), area) = (self.state.sheet(), self.state.area());
        let Some(ruling) = self.look.grid.on(&sheet) else { return };
        let at = |column: f64, row: f64| window.min.to_f64() + vec2(column, row);
        let mut free_from = 0;
        for column in 0..area.width {
            let label =
                ruling.label_between(at(column.into(), 0.5), at(f64::from(column) + 1.0, 0.5));
            let start = |label: &String| {
                column.checked_sub(label.width() as u16 / 2).filter(|&start| start >= free_from)
            };
            if let Some((start, label)) = label.and_then(|label| Some((start(&label)?, label))) {
                self.write(Position::new(area.x + start, area.y), &label, Ink::GRID);
                free_from = start + label.width() as u16 + 1;
            }
        }
        for row in 1..area.height {
            if let Some(label) =
                ruling.label_between(at(0.5, row.into()), at(0.5, f64::from(row) + 1.0))
            {
                self.write(Position::new(area.x, area.y + row), &label, Ink::GRID);
            }
        }
    }
}
