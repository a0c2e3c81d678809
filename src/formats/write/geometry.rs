//! A feature's parts as the one geometry that GeoJSON and WKT have room for.

use crate::coords::LatLon;
use crate::features::Geometry;
use crate::text::number::trimmed;

/// A tenth of a millimetre.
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
    pub fn geometry(self, parts: &[Geometry]) -> String {
        let kind = parts.first().map_or(COLLECTION, kind_of);
        let (kind, member, body) = match parts {
            [only] if kind != COLLECTION => (kind.into(), "coordinates", self.coordinates(only)),
            _ if kind != COLLECTION && parts.iter().all(|part| kind_of(part) == kind) => (
                format!("Multi{kind}"),
                "coordinates",
                self.list(parts, |part| self.coordinates(part)),
            ),
            [Geometry::Collection(members)] => return self.geometry(members),
            _ => (
                COLLECTION.into(),
                "geometries",
                self.list(parts, |part| self.geometry(std::slice::from_ref(part))),
            ),
        };
        match self {
            Self::GeoJson => format!(r#"{{"type":"{kind}","{member}":{body}}}"#),
            Self::Wkt => format!("{} {body}", kind.to_uppercase()),
        }
    }

    fn coordinates(self, part: &Geometry) -> String {
        let position = |at: &LatLon| match self {
            Self::GeoJson => format!("[{},{}]", degrees(at.lon()), degrees(at.lat())),
            Self::Wkt => format!("{} {}", degrees(at.lon()), degrees(at.lat())),
        };
        let closed = |ring: &Vec<LatLon>| {
            let closing = ring.first().filter(|&first| Some(first) != ring.last());
            self.list(ring.iter().chain(closing), position)
        };
        match part {
            Geometry::Point(at) if self == Self::Wkt => self.list([at], position),
            Geometry::Point(at) => position(at),
            Geometry::Line(line) => self.list(line, position),
            Geometry::Area(rings) => self.list(rings, closed),
            Geometry::Collection(members) => self.list(members, |member| self.coordinates(member)),
        }
    }

    fn list<T>(self, items: impl IntoIterator<Item = T>, write: impl Fn(T) -> String) -> String {
        let items = Vec::from_iter(items.into_iter().map(write)).join(",");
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
