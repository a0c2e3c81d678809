//! Reads a live line of JSON, which may be GeoJSON or any object that has a position somewhere in
//! it.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::lines::MAX_LINE_BYTES;
use super::report::Reports;
use crate::coords::System;
use crate::features::{Feature, Geometry};
use crate::formats::format::TableOptions;
use crate::formats::geojson::properties;
use crate::formats::geojson_geometry::Object;
use crate::formats::{numbers, table, tracer};
use crate::notation;

const LATITUDES: [&str; 2] = ["lat", "latitude"];
const LONGITUDES: [&str; 4] = ["lon", "lng", "long", "longitude"];
/// How many levels of nested objects are searched and flattened. A deeper object becomes a single
/// attribute that holds its JSON text.
const MAX_OBJECT_DEPTH: usize = 3;
const NO_POSITION: &str = "it has no position; give a geometry, or lat and lon";

type Members = Map<String, Value>;
/// `None` if the object has no position at all, and an error if it has an invalid one.
type FoundGeometry = Option<Result<Geometry, String>>;

/// Parses a line of JSON and adds a report for each object in it.
pub(super) fn read(
    text: &str,
    options: &TableOptions,
    system: Option<&System>,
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
    add(&value, options, system, reports)
}

/// Like `read`, for a value that has already been parsed.
pub(super) fn add(
    value: &Value,
    options: &TableOptions,
    system: Option<&System>,
    reports: &mut Reports,
) -> Result<(), String> {
    Reader { options, system }.add(value, reports)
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

impl MultilineJson {
    /// Takes the next line. Returns `None` while an object is still being collected. Otherwise
    /// returns the text to read, and whether this line interrupted an unfinished object.
    pub fn push_line<'a>(&mut self, line: &'a str) -> Option<(Cow<'a, str>, bool)> {
        let is_collecting = !self.0.is_empty();
        if is_collecting && line.starts_with([' ', '\t']) && self.0.len() < MAX_LINE_BYTES {
            self.0 += line;
            return None;
        }
        let collected = std::mem::take(&mut self.0);
        match line {
            "}" if is_collecting => Some(((collected + line).into(), false)),
            "{" => {
                self.0 += line;
                is_collecting.then_some(("".into(), true))
            }
            _ => Some((line.into(), is_collecting)),
        }
    }
}

struct Reader<'a> {
    options: &'a TableOptions,
    system: Option<&'a System>,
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
        let object = Object::deserialize(value).map_err(|_| "this geometry is not GeoJSON")?;
        Ok(Geometry::Collection(object.trace_strictly(self.system)?.parts))
    }

    fn parse_text(&self, text: &str) -> Result<Geometry, String> {
        table::read_position(text, self.system).map(|(geometry, _)| geometry)
    }

    /// Reads a position from a pair of members, such as `lat` and `lon` or the ones that the user
    /// named.
    fn coordinate_members(&self, members: &Members) -> FoundGeometry {
        let member = |chosen: &Option<String>, default_names: &[&str]| {
            let is_match = |key: &str| match chosen {
                Some(name) => key.eq_ignore_ascii_case(name),
                None => default_names.iter().any(|name| key.eq_ignore_ascii_case(name)),
            };
            members.iter().find(|(key, _)| is_match(key)).map(|(_, value)| value)
        };
        let pair = |north, east| {
            member(&self.options.lat_column, north).zip(member(&self.options.lon_column, east))
        };
        let has_column_flags = self.options.lat_column.is_some();
        let projected = self.system.and_then(|_| pair(&["y", "northing"], &["x", "easting"]));
        // A projected `--from` does not apply to members that are called `lat` and `lon`.
        let system = self
            .system
            .filter(|system| projected.is_some() || has_column_flags || system.is_geographic());
        let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
        let position = match projected.or_else(|| pair(&LATITUDES, &LONGITUDES)) {
            Some((Value::Null, Value::Null)) => return Some(Ok(no_geometry())),
            Some((north, east)) if let Some((y, x)) = number(north).zip(number(east)) => {
                match system {
                    Some(system) => tracer::unproject(system, [x, y]),
                    None => numbers::position(y, x),
                }
            }
            _ if has_column_flags => return None,
            // Meshtastic gives integers in ten-millionths of a degree.
            _ if let Some((north, east)) = pair(&["latitude_i"], &["longitude_i"]) => {
                numbers::position(number(north)? / 1e7, number(east)? / 1e7)
            }
            _ => match notation::read_members(members)? {
                Ok(readings) => readings.doubt.map_or(Ok(readings.best.position), Err),
                Err(error) => Err(error.to_string()),
            },
        };
        Some(position.map(Geometry::Point))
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
