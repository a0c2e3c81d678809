//! Positions in JSON, at any depth: GeoJSON points and objects with latitude and longitude keys.

use serde_json::{Deserializer, Map, Value};

use super::degrees::{Axis, Order, read_angle};
use super::labelled::axis_named;
use super::tidy::number;
use super::{Attempt, ReadError, Readings};
use crate::coords::{Bounds, WorldPoint};

type Found = Vec<Result<Readings, ReadError>>;

/// JSON that is the whole text, or follows the start of a log line.
pub(super) fn read(text: &str) -> Attempt {
    let mut found = Found::new();
    search(&parsed(text)?, &mut found);
    Readings::first_of(found)
}

/// The x and y of each GeoJSON or Esri point, for a text that states their system.
pub(super) fn points(text: &str) -> Vec<WorldPoint> {
    let root = parsed(text);
    let mut points = Vec::new();
    let mut pending: Vec<&Value> = root.iter().collect();
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(items) => pending.extend(items.iter().rev()),
            Value::Object(object) => {
                if let Some(point) = x_and_y(object) {
                    points.push(point)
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

fn x_and_y(object: &Map<String, Value>) -> Option<WorldPoint> {
    let named = |x, y| member(object, x).zip(member(object, y));
    let listed = member(object, "coordinates").and_then(|list| list.get(0).zip(list.get(1)));
    let is_geometry = member(object, "type").is_some();
    let (x, y) = (listed.filter(|_| is_geometry))
        .or_else(|| named("x", "y"))
        .or_else(|| named("easting", "northing"))?;
    Some(WorldPoint::new(scalar(x)?, scalar(y)?))
}

fn parsed(text: &str) -> Option<Value> {
    let start = text.find('{')?;
    let json = &text[if text.starts_with("[{") { 0 } else { start }..];
    let parse = |json: &str| Deserializer::from_str(json).into_iter::<Value>().next()?.ok();
    // Python prints its dictionaries with single quotes, and shapely its points as tuples.
    let from_python = || json.replace('\'', "\"").replace('(', "[").replace(')', "]");
    parse(json).or_else(|| parse(&from_python()))
}

/// The parser limits the depth, and with it this recursion.
fn search(value: &Value, found: &mut Found) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| search(item, found)),
        Value::Object(object) => {
            found.extend(
                geometry(object).or_else(|| keyed(object)).map(|r| r.map(|r| framed(r, object))),
            );
            // A feature's geometry outranks whatever its properties hold.
            object.get("geometry").into_iter().for_each(|value| search(value, found));
            let others = object.iter().filter(|(key, _)| *key != "geometry");
            others.for_each(|(_, value)| search(value, found));
        }
        _ => {}
    }
}

fn geometry(object: &Map<String, Value>) -> Attempt {
    let is_point = member(object, "type")?.as_str()?.eq_ignore_ascii_case("point");
    let coordinates = member(object, "coordinates")?.as_array()?;
    if !is_point {
        return Some(Err(ReadError::new(
            "this GeoJSON is a shape and not one position; give a Point",
        )));
    }
    Some(match coordinates.iter().map(scalar).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[lon, lat, ..]) => Order::LongitudeFirst.read([lon, lat], "GeoJSON"),
        _ => Err(ReadError::new("a GeoJSON point needs two numbers; write [lon, lat]")),
    })
}

pub(crate) fn keyed(object: &Map<String, Value>) -> Attempt {
    let coordinate = |axis| {
        object.iter().find_map(|(key, value)| {
            // Google's location history counts in ten-millionths of a degree.
            let (key, unit) = key.strip_suffix("E7").map_or((&**key, 1.0), |key| (key, 1e7));
            (axis_named(key)? == axis).then_some(())?;
            scalar(value)
                .map(|value| Ok(value / unit))
                .or_else(|| Some(read_angle(value.as_str()?, axis)))
        })
    };
    let lat = coordinate(Axis::Latitude)?;
    let lon = coordinate(Axis::Longitude)?;
    Some(lat.and_then(|lat| Order::LatitudeFirst.read([lat, lon?], "JSON")))
}

/// With the zoom and the box that stand beside the position.
fn framed(mut readings: Readings, object: &Map<String, Value>) -> Readings {
    let edges = member(object, "bbox").and_then(Value::as_array);
    let edges = edges.and_then(|edges| edges.iter().map(scalar).collect::<Option<Vec<_>>>());
    readings.best.extent = edges.and_then(|edges| Bounds::from_edges(edges.try_into().ok()?));
    readings.at_zoom(member(object, "zoom").and_then(scalar))
}

fn member<'a>(object: &'a Map<String, Value>, name: &str) -> Option<&'a Value> {
    object.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

fn scalar(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| number(value.as_str()?))
}
