//! Well-known text of every geometry type.

use wkt::Wkt;
use wkt::types::{Coord, LineString, Polygon};

use super::tracer::{Traced, Tracer, Xy, system_of};
use crate::coords::System;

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

/// The code in front of a geometry, as PostGIS writes it.
pub(super) fn srid(text: &str) -> Option<&str> {
    split_srid(text).0.filter(|&code| code != "0")
}

/// The geometry that starts `text`, and what follows it. An SRID overrides `from`.
pub(super) fn read<'a>(text: &'a str, from: Option<&System>) -> Result<(Traced, &'a str), String> {
    let stated = srid(text).map(system_of).transpose()?;
    let text = split_srid(text).1;
    let (text, rest) = text.split_at(length(text)?);
    let shape = flattened(text).parse().map_err(|cause| format!("broken WKT: {cause}"))?;
    let mut tracer = Tracer::new(stated.as_ref().map_or(from, Option::as_ref));
    trace(&shape, &mut tracer);
    Ok((tracer.finish().whole()?, rest))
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
        Wkt::Point(one) => one.coord().into_iter().for_each(|at| tracer.point(xy(at))),
        Wkt::LineString(one) => tracer.line(&path(one)),
        Wkt::Polygon(one) => area(one, tracer),
        Wkt::MultiPoint(all) => {
            all.points().iter().flat_map(|one| one.coord()).for_each(|at| tracer.point(xy(at)));
        }
        Wkt::MultiLineString(all) => {
            all.line_strings().iter().for_each(|one| tracer.line(&path(one)));
        }
        Wkt::MultiPolygon(all) => all.polygons().iter().for_each(|one| area(one, tracer)),
        Wkt::GeometryCollection(all) => all.geometries().iter().for_each(|one| trace(one, tracer)),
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
            assert_eq!(read(text, None).unwrap().0.parts.len(), count, "{text}");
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
