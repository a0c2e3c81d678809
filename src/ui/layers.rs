//! The list of layers, top first, with the selected one's details and the keys.

use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::status;
use super::style::{PLAIN, QUIET, SELECTED, STRONG, WARNING, panel, spread};
use crate::app::{App, LAYER_KEYS};
use crate::cells::Colors;
use crate::layers::{Layer, Role, Status};
use crate::text::{clean, shortened, wrapped};

const LEAST_WIDTH: u16 = 48;
const MOST_WIDTH: u16 = 70;
const KEY_COLUMN: usize = 14;
const FEWEST_DETAILS: usize = 2;
const MOST_DETAILS: usize = 5;

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    // Over the sidebar, so that the middle of the map shows what the keys do.
    let (room, map) = (app.layout().between_bars(), app.layout().map);
    let left_of_middle = (map.x + map.width / 2).saturating_sub(3);
    let width = left_of_middle.clamp(LEAST_WIDTH, MOST_WIDTH).min(room.width);
    let text_width = usize::from(width).saturating_sub(4);
    let stack = app.map().layers();
    let layers: Vec<&Layer> = stack.iter().rev().map(|(_, layer)| layer).collect();
    let selected = app.layers().selected_row(stack);

    // In a low window the details go first, then rows of the list, and the keys last.
    let mut free = usize::from(room.height).saturating_sub(2);
    let mut keys = legend(text_width);
    keys.truncate(free.saturating_sub(1));
    free -= keys.len();
    let listed = layers.len().min(free).min(free.saturating_sub(FEWEST_DETAILS + 2).max(3));
    free -= listed;
    let mut below = details(layers[selected], app.layers().pending(), text_width);
    below.truncate(free.saturating_sub(2));
    let rule = || Line::styled("─".repeat(text_width), QUIET);
    if !below.is_empty() {
        below.insert(0, rule());
    }
    below.extend((free > 0).then(rule));
    below.extend(keys);

    let title = match listed < layers.len() {
        true => format!("Layers, top first: {} of {}", selected + 1, layers.len()),
        false => "Layers, top first".into(),
    };
    let height = (listed + below.len() + 2).min(room.height.into()) as u16;
    let inside = panel(&title, "Esc closes", Rect { width, height, ..room }, buffer);
    let mut rows = inside.rows();
    let first = (selected + 1).saturating_sub(listed);
    for (index, row) in (first..first + listed).zip(&mut rows) {
        let (layer, indent) = (layers[index], row.width.min(2));
        let text = Rect { x: row.x + indent, width: row.width - indent, ..row };
        draw_row(layer, index == selected, text, buffer);
        draw_swatch(layer, app.look().colors, row, buffer);
    }
    for (line, row) in below.into_iter().zip(rows) {
        spread(line, Span::raw(""), row, buffer);
    }
}

fn draw_row(layer: &Layer, is_selected: bool, row: Rect, buffer: &mut Buffer) {
    let status = layer.status();
    let (state, style) = match status {
        _ if !layer.is_visible() => ("hidden".into(), QUIET),
        Status::Ready => (layer.summary(), QUIET),
        Status::LeftOut(_) => (format!("{}, {status}", layer.summary()), WARNING),
        Status::Failing { .. } => (status.to_string(), WARNING),
        _ => (status.to_string(), PLAIN),
    };
    let opacity = format!("{:.0}%", layer.opacity() * 100.0);
    let check = if layer.is_visible() { 'x' } else { ' ' };
    let name = format!("[{check}] {}", layer.name());
    let width = usize::from(row.width).saturating_sub(5);
    let state = shortened(&state, width.saturating_sub(name.width() + 2).max(width / 2));

    let own = |style: Style| if is_selected { PLAIN } else { style };
    let name = Line::styled(name, own(if layer.is_visible() { PLAIN } else { QUIET }));
    spread(name, Span::styled(state, own(style)), Rect { width: width as u16, ..row }, buffer);
    let opacity_style = own(if layer.opacity() < 1.0 { STRONG } else { QUIET });
    spread(Line::default(), Span::styled(opacity, opacity_style), row, buffer);
    if is_selected {
        buffer.set_style(row, SELECTED);
    }
}

/// The colour by which a layer's features are known on the map.
fn draw_swatch(layer: &Layer, colors: Colors, row: Rect, buffer: &mut Buffer) {
    if layer.feature_set().is_some() && colors != Colors::None {
        let swatch = Line::styled("■", Style::new().fg(colors.nearest(layer.color())));
        spread(swatch, Span::raw(""), row, buffer);
    }
}

/// What the row has no room for. It keeps its least height, so that the keys stay in place.
fn details(layer: &Layer, pending: &[String], width: usize) -> Vec<Line<'static>> {
    let mut texts: Vec<(String, Style)> = Vec::new();
    if !pending.is_empty() {
        texts.push((status::opening(pending), STRONG));
    }
    if let Status::Failing { cause, retry_at } = layer.status() {
        texts.push((status::failure(&cause, retry_at, Instant::now()), WARNING));
    }
    let role = match layer.role {
        Role::World => Some("under every map; needs no network".into()),
        Role::Base => Some("the base map".into()),
        Role::Tool => Some("kept above the other layers".into()),
        Role::Data => None,
    };
    let origin = layer.origin.as_deref().map(clean).filter(|origin| origin != layer.name());
    let facts: Vec<String> = role.into_iter().chain(origin).collect();
    let facts = if facts.is_empty() { layer.summary() } else { facts.join(": ") };
    texts.push((shortened(&facts, width), QUIET));
    let credit = layer.credit().filter(|credit| credit != layer.name());
    texts.extend(credit.into_iter().chain(layer.remarks(1)).map(|text| (text, QUIET)));

    let mut lines = Vec::new();
    for (text, style) in texts {
        lines.extend(wrapped(&text, width).into_iter().map(|line| Line::styled(line, style)));
    }
    lines.resize(lines.len().clamp(FEWEST_DETAILS, MOST_DETAILS), Line::default());
    lines
}

/// The keys in as many columns as fit, each column as wide as it needs.
fn legend(width: usize) -> Vec<Line<'static>> {
    let columns = (width / KEY_COLUMN).clamp(1, 3);
    let mut lines = vec![Line::default(); LAYER_KEYS.len().div_ceil(columns)];
    for column in 0..columns {
        let bindings = LAYER_KEYS.iter().skip(column).step_by(columns);
        let key_width = bindings.clone().map(|each| each.shown_as.width()).max().unwrap_or(0);
        let help_width = bindings.clone().map(|each| each.help.width()).max().unwrap_or(0);
        let help_width = if column + 1 < columns { help_width + 3 } else { 0 };
        for (binding, line) in bindings.zip(&mut lines) {
            line.push_span(Span::styled(format!("{:key_width$} ", binding.shown_as), STRONG));
            line.push_span(format!("{:help_width$}", binding.help));
        }
    }
    lines
}
