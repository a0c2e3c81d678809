//! Points, lines and areas on WGS84.

use crate::coords::LatLon;

/// Where a feature lies. Each edge runs the short way round the world.
///
/// It converts to `geo_types::Geometry`, with longitude as x. It converts from each of that
/// crate's types with `TryFrom`, which refuses coordinates that are not degrees.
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
    /// The outer ring, then its holes. A ring need not repeat its first position.
    Area(Vec<Vec<LatLon>>),
    /// Several geometries, of one kind or of many.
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

    /// The points, lines and areas in it that can be drawn.
    pub(super) fn into_parts(self) -> Vec<Self> {
        let mut parts = Vec::with_capacity(1);
        let mut pending = vec![self];
        while let Some(geometry) = pending.pop() {
            match geometry {
                Self::Collection(members) => pending.extend(members.into_iter().rev()),
                Self::Line(line) if line.is_empty() => {}
                // A line of one position would not show.
                Self::Line(line) if line.len() == 1 => parts.push(Self::Point(line[0])),
                Self::Area(rings) if rings.first().is_none_or(Vec::is_empty) => {}
                part => parts.push(part),
            }
        }
        parts
    }
}
