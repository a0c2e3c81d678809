//! Reads well-known text (WKT), including PostGIS's `SRID=…;` prefix. The `wkt` crate does the
//! parsing, after this file has tidied the text.

use wkt::Wkt;
use wkt::types::{Coord, LineString, Polygon};

use super::given_crs::GivenCrs;
use super::tracer::{GeometryError, Traced, Tracer, Xy};

/// How deeply brackets may be nested. The parser is recursive, so this is checked before parsing.
const MAX_DEPTH: usize = 32;

const KEYWORDS: [&str; 7] = [
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
];

#[derive(Debug, thiserror::Error)]
pub(crate) enum WktError {
    /// The `wkt` crate gives its errors only as text.
    #[error("broken WKT: {0}")]
    Syntax(&'static str),
    #[error("broken WKT: a bracket is not closed")]
    UnclosedBracket,
    #[error("WKT nested over {MAX_DEPTH} deep")]
    TooDeep,
    /// A position is invalid, or cannot be converted from its CRS.
    #[error(transparent)]
    Geometry(Box<GeometryError>),
}

/// Returns the text after a leading `word`, ignoring case and leading whitespace.
fn strip_keyword<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.trim_start().split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

fn split_srid(text: &str) -> (Option<&str>, &str) {
    let split = strip_keyword(text, "SRID=").and_then(|rest| rest.split_once(';'));
    split.map_or((None, text), |(code, rest)| (Some(code.trim()), rest))
}

/// Whether the text starts with a WKT geometry, as opposed to a name such as "Point Reyes".
pub(super) fn begins(text: &str) -> bool {
    let text = split_srid(text).1;
    KEYWORDS.iter().filter_map(|keyword| strip_keyword(text, keyword)).any(|rest| {
        let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || "zmZM".contains(c));
        rest.starts_with('(') || strip_keyword(rest, "EMPTY").is_some()
    })
}

/// The code in a leading `SRID=4326;`. PostGIS uses 0 for an unknown CRS.
pub(super) fn srid(text: &str) -> Option<&str> {
    split_srid(text).0.filter(|&code| code != "0")
}

/// Reads the geometry at the start of `text`, and returns it with the remaining text.
pub(super) fn read<'a>(text: &'a str, crs: GivenCrs) -> Result<(Traced, &'a str), WktError> {
    let stated = srid(text);
    let text = split_srid(text).1;
    let (text, rest) = text.split_at(geometry_length(text)?);
    let shape = without_z_and_m(text).parse().map_err(WktError::Syntax)?;
    let traced = crs.trace(stated, |tracer| {
        trace(&shape, tracer);
        Ok(())
    });
    Ok((traced.map_err(|cause| WktError::Geometry(cause.into()))?, rest))
}

/// The length of the first geometry in `text`, up to and including its last closing bracket.
fn geometry_length(text: &str) -> Result<usize, WktError> {
    let mut depth = 0;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'(' if depth == MAX_DEPTH => return Err(WktError::TooDeep),
            b'(' => depth += 1,
            b')' if depth <= 1 => return Ok(index + 1),
            b')' => depth -= 1,
            _ => {}
        }
    }
    if depth == 0 { Ok(text.len()) } else { Err(WktError::UnclosedBracket) }
}

/// Removes Z and M values and keywords. Many programs write the values without the required
/// keyword, which the parser would reject.
fn without_z_and_m(text: &str) -> String {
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

fn trace(shape: &Wkt, tracer: &mut Tracer) {
    fn xy(&Coord { x, y, .. }: &Coord) -> Xy {
        [x, y]
    }
    fn path(line: &LineString) -> Vec<Xy> {
        line.coords().iter().map(xy).collect()
    }
    fn area(polygon: &Polygon, tracer: &mut Tracer) {
        tracer.area(polygon.rings().iter().map(path));
    }
    match shape {
        Wkt::Point(point) => {
            if let Some(coord) = point.coord() {
                tracer.point(xy(coord));
            }
        }
        Wkt::LineString(line) => tracer.line(&path(line)),
        Wkt::Polygon(polygon) => area(polygon, tracer),
        Wkt::MultiPoint(multi) => {
            for coord in multi.points().iter().filter_map(|point| point.coord()) {
                tracer.point(xy(coord));
            }
        }
        Wkt::MultiLineString(multi) => {
            for line in multi.line_strings() {
                tracer.line(&path(line));
            }
        }
        Wkt::MultiPolygon(multi) => {
            for polygon in multi.polygons() {
                area(polygon, tracer);
            }
        }
        Wkt::GeometryCollection(collection) => {
            for geometry in collection.geometries() {
                trace(geometry, tracer);
                tracer.end_member();
            }
        }
    }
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
            assert_eq!(read(text, GivenCrs::default()).unwrap().0.parts.len(), count, "{text}");
        }
    }

    #[test]
    fn empty_and_invalid_geometries_are_refused() {
        let deep = "GEOMETRYCOLLECTION(".repeat(10_000);
        for text in ["POINT EMPTY", "POINT(1)", "POINT(5e5 4e6)", "LINESTRING(1 2,", &deep] {
            assert!(read(text, GivenCrs::default()).is_err(), "{text}");
        }
    }
}
