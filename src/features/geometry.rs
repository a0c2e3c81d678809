//! Points, lines and areas on WGS84.

use crate::coords::LatLon;

/// The shape of a feature, in latitude and longitude. Each edge takes the short way round the
/// world, so an edge from 170°E to 170°W crosses the date line.
///
/// A geometry converts to `geo_types::Geometry` with `From`, with longitude as x. Each of that
/// crate's geometry types converts back with `TryFrom`, which fails for coordinates that are not
/// valid degrees.
///
/// ```
/// use mapglass::features::Geometry;
///
/// let route = geo_types::LineString::from(vec![(2.35, 48.86), (13.40, 52.52)]);
/// let geometry = Geometry::try_from(route.clone())?;
/// assert!(matches!(&geometry, Geometry::Line(line) if line[0].lat() == 48.86));
/// assert_eq!(geo_types::Geometry::from(geometry), route.into());
/// assert!(Geometry::try_from(geo_types::Point::new(500_000.0, 4_400_000.0)).is_err());
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Geometry {
    /// One position.
    Point(LatLon),
    /// A path through the positions.
    Line(Vec<LatLon>),
    /// A polygon: the outer ring, followed by any holes. A ring need not repeat its first position.
    Area(Vec<Vec<LatLon>>),
    /// Several geometries, which may be of different kinds.
    Collection(Vec<Geometry>),
}

impl From<LatLon> for Geometry {
    fn from(position: LatLon) -> Self {
        Self::Point(position)
    }
}

impl Geometry {
    pub(crate) fn first_position(&self) -> Option<LatLon> {
        match self {
            Self::Point(position) => Some(*position),
            Self::Line(line) => line.first().copied(),
            Self::Area(rings) => rings.first()?.first().copied(),
            Self::Collection(members) => members.iter().find_map(Self::first_position),
        }
    }

    /// Flattens collections into points, lines and areas, and drops those that are empty.
    pub(super) fn into_parts(self) -> Vec<Self> {
        let mut parts = Vec::with_capacity(1);
        let mut pending = vec![self];
        while let Some(geometry) = pending.pop() {
            match geometry {
                Self::Collection(members) => pending.extend(members.into_iter().rev()),
                Self::Line(line) if line.is_empty() => {}
                // A line with one position would be invisible, so it becomes a point.
                Self::Line(line) if line.len() == 1 => parts.push(Self::Point(line[0])),
                Self::Area(rings) if rings.first().is_none_or(Vec::is_empty) => {}
                part => parts.push(part),
            }
        }
        parts
    }
}
