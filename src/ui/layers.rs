//! The list of layers, top first, with the selected one's details and the keys.

use std::time::Instant;

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::status;
use super::style::{PLAIN, QUIET, SELECTED, STRONG, WARNING, spread};
use super::surface::{CLOSE, Surface};
use crate::app::{Action, App, LAYER_LIST_HINTS, LayerAction, Target, hints, name_of};
use crate::layers::{Layer, Role, Status};
use crate::paint::Look;
use crate::render::glyph_of;
use crate::text::{clean, shortened, wrapped};

const LEAST_WIDTH: u16 = 48;
/// The fewest rows for the frame, the keys and the details.
const BESIDES_LAYERS: u16 = 10;
const MOST_WIDTH: u16 = 70;
const KEY_COLUMN: usize = 14;
const FEWEST_DETAILS: usize = 2;
const MOST_DETAILS: usize = 5;

pub(super) fn draw(app: &App, surface: &mut Surface) {
    // In a narrow window it lies on the sidebar, below the pointer's rows if it fits there, so that the middle of the map shows what
    // the keys do.
    let room = app.layout().room_for(Size::new(
        2 * LEAST_WIDTH,
        BESIDES_LAYERS + app.map().layers().iter().take(8).count() as u16,
    ));
    let map = app.layout().map;
    let left_of_middle = (map.x + map.width / 2).saturating_sub(room.x + 3);
    let width = left_of_middle.clamp(LEAST_WIDTH, MOST_WIDTH).min(room.width);
    let text_width = usize::from(width).saturating_sub(4);
    let stack = app.map().layers();
    let (ids, layers): (Vec<_>, Vec<&Layer>) = stack.iter().rev().unzip();
    let selected = app.layers().selected_row(stack);

    // In a low window the details go first, then rows of the list, and the keys last.
    let mut free = usize::from(room.height).saturating_sub(2);
    let key_columns = (text_width / KEY_COLUMN).clamp(1, 3);
    let key_rows = LAYER_LIST_HINTS.len().div_ceil(key_columns).min(free.saturating_sub(1));
    free -= key_rows;
    let listed = layers.len().min(free).min(free.saturating_sub(FEWEST_DETAILS + 2).max(4));
    free -= listed;
    let mut below = details(layers[selected], app.layers().pending(), text_width);
    below.truncate(free.saturating_sub(1));
    let rule = || Line::styled("─".repeat(text_width), QUIET);
    if !below.is_empty() {
        below.insert(0, rule());
    }
    below.extend((free > below.len()).then(rule));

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
        let [select, toggle] =
            [LayerAction::SelectLayer(ids[index]), LayerAction::ToggleVisible].map(Action::Layers);
        surface.targets.add(row, Target::Do(select.clone()));
        let check_box = Rect { width: text.width.min(3), ..text };
        surface.targets.add(check_box, Target::Do(Action::InTurn(vec![select, toggle])));
    }
    for (line, row) in below.into_iter().zip(&mut rows) {
        spread(line, Span::raw(""), row, surface.buffer);
    }
    draw_keys(key_columns, &rows.collect::<Vec<_>>(), surface);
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
fn draw_swatch(layer: &Layer, look: &Look, row: Rect, buffer: &mut Buffer) {
    if layer.feature_set().is_some() {
        let style = Style::new().fg(look.colors.nearest(layer.color()));
        spread(
            Line::styled(glyph_of(layer.symbol, look.glyphs).to_string(), style),
            Span::raw(""),
            row,
            buffer,
        );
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
    texts.extend(
        credit
            .into_iter()
            .chain(layer.remarks(1))
            .chain(layer.tile_set().and_then(|tiles| tiles.remark()))
            .map(|text| (text, QUIET)),
    );

    let mut lines = Vec::new();
    for (text, style) in texts {
        lines.extend(wrapped(&text, width).into_iter().map(|line| Line::styled(line, style)));
    }
    lines.resize(lines.len().clamp(FEWEST_DETAILS, MOST_DETAILS), Line::default());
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
