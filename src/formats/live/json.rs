//! Reads a live line of JSON, which may be GeoJSON or any object that has a position somewhere in
//! it.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::lines::MAX_LINE_BYTES;
use super::report::Reports;
use crate::features::{Feature, Geometry};
use crate::formats::format::TableOptions;
use crate::formats::geojson::properties;
use crate::formats::geojson_geometry::{Object, crs_name};
use crate::formats::given_crs::GivenCrs;
use crate::formats::system::{OVERRIDE_ADVICE, system_from_code};
use crate::formats::{numbers, table, tracer};
use crate::notation;

const LATITUDES: [&str; 2] = ["lat", "latitude"];
const LONGITUDES: [&str; 4] = ["lon", "lng", "long", "longitude"];
/// How many levels of nested objects are searched and flattened. A deeper object becomes a single
/// attribute that holds its JSON text.
const MAX_OBJECT_DEPTH: usize = 3;
/// Meshtastic's `latitude_i` and `longitude_i` count ten-millionths of a degree.
const MESHTASTIC_UNITS_PER_DEGREE: f64 = 1e7;
const NO_POSITION: &str = "it has no position; give a geometry, or lat and lon";

type Members = Map<String, Value>;
/// `None` if the object has no position at all, and an error if it has an invalid one.
type FoundGeometry = Option<Result<Geometry, String>>;

/// Parses a line of JSON and adds a report for each object in it.
pub(super) fn read(
    text: &str,
    options: &TableOptions,
    crs: GivenCrs,
    reports: &mut Reports,
) -> Result<(), String> {
    // A collection that is written with one feature per line has a comma after each feature.
    let text = text.trim_end().trim_end_matches(',');
    let value = serde_json::from_str(text).or_else(|error| parse_python_dict(text).ok_or(error));
    let value = value.map_err(|error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        let cause = if error.is_eof() { "it ends too early" } else { cause };
        format!("the JSON cannot be read: {cause}")
    })?;
    add(&value, options, crs, reports)
}

/// Like `read`, for a value that has already been parsed.
pub(super) fn add(
    value: &Value,
    options: &TableOptions,
    crs: GivenCrs,
    reports: &mut Reports,
) -> Result<(), String> {
    Reader { options, crs }.add(value, reports)
}

/// Parses a dictionary as Python's `print` writes it, such as `{'lat': 1, 'ok': True}`.
fn parse_python_dict(text: &str) -> Option<Value> {
    if !text.starts_with("{'") {
        return None;
    }
    let json = text
        .replace('\'', "\"")
        .replace(": None", ": null")
        .replace(": True", ": true")
        .replace(": False", ": false");
    serde_json::from_str(&json).ok()
}

/// Collects a pretty-printed JSON object, such as jq writes, from its separate lines.
#[derive(Default)]
pub(super) struct MultilineJson(String);

/// A single line, or a pretty-printed object whose last line has arrived.
pub(super) struct ReadyText<'a> {
    pub text: Cow<'a, str>,
    /// Whether an unfinished object had to be discarded because this line does not belong to it.
    pub interrupts_object: bool,
}

impl MultilineJson {
    /// Takes the next line. Returns `None` while an object is still being collected.
    pub fn push_line<'a>(&mut self, line: &'a str) -> Option<ReadyText<'a>> {
        let is_collecting = !self.0.is_empty();
        if is_collecting && line.starts_with([' ', '\t']) && self.0.len() < MAX_LINE_BYTES {
            self.0 += line;
            return None;
        }
        let collected = std::mem::take(&mut self.0);
        if is_collecting && line == "}" {
            return Some(ReadyText { text: (collected + line).into(), interrupts_object: false });
        }
        if line == "{" {
            self.0 += line;
            // The new object is not ready to be read, but an unfinished one must be reported now.
            return is_collecting.then_some(ReadyText { text: "".into(), interrupts_object: true });
        }
        Some(ReadyText { text: line.into(), interrupts_object: is_collecting })
    }
}

struct Reader<'a> {
    options: &'a TableOptions,
    crs: GivenCrs<'a>,
}

impl Reader<'_> {
    /// Adds a report for an object, or for each object in an array or collection. The JSON parser's
    /// depth limit also bounds this recursion.
    fn add(&self, value: &Value, reports: &mut Reports) -> Result<(), String> {
        if let Value::Array(items) = value {
            // Every item is added even if an earlier one fails. The first error is returned.
            let mut outcome = Ok(());
            for item in items {
                outcome = outcome.and(self.add(item, reports));
            }
            return outcome;
        }
        let members = value.as_object().ok_or(NO_POSITION)?;
        let is_geojson = members.contains_key("features") || members.contains_key("geometry");
        let stated =
            if is_geojson && !self.crs.is_override { crs_name(&value["crs"]) } else { None };
        let stated = stated.map(|name| system_from_code(&name)).transpose();
        // As in a file, a member that names plain WGS84 leaves `--from` in force.
        match stated.map_err(|cause| format!("{cause}; {OVERRIDE_ADVICE}"))?.flatten() {
            Some(system) => {
                let crs = Some(&*system).into();
                Reader { options: self.options, crs }.add_object(value, members, reports)
            }
            None => self.add_object(value, members, reports),
        }
    }

    /// Adds the reports of an object whose CRS is settled. `members` are those of `value`.
    fn add_object(
        &self,
        value: &Value,
        members: &Members,
        reports: &mut Reports,
    ) -> Result<(), String> {
        if let Some(features @ Value::Array(_)) = members.get("features") {
            return self.add(features, reports);
        }
        let Some(geometry) = self.geometry(value, MAX_OBJECT_DEPTH) else {
            // Look for a list of objects, as in {"now": 1700000000, "aircraft": [{…}, {…}]}.
            let is_list = |member: &&Value| member.get(0).is_some_and(Value::is_object);
            return self.add(members.values().find(is_list).ok_or(NO_POSITION)?, reports);
        };
        let feature = if members.contains_key("geometry")
            && let Some(properties) = members.get("properties")
        {
            properties::feature(properties, &value["id"], geometry?)
        } else {
            let mut feature = Feature::new(geometry?);
            flatten(members, "", MAX_OBJECT_DEPTH, &mut feature);
            feature
        };
        reports.add_record(feature)
    }

    /// Finds the position in an object. It tries a GeoJSON geometry, a pair of coordinate members,
    /// nested objects, and finally a text member with a name such as `location`.
    fn geometry(&self, value: &Value, depth: usize) -> FoundGeometry {
        if depth == 0 {
            return None;
        }
        let members = value.as_object()?;
        let is_geojson = members.contains_key("type")
            && ["coordinates", "geometries"].iter().any(|key| members.contains_key(*key));
        match members.get("geometry") {
            Some(Value::Null) => return Some(Ok(no_geometry())),
            Some(Value::String(text)) => return Some(self.parse_text(text)),
            Some(geometry) => return self.geometry(geometry, depth),
            None if is_geojson => return Some(self.parse_geojson(value)),
            None => {}
        }
        let from_text_member = |(key, value): (&String, &Value)| {
            if !table::is_position_header(key) {
                return None;
            }
            // Text that is not a position, such as a town's name, is not an error.
            self.parse_text(value.as_str()?).ok().map(Ok)
        };
        self.coordinate_members(members)
            .or_else(|| members.values().find_map(|inner| self.geometry(inner, depth - 1)))
            .or_else(|| members.iter().find_map(from_text_member))
    }

    fn parse_geojson(&self, value: &Value) -> Result<Geometry, String> {
        let object = Object::deserialize(value)
            .map_err(|error| format!("this geometry is not GeoJSON: {error}"))?;
        Ok(Geometry::Collection(object.trace_strictly(self.crs)?.parts))
    }

    fn parse_text(&self, text: &str) -> Result<Geometry, String> {
        table::read_position(text, self.crs).map(|(geometry, _)| geometry)
    }

    /// Reads a position from an object's own members. It tries the columns that the user named or a
    /// usual pair such as `lat` and `lon`, then Meshtastic's pair, and then any other notation.
    fn coordinate_members(&self, members: &Members) -> FoundGeometry {
        let has_lat_column_flag = self.options.lat_column.is_some();
        let projected_pair = if self.crs.system.is_some() {
            self.find_pair(members, &["y", "northing"], &["x", "easting"])
        } else {
            None
        };
        let pair = projected_pair.or_else(|| self.find_pair(members, &LATITUDES, &LONGITUDES));
        if let Some((north, east)) = pair {
            if north.is_null() && east.is_null() {
                return Some(Ok(no_geometry()));
            }
            if let (Some(y), Some(x)) = (number(north), number(east)) {
                // Members called `lat` and `lon` are degrees even with a projected `--from`, unless
                // `--lat-column` names them. `--override-crs` applies to any members.
                let may_be_projected =
                    projected_pair.is_some() || has_lat_column_flag || self.crs.is_override;
                let position = match self.crs.system {
                    Some(system) if may_be_projected || system.is_geographic() => {
                        tracer::unproject(system, [x, y]).map_err(String::from)
                    }
                    _ => numbers::position(y, x).map_err(String::from),
                };
                return Some(position.map(Geometry::Point));
            }
        }
        if has_lat_column_flag {
            // The user has said where the position is, so no other members are tried.
            return None;
        }
        if let Some((north, east)) = self.find_pair(members, &["latitude_i"], &["longitude_i"]) {
            return meshtastic_position(north, east);
        }
        position_in_other_notation(members)
    }

    /// Finds the north and east members, in that order. `--lat-column` and `--lon-column` each
    /// replace the default names of their axis.
    fn find_pair<'v>(
        &self,
        members: &'v Members,
        north_names: &[&str],
        east_names: &[&str],
    ) -> Option<(&'v Value, &'v Value)> {
        let north = find_member(members, self.options.lat_column.as_deref(), north_names);
        let east = find_member(members, self.options.lon_column.as_deref(), east_names);
        north.zip(east)
    }
}

/// Finds the member with the `chosen` name or, if none was chosen, with one of `default_names`.
fn find_member<'v>(
    members: &'v Members,
    chosen: Option<&str>,
    default_names: &[&str],
) -> Option<&'v Value> {
    let is_match = |key: &str| match chosen {
        Some(name) => key.eq_ignore_ascii_case(name),
        None => default_names.iter().any(|name| key.eq_ignore_ascii_case(name)),
    };
    members.iter().find(|(key, _)| is_match(key)).map(|(_, value)| value)
}

/// Reads a JSON number, or a string that holds a number.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

/// Members that are not numbers count as no position rather than as an error.
fn meshtastic_position(north: &Value, east: &Value) -> FoundGeometry {
    let lat = number(north)? / MESHTASTIC_UNITS_PER_DEGREE;
    let lon = number(east)? / MESHTASTIC_UNITS_PER_DEGREE;
    Some(numbers::position(lat, lon).map(Geometry::Point).map_err(String::from))
}

/// Leaves the members to the notation reader. A reading that it has a doubt about is an error.
fn position_in_other_notation(members: &Members) -> FoundGeometry {
    let readings = match notation::read_members(members) {
        None => return None,
        Some(Err(error)) => return Some(Err(error.to_string())),
        Some(Ok(readings)) => readings,
    };
    match readings.doubt {
        Some(doubt) => Some(Err(doubt)),
        None => Some(Ok(Geometry::Point(readings.best.position))),
    }
}

/// The geometry of an object whose position is null, which removes its feature from the map.
fn no_geometry() -> Geometry {
    Geometry::Collection(Vec::new())
}

/// Adds the members as attributes. The member `id` of a nested `vehicle` becomes `vehicle.id`.
fn flatten(members: &Members, prefix: &str, depth: usize, feature: &mut Feature) {
    let is_geometry = |key: &str| ["geometry", "coordinates", "geometries"].contains(&key);
    for (key, value) in members.iter().filter(|(key, _)| !is_geometry(key)) {
        match value {
            Value::Object(inner) if depth > 1 => {
                flatten(inner, &format!("{prefix}{key}."), depth - 1, feature);
            }
            _ if prefix.is_empty() => feature.push_attribute(key, properties::typed(value)),
            _ => feature.push_attribute(&format!("{prefix}{key}"), properties::typed(value)),
        }
    }
}
