//! The title, the status line and the footer.

use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::status::{map_status, opening};
use super::style::{HEADING, PLAIN, QUIET, STRONG, WARNING, spread};
use super::{credit, readout};
use crate::app::{App, Panel};
use crate::places;
use crate::text::number::trimmed;

fn inset(row: Rect) -> Rect {
    row.inner(Margin::new(u16::from(row.width >= 40), 0))
}

/// With the pointer vaguer than this, naming a town would claim too much.
const TOWN_REACH_M: f64 = 30_000.0;
/// A town that was found by name is in its own country, however near the border.
const AT_TOWN_CENTRE_M: f64 = 1.0;

fn place_name(app: &App) -> String {
    let marked = app.pointed().mark();
    match marked
        .or(app.pointed().position().map(|at| at.geodetic))
        .filter(|_| app.search().has_gazetteer())
    {
        Some(at) if marked.is_some() || app.pointed().tolerance_m() <= TOWN_REACH_M => {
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

pub(super) fn title(app: &App, row: Rect, buffer: &mut Buffer) {
    let mut status = map_status(app.map(), Instant::now());
    if !app.layers().pending().is_empty() {
        (status.text, status.is_trouble) = (opening(app.layers().pending()), false);
    }
    let style = if status.is_trouble { WARNING } else { QUIET };
    let left = Line::from(vec![
        Span::styled("mapglass", HEADING),
        format!("   {}", place_name(app)).into(),
    ]);
    spread(left, Span::styled(status.text, style), inset(row), buffer);
}

/// Stands in for the sidebar.
pub(super) fn status(app: &App, row: Rect, buffer: &mut Buffer) {
    let camera = app.map().camera();
    let position = app.pointed().text().unwrap_or(readout::OFF_THE_MAP.into());
    let measures = readout::measures(app)
        .map(|rows| rows.into_iter().map(|(_, value)| format!("  {value}")).collect());
    let more = measures
        .unwrap_or_else(|| format!(" {}  z{}", readout::tolerance(app), trimmed(camera.zoom(), 1)));
    let bar = readout::scale_bar(camera, app.map().cell_size().width(), 16);
    let has_room = position.width() + more.width() + bar.width() < inset(row).width.into();
    let left = Line::from(vec![Span::styled(position, STRONG), Span::styled(more, QUIET)]);
    spread(left, Span::raw(if has_room { bar } else { String::new() }), inset(row), buffer);
}

/// A key and what it does.
type Hint = (&'static str, &'static str);

/// The most useful first.
fn hints(app: &App) -> Vec<Hint> {
    let mut hints = Vec::from_iter(app.is_picking().then_some(("Enter", "or click picks")));
    hints.extend_from_slice(match app.panels().open() {
        Some(Panel::Layers) => &[("Esc", "closes"), ("?", "help")],
        _ if app.ruler().is_out() => {
            &[("Enter", "or click adds"), ("Bksp", "undoes"), ("m", "ends"), ("u", "units")]
        }
        _ => &[
            ("?", "help"),
            ("/", "search"),
            ("c", "copy"),
            ("q", "quit"),
            ("o", "layers"),
            ("f", "notation"),
            ("t", "chain"),
        ],
    });
    hints
}

/// The credit has the room that the first hint leaves, and further hints what the credit leaves.
pub(super) fn footer(app: &App, row: Rect, buffer: &mut Buffer) {
    let (row, hints) = (inset(row), hints(app));
    let width = usize::from(row.width);
    let width_of = |(key, meaning): Hint| key.width() + meaning.width() + 3;
    let beside_first_hint = width.saturating_sub(width_of(hints[0]) + 1);
    let credit = credit::fitted(&app.map().credit(), beside_first_hint, width);
    let mut room = width.saturating_sub(credit.width() + 1);
    let mut line = Line::default();
    for (key, meaning) in hints {
        let Some(left) = room.checked_sub(width_of((key, meaning))) else { break };
        line.extend([Span::styled(key, STRONG), Span::styled(format!(" {meaning}  "), QUIET)]);
        room = left;
    }
    spread(line.style(PLAIN), Span::styled(credit, QUIET), row, buffer);
}
