//! Draws the style panel: a row for each property of the selected layer, and a hint for the selected
//! row. It is narrow and keeps to the left edge, so that the map stays in sight.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::style::{PLAIN, QUIET, SELECTED, STRONG, draw_left_right};
use super::surface::{CLOSE, FRAME_HEIGHT, FRAME_WIDTH, Surface};
use crate::app::{Action, App, LayerAction, StyleAction, StyleRow, Target, hints};
use crate::cells::Colors;
use crate::text::{shortened, wrapped};

const WIDTH: u16 = 36;
const TITLE_WIDTH: u16 = 10;
/// An arrow and the space beside it, which is part of its button.
const ARROW_WIDTH: u16 = 2;
/// The hint always takes this many rows, so that the panel does not change its height.
const HINT_ROWS: usize = 3;
/// The frame and the close button.
const TITLE_MARGIN: usize = 9;

pub(super) fn draw(app: &App, surface: &mut Surface) {
    let stack = app.map().layers();
    let Some((_, layer)) = stack.iter().nth_back(app.layers().selected_row(stack)) else { return };
    let rows = app.layers().style_panel.rows(layer);
    let selected = rows.iter().position(|row| row.is_selected).unwrap_or(0);
    let room = app.layout().between_bars();
    let width = WIDTH.min(room.width);
    let text_width = usize::from(width).saturating_sub(FRAME_WIDTH);

    let mut foot = vec!["─".repeat(text_width)];
    foot.extend(rows.get(selected).map(|row| wrapped(row.hint, text_width)).unwrap_or_default());
    foot.resize(HINT_ROWS + 1, String::new());
    let height = (rows.len() + foot.len() + FRAME_HEIGHT).min(room.height.into());
    let area = Rect { width, height: height as u16, ..room };
    let title = shortened(
        &format!("Style of {}", layer.name()),
        usize::from(width).saturating_sub(TITLE_MARGIN),
    );
    let inside = surface.panel(&title, &hints(app)[..1], CLOSE, area);

    // In a low window the hint gives way first, and then the rows scroll.
    let shown = rows.len().min(inside.height.into());
    let first = (selected + 1).saturating_sub(shown);
    let mut lines = inside.rows();
    for (row, line) in rows.iter().skip(first).take(shown).zip(&mut lines) {
        draw_row(row, app.look().colors, line, surface);
    }
    for (text, line) in foot.into_iter().zip(lines) {
        draw_left_right(Line::styled(text, QUIET), Span::raw(""), line, surface.buffer);
    }
}

/// A click on an arrow steps through the values, and a click on the value opens its prompt.
fn draw_row(row: &StyleRow, colors: Colors, line: Rect, surface: &mut Surface) {
    let part = |x: u16, width: u16| Rect { x: line.x + x, width, ..line }.intersection(line);
    let value_x = TITLE_WIDTH + ARROW_WIDTH;
    let value_width = line.width.saturating_sub(value_x + ARROW_WIDTH);
    let value_area = part(value_x, value_width);
    let previous = part(TITLE_WIDTH, ARROW_WIDTH);
    let next = part(value_x + value_width, ARROW_WIDTH);

    let swatch = if colors == Colors::None { &[][..] } else { &row.swatch };
    let value_style = match row {
        StyleRow { is_selected: true, .. } => PLAIN,
        StyleRow { is_unset: true, .. } => QUIET,
        _ => STRONG,
    };
    let buffer = &mut *surface.buffer;
    draw_left_right(Line::raw(row.property.title()), Span::raw(""), line, buffer);
    let value = Line::styled(&row.value, value_style);
    let [_, swatch_area] =
        draw_left_right(value, Span::raw(" ".repeat(swatch.len())), value_area, buffer);
    if row.has_list {
        let style = if row.is_selected { PLAIN } else { QUIET };
        draw_left_right(Line::styled("‹", style), Span::raw(""), previous, buffer);
        draw_left_right(Line::default(), Span::styled("›", style), next, buffer);
    }
    if row.is_selected {
        buffer.set_style(line, SELECTED);
    }
    for (&color, cell) in swatch.iter().zip(swatch_area.columns()) {
        buffer.set_style(cell, Style::new().not_reversed().bg(colors.nearest(color)));
    }

    let act = |action| Action::Layers(LayerAction::Style(action));
    let select = act(StyleAction::Select(row.property));
    surface.targets.add(line, Target::Do(select.clone()));
    for (area, action) in [
        (value_area, StyleAction::Edit),
        (previous, StyleAction::Step(-1)),
        (next, StyleAction::Step(1)),
    ] {
        surface.targets.add(area, Target::Do(Action::Sequence(vec![select.clone(), act(action)])));
    }
}
