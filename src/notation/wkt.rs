//! Well-known text: `POINT(lon lat)`, with or without an `SRID=…;` before it.

use super::degrees::{Order, from_web_metres};
use super::tidy::numbers;
use super::{Attempt, ReadError, Reading, Readings};

pub(super) fn read(text: &str) -> Attempt {
    let text = text.to_ascii_lowercase();
    let is_shape = |keyword: &str| {
        text.match_indices(keyword).any(|(at, _)| body(&text[at + keyword.len()..]).is_some())
    };
    if ["linestring", "polygon", "multipoint"].into_iter().any(is_shape) {
        return Some(Err(ReadError::new("this WKT is a shape and not one position; give a POINT")));
    }
    let points = text.match_indices("point").filter_map(|(at, keyword)| {
        Some(point(srid(&text[..at]), body(&text[at + keyword.len()..])?))
    });
    Readings::first_of(points.collect())
}

/// What stands in the brackets after a keyword; nothing for `EMPTY`.
fn body(after_keyword: &str) -> Option<&str> {
    let rest = after_keyword.trim_start_matches([' ', 'z', 'm']);
    if rest == "empty" {
        return Some("");
    }
    let inside = rest.strip_prefix('(')?.trim_start_matches(['(', '[', ' ']);
    let is_numeric = |c: char| c.is_ascii_digit() || "+-.e ,".contains(c);
    let (inside, after) = inside.split_at(inside.find(|c| !is_numeric(c)).unwrap_or(inside.len()));
    // "Sandy Point (2)" is a name.
    let several = inside.trim().contains([' ', ',']) || inside.contains('.');
    (several && (after.is_empty() || after.starts_with([')', ']']))).then_some(inside)
}

fn srid(before: &str) -> Option<&str> {
    let before = before.trim_end().strip_suffix(';')?.trim_end();
    let label = before.trim_end_matches(|c: char| c.is_ascii_digit());
    label.trim_end_matches([' ', '=']).ends_with("srid").then(|| &before[label.len()..])
}

fn point(srid: Option<&str>, body: &str) -> Result<Readings, ReadError> {
    let values = numbers(body.split([' ', ',']).filter(|part| !part.is_empty()));
    let pair = match values.as_deref() {
        Some([]) => {
            return Err(ReadError::new("an empty point has no position; write POINT(lon lat)"));
        }
        Some(&[x, y] | &[x, y, _] | &[x, y, _, _]) => [x, y],
        _ => return Err(ReadError::new("a WKT point needs two numbers; write POINT(lon lat)")),
    };
    match srid {
        // With a comma it is some library's constructor, and libraries differ in their order.
        None if body.contains(',') => Order::Either.read(pair, "decimal degrees"),
        None if pair.iter().all(|value| value.abs() > 360.0) => Err(ReadError::new(
            "this point is not in degrees; put SRID=3857; before it, or use --crs for another system",
        )),
        None | Some("4326") => Order::LongitudeFirst.read(pair, "WKT"),
        Some("3857" | "900913") => from_web_metres(pair)
            .map(|position| Reading::new(position, "WKT in Web Mercator metres").into())
            .ok_or_else(|| ReadError::new("the point lies outside Web Mercator; check its SRID")),
        Some(code) => Err(ReadError::new(format!(
            "only SRID 4326 and 3857 are read here; use --crs EPSG:{code} for this point"
        ))),
    }
}
