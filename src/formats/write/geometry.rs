//! Writes the parts of a feature as a single GeoJSON or WKT geometry.

use crate::coords::LatLon;
use crate::features::Geometry;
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
    /// Writes one part as a simple geometry, several parts of the same kind as a multi-geometry,
    /// and a mixture as a GeometryCollection.
    pub fn geometry(self, parts: &[Geometry]) -> String {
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
    fn tagged(self, kind: &str, member: &str, body: &str) -> String {
        match self {
            Self::GeoJson => format!(r#"{{"type":"{kind}","{member}":{body}}}"#),
            Self::Wkt => format!("{} {body}", kind.to_uppercase()),
        }
    }

    fn coordinates(self, part: &Geometry) -> String {
        let position = |point: &LatLon| match self {
            Self::GeoJson => format!("[{},{}]", degrees(point.lon()), degrees(point.lat())),
            Self::Wkt => format!("{} {}", degrees(point.lon()), degrees(point.lat())),
        };
        // Both formats require a ring to end with its first position.
        let closed = |ring: &Vec<LatLon>| {
            let closing = ring.first().filter(|&first| Some(first) != ring.last());
            self.list(ring.iter().chain(closing), position)
        };
        match part {
            Geometry::Point(point) if self == Self::Wkt => self.list([point], position),
            Geometry::Point(point) => position(point),
            Geometry::Line(line) => self.list(line, position),
            Geometry::Area(rings) => self.list(rings, closed),
            Geometry::Collection(members) => self.list(members, |member| self.coordinates(member)),
        }
    }

    /// Joins the items with commas, inside the brackets that this syntax uses.
    fn list<T>(self, items: impl IntoIterator<Item = T>, write: impl Fn(T) -> String) -> String {
        let items = items.into_iter().map(write).collect::<Vec<_>>().join(",");
        if self == Self::Wkt { format!("({items})") } else { format!("[{items}]") }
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
