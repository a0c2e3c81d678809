//! Converts between cells of the sheet and positions in the terminal.

use euclid::vec2;
use ratatui::layout::{Position, Rect};

use crate::coords::{LatLon, Sheet, SheetBox, SheetCell, cell_at};

/// An area of the terminal, and the window of the sheet that it shows.
#[derive(Clone, Copy)]
pub(super) struct Viewport {
    pub area: Rect,
    pub window: SheetBox,
}

impl Viewport {
    /// The viewport onto a part of the window.
    pub fn part(self, window: SheetBox) -> Self {
        let window = window.intersection(&self.window).unwrap_or_default();
        let start = self.on_screen(window.min).unwrap_or(self.area.as_position());
        let area = Rect::new(start.x, start.y, window.width() as u16, window.height() as u16);
        Self { area, window }
    }

    /// Returns `None` for a cell outside the window.
    pub fn on_screen(self, cell: SheetCell) -> Option<Position> {
        if !self.window.contains(cell) {
            return None;
        }
        let offset = cell - self.window.min;
        Some(Position::new(self.area.x + offset.x as u16, self.area.y + offset.y as u16))
    }

    pub fn on_sheet(self, cell: Position) -> SheetCell {
        self.window.min + (vec2(cell.x, cell.y).to_i64() - vec2(self.area.x, self.area.y).to_i64())
    }
}

/// Every cell of `area` that shows this position. A wide view of a repeating world has several.
pub(crate) fn cells_of(
    position: LatLon,
    sheet: &Sheet,
    window: SheetBox,
    area: Rect,
) -> Vec<Position> {
    let points = sheet.copies_of(position, window);
    points.filter_map(|point| Viewport { area, window }.on_screen(cell_at(point))).collect()
}
