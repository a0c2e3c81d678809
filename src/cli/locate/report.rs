//! Writes what `locate` found, as a listing or as JSON.

use std::time::SystemTime;

use serde_json::{Map, Value, json};

use crate::cli::values;
use crate::coords::{Bounds, CoordError, Crs, WorldPoint};
use crate::notation::Notation;
use crate::places::{self, Answer, Kind, Location, RegionDoubt};
use crate::text::number::{fixed, grouped};
use crate::text::{shortened, table};

/// World coordinates in the `web` CRS are pixels at a zoom level. This level is used for a place
/// that has no zoom of its own.
const WEB_ZOOM: f64 = 16.0;
/// A long PROJ string is shortened to this width, so that it does not widen the column of labels.
const MAX_CRS_LABEL_WIDTH: usize = 16;

/// The place's coordinates in the CRS of `--crs`.
pub(super) struct WorldPosition {
    code: String,
    point: WorldPoint,
    unit: String,
    is_in_angles: bool,
    is_approximate: bool,
    /// Why the coordinates are approximate, or which grid file would improve them.
    pub remark: Option<String>,
}

impl WorldPosition {
    /// `text` is what the user asked for.
    pub fn new(crs: &Crs, place: &Location, text: &str) -> Result<Self, CoordError> {
        let position = place.position;
        let projection = crs.projection(position, place.zoom.unwrap_or(WEB_ZOOM));
        let code = projection.to_string();
        // Where two datum shifts meet, projecting a position does not give back the x and y that it
        // came from. The user's own numbers are shown then.
        let is_source = |&point: &WorldPoint| projection.position_of(point) == Some(position);
        let typed = values::point(text).ok().filter(is_source);
        let point = typed.or_else(|| projection.project(position));
        let system = crs.fixed_system();
        let misfit = typed.and(system).and_then(|system| system.misfit(Bounds::of_point(position)));
        Ok(Self {
            point: point.ok_or_else(|| CoordError::OutsideDomain(code.clone()))?,
            code,
            unit: projection.unit().into(),
            is_in_angles: system.is_some_and(|system| system.is_geographic()),
            is_approximate: projection.caveat(position).is_some(),
            remark: misfit.or_else(|| system?.remark(position)),
        })
    }
}

/// Builds the object that `--json` prints.
pub(super) fn to_json(place: &Answer, world: Option<WorldPosition>) -> Value {
    let summary = |location: &Location| {
        let position = location.position;
        json!({
            "lat": position.lat(),
            "lon": position.lon(),
            "read_as": location.read_as,
            "name": location.name,
            "kind": location.kind.name(),
        })
    };
    let position = place.best.position;
    let mut object = summary(&place.best);
    let whereabouts = places::whereabouts_of(&place.best);
    let zone = places::time_zone_at(position);
    let notations: Map<_, _> = Notation::ALL
        .iter()
        .map(|notation| (notation.name().into(), notation.write(position).into()))
        .collect();
    object["name"] = place.best.name.clone().unwrap_or_else(|| whereabouts.to_string()).into();
    object["country"] = whereabouts.country.as_ref().map(|country| country.code.to_string()).into();
    object["region"] = whereabouts.region.into();
    object["timezone"] = zone.name().into();
    let time = zone.local_time(SystemTime::now());
    object["utc_offset"] = time.utc_offset().into();
    object["local_time"] = time.timestamp().into();
    object["near"] = whereabouts.to_string().into();
    object["exact"] = place.doubt.is_none().into();
    if let Some(neighbour) = whereabouts.neighbour {
        object["border"] = neighbour.code.into();
    }
    match whereabouts.region_doubt {
        Some(RegionDoubt::Neighbour(name)) => object["region_border"] = name.into(),
        Some(RegionDoubt::Estimated) => object["region_estimated"] = true.into(),
        None => {}
    }
    if let Some(name) = zone.neighbour() {
        object["timezone_alternative"] = name.into();
    }
    if let Some(population) = place.best.population {
        object["population"] = population.into();
    }
    if let Some(metres) = place.best.height_m {
        object["height_m"] = metres.into();
    }
    object["zoom"] = place.best.zoom.into();
    object["alternatives"] = place.alternatives.iter().map(summary).collect();
    object["notations"] = notations.into();
    if let Some(WorldPosition { code, point, unit, is_approximate, .. }) = world {
        object["crs"] = code.into();
        object["world"] = json!({ "x": point.x, "y": point.y });
        object["unit"] = unit.into();
        object["approximate"] = is_approximate.into();
    }
    object
}

/// Formats the default output: a description of the place, then one row for each notation.
pub(super) fn listing(best: &Location, world: Option<WorldPosition>) -> String {
    let whereabouts = places::whereabouts_of(best);
    let zone = places::time_zone_at(best.position);
    let near = whereabouts.to_string();
    let mut rows = Vec::new();
    if let Some(name) = &best.name
        && *name != near
    {
        rows.push(["place".into(), name.clone()]);
    }
    rows.push(["where".into(), near]);
    // The state that happens to hold the middle of a country says nothing about the country.
    if let Some(region) = whereabouts.region
        && !matches!(best.kind, Kind::Country | Kind::Continent)
    {
        rows.push(["region".into(), region.into()]);
    }
    if let Some(country) = whereabouts.country {
        rows.push(["country".into(), country.to_string()]);
    }
    rows.push(["time zone".into(), zone.name().into()]);
    rows.push(["local time".into(), zone.local_time(SystemTime::now()).to_string()]);
    // A doubt about the country already covers its time zone.
    let zone_note = if whereabouts.neighbour.is_some() { None } else { zone.note() };
    for note in whereabouts.border_note().into_iter().chain(zone_note) {
        rows.push(["border".into(), note]);
    }
    if let Some(population) = best.population {
        rows.push(["population".into(), grouped(population.into())]);
    }
    if let Some(height) = best.height() {
        rows.push(["height".into(), height]);
    }
    rows.push(["read as".into(), best.read_as.clone()]);
    rows.push([String::new(), String::new()]);
    if let Some(WorldPosition { code, point, unit, is_in_angles, is_approximate, .. }) = world {
        // Eight decimals of a degree and three of a metre are both about a millimetre.
        let decimals = if is_in_angles { 8 } else { 3 };
        let [x, y] = point.to_array().map(|value| fixed(value, decimals));
        let suffix = if is_approximate { " (approximate)" } else { "" };
        rows.push([shortened(&code, MAX_CRS_LABEL_WIDTH), format!("{x}, {y} {unit}{suffix}")]);
    }
    rows.extend(
        Notation::ALL.map(|notation| [notation.name().into(), notation.write(best.position)]),
    );
    table(&rows)
}
