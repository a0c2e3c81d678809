//! Writes a figure as GeoJSON or as WKT. Each number has the fewest digits that read back exactly.

use std::fmt::Write;

use super::figure::{Figure, Path, Vertex};
use super::losses::{Change, Tally};
use crate::features::{GeometryType, Loss};

pub(super) fn push_geojson(figure: &Figure, out: &mut String, tally: &mut Tally) {
    if figure.has_vertex(&|vertex| !vertex.measure.is_nan()) {
        tally.add(Change::MeasuresInGeoJson);
    }
    push_object(figure, out);
}

fn push_object(figure: &Figure, out: &mut String) {
    _ = write!(out, r#"{{"type":"{}","#, figure.kind().name());
    if let Figure::Group(GeometryType::GeometryCollection, members) = figure {
        out.push_str(r#""geometries":"#);
        push_list(members, SQUARE_BRACKETS, out, push_object);
    } else {
        out.push_str(r#""coordinates":"#);
        push_coordinates(figure, out);
    }
    out.push('}');
}

fn push_coordinates(figure: &Figure, out: &mut String) {
    let push_path =
        |path: &Path, out: &mut String| push_list(path, SQUARE_BRACKETS, out, push_position);
    match figure {
        Figure::Part(GeometryType::Point, paths)
            if let Some(vertex) = paths.iter().flatten().next() =>
        {
            push_position(vertex, out);
        }
        Figure::Part(GeometryType::LineString, paths) if let [path] = &paths[..] => {
            push_path(path, out);
        }
        Figure::Part(_, rings) => push_list(rings, SQUARE_BRACKETS, out, push_path),
        Figure::Group(_, members) => push_list(members, SQUARE_BRACKETS, out, push_coordinates),
    }
}

fn push_position(&Vertex { x, y, height, .. }: &Vertex, out: &mut String) {
    _ = if height.is_nan() { write!(out, "[{x},{y}]") } else { write!(out, "[{x},{y},{height}]") };
}

pub(super) fn wkt(figure: &Figure, tally: &mut Tally) -> String {
    let wkt = Wkt {
        has_heights: figure.has_vertex(&|vertex| !vertex.height.is_nan()),
        has_measures: figure.has_vertex(&|vertex| !vertex.measure.is_nan()),
    };
    if wkt.has_heights && figure.has_vertex(&|vertex| vertex.height.is_nan()) {
        tally.add(Change::MissingHeights);
    }
    if wkt.has_measures && figure.has_vertex(&|vertex| !vertex.measure.is_finite()) {
        tally.add(Change::Lost(Loss::Measures));
    }
    let mut out = String::new();
    wkt.push_tagged(figure, &mut out);
    out
}

/// In WKT, either all the vertices of a geometry have a height or none has, and so with M values.
#[derive(Clone, Copy)]
struct Wkt {
    has_heights: bool,
    has_measures: bool,
}

impl Wkt {
    fn push_tagged(self, figure: &Figure, out: &mut String) {
        out.push_str(&figure.kind().name().to_uppercase());
        out.push_str(match (self.has_heights, self.has_measures) {
            (false, false) => " ",
            (true, false) => " Z ",
            (false, true) => " M ",
            (true, true) => " ZM ",
        });
        self.push_body(figure, out);
    }

    fn push_body(self, figure: &Figure, out: &mut String) {
        let push_path = |path: &Path, out: &mut String| {
            push_list(path, ROUND_BRACKETS, out, |vertex, out| self.push_vertex(vertex, out));
        };
        match figure {
            Figure::Part(_, paths) if paths.is_empty() => out.push_str("EMPTY"),
            Figure::Group(_, members) if members.is_empty() => out.push_str("EMPTY"),
            Figure::Part(GeometryType::Polygon, rings) => {
                push_list(rings, ROUND_BRACKETS, out, push_path);
            }
            Figure::Part(_, paths) => push_path(&paths[0], out),
            Figure::Group(GeometryType::GeometryCollection, members) => {
                push_list(members, ROUND_BRACKETS, out, |member, out| {
                    self.push_tagged(member, out);
                });
            }
            Figure::Group(_, members) => {
                push_list(members, ROUND_BRACKETS, out, |member, out| self.push_body(member, out));
            }
        }
    }

    fn push_vertex(self, vertex: &Vertex, out: &mut String) {
        _ = write!(out, "{} {}", vertex.x, vertex.y);
        for (is_written, number) in
            [(self.has_heights, vertex.height), (self.has_measures, vertex.measure)]
        {
            if is_written {
                _ = write!(out, " {}", if number.is_finite() { number } else { 0.0 });
            }
        }
    }
}

const SQUARE_BRACKETS: [char; 2] = ['[', ']'];
const ROUND_BRACKETS: [char; 2] = ['(', ')'];

fn push_list<T>(
    items: &[T],
    [opener, closer]: [char; 2],
    out: &mut String,
    push_item: impl Fn(&T, &mut String),
) {
    out.push(opener);
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push(',');
        }
        push_item(item, out);
    }
    out.push(closer);
}
