//! What the title bar says of the place under the pointer: its name, and the time there.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::app::App;
use crate::coords::LatLon;
use crate::places::{self, Kind, RegionDoubt};

/// If the pointer's tolerance is larger than this, only the country is named, not a town.
const MAX_TOLERANCE_FOR_TOWN_M: f64 = 30_000.0;
/// Within this distance of a town's centre, no neighbouring country is mentioned. A town that was
/// found by name is in its own country, however near the border.
const AT_TOWN_CENTRE_M: f64 = 1.0;
const MILLISECONDS_PER_MINUTE: u128 = 60_000;

/// Whether the map shows the whole world and the user points at nothing in it.
fn is_about_world(app: &App) -> bool {
    app.pointer().is_idle() && app.pointed().mark.is_none() && app.map().view.shows_whole_world()
}

/// The position that the title describes, if it describes one.
fn position(app: &App) -> Option<LatLon> {
    if is_about_world(app) || !app.search().has_gazetteer() {
        return None;
    }
    app.pointed().place()
}

/// What to call the place under the pointer.
#[derive(Default)]
pub(super) struct PlaceName {
    pub text: String,
    /// A doubt about the state, which follows the name if there is room. It may be empty.
    pub aside: String,
}

impl PlaceName {
    fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), aside: String::new() }
    }
}

/// The name of the place under the pointer, as precise as the zoom allows.
pub(super) fn name(app: &App) -> PlaceName {
    if is_about_world(app) {
        return PlaceName::plain("World");
    }
    let Some(at) = position(app) else { return PlaceName::default() };
    let pointed = app.pointed();
    // A country or a peak that was found by name is not described by the village next to its mark.
    if pointed.mark.is_some()
        && let Some(found) = app.found().place(app.map())
        && !found.is_from_layer()
        && found.location.kind != Kind::Address
    {
        return PlaceName::plain(found.location.label());
    }
    if pointed.tolerance_m() > MAX_TOLERANCE_FOR_TOWN_M {
        return PlaceName::plain(places::territory_at(at).map_or("", |land| land.country.name));
    }
    let whereabouts = places::whereabouts(at);
    match (whereabouts.neighbour, whereabouts.region_doubt) {
        _ if whereabouts.distance_m <= AT_TOWN_CENTRE_M => {
            PlaceName::plain(whereabouts.to_string())
        }
        (Some(neighbour), _) => {
            PlaceName::plain(format!("{whereabouts}, or across the border in {}", neighbour.name))
        }
        (None, Some(RegionDoubt::Neighbour(state))) => PlaceName {
            text: whereabouts.to_string(),
            aside: format!(", near the border with {state}"),
        },
        _ => PlaceName::plain(whereabouts.to_string()),
    }
}

/// Ways to write the local time and the time zone under the pointer, the longest first.
pub(super) fn times(app: &App, now: SystemTime) -> Vec<String> {
    let Some(at) = position(app) else { return Vec::new() };
    let zone = places::time_zone_at(at);
    let name = zone.name();
    let time = zone.local_time(now);
    let clock = time.clock();
    let weekday = time.weekday();
    let offset = time.utc_offset();
    if let Some(neighbour) = zone.neighbour() {
        return vec![
            format!("{weekday} {clock} {name}, or {neighbour} nearby"),
            format!("{clock} {name}?"),
            format!("{clock}?"),
        ];
    }
    vec![
        format!("{weekday} {clock} {name}, UTC{offset}"),
        format!("{weekday} {clock} {name}"),
        format!("{clock} {name}"),
        format!("{clock} UTC{offset}"),
        clock.to_string(),
    ]
}

/// How long the time on the screen stays right, or `None` if the screen shows none.
pub(super) fn until_clock_changes(app: &App, now: SystemTime) -> Option<Duration> {
    if position(app).is_none() && app.found().place(app.map()).is_none() {
        return None;
    }
    let into_minute = now.duration_since(UNIX_EPOCH).ok()?.as_millis() % MILLISECONDS_PER_MINUTE;
    Some(Duration::from_millis((MILLISECONDS_PER_MINUTE - into_minute) as u64))
}
