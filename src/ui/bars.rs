//! Draws the title bar (place name and layer status) and the footer (key hints and map credit).

use std::time::Instant;

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::status::{map_status, opening};
use super::style::{HEADING, PLAIN, QUIET, WARNING, draw_left_right};
use super::surface::{Surface, open_prompt, panel_action, width_of};
use super::{credit, live};
use crate::app::{Action, App, PanelAction, Prompt, SearchAction, Target, hints};
use crate::places;
use crate::text::shortened;

const NAME: &str = "mapglass";
/// The columns between two parts of the title bar.
const GAP: u16 = 3;
/// The columns kept for the program's name and the place. Beside a live layer's status, the map's
/// status is dropped rather than take these, unless it reports an error.
const NAME_AND_PLACE: usize = 36;

/// The row with a margin of one column on each side, unless it is too narrow to spare them.
pub(super) fn inset(row: Rect) -> Rect {
    row.inner(Margin::new(u16::from(row.width >= 40), 0))
}

/// If the pointer's tolerance is larger than this, only the country is named, not a town.
const MAX_TOLERANCE_FOR_TOWN_M: f64 = 30_000.0;
/// Within this distance of a town's centre, no neighbouring country is mentioned. A town that was
/// found by name is in its own country, however near the border.
const AT_TOWN_CENTRE_M: f64 = 1.0;

/// The name of the place under the pointer, as precise as the zoom allows.
fn place_name(app: &App) -> String {
    let pointed = app.pointed();
    if app.pointer().is_idle() && pointed.mark.is_none() && app.map().shows_whole_world() {
        return "World".into();
    }
    if !app.search().has_gazetteer() {
        return String::new();
    }
    let Some(at) = pointed.place() else { return String::new() };
    if pointed.tolerance_m() > MAX_TOLERANCE_FOR_TOWN_M {
        return places::territory_at(at).map(|land| land.country.name.into()).unwrap_or_default();
    }
    let whereabouts = places::whereabouts(at);
    match whereabouts.neighbour {
        Some(neighbour) if whereabouts.distance_m > AT_TOWN_CENTRE_M => {
            format!("{whereabouts}, or across the border in {}", neighbour.name)
        }
        _ => whereabouts.to_string(),
    }
}

/// Draws the program's name and the place on the left, and the statuses on the right: first that of
/// the map, then that of any live layers.
pub(super) fn title(app: &App, row: Rect, surface: &mut Surface) {
    let mut status = map_status(app.map(), Instant::now());
    if !app.layers().pending().is_empty() {
        status.text = opening(app.layers().pending());
        status.is_error = false;
    }
    let mut row = inset(row);
    if let Some(live) = live::status(app) {
        let room = row.width.saturating_sub(NAME.len() as u16 + GAP);
        let text = shortened(&live.text, room.into());
        let text = Span::styled(text, if live.is_error { WARNING } else { PLAIN });
        let [_, taken] = draw_left_right(Line::default(), text, row, surface.buffer);
        surface.targets.add(taken, panel_action(PanelAction::ToggleLayers));
        row.width = row.width.saturating_sub(taken.width + GAP);
        let kept = if status.is_error { NAME.len() + 1 } else { NAME_AND_PLACE };
        if status.text.width() + kept > row.width.into() {
            status.text.clear();
        }
    }
    let style = if status.is_error { WARNING } else { QUIET };
    let left =
        Line::from(vec![Span::styled(NAME, HEADING), format!("   {}", place_name(app)).into()]);
    let [left, right] =
        draw_left_right(left, Span::styled(status.text, style), row, surface.buffer);
    surface.targets.add(left, Target::Do(Action::Search(SearchAction::Open(String::new()))));
    let name_area = Rect { width: left.width.min(NAME.len() as u16), ..left };
    surface.targets.add(name_area, open_prompt(Prompt::Commands));
    surface.targets.add(right, open_prompt(Prompt::BaseMap));
}

/// Draws the credit, and as many key hints as fit beside it. The credit is shortened to leave room
/// for the first hint, but its first name takes that room too if it needs it.
pub(super) fn footer(app: &App, row: Rect, surface: &mut Surface) {
    let row = inset(row);
    let hints = hints(app);
    let width = usize::from(row.width);
    let beside_first_hint = width.saturating_sub(width_of(hints[0]) + 1);
    let credit = credit::fitted(&app.map().credit(), beside_first_hint, width);
    let left = Rect { width: width.saturating_sub(credit.width()) as u16, ..row };
    let [_, right] =
        draw_left_right(Line::default(), Span::styled(credit, QUIET), row, surface.buffer);
    surface.targets.add(right, panel_action(PanelAction::ToggleLayers));
    surface.hints(&hints, left);
}
