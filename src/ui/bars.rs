//! The title, the status line and the footer.

use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::readout;
use super::source_status;
use super::style::{HEADING, PLAIN, QUIET, STRONG, WARNING, spread};
use crate::app::App;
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
    let marked = app.pointed_mark();
    match marked.or(app.pointer().map(|at| at.geodetic)).filter(|_| app.knows_places) {
        Some(at) if marked.is_some() || app.pointer_reach_m() <= TOWN_REACH_M => {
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
    let status = source_status(&app.map, Instant::now());
    let style = if status.is_trouble { WARNING } else { QUIET };
    let left = Line::from(vec![
        Span::styled("mapglass", HEADING),
        format!("   {}", place_name(app)).into(),
    ]);
    spread(left, Span::styled(status.text, style), inset(row), buffer);
}

/// Stands in for the sidebar.
pub(super) fn status(app: &App, row: Rect, buffer: &mut Buffer) {
    let camera = app.map.camera();
    let position = app.pointer_text().unwrap_or(readout::OFF_THE_MAP.into());
    let measures = readout::measures(app)
        .map(|rows| rows.into_iter().map(|(_, value)| format!("  {value}")).collect());
    let more = measures
        .unwrap_or_else(|| format!(" {}  z{}", readout::reach(app), trimmed(camera.zoom(), 1)));
    let bar = readout::scale_bar(camera, app.map.cell_size().width(), 16);
    let has_room = position.width() + more.width() + bar.width() < inset(row).width.into();
    let left = Line::from(vec![Span::styled(position, STRONG), Span::styled(more, QUIET)]);
    spread(left, Span::raw(if has_room { bar } else { String::new() }), inset(row), buffer);
}

pub(super) fn footer(app: &App, row: Rect, buffer: &mut Buffer) {
    let (row, credit) = (inset(row), app.map.credit());
    let mut room = usize::from(row.width).saturating_sub(credit.width() + 1);
    let mut hints = vec![
        ("?", "help"),
        ("/", "search"),
        ("c", "copy"),
        ("q", "quit"),
        ("f", "notation"),
        ("t", "chain"),
    ];
    if app.ruler.is_some() {
        hints = vec![("Enter", "or click adds"), ("Bksp", "undoes"), ("m", "ends"), ("u", "units")];
    }
    if app.is_picking {
        hints.insert(0, ("Enter", "or click picks"));
    }
    let mut line = Line::default();
    for (key, meaning) in hints {
        let Some(left) = room.checked_sub(key.width() + meaning.width() + 3) else { break };
        line.extend([Span::styled(key, STRONG), Span::styled(format!(" {meaning}  "), QUIET)]);
        room = left;
    }
    spread(line.style(PLAIN), Span::styled(credit, QUIET), row, buffer);
}
