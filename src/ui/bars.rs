//! The title and the footer.

use std::time::Instant;

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::status::{map_status, opening};
use super::style::{HEADING, PLAIN, QUIET, WARNING, spread};
use super::surface::{Surface, ask, panel_action, width_of};
use super::{credit, live};
use crate::app::{Action, App, PanelAction, Prompt, SearchAction, Target, hints};
use crate::places;
use crate::text::shortened;

const NAME: &str = "mapglass";
/// The columns of the title that a calm map's status gives way to, beside a live layer's.
const NAME_AND_PLACE: usize = 36;

pub(super) fn inset(row: Rect) -> Rect {
    row.inner(Margin::new(u16::from(row.width >= 40), 0))
}

/// With the pointer vaguer than this, naming a town would claim too much.
const TOWN_REACH_M: f64 = 30_000.0;
/// A town that was found by name is in its own country, however near the border.
const AT_TOWN_CENTRE_M: f64 = 1.0;

fn place_name(app: &App) -> String {
    let pointed = app.pointed();
    if app.pointer().is_idle() && pointed.mark.is_none() && app.map().shows_whole_world() {
        return "World".into();
    }
    match pointed.place().filter(|_| app.search().has_gazetteer()) {
        Some(at) if pointed.tolerance_m() <= TOWN_REACH_M => {
            let whereabouts = places::whereabouts(at);
            match whereabouts.neighbour.filter(|_| whereabouts.distance_m > AT_TOWN_CENTRE_M) {
                Some(neighbour) => {
                    format!("{whereabouts}, or across the border in {}", neighbour.name)
                }
                None => whereabouts.to_string(),
            }
        }
        Some(at) => {
            places::territory_at(at).map(|land| land.country.name.into()).unwrap_or_default()
        }
        None => String::new(),
    }
}

pub(super) fn title(app: &App, row: Rect, surface: &mut Surface) {
    let mut status = map_status(app.map(), Instant::now());
    if !app.layers().pending().is_empty() {
        status.text = opening(app.layers().pending());
        status.is_error = false;
    }
    let mut row = inset(row);
    if let Some(live) = live::status(app) {
        let room = row.width.saturating_sub(NAME.len() as u16 + 3);
        let text = shortened(&live.text, room.into());
        let text = Span::styled(text, if live.is_error { WARNING } else { PLAIN });
        let [_, taken] = spread(Line::default(), text, row, surface.buffer);
        surface.targets.add(taken, panel_action(PanelAction::ToggleLayers));
        row.width = row.width.saturating_sub(taken.width + 3);
        let kept = if status.is_error { NAME.len() + 1 } else { NAME_AND_PLACE };
        if status.text.width() + kept > row.width.into() {
            status.text.clear();
        }
    }
    let style = if status.is_error { WARNING } else { QUIET };
    let left =
        Line::from(vec![Span::styled(NAME, HEADING), format!("   {}", place_name(app)).into()]);
    let [left, right] = spread(left, Span::styled(status.text, style), row, surface.buffer);
    surface.targets.add(left, Target::Do(Action::Search(SearchAction::Open(String::new()))));
    surface
        .targets
        .add(Rect { width: left.width.min(NAME.len() as u16), ..left }, ask(Prompt::Commands));
    surface.targets.add(right, ask(Prompt::BaseMap));
}

/// The credit has the room that the first hint leaves, and further hints what the credit leaves.
pub(super) fn footer(app: &App, row: Rect, surface: &mut Surface) {
    let row = inset(row);
    let hints = hints(app);
    let width = usize::from(row.width);
    let beside_first_hint = width.saturating_sub(width_of(hints[0]) + 1);
    let credit = credit::fitted(&app.map().credit(), beside_first_hint, width);
    let left = Rect { width: width.saturating_sub(credit.width()) as u16, ..row };
    let [_, right] = spread(Line::default(), Span::styled(credit, QUIET), row, surface.buffer);
    surface.targets.add(right, panel_action(PanelAction::ToggleLayers));
    surface.hints(&hints, left);
}
