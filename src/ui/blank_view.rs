//! Helps the user in a close view for which there are no tiles. A card says why and gives the scale,
//! and signposts at the edges of the map point to the nearest towns.

use std::time::Instant;

use ratatui::layout::{Margin, Position, Rect, Size};
use ratatui::style::Modifier;
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::style::{PLAIN, QUIET, WARNING};
use super::surface::{FRAME_HEIGHT, FRAME_WIDTH, Surface};
use super::{readout, status};
use crate::app::App;
use crate::coords::{LatLon, ViewVector};
use crate::features::measure::{leg, steps_along};
use crate::layers::{Layer, Status};
use crate::places;
use crate::render::{Corner, Ink, TOWN, TextOverlay};
use crate::text::units::{arrow, compass_point};
use crate::text::{shortened, wrapped};
use crate::widget::{BUILT_IN_DETAIL, MapState};

const TITLE: &str = "No map here";
const ADVICE: &str = "- zooms out, s picks another map";
const CARD_TEXT_WIDTH: usize = 40;
const MAX_CAUSE_LINES: usize = 4;
/// A smaller map is left as it is. The title bar still says what is wrong.
const MIN_MAP_SIZE: Size = Size::new(36, 12);
/// The signposts are chosen from this many of the nearest towns.
const TOWNS_CONSIDERED: usize = 48;
const MAX_SIGNPOSTS: usize = 6;
/// Two signposts point at least this many degrees apart.
const MIN_ANGLE: f64 = 42.0;
const MIDDLE_ROWS: u16 = 3;
const MAX_NAME_WIDTH: usize = 24;
const SIGNPOST_COLOR: [u8; 3] = [238; 3];

pub(super) fn draw(app: &App, surface: &mut Surface) {
    let map = app.map();
    let pane = map.view.area;
    if pane.width < MIN_MAP_SIZE.width
        || pane.height < MIN_MAP_SIZE.height
        || !map.painted_tiles().is_blank()
    {
        return;
    }
    let frame = map.frame(app.look());
    // With the user's data in it, the view is not blank.
    if frame.data_in(pane).any(Layer::is_users_data) {
        return;
    }
    let lines = card_lines(map, CARD_TEXT_WIDTH.min(usize::from(pane.width) - FRAME_WIDTH));
    let width = lines.iter().map(Line::width).max().unwrap_or(0) + FRAME_WIDTH;
    let size = Size::new(width as u16, (lines.len() + FRAME_HEIGHT) as u16);
    let mark = map.mark.and_then(|mark| map.cell_of(mark));
    let is_free = |cells: &Rect| {
        frame.data_in(*cells).next().is_none() && mark.is_none_or(|mark| !cells.contains(mark))
    };
    // Notices come up at the lower left.
    let corners = [Corner::UpperLeft, Corner::UpperRight, Corner::LowerRight];
    let card = corners.map(|corner| corner.cells(size, pane)).into_iter().find(is_free);
    if app.look().shows_labels && app.search().has_gazetteer() {
        signposts(app, card.unwrap_or_default(), &mut frame.text_overlay(surface.buffer));
    }
    if let Some(card) = card {
        frame.make_room(card, surface.buffer);
        let inside = surface.frame(TITLE, card);
        Text::from(lines).render(inside, surface.buffer);
    }
}

fn card_lines(map: &MapState, width: usize) -> Vec<Line<'static>> {
    let (cause, is_error) = cause(map);
    let style = if is_error { WARNING } else { PLAIN };
    let cause = wrapped(&cause, width).into_iter().take(MAX_CAUSE_LINES);
    let mut lines: Vec<_> = cause.map(|line| Line::styled(line, style)).collect();
    lines.push(Line::raw(readout::scale_bar(map.camera(), map.cell_size().width(), width)));
    lines.push(Line::styled(ADVICE, QUIET));
    lines
}

/// Why there are no tiles, and whether that is an error.
fn cause(map: &MapState) -> (String, bool) {
    let cause_of = |(_, layer): (_, &Layer)| {
        layer.tile_set().filter(|tiles| !tiles.is_names_only)?;
        let name = shortened(layer.name(), MAX_NAME_WIDTH);
        Some(match layer.status() {
            Status::Failing { cause, retry_at } => {
                let failure = status::failure(&cause, retry_at, Instant::now());
                (format!("The tiles of {name} failed: {failure}."), true)
            }
            Status::Offline => {
                (format!("You are offline, and the cache has no tiles of {name} here."), false)
            }
            Status::Outside => (format!("There are no tiles here in {name}."), false),
            _ => return None,
        })
    };
    let most_urgent =
        map.layers().shown().filter_map(cause_of).max_by_key(|(_, is_error)| *is_error);
    most_urgent.unwrap_or((format!("The built-in map ends at zoom {BUILT_IN_DETAIL}."), false))
}

/// Names the nearest town in each direction, with its distance from the map's centre. A town that is
/// in view is named where it lies.
fn signposts(app: &App, card: Rect, overlay: &mut TextOverlay) {
    let map = app.map();
    let pane = map.view.area;
    let center = map.camera().center();
    let ink = Ink::like(SIGNPOST_COLOR, Modifier::empty());
    let mut directions: Vec<ViewVector> = Vec::new();
    for town in places::nearest_towns(center, TOWNS_CONSIDERED) {
        let name = shortened(&town.name, MAX_NAME_WIDTH);
        if let Some(cell) = map.cell_of(town.position) {
            let text = format!("{}{name}", overlay.symbol(TOWN[0], TOWN[1]));
            write_if_free(
                Rect::new(cell.x, cell.y, text.width() as u16, 1),
                &text,
                ink,
                card,
                overlay,
            );
            continue;
        }
        let Some(direction) = direction_to(town.position, map) else { continue };
        let is_taken = |other: &ViewVector| other.dot(direction) > MIN_ANGLE.to_radians().cos();
        if directions.len() == MAX_SIGNPOSTS || directions.iter().any(is_taken) {
            continue;
        }
        let [unicode, ascii] = arrow(direction.x.atan2(-direction.y).to_degrees());
        let way = leg(center, town.position);
        let arrow = overlay.symbol(unicode, ascii);
        let distance = app.ruler().units().rough_length(way.metres);
        let words = format!("{name} {distance} {}", compass_point(way.bearing));
        let points_right = direction.x > 0.0;
        let text =
            if points_right { format!("{words} {arrow}") } else { format!("{arrow} {words}") };
        let at_edge = row_at_edge(direction, text.width() as u16, map);
        // A signpost whose place is taken moves toward the middle row, but stays clear of it.
        let to_middle = at_edge.y.abs_diff(pane.y + pane.height / 2);
        let max_move = to_middle.saturating_sub(MIDDLE_ROWS).max(1);
        let step = if direction.y < 0.0 { 1 } else { -1 };
        let mut rows = (0..=max_move as i16)
            .map(|moved| Rect { y: at_edge.y.saturating_add_signed(moved * step), ..at_edge });
        if rows.any(|row| write_if_free(row, &text, ink, card, overlay)) {
            directions.push(direction);
        }
    }
}

/// The direction on the screen in which the shortest way from the centre to a position sets off.
fn direction_to(position: LatLon, map: &MapState) -> Option<ViewVector> {
    /// So short a share of the way is straight in any projection.
    const STEPS: u32 = 1000;
    let chain = map.chain();
    let ahead = steps_along(map.camera().center(), position, STEPS).next()?;
    (chain.at_geodetic(ahead)?.view - chain.pane().center()).try_normalize()
}

/// A row of cells just inside the map, where a ray from its centre leaves it.
fn row_at_edge(direction: ViewVector, width: u16, map: &MapState) -> Rect {
    let pane = map.view.area;
    let cell = map.cell_size();
    let half_width = f64::from(pane.width) / 2.0;
    let half_height = f64::from(pane.height) / 2.0;
    let across = direction.x / cell.width();
    let down = direction.y / cell.height();
    let length = (half_width / across.abs()).min(half_height / down.abs());
    let start = half_width + across * length - f64::from(width) / 2.0;
    let column = (start as u16).min(pane.width.saturating_sub(width + 1)).max(1);
    let row = ((half_height + down * length) as u16).min(pane.height - 1);
    Rect::new(pane.x + column, pane.y + row, width, 1)
}

/// Writes the text unless it would touch the card, other text or a marker. Returns whether it did.
fn write_if_free(row: Rect, text: &str, ink: Ink, card: Rect, overlay: &mut TextOverlay) -> bool {
    let with_gaps = row.outer(Margin::new(2, 1));
    let is_taken = |cell: Position| overlay.is_occupied(cell);
    let is_free =
        overlay.holds(row) && !card.intersects(row) && !with_gaps.positions().any(is_taken);
    if is_free {
        overlay.write(row.as_position(), text, ink);
    }
    is_free
}
