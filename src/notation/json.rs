//! Finds positions at any depth in JSON: GeoJSON points, and objects with keys for a latitude and a
//! longitude.

use serde_json::{Deserializer, Map, Value};

use super::degrees::{Axis, Order, read_angle};
use super::error::RecordError;
use super::labelled::axis_named;
use super::normalize::number;
use super::{Attempt, ReadError, Readings};
use crate::coords::{Bounds, WorldPoint};

/// The positions in a document, valid or not, in the order they were found.
type Found = Vec<Result<Readings, ReadError>>;

/// Reads JSON that is the whole text or is part of a log line.
pub(super) fn read(text: &str) -> Attempt {
    let mut found = Found::new();
    search(&parse_embedded(text)?, &mut found);
    Readings::first_of(found)
}

/// The x and y of each GeoJSON or Esri point, for a text that states their coordinate system.
pub(super) fn points(text: &str) -> Vec<WorldPoint> {
    let root = parse_embedded(text);
    let mut points = Vec::new();
    let mut pending: Vec<&Value> = root.iter().collect();
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(items) => pending.extend(items.iter().rev()),
            Value::Object(object) => {
                if let Some(point) = x_and_y(object) {
                    points.push(point);
                } else {
                    let parts = object.iter().rev().filter(|(key, _)| *key != "properties");
                    pending.extend(parts.map(|(_, value)| value));
                }
            }
            _ => {}
        }
    }
    points
}

/// The point of a geometry's `coordinates`, or of members such as `x` and `y`.
fn x_and_y(object: &Map<String, Value>) -> Option<WorldPoint> {
    let by_keys = |x, y| member(object, x).zip(member(object, y));
    let is_geometry = member(object, "type").is_some();
    let listed = match member(object, "coordinates") {
        Some(list) if is_geometry => list.get(0).zip(list.get(1)),
        _ => None,
    };
    let (x, y) = listed.or_else(|| by_keys("x", "y")).or_else(|| by_keys("easting", "northing"))?;
    Some(WorldPoint::new(scalar(x)?, scalar(y)?))
}

/// Parses the first JSON object in the text, or an array of objects that starts the text.
fn parse_embedded(text: &str) -> Option<Value> {
    let start = text.find('{')?;
    let json = &text[if text.starts_with("[{") { 0 } else { start }..];
    let parse = |json: &str| Deserializer::from_str(json).into_iter::<Value>().next()?.ok();
    // Python prints its dictionaries with single quotes, and shapely its points as tuples.
    let from_python = || json.replace('\'', "\"").replace('(', "[").replace(')', "]");
    parse(json).or_else(|| parse(&from_python()))
}

/// Collects the positions in `value`. The JSON parser limits nesting, which bounds this recursion.
fn search(value: &Value, found: &mut Found) {
    match value {
        Value::Array(items) => {
            for item in items {
                search(item, found);
            }
        }
        Value::Object(object) => {
            if let Some(result) = read_geometry(object).or_else(|| read_members(object)) {
                found.push(result.map(|readings| with_zoom_and_bbox(readings, object)));
            }
            // A feature's geometry comes before any position in its properties.
            if let Some(value) = object.get("geometry") {
                search(value, found);
            }
            for (key, value) in object {
                if key != "geometry" {
                    search(value, found);
                }
            }
        }
        _ => {}
    }
}

/// Reads the object as a GeoJSON geometry. Any geometry other than a point is an error.
fn read_geometry(object: &Map<String, Value>) -> Attempt {
    let is_point = member(object, "type")?.as_str()?.eq_ignore_ascii_case("point");
    let coordinates = member(object, "coordinates")?.as_array()?;
    if !is_point {
        return Some(Err(ReadError::new(RecordError::Shape { format: "GeoJSON", point: "Point" })));
    }
    Some(match coordinates.iter().map(scalar).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[lon, lat, ..]) => Order::LongitudeFirst.read([lon, lat], "GeoJSON"),
        _ => Err(ReadError::new(RecordError::GeoJsonNumbers)),
    })
}

/// Reads an object that has members for both axes, such as `{"lat": 48.858, "lng": 2.34}`.
fn read_members(object: &Map<String, Value>) -> Attempt {
    let coordinate = |axis| {
        object.iter().find_map(|(key, value)| {
            // Google's location history counts in ten-millionths of a degree.
            let (key, unit) = key.strip_suffix("E7").map_or((&**key, 1.0), |key| (key, 1e7));
            if axis_named(key)? != axis {
                return None;
            }
            match scalar(value) {
                Some(number) => Some(Ok(number / unit)),
                None => Some(read_angle(value.as_str()?, axis)),
            }
        })
    };
    let lat = coordinate(Axis::Latitude)?;
    let lon = coordinate(Axis::Longitude)?;
    Some(lat.and_then(|lat| Order::LatitudeFirst.read([lat, lon?], "JSON")))
}

/// Adds the object's `zoom` and `bbox` members to the readings.
fn with_zoom_and_bbox(mut readings: Readings, object: &Map<String, Value>) -> Readings {
    let edges = member(object, "bbox").and_then(Value::as_array);
    let edges = edges.and_then(|edges| edges.iter().map(scalar).collect::<Option<Vec<_>>>());
    readings.best.extent = edges.and_then(|edges| Bounds::from_edges(edges.try_into().ok()?));
    readings.at_zoom(member(object, "zoom").and_then(scalar))
}

/// The member with this name, in any case.
fn member<'a>(object: &'a Map<String, Value>, name: &str) -> Option<&'a Value> {
    object.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

/// A JSON number, or a string that holds a number.
fn scalar(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| number(value.as_str()?))
}
