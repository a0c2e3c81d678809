//! Writes the value of each grid line where the line meets the pane's top or left edge.

use euclid::vec2;
use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use super::{Ink, TextOverlay};
use crate::paint::Scene;

pub(super) fn write(scene: &Scene, area: Rect, text_overlay: &mut TextOverlay) {
    let Some(lines) = scene.look.grid.on(&scene.sheet) else { return };
    let sheet_point = |column: f64, row: f64| scene.window.min.to_f64() + vec2(column, row);
    // Along the top edge, a label is centred on its line, and skipped if it would touch the one
    // before.
    let mut first_free_column = 0;
    for column in 0..area.width {
        let left = f64::from(column);
        let Some(label) = lines.label_between(sheet_point(left, 0.5), sheet_point(left + 1.0, 0.5))
        else {
            continue;
        };
        let width = label.width() as u16;
        if let Some(start) =
            column.checked_sub(width / 2).filter(|&start| start >= first_free_column)
        {
            text_overlay.write(Position::new(area.x + start, area.y), &label, Ink::GRID);
            first_free_column = start + width + 1;
        }
    }
    for row in 1..area.height {
        let top = f64::from(row);
        if let Some(label) = lines.label_between(sheet_point(0.5, top), sheet_point(0.5, top + 1.0))
        {
            text_overlay.write(Position::new(area.x, area.y + row), &label, Ink::GRID);
        }
    }
}
