//! Draws the title bar (place, local time and layer status) and the footer (key hints and credit).

use std::time::{Instant, SystemTime};

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::status::map_status;
use super::style::{HEADING, PLAIN, QUIET, WARNING, draw_left_right};
use super::surface::{Surface, open_prompt, panel_action, width_of};
use super::{credit, live, opening, place};
use crate::app::{Action, App, PanelAction, Prompt, SearchAction, Target, hints};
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

/// Draws the program's name and the place on the left. On the right are the local time, as far as
/// there is room, the status of the map, and that of any live layers.
pub(super) fn title(app: &App, row: Rect, surface: &mut Surface) {
    let mut status = map_status(app.map(), Instant::now());
    if let Some(text) = opening::status(app, Instant::now()) {
        status.text = text;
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
    let place = place::name(app);
    let left = Line::from(vec![Span::styled(NAME, HEADING), format!("   {}", place.text).into()]);
    let [left, right] =
        draw_left_right(left, Span::styled(status.text, style), row, surface.buffer);
    let end = right.x.saturating_sub(if right.is_empty() { 0 } else { GAP });
    let between = Rect { x: left.right(), width: end.saturating_sub(left.right()), ..row };
    time_and_aside(app, &place.aside, between, surface);
    surface.targets.add(left, Target::Do(Action::Search(SearchAction::Open(String::new()))));
    let name_area = Rect { width: left.width.min(NAME.len() as u16), ..left };
    surface.targets.add(name_area, open_prompt(Prompt::Commands));
    surface.targets.add(right, open_prompt(Prompt::BaseMap));
}

/// Draws the longest form of the local time that fits, and then the rest of the place's name if
/// that fits too. The time stands at the right, so it is not sent again when the name changes.
fn time_and_aside(app: &App, aside: &str, row: Rect, surface: &mut Surface) {
    const MIN_GAP: usize = 2;
    let room = usize::from(row.width).saturating_sub(MIN_GAP);
    let mut times = place::times(app, SystemTime::now()).into_iter();
    let time = times.find(|time| time.width() <= room).unwrap_or_default();
    let aside = if aside.width() + time.width() <= room { aside } else { "" };
    draw_left_right(Line::styled(aside, QUIET), Span::raw(time), row, surface.buffer);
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
