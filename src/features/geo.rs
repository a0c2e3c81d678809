//! Conversions to and from the geo-types crate, where x is longitude and y is latitude.

use geo_types as geo;

use super::feature::Feature;
use super::geometry::Geometry;
use crate::coords::{CoordError, LatLon};

/// A collection whose members are all of one kind becomes a `MultiPoint`, a `MultiLineString` or a
/// `MultiPolygon`.
impl From<&Geometry> for geo::Geometry {
    fn from(geometry: &Geometry) -> Self {
        match geometry {
            Geometry::Point(position) => geo::Point(coord(position)).into(),
            Geometry::Line(line) => line_string(line).into(),
            Geometry::Area(rings) => {
                let mut rings = rings.iter().map(|ring| line_string(ring));
                let outer = rings.next().unwrap_or_else(|| line_string(&[]));
                geo::Polygon::new(outer, rings.collect()).into()
            }
            Geometry::Collection(members) => collection(members),
        }
    }
}

impl From<Geometry> for geo::Geometry {
    fn from(geometry: Geometry) -> Self {
        Self::from(&geometry)
    }
}

/// Gives the feature's only part, or a collection if it has several.
impl From<&Feature> for geo::Geometry {
    fn from(feature: &Feature) -> Self {
        match feature.parts() {
            [only] => only.into(),
            parts => collection(parts),
        }
    }
}

fn coord(position: &LatLon) -> geo::Coord {
    geo::Coord { x: position.lon(), y: position.lat() }
}

fn line_string(positions: &[LatLon]) -> geo::LineString {
    positions.iter().map(coord).collect()
}

fn collection(members: &[Geometry]) -> geo::Geometry {
    /// Converts the members, and keeps those that are a `T`.
    fn only<T: TryFrom<geo::Geometry>>(members: &[Geometry]) -> Vec<T> {
        members.iter().filter_map(|member| T::try_from(member.into()).ok()).collect()
    }
    let first_kind = members.first().map(std::mem::discriminant);
    let is_uniform =
        members.iter().all(|member| Some(std::mem::discriminant(member)) == first_kind);
    let sample = if is_uniform { members.first() } else { None };
    match sample {
        Some(Geometry::Point(_)) => geo::MultiPoint(only(members)).into(),
        Some(Geometry::Line(_)) => geo::MultiLineString(only(members)).into(),
        Some(Geometry::Area(_)) => geo::MultiPolygon(only(members)).into(),
        _ => geo::Geometry::GeometryCollection(geo::GeometryCollection(only(members))),
    }
}

/// Fails if a coordinate is not a valid longitude and latitude in degrees.
impl TryFrom<geo::Geometry> for Geometry {
    type Error = CoordError;

    fn try_from(geometry: geo::Geometry) -> Result<Self, CoordError> {
        Ok(match geometry {
            geo::Geometry::Point(point) => Self::Point(LatLon::new(point.y(), point.x())?),
            geo::Geometry::Line(line) => Self::Line(positions(&[line.start, line.end])?),
            geo::Geometry::LineString(line) => Self::Line(positions(&line.0)?),
            geo::Geometry::Polygon(polygon) => {
                let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
                Self::Area(rings.map(|ring| positions(&ring.0)).collect::<Result<_, _>>()?)
            }
            geo::Geometry::Rect(rect) => Self::Area(vec![positions(&ring_of(rect))?]),
            geo::Geometry::Triangle(triangle) => triangle.to_polygon().try_into()?,
            geo::Geometry::MultiPoint(points) => collect_members(points)?,
            geo::Geometry::MultiLineString(lines) => collect_members(lines)?,
            geo::Geometry::MultiPolygon(polygons) => collect_members(polygons)?,
            geo::Geometry::GeometryCollection(members) => collect_members(members)?,
        })
    }
}

/// Implements `TryFrom` for each of geo-types' own types, by way of `geo::Geometry`.
macro_rules! try_from_geo {
    ($($kind:ident),*) => {$(
        impl TryFrom<geo::$kind> for Geometry {
            type Error = CoordError;

            fn try_from(geometry: geo::$kind) -> Result<Self, CoordError> {
                geo::Geometry::$kind(geometry).try_into()
            }
        }
    )*};
}

try_from_geo!(Point, Line, LineString, Polygon, Rect, Triangle);
try_from_geo!(MultiPoint, MultiLineString, MultiPolygon, GeometryCollection);

fn positions(coords: &[geo::Coord]) -> Result<Vec<LatLon>, CoordError> {
    coords.iter().map(|coord| LatLon::new(coord.y, coord.x)).collect()
}

fn collect_members<T>(members: impl IntoIterator<Item = T>) -> Result<Geometry, CoordError>
where
    T: TryInto<Geometry, Error = CoordError>,
{
    members.into_iter().map(T::try_into).collect::<Result<_, _>>().map(Geometry::Collection)
}

/// The closed ring around a rectangle. Edges take the short way round the world, so a rectangle
/// over 180° wide gets extra vertices in the middle.
fn ring_of(rect: geo::Rect) -> Vec<geo::Coord> {
    let min = rect.min();
    let max = rect.max();
    let middle = (rect.width() > 180.0).then(|| rect.center().x);
    let eastward = || [Some(min.x), middle, Some(max.x)].into_iter().flatten();
    let south = eastward().map(|x| geo::Coord { x, y: min.y });
    let north = eastward().rev().map(|x| geo::Coord { x, y: max.y });
    south.chain(north).chain([min]).collect()
}
