//! Draws the attribute table in the dock.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::title;
use crate::app::{Action, App, COLUMN_GAP, Grid, Part, TableAction, Target};
use crate::features::FieldType;
use crate::layers::Layer;
use crate::style::StyleOption;
use crate::text::clean;
use crate::text::number::grouped;
use crate::ui::bars::inset;
use crate::ui::style::{PLAIN, QUIET, SELECTED, STRONG, draw_left_right};
use crate::ui::surface::Surface;

/// A column that is cut off at the right edge is left out if less than this much of it would show.
const MIN_CUT_COLUMN_WIDTH: u16 = 4;

pub(super) fn draw(app: &App, grid: &Grid, area: Rect, surface: &mut Surface) {
    let Some(layer) = app.map().layers().get(grid.layer) else { return };
    let Some(set) = grid.set(layer) else { return };
    title::draw(
        layer.name(),
        Span::raw(counts(grid, layer)),
        Action::Table(TableAction::Close),
        area,
        surface,
    );
    let body = inset(Rect { y: area.y + 1, height: area.height - 1, ..area });
    let rows = grid.rows_in(area);
    let line_of =
        |row: usize| Rect { y: body.y + 1 + (row - rows.start) as u16, height: 1, ..body };

    let mut x = body.x;
    for (index, (column, width)) in grid.columns.iter().enumerate().skip(grid.left) {
        let head = Rect::new(x, body.y, *width, 1).intersection(body);
        if head.width < (*width).min(MIN_CUT_COLUMN_WIDTH) {
            break;
        }
        let mut write = |text: String, style: Style, cell: Rect, action| {
            // Numbers are aligned to the right.
            if column.field_type == FieldType::Number {
                draw_left_right(Line::default(), Span::styled(text, style), cell, surface.buffer)
            } else {
                draw_left_right(Line::styled(text, style), Span::raw(""), cell, surface.buffer)
            };
            surface
                .targets
                .add(Rect { width: cell.width + COLUMN_GAP, ..cell }, table_target(action));
        };
        let sorting = grid.sorting.filter(|sorting| sorting.column == index);
        let arrow = sorting.map_or("", |sorting| if sorting.is_descending { "↓" } else { "↑" });
        let style = if index == grid.column { STRONG.underlined() } else { QUIET };
        write(format!("{}{arrow}", column.name()), style, head, TableAction::Sort(Some(index)));
        for row in rows.clone() {
            let is_cursor = grid.row == Some(row) && grid.column == index;
            let style = if is_cursor { STRONG } else { PLAIN };
            let cell = Rect { y: line_of(row).y, ..head };
            write(
                column.value(set, grid.rows[row]).to_string(),
                style,
                cell,
                TableAction::Select { row, column: index },
            );
        }
        x = x.saturating_add(width + COLUMN_GAP);
    }
    if let Some(row) = grid.row.filter(|row| rows.contains(row)) {
        surface.buffer.set_style(line_of(row), SELECTED);
    }
    draw_scroll_arrows(grid, area, body, surface);
}

fn table_target(action: TableAction) -> Target {
    Target::Do(Action::Table(action))
}

/// Draws an arrow at each side of the dock on which there are more columns.
fn draw_scroll_arrows(grid: &Grid, dock: Rect, body: Rect, surface: &mut Surface) {
    let mut draw_arrow = |x, arrow, step| {
        surface.buffer.set_string(x, body.y, arrow, STRONG);
        let edge = Rect::new(x, body.y, 1, body.height);
        surface.targets.add(edge, table_target(TableAction::MoveSideways(step)));
    };
    if grid.left > 0 {
        draw_arrow(dock.x, "‹", -1);
    }
    let needed_width: usize =
        grid.columns[grid.left..].iter().map(|(_, width)| usize::from(width + COLUMN_GAP)).sum();
    if needed_width > usize::from(body.width + COLUMN_GAP) {
        draw_arrow(dock.right() - 1, "›", 1);
    }
}

/// The summary in the title, such as "row 3 of 120 in view, filtered".
fn counts(grid: &Grid, layer: &Layer) -> String {
    let listing = grid.listing.as_ref();
    let rows_read = listing.and_then(|listing| listing.rows_read());
    let count = grouped(grid.rows.len() as f64);
    let listed = match listing.map_or(Part::All, |listing| listing.part()) {
        Part::Nothing => {
            return match (listing.and_then(|listing| listing.error.as_ref()), rows_read) {
                (Some(error), _) => clean(&error.to_string()),
                (None, Some(rows @ 1..)) if grid.sorting.is_some() => {
                    format!("sorting, {} rows read…", grouped(rows as f64))
                }
                (None, _) => "reading…".into(),
            };
        }
        Part::All => count,
        Part::First(None) => format!("the first {count}"),
        Part::First(Some(all)) => format!("the first {count} of {}", grouped(all as f64)),
        Part::Top(all) => format!("the top {count} of {}", grouped(all as f64)),
    };
    let mut text = match grid.row {
        Some(row) => format!("row {} of {listed}", grouped(row as f64 + 1.0)),
        None => format!("{listed} row{}", if listed == "1" { "" } else { "s" }),
    };
    if grid.is_only_in_view {
        text += " in view";
    }
    if layer.style_option(StyleOption::Where).is_some() {
        text += ", filtered";
    }
    if rows_read.is_some() {
        text += ", reading…";
    } else if listing.is_some_and(|listing| listing.is_provisional()) {
        text += ", so far";
    }
    text
}
