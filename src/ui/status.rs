//! How the map's layers are doing, in plain words.

use std::time::{Duration, Instant};

use crate::layers::{Layer, Role, Status};
use crate::text::clean;
use crate::widget::{BUILT_IN_DETAIL, MapState};

const PROGRESS_TICK: Duration = Duration::from_millis(250);

pub(super) struct MapStatus {
    pub text: String,
    pub is_error: bool,
}

/// Speaks of a layer in trouble, or else of one that is loading, or else of the base map.
pub(super) fn map_status(map: &MapState, now: Instant) -> MapStatus {
    let tiled: Vec<&Layer> = map
        .layers()
        .shown()
        .map(|(_, layer)| layer)
        .filter(|l| l.tile_set().is_some() && l.staleness.is_none())
        .collect();
    let mut statuses: Vec<_> = tiled.iter().map(|&layer| (layer, layer.status())).collect();
    statuses.sort_by_key(|(layer, status)| (urgency(status), layer.role != Role::Base));
    let limit = if map.is_past_built_in_detail() {
        format!(" ends at zoom {BUILT_IN_DETAIL}")
    } else {
        String::new()
    };
    let Some((layer, status)) = statuses.first() else {
        return MapStatus { text: format!("builtin{limit}"), is_error: false };
    };
    let draws_tiles = |layer: &&Layer| {
        layer.tile_set().is_some_and(|tiles| {
            !tiles.is_names_only && tiles.source.elevation.is_none() && tiles.progress().shown > 0
        })
    };
    let mut seen = tiled.iter().rev().copied().filter(|it| it.may_be_base()).filter(draws_tiles);
    // What shows where this layer has nothing.
    let built_in = format!("built-in map{limit}");
    let (name, instead) = (layer.name(), seen.next().map_or(built_in.as_str(), Layer::name));
    let mut text = match status {
        Status::Failing { cause, retry_at } => {
            format!("{name}: {}", failure(cause, *retry_at, now))
        }
        Status::Offline => format!("offline: {instead}"),
        Status::Cached => format!("offline: {name} from the cache"),
        Status::Outside => format!("outside {name}: {instead}"),
        Status::Loading(_) if megabytes_read(layer) > 0 => {
            format!("{name} · {status}, {} MB read", megabytes_read(layer))
        }
        Status::LeftOut(_) => format!(
            "{name}: {}",
            layer.tile_set().and_then(|tiles| tiles.remark()).unwrap_or_default()
        ),
        Status::Loading(_) | Status::PartlyOutside => format!("{name} · {status}"),
        _ if map.is_beyond_tiles() && !draws_tiles(layer) => {
            format!("{name} ends at ±85°: {instead}")
        }
        Status::StartsAtZoom(_) => format!("{name} {status}: {instead}"),
        _ => name.into(),
    };
    let alike = statuses[1..].iter().filter(|(_, other)| urgency(other) == urgency(status)).count();
    if alike > 0 && urgency(status) < Urgency::Calm {
        text += &format!(" (+{alike} more)");
    }
    MapStatus { text, is_error: urgency(status) == Urgency::FetchError }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    FetchError,
    Loading,
    Calm,
}

fn urgency(status: &Status) -> Urgency {
    match status {
        Status::Failing { .. } | Status::LeftOut(_) => Urgency::FetchError,
        Status::Loading(_) => Urgency::Loading,
        _ => Urgency::Calm,
    }
}

/// Of a raster that has to be read through, for want of overviews.
fn megabytes_read(layer: &Layer) -> u64 {
    layer
        .tile_set()
        .and_then(|tiles| tiles.source.raster.as_ref())
        .map_or(0, |view| view.raster.bytes_read() / 10_000_000 * 10)
}

pub(super) fn failure(cause: &str, retry_at: Option<Instant>, now: Instant) -> String {
    let Some(retry_at) = retry_at else { return cause.into() };
    match retry_at.saturating_duration_since(now).as_secs_f64().ceil() {
        0.0 => format!("{cause}, trying again"),
        seconds @ ..120.0 => format!("{cause}, trying again in {seconds} s"),
        seconds => format!("{cause}, trying again in {} min", (seconds / 60.0).ceil()),
    }
}

/// By the files' names alone, since the rest of a URL may hold a key.
pub(super) fn opening(specs: &[String]) -> String {
    let mut names = Vec::new();
    for spec in specs {
        let path = spec.split('?').next().unwrap_or_default().trim_end_matches('/');
        names.push(clean(path.rsplit(['/', '@']).next().unwrap_or_default()));
    }
    format!("opening {}…", names.join(", "))
}

/// When the screen next changes by itself, which it only does while a countdown runs or a
/// raster is being read.
pub(crate) fn next_change(map: &MapState, now: Instant) -> Option<Instant> {
    let next_second = |layer: &Layer| {
        if layer
            .tile_set()
            .is_some_and(|tiles| tiles.source.raster.is_some() && tiles.progress().loading > 0)
        {
            return Some(now + PROGRESS_TICK);
        }
        let Status::Failing { retry_at: Some(retry_at), .. } = layer.status() else { return None };
        let left = retry_at.checked_duration_since(now)?;
        Some(retry_at - Duration::from_secs(left.as_secs()))
    };
    map.layers().shown().filter_map(|(_, layer)| next_second(layer)).min()
}
