//! Draws the layer list: the layers, top first, then the selected layer's details and the key
//! hints.

use std::time::Instant;

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::status;
use super::style::{PLAIN, QUIET, SELECTED, STRONG, WARNING, draw_left_right};
use super::surface::{CLOSE, Surface};
use crate::app::{Action, App, LAYER_LIST_HINTS, LayerAction, Target, hints, name_of};
use crate::layers::{Layer, Role, Status};
use crate::paint::Look;
use crate::render::glyph_of;
use crate::text::{clean, shortened, wrapped};

const MIN_WIDTH: u16 = 48;
const MAX_WIDTH: u16 = 70;
/// The minimum number of rows for the frame, the key hints and the details.
const MIN_OTHER_ROWS: u16 = 9;
/// The panel asks for room for this many layers at most. It lists more if there is space.
const MAX_LAYERS_FOR_SIZING: usize = 8;
/// In a short window, the list keeps this many rows before the details get any.
const MIN_LISTED_LAYERS: usize = 4;
const KEY_COLUMN_WIDTH: usize = 14;
const MIN_DETAIL_ROWS: usize = 2;
const MAX_DETAIL_ROWS: usize = 5;

pub(super) fn draw(app: &App, surface: &mut Surface) {
    // The panel stays left of the map's middle, so that the user can see what the keys do. In a
    // narrow window it therefore covers the sidebar, below the pointer's rows if it fits there.
    let layer_rows = app.map().layers().iter().take(MAX_LAYERS_FOR_SIZING).count() as u16;
    let room = app.layout().room_for(Size::new(2 * MIN_WIDTH, MIN_OTHER_ROWS + layer_rows));
    let map = app.layout().map;
    let left_of_middle = (map.x + map.width / 2).saturating_sub(room.x + 3);
    let width = left_of_middle.clamp(MIN_WIDTH, MAX_WIDTH).min(room.width);
    let text_width = usize::from(width).saturating_sub(4);
    let stack = app.map().layers();
    let (ids, layers): (Vec<_>, Vec<&Layer>) = stack.iter().rev().unzip();
    let selected = app.layers().selected_row(stack);

    // In a short window the details are dropped first, then rows of the list, and the keys last.
    let mut free = usize::from(room.height).saturating_sub(2);
    let key_columns = (text_width / KEY_COLUMN_WIDTH).clamp(1, 3);
    let key_rows = LAYER_LIST_HINTS.len().div_ceil(key_columns).min(free.saturating_sub(1));
    free -= key_rows;
    // The details have a rule above and below them.
    let rows_beside_details = free.saturating_sub(MIN_DETAIL_ROWS + 2);
    let listed = layers.len().min(free).min(rows_beside_details.max(MIN_LISTED_LAYERS));
    free -= listed;
    let mut below = details(layers[selected], app.layers().pending(), text_width);
    below.truncate(free.saturating_sub(1));
    let rule = || Line::styled("─".repeat(text_width), QUIET);
    if !below.is_empty() {
        below.insert(0, rule());
    }
    if free > below.len() {
        below.push(rule());
    }

    let title = if listed < layers.len() {
        format!("Layers, top first: {} of {}", selected + 1, layers.len())
    } else {
        "Layers, top first".into()
    };
    let height = (listed + below.len() + key_rows + 2).min(room.height.into()) as u16;
    let inside = surface.panel(&title, &hints(app)[..1], CLOSE, Rect { width, height, ..room });
    let mut rows = inside.rows();
    let first = (selected + 1).saturating_sub(listed);
    for (index, row) in (first..first + listed).zip(&mut rows) {
        let layer = layers[index];
        let indent = row.width.min(2);
        let text = Rect { x: row.x + indent, width: row.width - indent, ..row };
        draw_row(layer, index == selected, text, surface.buffer);
        draw_swatch(layer, app.look(), row, surface.buffer);
        let select = Action::Layers(LayerAction::SelectLayer(ids[index]));
        let toggle = Action::Layers(LayerAction::ToggleVisible);
        surface.targets.add(row, Target::Do(select.clone()));
        let check_box = Rect { width: text.width.min(3), ..text };
        surface.targets.add(check_box, Target::Do(Action::Sequence(vec![select, toggle])));
    }
    for (line, row) in below.into_iter().zip(&mut rows) {
        draw_left_right(line, Span::raw(""), row, surface.buffer);
    }
    draw_keys(key_columns, &rows.collect::<Vec<_>>(), surface);
}

/// Draws a layer's check box, name, status and opacity.
fn draw_row(layer: &Layer, is_selected: bool, row: Rect, buffer: &mut Buffer) {
    let (state, style) =
        if layer.is_visible() { status_text(layer) } else { ("hidden".into(), QUIET) };
    let opacity = format!("{:.0}%", layer.opacity() * 100.0);
    let check = if layer.is_visible() { 'x' } else { ' ' };
    let name = format!("[{check}] {}", layer.name());
    let width = usize::from(row.width).saturating_sub(" 100%".len());
    let state = shortened(&state, width.saturating_sub(name.width() + 2).max(width / 2));

    // The selected row is shown in reverse video, without other styles.
    let unless_selected = |style: Style| if is_selected { PLAIN } else { style };
    let name = Line::styled(name, unless_selected(if layer.is_visible() { PLAIN } else { QUIET }));
    draw_left_right(
        name,
        Span::styled(state, unless_selected(style)),
        Rect { width: width as u16, ..row },
        buffer,
    );
    let opacity_style = unless_selected(if layer.opacity() < 1.0 { STRONG } else { QUIET });
    draw_left_right(Line::default(), Span::styled(opacity, opacity_style), row, buffer);
    if is_selected {
        buffer.set_style(row, SELECTED);
    }
}

/// What a visible layer's row says about it: its contents, or its progress or error.
fn status_text(layer: &Layer) -> (String, Style) {
    let status = layer.status();
    match status {
        Status::Ready => (layer.summary(), QUIET),
        Status::LeftOut(_) => (format!("{}, {status}", layer.summary()), WARNING),
        Status::Failing { .. } => (status.to_string(), WARNING),
        _ => (status.to_string(), PLAIN),
    }
}

/// Draws the symbol and colour that the layer's features have on the map.
fn draw_swatch(layer: &Layer, look: &Look, row: Rect, buffer: &mut Buffer) {
    if layer.feature_set().is_some() {
        let style = Style::new().fg(look.colors.nearest(layer.color()));
        draw_left_right(
            Line::styled(glyph_of(layer.symbol, look.glyphs).to_string(), style),
            Span::raw(""),
            row,
            buffer,
        );
    }
}

/// The lines about the selected layer: errors, origin, credit and warnings. They are padded to a
/// minimum height, so that the key hints below them move less.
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
    let tile_remark = layer.tile_set().and_then(|tiles| tiles.remark());
    for text in credit.into_iter().chain(layer.remarks(1)).chain(tile_remark) {
        texts.push((text, QUIET));
    }

    let mut lines = Vec::new();
    for (text, style) in texts {
        lines.extend(wrapped(&text, width).into_iter().map(|line| Line::styled(line, style)));
    }
    lines.resize(lines.len().clamp(MIN_DETAIL_ROWS, MAX_DETAIL_ROWS), Line::default());
    lines
}

/// Draws the hints row by row. Each column is as wide as its widest hint.
fn draw_keys(columns: usize, rows: &[Rect], surface: &mut Surface) {
    const COLUMN_GAP: u16 = 3;
    let keys_width =
        |keys: &[KeyEvent]| keys.iter().map(|&key| name_of(key).width() + 1).sum::<usize>();
    let mut x = 0;
    for column in 0..columns {
        let hints = LAYER_LIST_HINTS.iter().skip(column).step_by(columns);
        let indent = hints.clone().map(|(keys, _)| keys_width(keys)).max().unwrap_or(0) as u16;
        let text_width = hints.clone().map(|(_, text)| text.width()).max().unwrap_or(0) as u16;
        for ((keys, text), row) in hints.zip(rows) {
            let rest = Rect { x: row.x + x, ..*row }.intersection(*row);
            surface.keys(keys, indent, text, rest);
        }
        x += indent + text_width + COLUMN_GAP;
    }
}
