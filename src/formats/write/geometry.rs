//! Writes the parts of a feature as a single GeoJSON or WKT geometry.

use std::cell::Cell;

use crate::coords::LatLon;
use crate::features::{Feature, Geometry, VertexHeights};
use crate::text::number::trimmed;

/// The number of decimals in a coordinate. Nine give a precision of about a tenth of a millimetre.
const DECIMALS: usize = 9;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    GeoJson,
    Wkt,
}

pub(super) fn degrees(value: f64) -> String {
    trimmed(value, DECIMALS)
}

impl Syntax {
    pub fn geometry(self, feature: &Feature) -> String {
        let heights = &feature.heights;
        Writer {
            syntax: self,
            heights,
            has_all_heights: heights.is_complete(),
            next_vertex: Cell::new(0),
        }
        .geometry(feature.parts())
    }
}

struct Writer<'a> {
    syntax: Syntax,
    heights: &'a VertexHeights,
    has_all_heights: bool,
    /// The number of the feature's positions that have been written.
    next_vertex: Cell<usize>,
}

impl Writer<'_> {
    /// Writes one part as a simple geometry, several parts of the same kind as a multi-geometry,
    /// and a mixture as a GeometryCollection.
    fn geometry(&self, parts: &[Geometry]) -> String {
        if let [Geometry::Collection(members)] = parts {
            return self.geometry(members);
        }
        let kind = parts.first().map_or(COLLECTION, kind_of);
        if kind == COLLECTION || parts.iter().any(|part| kind_of(part) != kind) {
            let members = self.list(parts, |part| self.geometry(std::slice::from_ref(part)));
            self.tagged(COLLECTION, "geometries", &members)
        } else if let [only] = parts {
            self.tagged(kind, "coordinates", &self.coordinates(only))
        } else {
            let coordinates = self.list(parts, |part| self.coordinates(part));
            self.tagged(&format!("Multi{kind}"), "coordinates", &coordinates)
        }
    }

    /// Puts a geometry's type before its `body`. In GeoJSON, `member` is the key of the body.
    fn tagged(&self, kind: &str, member: &str, body: &str) -> String {
        match self.syntax {
            Syntax::GeoJson => format!(r#"{{"type":"{kind}","{member}":{body}}}"#),
            Syntax::Wkt if self.has_all_heights => format!("{} Z {body}", kind.to_uppercase()),
            Syntax::Wkt => format!("{} {body}", kind.to_uppercase()),
        }
    }

    fn coordinates(&self, part: &Geometry) -> String {
        let position = |point: &LatLon| self.next_position(*point);
        // Both formats require a ring to end with its first position.
        let closed = |ring: &Vec<LatLon>| {
            let mut positions: Vec<_> = ring.iter().map(position).collect();
            if ring.first() != ring.last() {
                positions.extend_from_within(..1);
            }
            self.list(positions, |text| text)
        };
        match part {
            Geometry::Point(point) if self.syntax == Syntax::Wkt => self.list([point], position),
            Geometry::Point(point) => position(point),
            Geometry::Line(line) => self.list(line, position),
            Geometry::Area(rings) => self.list(rings, closed),
            Geometry::Collection(members) => self.list(members, |member| self.coordinates(member)),
        }
    }

    /// In WKT, either all the positions of a geometry have a height or none has.
    fn next_position(&self, point: LatLon) -> String {
        let height = self.heights.get(self.next_vertex.replace(self.next_vertex.get() + 1));
        let [x, y] = [point.lon(), point.lat()].map(degrees);
        match (self.syntax, height) {
            (Syntax::GeoJson, Some(z)) => format!("[{x},{y},{}]", trimmed(z, DECIMALS)),
            (Syntax::GeoJson, None) => format!("[{x},{y}]"),
            (Syntax::Wkt, Some(z)) if self.has_all_heights => {
                format!("{x} {y} {}", trimmed(z, DECIMALS))
            }
            (Syntax::Wkt, _) => format!("{x} {y}"),
        }
    }

    /// Joins the items with commas, inside the brackets that this syntax uses.
    fn list<T>(&self, items: impl IntoIterator<Item = T>, write: impl Fn(T) -> String) -> String {
        let items = items.into_iter().map(write).collect::<Vec<_>>().join(",");
        if self.syntax == Syntax::Wkt { format!("({items})") } else { format!("[{items}]") }
    }
}

const COLLECTION: &str = "GeometryCollection";

fn kind_of(part: &Geometry) -> &'static str {
    match part {
        Geometry::Point(_) => "Point",
        Geometry::Line(_) => "LineString",
        Geometry::Area(_) => "Polygon",
        Geometry::Collection(_) => COLLECTION,
    }
}
