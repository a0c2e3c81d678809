//! A line of JSON: GeoJSON, or any object with a position.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::lines::LONGEST_LINE;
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
/// Objects that lie deeper are one attribute, as their text.
const DEEPEST: usize = 3;
const NO_POSITION: &str = "it has no position; give a geometry, or lat and lon";

type Members = Map<String, Value>;
/// `None` if the object does not speak of a position at all.
type Found = Option<Result<Geometry, String>>;

pub(super) fn read(
    text: &str,
    options: &TableOptions,
    system: Option<&System>,
    reports: &mut Reports,
) -> Result<(), String> {
    // The lines of a collection that has one feature on each end in commas.
    let text = text.trim_end().trim_end_matches(',');
    let value = serde_json::from_str(text).or_else(|error| of_python(text).ok_or(error));
    let value = value.map_err(|error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        let cause = if error.is_eof() { "it ends too early" } else { cause };
        format!("the JSON cannot be read: {cause}")
    })?;
    add(&value, options, system, reports)
}

pub(super) fn add(
    value: &Value,
    options: &TableOptions,
    system: Option<&System>,
    reports: &mut Reports,
) -> Result<(), String> {
    Reader { options, system }.add(value, reports)
}

/// A dictionary as `print` writes it.
fn of_python(text: &str) -> Option<Value> {
    let spellings =
        [("'", "\""), (": None", ": null"), (": True", ": true"), (": False", ": false")];
    let respelled = |text: String, (python, json)| text.replace::<&str>(python, json);
    serde_json::from_str(
        &spellings.into_iter().fold(text.strip_prefix("{'").and(Some(text))?.into(), respelled),
    )
    .ok()
}

/// An object on several lines, as jq prints it.
#[derive(Default)]
pub(super) struct Indented(String);

impl Indented {
    /// `None` for a line within one. Otherwise the text to read, and whether it cut one short.
    pub fn gather<'a>(&mut self, line: &'a str) -> Option<(Cow<'a, str>, bool)> {
        let is_begun = !self.0.is_empty();
        if is_begun && line.starts_with([' ', '\t']) && self.0.len() < LONGEST_LINE {
            self.0 += line;
            return None;
        }
        let begun = std::mem::take(&mut self.0);
        match line {
            "}" if is_begun => Some(((begun + line).into(), false)),
            "{" => {
                self.0 += line;
                is_begun.then_some(("".into(), true))
            }
            _ => Some((line.into(), is_begun)),
        }
    }
}

struct Reader<'a> {
    options: &'a TableOptions,
    system: Option<&'a System>,
}

impl Reader<'_> {
    /// The parser limits the depth, and with it this recursion.
    fn add(&self, value: &Value, reports: &mut Reports) -> Result<(), String> {
        if let Value::Array(items) = value {
            return items.iter().map(|item| self.add(item, reports)).fold(Ok(()), Result::and);
        }
        let members = value.as_object().ok_or(NO_POSITION)?;
        if let Some(features) = members.get("features").filter(|it| it.is_array()) {
            return self.add(features, reports);
        }
        let Some(geometry) = self.geometry(value, DEEPEST) else {
            // As in {"now": 1700000000, "aircraft": [{…}, {…}]}.
            let is_list = |it: &&Value| it.get(0).is_some_and(Value::is_object);
            return self.add(members.values().find(is_list).ok_or(NO_POSITION)?, reports);
        };
        let feature = if let Some(own) =
            members.get("properties").filter(|_| members.contains_key("geometry"))
        {
            properties::feature(own, &value["id"], geometry?)
        } else {
            let mut feature = Feature::new(geometry?);
            flatten(members, "", DEEPEST, &mut feature);
            feature
        };
        reports.add_record(feature)
    }

    fn geometry(&self, value: &Value, depth: usize) -> Found {
        let members = value.as_object().filter(|_| depth > 0)?;
        let is_geojson = members.contains_key("type")
            && ["coordinates", "geometries"].iter().any(|key| members.contains_key(*key));
        match members.get("geometry") {
            Some(Value::Null) => return Some(Ok(nothing())),
            Some(Value::String(text)) => return Some(self.in_text(text)),
            Some(geometry) => return self.geometry(geometry, depth),
            None if is_geojson => return Some(self.traced(value)),
            None => {}
        }
        let in_text = |(key, value): (&String, &Value)| {
            self.in_text(value.as_str().filter(|_| table::names_a_position(key))?).ok().map(Ok)
        };
        self.keyed(members)
            .or_else(|| members.values().find_map(|inner| self.geometry(inner, depth - 1)))
            .or_else(|| members.iter().find_map(in_text))
    }

    fn traced(&self, value: &Value) -> Result<Geometry, String> {
        let object = Object::deserialize(value).map_err(|_| "this geometry is not GeoJSON")?;
        Ok(Geometry::Collection(object.traced_whole(self.system)?.parts))
    }

    fn in_text(&self, text: &str) -> Result<Geometry, String> {
        table::read_position(text, self.system).map(|(geometry, _)| geometry)
    }

    fn keyed(&self, members: &Members) -> Found {
        let member = |chosen: &Option<String>, usual: &[&str]| {
            let is_meant = |key: &str| match chosen {
                Some(name) => key.eq_ignore_ascii_case(name),
                None => usual.iter().any(|name| key.eq_ignore_ascii_case(name)),
            };
            members.iter().find(|(key, _)| is_meant(key)).map(|(_, value)| value)
        };
        let pair = |north, east| {
            member(&self.options.lat_column, north).zip(member(&self.options.lon_column, east))
        };
        let is_chosen = self.options.lat_column.is_some();
        let projected = self.system.and_then(|_| pair(&["y", "northing"], &["x", "easting"]));
        let system =
            self.system.filter(|it| projected.is_some() || is_chosen || it.is_geographic());
        let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
        let position = match projected.or_else(|| pair(&LATITUDES, &LONGITUDES)) {
            Some((Value::Null, Value::Null)) => return Some(Ok(nothing())),
            Some((north, east)) if let Some((y, x)) = number(north).zip(number(east)) => {
                match system {
                    Some(system) => tracer::unproject(system, [x, y]),
                    None => numbers::position(y, x),
                }
            }
            _ if is_chosen => return None,
            // Meshtastic counts in ten-millionths of a degree.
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

fn nothing() -> Geometry {
    Geometry::Collection(Vec::new())
}

/// The member `id` of the member `vehicle` becomes the attribute `vehicle.id`.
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
