//! Describes the state of the layers for the title bar: errors, loading progress and coverage.

use std::time::{Duration, Instant};

use crate::layers::{Layer, Role, Status};
use crate::widget::{BUILT_IN_DETAIL, MapState};

/// How often the screen is redrawn to show progress while a raster is being read.
const PROGRESS_TICK: Duration = Duration::from_millis(250);

pub(super) struct MapStatus {
    pub text: String,
    pub is_error: bool,
}

/// Reports on a large layer that does not show all of the view, and otherwise on the tiles. An
/// error comes first in either case.
pub(super) fn map_status(map: &MapState, now: Instant) -> MapStatus {
    let tiles = tile_status(map, now);
    match large_layer_status(map) {
        Some(features) if features.is_error || !tiles.is_error => features,
        _ => tiles,
    }
}

fn large_layer_status(map: &MapState) -> Option<MapStatus> {
    let status_of = |(_, layer): (_, &Layer)| {
        let coverage = layer.supply.coverage()?;
        let name = layer.name();
        if let Status::Failing { cause, .. } = layer.status() {
            return Some(MapStatus { text: format!("{name}: {cause}"), is_error: true });
        }
        let text = format!("{name} · {}", coverage.summary());
        (!coverage.is_complete()).then_some(MapStatus { text, is_error: false })
    };
    map.layers().shown().filter_map(status_of).max_by_key(|status| status.is_error)
}

/// Reports on the most urgent tile layer: one with an error, or else one that is loading, or else
/// the base map.
fn tile_status(map: &MapState, now: Instant) -> MapStatus {
    let tiled: Vec<&Layer> = map
        .layers()
        .shown()
        .map(|(_, layer)| layer)
        .filter(|layer| layer.tile_set().is_some() && layer.origin.reload_error.is_none())
        .collect();
    let mut statuses: Vec<_> = tiled.iter().map(|&layer| (layer, layer.status())).collect();
    statuses.sort_by_key(|(layer, status)| (urgency(status), layer.role != Role::Base));
    let Some((layer, status)) = statuses.first() else {
        return MapStatus { text: format!("builtin{}", built_in_limit(map)), is_error: false };
    };
    let built_in = format!("built-in map{}", built_in_limit(map));
    let topmost_map =
        tiled.iter().rfind(|layer| layer.content().may_be_base() && draws_tiles(layer));
    let instead = topmost_map.map_or(built_in.as_str(), |layer| layer.name());
    let mut text = describe(layer, status, instead, map, now);
    let equally_urgent =
        statuses[1..].iter().filter(|(_, other)| urgency(other) == urgency(status)).count();
    if equally_urgent > 0 && urgency(status) < Urgency::Normal {
        text += &format!(" (+{equally_urgent} more)");
    }
    MapStatus { text, is_error: urgency(status) == Urgency::Error }
}

/// The text for one layer. `instead` names the map that shows where this layer has no tiles.
fn describe(layer: &Layer, status: &Status, instead: &str, map: &MapState, now: Instant) -> String {
    let name = layer.name();
    match status {
        Status::Failing { cause, retry_at } => {
            format!("{name}: {}", failure(cause, *retry_at, now))
        }
        Status::Offline => format!("offline: {instead}"),
        Status::Cached => format!("offline: {name} from the cache"),
        Status::Outside => format!("outside {name}: {instead}"),
        Status::LeftOut(_) => {
            let remark = layer.tile_set().and_then(|tiles| tiles.remark()).unwrap_or_default();
            format!("{name}: {remark}")
        }
        Status::Loading(_) => match megabytes_read(layer) {
            0 => format!("{name} · {status}"),
            megabytes => format!("{name} · {status}, {megabytes} MB read"),
        },
        Status::StartsAtScale(_) => format!("{name}: {status}"),
        Status::PartlyOutside => format!("{name} · {status}"),
        _ => {
            if map.view.is_beyond_tiles() && !draws_tiles(layer) {
                format!("{name} ends at ±85°: {instead}")
            } else if matches!(status, Status::StartsAtZoom(_)) {
                format!("{name} {status}: {instead}")
            } else {
                name.into()
            }
        }
    }
}

/// Whether the layer shows any map tiles at the moment. Labels and terrain do not count.
fn draws_tiles(layer: &Layer) -> bool {
    layer.tile_set().is_some_and(|tiles| {
        !tiles.is_names_only && tiles.source.elevation.is_none() && tiles.progress().shown > 0
    })
}

/// The words to add to the built-in map's name when the view is zoomed in beyond its detail.
fn built_in_limit(map: &MapState) -> String {
    if map.painted_tiles().is_past_built_in_detail() {
        format!(" ends at zoom {BUILT_IN_DETAIL}")
    } else {
        String::new()
    }
}

/// The most urgent comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Error,
    Loading,
    /// The layer is not drawn until the user does something.
    Advice,
    Normal,
}

fn urgency(status: &Status) -> Urgency {
    match status {
        Status::Failing { .. } | Status::LeftOut(_) => Urgency::Error,
        Status::Loading(_) => Urgency::Loading,
        Status::StartsAtScale(_) => Urgency::Advice,
        _ => Urgency::Normal,
    }
}

/// How much of a raster has been read, rounded down to 10 MB. This shows progress when a raster
/// without overviews has to be read in full.
fn megabytes_read(layer: &Layer) -> u64 {
    layer
        .tile_set()
        .and_then(|tiles| tiles.source.raster.as_ref())
        .map_or(0, |view| view.raster.image.bytes_read() / 10_000_000 * 10)
}

/// An error's cause, with a countdown if the request will be retried.
pub(super) fn failure(cause: &str, retry_at: Option<Instant>, now: Instant) -> String {
    let Some(retry_at) = retry_at else { return cause.into() };
    match retry_at.saturating_duration_since(now).as_secs_f64().ceil() {
        0.0 => format!("{cause}, trying again"),
        seconds @ ..120.0 => format!("{cause}, trying again in {seconds} s"),
        seconds => format!("{cause}, trying again in {} min", (seconds / 60.0).ceil()),
    }
}

/// When the status next changes without any input. That happens only while a retry countdown runs
/// or a raster is being read.
pub(super) fn next_change(map: &MapState, now: Instant) -> Option<Instant> {
    let next_change_of = |layer: &Layer| {
        let is_reading_raster = layer
            .tile_set()
            .is_some_and(|tiles| tiles.source.raster.is_some() && tiles.progress().loading > 0);
        if is_reading_raster {
            return Some(now + PROGRESS_TICK);
        }
        let Status::Failing { retry_at: Some(retry_at), .. } = layer.status() else { return None };
        let left = retry_at.checked_duration_since(now)?;
        // The countdown changes when a whole number of seconds is left.
        Some(retry_at - Duration::from_secs(left.as_secs()))
    };
    map.layers().shown().filter_map(|(_, layer)| next_change_of(layer)).min()
}
