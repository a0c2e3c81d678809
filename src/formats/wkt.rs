//! Well-known text of every geometry type.

use wkt::Wkt;
use wkt::types::{Coord, LineString, Polygon};

use crate::coords::{LatLon, System, WorldPoint};
use crate::features::Geometry;

/// Levels of brackets. The parser recurses, so they are counted first.
const DEEPEST: usize = 32;

const KEYWORDS: [&str; 7] = [
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
];

fn after<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.trim_start().split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

fn split_srid(text: &str) -> (Option<&str>, &str) {
    let split = after(text, "SRID=").and_then(|rest| rest.split_once(';'));
    split.map_or((None, text), |(code, rest)| (Some(code.trim()), rest))
}

/// Whether a geometry starts here, and not a name such as Point Reyes.
pub(super) fn begins(text: &str) -> bool {
    let text = split_srid(text).1;
    KEYWORDS.iter().filter_map(|keyword| after(text, keyword)).any(|rest| {
        let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || "zmZM".contains(c));
        rest.starts_with('(') || after(rest, "EMPTY").is_some()
    })
}

/// The parts of the geometry that starts `text`, and what follows it. An SRID overrides `from`.
pub(super) fn read<'a>(
    text: &'a str,
    from: Option<&System>,
) -> Result<(Vec<Geometry>, &'a str), String> {
    let (srid, text) = split_srid(text);
    let named = match srid {
        None | Some("0" | "4326") => None,
        Some("900913") => Some(System::parse("3857")?),
        Some(code) => Some(System::parse(code)?),
    };
    let from = if srid == Some("4326") { None } else { named.as_ref().or(from) };
    let (text, rest) = text.split_at(length(text)?);
    let shape = flattened(text).parse().map_err(|cause| format!("broken WKT: {cause}"))?;
    let mut parts = Vec::new();
    collect(&shape, from, &mut parts)?;
    if parts.is_empty() { Err("the geometry is empty".into()) } else { Ok((parts, rest)) }
}

fn length(text: &str) -> Result<usize, String> {
    let mut depth = 0;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' if depth == DEEPEST => return Err(format!("WKT nested over {DEEPEST} deep")),
            b'(' => depth += 1,
            b')' if depth <= 1 => return Ok(at + 1),
            b')' => depth -= 1,
            _ => {}
        }
    }
    if depth == 0 { Ok(text.len()) } else { Err("broken WKT: a bracket is not closed".into()) }
}

/// Without heights and measures, which many programs write without the Z or M that is due.
fn flattened(text: &str) -> String {
    let mut flat = String::with_capacity(text.len());
    for piece in text.split_inclusive(['(', ')', ',']) {
        let words = piece.trim_end_matches(['(', ')', ',']);
        let is_numbers = words.split_whitespace().all(|word| word.parse::<f64>().is_ok());
        let is_coordinate = is_numbers && words.split_whitespace().count() <= 4;
        for word in words.split_whitespace().take(if is_coordinate { 2 } else { usize::MAX }) {
            flat.extend([word.trim_end_matches(['z', 'm', 'Z', 'M']), " "]);
        }
        flat.push_str(&piece[words.len()..]);
    }
    flat
}

fn collect(shape: &Wkt, from: Option<&System>, parts: &mut Vec<Geometry>) -> Result<(), String> {
    let place = |&Coord { x, y, .. }: &Coord| match from {
        Some(system) => unproject(system, x, y),
        // Shapes over the date line are often written with longitudes past 180.
        None if y.abs() <= 90.0 && x.abs() <= 360.0 => Ok(LatLon::wrapping(y, x)),
        None => Err(format!("{x} {y} is not a longitude and a latitude; name its CRS with --from")),
    };
    let path = |line: &LineString| line.coords().iter().map(place).collect::<Result<Vec<_>, _>>();
    let area = |polygon: &Polygon| polygon.rings().iter().map(path).collect::<Result<_, _>>();
    let point = |coord| place(coord).map(Geometry::Point);
    let found: Result<Vec<_>, String> = match shape {
        Wkt::Point(one) => one.coord().into_iter().map(point).collect(),
        Wkt::LineString(one) => Ok(vec![Geometry::Line(path(one)?)]),
        Wkt::Polygon(one) => Ok(vec![Geometry::Area(area(one)?)]),
        Wkt::MultiPoint(all) => all.points().iter().flat_map(|p| p.coord()).map(point).collect(),
        Wkt::MultiLineString(all) => {
            all.line_strings().iter().map(|one| path(one).map(Geometry::Line)).collect()
        }
        Wkt::MultiPolygon(all) => {
            all.polygons().iter().map(|one| area(one).map(Geometry::Area)).collect()
        }
        Wkt::GeometryCollection(all) => {
            return all.geometries().iter().try_for_each(|one| collect(one, from, parts));
        }
    };
    parts.extend(found?.into_iter().filter(|part| match part {
        Geometry::Line(line) => !line.is_empty(),
        Geometry::Area(rings) => rings.iter().any(|ring| !ring.is_empty()),
        _ => true,
    }));
    Ok(())
}

pub(super) fn unproject(system: &System, x: f64, y: f64) -> Result<LatLon, String> {
    let position = system.unproject(WorldPoint::new(x, y));
    position.ok_or_else(|| format!("x {x}, y {y} is outside {}", system.code()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_is_read_with_or_without_heights() {
        for (text, count) in [
            ("point z (1 2 3)", 1),
            ("LINESTRING(1 2 3,4 5 6)", 1),
            ("MULTIPOINT(1 2,3 4)", 2),
            ("MULTILINESTRINGM((1 2 0,3 4 0),(5 6 0,7 8 0))", 2),
            ("SRID=3857;MULTIPOLYGON(((0 0,1e6 0,0 1e6,0 0)))", 1),
            ("GEOMETRYCOLLECTION(POINT EMPTY,POINT(1 2),POLYGON((0 0,1 0,0 1,0 0)))", 2),
        ] {
            assert!(begins(text), "{text}");
            assert_eq!(read(text, None).unwrap().0.len(), count, "{text}");
        }
    }

    #[test]
    fn what_has_no_place_is_refused() {
        let deep = "GEOMETRYCOLLECTION(".repeat(10_000);
        for text in ["POINT EMPTY", "POINT(1)", "POINT(5e5 4e6)", "LINESTRING(1 2,", &deep] {
            assert!(read(text, None).is_err(), "{text}");
        }
    }
}
