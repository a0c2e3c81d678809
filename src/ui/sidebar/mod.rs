//! The pointer in four coordinate systems, and as much else as there are rows for.

mod figures;
mod rows;
mod spare;

use ratatui::layout::Rect;

use self::rows::{Need, Row, Section};
use super::style::{QUIET, spread};
use super::surface::{Surface, panel_action};
use crate::app::{App, PanelAction, Target};

pub(super) fn draw(app: &App, area: Rect, surface: &mut Surface) {
    if area.is_empty() {
        return;
    }
    let mut sections = figures::sections(app);
    sections.extend(spare::sections(app));
    let text = Rect { x: area.x + 1, width: area.width - 3, ..area };
    for (row, line) in fitted(sections, area.height.into()).into_iter().zip(text.rows()) {
        let [left, right] = spread(row.left, row.right, line, surface.buffer);
        row.on_left.into_iter().for_each(|target| surface.targets.add(left, target));
        row.on_right.into_iter().for_each(|target| surface.targets.add(right, target));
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

/// The sections get rows in the order of their need, and keep their own order.
fn fitted(sections: Vec<Section>, mut free: usize) -> Vec<Row> {
    let mut order: Vec<usize> = (0..sections.len()).collect();
    order.sort_by_key(|&index| sections[index].need);
    let mut granted = vec![0; sections.len()];
    for index in order {
        let Section { rows, fewest, need } = &sections[index];
        if *fewest <= free || *need == Need::Essential {
            granted[index] = rows.len().min(free);
            free -= granted[index];
        }
    }
    let taken = |(section, count): (Section, usize)| section.rows.into_iter().take(count);
    sections.into_iter().zip(granted).flat_map(taken).collect()
}
