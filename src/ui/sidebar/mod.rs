//! Draws the sidebar. It always shows the pointer's coordinates, and adds further sections by
//! priority as far as the terminal's height allows.

mod extras;
mod figures;
mod rows;

use ratatui::layout::Rect;

use self::rows::{Priority, Row, Section};
use super::style::{QUIET, draw_left_right};
use super::surface::{Surface, panel_action};
use crate::app::{App, PanelAction, Target};

pub(super) fn draw(app: &App, area: Rect, surface: &mut Surface) {
    if area.is_empty() {
        return;
    }
    let mut sections = figures::sections(app);
    sections.extend(extras::sections(app));
    let text = Rect { x: area.x + 1, width: rows::WIDTH as u16, ..area };
    for (row, line) in fitted(sections, area.height.into()).into_iter().zip(text.rows()) {
        let [left, right] = draw_left_right(row.left, row.right, line, surface.buffer);
        if let Some(target) = row.on_left {
            surface.targets.add(left, target);
        }
        if let Some(target) = row.on_right {
            surface.targets.add(right, target);
        }
        if let Some(y) = row.overview {
            let cells = app.overview().cells();
            for x in 0..cells.area.width.min(line.width) {
                surface.buffer[(line.x + x, line.y)] = cells[(x, y)].clone();
            }
            surface.targets.add(line, Target::Overview((line.x, line.y - y).into()));
        }
    }
    let edge = Rect { x: area.right() - 1, width: 1, ..area };
    for cell in edge.positions() {
        surface.buffer.set_string(cell.x, cell.y, "│", QUIET);
    }
    surface.targets.add(edge, panel_action(PanelAction::ToggleSidebar));
}

/// Shares out `free` rows among the sections by priority, and returns the rows that fit in their
/// original order.
fn fitted(sections: Vec<Section>, mut free: usize) -> Vec<Row> {
    let mut order: Vec<usize> = (0..sections.len()).collect();
    order.sort_by_key(|&index| sections[index].priority);
    let mut granted = vec![0; sections.len()];
    for index in order {
        let Section { rows, min_rows, priority } = &sections[index];
        if *min_rows <= free || *priority == Priority::Essential {
            granted[index] = rows.len().min(free);
            free -= granted[index];
        }
    }
    let taken = |(Section { rows, .. }, count): (Section, usize)| {
        // A section loses rows from its end, except that the overview loses the blank row above it.
        let is_overview = rows.iter().any(|row| row.overview.is_some());
        let skipped = if is_overview { rows.len() - count } else { 0 };
        rows.into_iter().skip(skipped).take(count)
    };
    sections.into_iter().zip(granted).flat_map(taken).collect()
}
