//! Draws the layer list: the layers, top first, then the selected layer's details and the key
//! hints.

use std::time::Instant;

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::style::{PLAIN, QUIET, SELECTED, STRONG, WARNING, draw_left_right};
use super::surface::{CLOSE, FRAME_HEIGHT, FRAME_WIDTH, Surface};
use super::{opening, status};
use crate::app::{Action, App, LAYER_LIST_HINTS, LayerAction, StyleAction, Target, hints, name_of};
use crate::layers::{Layer, LayerId, Role, Status};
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
/// The panel ends this many columns left of the map's middle, if its minimum width allows.
const GAP_TO_MIDDLE: u16 = 3;
/// The key hints get one column for this many cells of the panel's width.
const KEY_COLUMN_WIDTH: usize = 14;
const MAX_KEY_COLUMNS: usize = 3;
const MIN_DETAIL_ROWS: usize = 2;
const MAX_DETAIL_ROWS: usize = 5;
/// The details have a rule above and below them.
const RULE_ROWS: usize = 2;
/// The swatch and the space after it.
const SWATCH_WIDTH: u16 = 2;
const CHECK_BOX_WIDTH: u16 = "[x]".len() as u16;

/// How many of the rows inside the frame each part of the panel may use.
struct RowBudget {
    list: usize,
    /// This includes the rules around the details.
    details: usize,
    keys: usize,
}

impl RowBudget {
    /// Shares out `rows`. The key hints are served first, but leave one row for the list. The list
    /// comes next. It leaves room for the shortest details, unless it would then show fewer than
    /// [`MIN_LISTED_LAYERS`]. The details get the rest.
    fn new(rows: usize, layer_count: usize, key_columns: usize) -> Self {
        let keys = LAYER_LIST_HINTS.len().div_ceil(key_columns).min(rows.saturating_sub(1));
        let above_keys = rows - keys;
        let above_details = above_keys.saturating_sub(MIN_DETAIL_ROWS + RULE_ROWS);
        let list = layer_count.min(above_details.max(MIN_LISTED_LAYERS)).min(above_keys);
        Self { list, details: above_keys - list, keys }
    }
}

pub(super) fn draw(app: &App, surface: &mut Surface) {
    let stack = app.map().layers();
    let layers: Vec<(LayerId, &Layer)> = stack.iter().rev().collect();
    let selected = app.layers().selected_row(stack);
    let (_, selected_layer) = layers[selected];

    let room = largest_area(app, layers.len());
    let text_width = usize::from(room.width).saturating_sub(FRAME_WIDTH);
    let text_height = usize::from(room.height).saturating_sub(FRAME_HEIGHT);
    let key_columns = (text_width / KEY_COLUMN_WIDTH).clamp(1, MAX_KEY_COLUMNS);
    let budget = RowBudget::new(text_height, layers.len(), key_columns);
    let details = details(selected_layer, opening::status(app, Instant::now()), text_width);
    let details = between_rules(details, budget.details, text_width);

    let title = if budget.list < layers.len() {
        format!("Layers, top first: {} of {}", selected + 1, layers.len())
    } else {
        "Layers, top first".into()
    };
    let height = budget.list + details.len() + budget.keys + FRAME_HEIGHT;
    let area = Rect { height: height.min(room.height.into()) as u16, ..room };
    let close_hint = &hints(app)[..1];
    let mut rows = surface.panel(&title, close_hint, CLOSE, area).rows();

    // The list scrolls just far enough to show the selected layer.
    let first = (selected + 1).saturating_sub(budget.list);
    for (index, row) in (first..first + budget.list).zip(&mut rows) {
        draw_entry(layers[index], index == selected, app.look(), row, surface);
    }
    for (line, row) in details.into_iter().zip(&mut rows) {
        draw_left_right(line, Span::raw(""), row, surface.buffer);
    }
    draw_keys(key_columns, &rows.collect::<Vec<_>>(), surface);
}

/// The panel's position and width, with all the height that it may use.
///
/// The panel keeps left of the map's middle where it can, so that the user sees what the keys do.
/// If the map is less than two panels wide, the panel therefore covers the sidebar.
fn largest_area(app: &App, layer_count: usize) -> Rect {
    let wanted_height = MIN_OTHER_ROWS + layer_count.min(MAX_LAYERS_FOR_SIZING) as u16;
    let room = app.layout().room_for(Size::new(2 * MIN_WIDTH, wanted_height));
    let map = app.layout().map;
    let left_of_middle = (map.x + map.width / 2).saturating_sub(room.x + GAP_TO_MIDDLE);
    Rect { width: left_of_middle.clamp(MIN_WIDTH, MAX_WIDTH).min(room.width), ..room }
}

/// Cuts the details to fit in `max_rows` with a rule above them, and adds a rule below if a row is
/// left for it.
fn between_rules(mut lines: Vec<Line>, max_rows: usize, width: usize) -> Vec<Line> {
    let rule = || Line::styled("─".repeat(width), QUIET);
    lines.truncate(max_rows.saturating_sub(1));
    if !lines.is_empty() {
        lines.insert(0, rule());
    }
    if lines.len() < max_rows {
        lines.push(rule());
    }
    lines
}

/// Draws one layer of the list. A click on its row selects it, and a click on its check box also
/// hides or shows it. A click on its swatch opens its style.
fn draw_entry(
    (id, layer): (LayerId, &Layer),
    is_selected: bool,
    look: &Look,
    row: Rect,
    surface: &mut Surface,
) {
    let indent = row.width.min(SWATCH_WIDTH);
    let text = Rect { x: row.x + indent, width: row.width - indent, ..row };
    draw_row(layer, is_selected, text, surface.buffer);
    draw_swatch(layer, look, row, surface.buffer);

    let select = Action::Layers(LayerAction::SelectLayer(id));
    let toggle = Action::Layers(LayerAction::ToggleVisible);
    surface.targets.add(row, Target::Do(select.clone()));
    let style = Action::Layers(LayerAction::Style(StyleAction::Open));
    let swatch = Rect { width: indent, ..row };
    surface.targets.add(swatch, Target::Do(Action::Sequence(vec![select.clone(), style])));
    let check_box = Rect { width: text.width.min(CHECK_BOX_WIDTH), ..text };
    surface.targets.add(check_box, Target::Do(Action::Sequence(vec![select, toggle])));
}

/// Draws a layer's check box, name, status and opacity.
fn draw_row(layer: &Layer, is_selected: bool, row: Rect, buffer: &mut Buffer) {
    let (state, style) =
        if layer.is_visible() { status_text(layer) } else { ("hidden".into(), QUIET) };
    let opacity = format!("{:.0}%", layer.opacity() * 100.0);
    let check = if layer.is_visible() { 'x' } else { ' ' };
    let name = format!("[{check}] {}", layer.name());
    let width = usize::from(row.width).saturating_sub(" 100%".len());
    // The status gets what the name and a gap leave over, but at least half of the width.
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
    if layer.feature_set().is_some() && !layer.origin.is_missing {
        let style = Style::new().fg(look.colors.nearest(layer.appearance.color()));
        draw_left_right(
            Line::styled(glyph_of(layer.appearance.symbol, look.glyphs).to_string(), style),
            Span::raw(""),
            row,
            buffer,
        );
    }
}

/// The files that are being opened, then the selected layer's error, origin, credit and warnings.
/// The lines are cut at [`MAX_DETAIL_ROWS`]. They are also padded to [`MIN_DETAIL_ROWS`], so that
/// the key hints below them move less.
fn details(layer: &Layer, opening: Option<String>, width: usize) -> Vec<Line<'static>> {
    let mut texts: Vec<(String, Style)> = Vec::new();
    texts.extend(opening.map(|text| (text, STRONG)));
    if let Status::Failing { cause, retry_at } = layer.status() {
        texts.push((status::failure(&cause, retry_at, Instant::now()), WARNING));
    }
    let role = match layer.role {
        Role::World => Some("under every map; needs no network".into()),
        Role::Base => Some("the base map".into()),
        Role::Tool => Some("kept above the other layers".into()),
        Role::Data => None,
    };
    let origin = layer.origin.spec.as_deref().map(clean).filter(|origin| origin != layer.name());
    let facts: Vec<String> = role.into_iter().chain(origin).collect();
    let facts = if facts.is_empty() { layer.summary() } else { facts.join(": ") };
    texts.push((shortened(&facts, width), QUIET));
    let credit = layer.credit().filter(|credit| credit != layer.name());
    let tile_remark = layer.tile_set().and_then(|tiles| tiles.remark());
    let service_notes = layer.tile_set().into_iter().flat_map(|tiles| tiles.service_notes());
    for text in credit.into_iter().chain(layer.remarks(1)).chain(tile_remark).chain(service_notes) {
        texts.push((text, QUIET));
    }

    let mut lines = Vec::new();
    for (text, style) in texts {
        lines.extend(wrapped(&text, width).into_iter().map(|line| Line::styled(line, style)));
    }
    lines.resize(lines.len().clamp(MIN_DETAIL_ROWS, MAX_DETAIL_ROWS), Line::default());
    lines
}

/// Draws the hints, which read across each row and then down. Within a column, their meanings
/// are aligned.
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
