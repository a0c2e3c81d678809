//! Parses points in well-known text (WKT), such as `POINT(2.34 48.858)`, anywhere in a text.

use super::degrees::Order;
use super::error::RecordError;
use super::normalize::numbers;
use super::{Attempt, ReadError, Readings};
use crate::coords::WorldPoint;

pub(super) fn read(text: &str) -> Attempt {
    let text = text.to_ascii_lowercase();
    let is_shape = |keyword: &str| {
        text.match_indices(keyword).any(|(start, _)| body(&text[start + keyword.len()..]).is_some())
    };
    if ["linestring", "polygon", "multipoint"].into_iter().any(is_shape) {
        return Some(Err(ReadError::new(RecordError::Shape { format: "WKT", point: "POINT" })));
    }
    Readings::first_of(bodies(&text).map(point).collect())
}

/// The x and y of each point, for a text that states their coordinate system.
pub(super) fn points(text: &str) -> Vec<WorldPoint> {
    let text = text.to_ascii_lowercase();
    if text.contains("multipoint") {
        return Vec::new();
    }
    bodies(&text).filter_map(|body| x_and_y(body).ok()).collect()
}

/// The last argument of SQL's `ST_GeomFromText('POINT(x y)', 27700)` or `ST_SetSRID(…, 27700)`.
/// A number below 2000 is too small to be the EPSG code of a coordinate system.
pub(super) fn srid_argument(text: &str) -> Option<u32> {
    let text = text.to_ascii_lowercase();
    let (_, after) = text.split_once("point")?.1.split_once(')')?;
    let argument = after.trim_start_matches(['\'', '"', ' ']).strip_prefix(',')?.split_once(')')?.0;
    argument.trim().parse().ok().filter(|&code| code >= 2000)
}

/// The text inside the brackets of each `point(…)` in a lower-case text.
fn bodies(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices("point").filter_map(|(start, keyword)| body(&text[start + keyword.len()..]))
}

/// The numbers in the brackets after a keyword, or an empty string for `EMPTY`. Returns `None` if
/// the keyword is just a word.
fn body(after_keyword: &str) -> Option<&str> {
    let rest = after_keyword.trim_start_matches([' ', 'z', 'm']);
    if rest == "empty" {
        return Some("");
    }
    let inside = rest.strip_prefix('(')?.trim_start_matches(['(', '[', ' ']);
    let is_numeric = |c: char| c.is_ascii_digit() || "+-.e ,".contains(c);
    let (inside, after) = inside.split_at(inside.find(|c| !is_numeric(c)).unwrap_or(inside.len()));
    // A single whole number is not enough: "Sandy Point (2)" is a name.
    let has_coordinates = inside.trim().contains([' ', ',']) || inside.contains('.');
    (has_coordinates && (after.is_empty() || after.starts_with([')', ']']))).then_some(inside)
}

fn x_and_y(body: &str) -> Result<WorldPoint, ReadError> {
    match numbers(body.split([' ', ',']).filter(|part| !part.is_empty())).as_deref() {
        Some([]) => Err(ReadError::new(RecordError::EmptyWkt)),
        Some(&[x, y] | &[x, y, _] | &[x, y, _, _]) => Ok(WorldPoint::new(x, y)),
        _ => Err(ReadError::new(RecordError::WktNumbers)),
    }
}

fn point(body: &str) -> Result<Readings, ReadError> {
    let point = x_and_y(body)?;
    // WKT has no comma inside a point, so this is a program's `Point(a, b)`, in either order.
    if body.contains(',') {
        Order::Either.read(point.to_array(), "decimal degrees")
    } else {
        without_srid(point, "WKT")
    }
}

/// Reads a point that has no SRID as longitude and latitude. Projected coordinates are an error,
/// because their system is unknown.
pub(super) fn without_srid(point: WorldPoint, notation: &str) -> Result<Readings, ReadError> {
    if point.x.abs() > 360.0 && point.y.abs() > 360.0 {
        return Err(ReadError::new(RecordError::PointNotInDegrees));
    }
    Order::LongitudeFirst.read(point.to_array(), notation)
}
