//! The table of attributes.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::title;
use crate::app::{Action, App, COLUMN_GAP, Grid, TableAction, Target};
use crate::features::{FeatureSet, FieldType, StyleOption};
use crate::text::number::grouped;
use crate::ui::bars::inset;
use crate::ui::style::{PLAIN, QUIET, SELECTED, STRONG, spread};
use crate::ui::surface::Surface;

pub(super) fn draw(app: &App, grid: &Grid, area: Rect, surface: &mut Surface) {
    let Some(layer) = app.map().layers().get(grid.layer) else { return };
    let Some(set) = layer.feature_set() else { return };
    title::draw(
        layer.name(),
        Span::raw(counts(grid, set)),
        Action::Table(TableAction::Close),
        area,
        surface,
    );
    let body = inset(Rect { y: area.y + 1, height: area.height - 1, ..area });
    let rows = grid.rows_in(area);
    let line_of =
        |row: usize| Rect { y: body.y + 1 + (row - rows.start) as u16, height: 1, ..body };
    let act = |action| Target::Do(Action::Table(action));

    let mut x = body.x;
    for (at, (column, width)) in grid.columns.iter().enumerate().skip(grid.left) {
        let head = Rect::new(x, body.y, *width, 1).intersection(body);
        if head.width < (*width).min(4) {
            break;
        }
        let mut write = |text: String, style: Style, cell: Rect, action| {
            if column.field_type == FieldType::Number {
                spread(Line::default(), Span::styled(text, style), cell, surface.buffer)
            } else {
                spread(Line::styled(text, style), Span::raw(""), cell, surface.buffer)
            };
            surface.targets.add(Rect { width: cell.width + COLUMN_GAP, ..cell }, act(action));
        };
        let sorting = grid.sorting.filter(|sorting| sorting.column == at);
        let arrow = sorting.map_or("", |sorting| if sorting.is_falling { "↓" } else { "↑" });
        let style = if at == grid.column { STRONG.underlined() } else { QUIET };
        write(format!("{}{arrow}", column.name()), style, head, TableAction::Sort(Some(at)));
        for row in rows.clone() {
            let style = if (Some(row), at) == (grid.row, grid.column) { STRONG } else { PLAIN };
            let cell = Rect { y: line_of(row).y, ..head };
            write(
                column.value(set, grid.rows[row]).to_string(),
                style,
                cell,
                TableAction::Select { row, column: at },
            );
        }
        x = x.saturating_add(width + COLUMN_GAP);
    }
    if let Some(row) = grid.row.filter(|row| rows.contains(row)) {
        surface.buffer.set_style(line_of(row), SELECTED);
    }

    let total: usize =
        grid.columns[grid.left..].iter().map(|(_, width)| usize::from(width + COLUMN_GAP)).sum();
    let has_more = [grid.left > 0, total > usize::from(body.width + COLUMN_GAP)];
    for ((x, arrow, step), has_more) in
        [(area.x, "‹", -1), (area.right() - 1, "›", 1)].into_iter().zip(has_more)
    {
        if has_more {
            surface.buffer.set_string(x, body.y, arrow, STRONG);
            surface
                .targets
                .add(Rect::new(x, body.y, 1, body.height), act(TableAction::MoveSideways(step)));
        }
    }
}

/// Such as "row 3 of 120 in view, filtered".
fn counts(grid: &Grid, set: &FeatureSet) -> String {
    let count = grouped(grid.rows.len() as f64);
    let mut text = match grid.row {
        Some(row) => format!("row {} of {count}", grouped(row as f64 + 1.0)),
        None => format!("{count} row{}", if grid.rows.len() == 1 { "" } else { "s" }),
    };
    text.extend(grid.is_only_in_view.then_some(" in view"));
    text.extend(set.style_option(StyleOption::Where).map(|_| ", filtered"));
    text
}
