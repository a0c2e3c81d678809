//! The earth as seen from far above one place: the orthographic projection of the WGS 84 ellipsoid.
//!
//! It gives the same x and y as PROJ's `+proj=ortho`. It is written out here because every turn of the
//! globe makes a new projection, and because in vectors it needs no iteration.

mod turning;

use std::fmt;

use super::system::{Ellipsoid, Geocentric};
use super::{LatLon, WorldPoint};

pub(super) use turning::Attitude;

const EARTH: Ellipsoid = Ellipsoid::WGS84;
/// The radius of the disc in metres. From north to south the disc is up to 0.3% smaller.
pub(crate) const GLOBE_RADIUS_M: f64 = EARTH.semi_major;
/// A place on the very edge of the disc may seem to face away by this much, through rounding.
const ROUNDING: f64 = 1e-10;

/// The directions at a place, as unit vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Directions {
    east: Geocentric,
    north: Geocentric,
    up: Geocentric,
}

impl Directions {
    fn at(position: LatLon) -> Self {
        let (sin_lat, cos_lat) = position.lat().to_radians().sin_cos();
        let (sin_lon, cos_lon) = position.lon().to_radians().sin_cos();
        Self {
            east: Geocentric::new(-sin_lon, cos_lon, 0.0),
            north: Geocentric::new(-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat),
            up: Geocentric::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat),
        }
    }
}

/// The projection of the half of the earth that faces a viewer above `center`. x and y are metres to
/// the east and the north of that place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Globe {
    center: LatLon,
    origin: Geocentric,
    axes: Directions,
}

impl Globe {
    pub fn facing(center: LatLon) -> Self {
        Self { center, origin: EARTH.to_geocentric(center), axes: Directions::at(center) }
    }

    /// Returns `None` for a position on the far side.
    pub fn project(&self, position: LatLon) -> Option<WorldPoint> {
        let point = EARTH.to_geocentric(position);
        (EARTH.up_at(point).dot(self.axes.up) >= -ROUNDING).then(|| self.flattened(point))
    }

    /// Where a point in space appears, on whichever side it is.
    fn flattened(&self, point: Geocentric) -> WorldPoint {
        let offset = point - self.origin;
        WorldPoint::new(offset.dot(self.axes.east), offset.dot(self.axes.north))
    }

    /// Follows the line of sight through a point to the ground. Returns `None` off the disc.
    pub fn unproject(&self, point: WorldPoint) -> Option<LatLon> {
        if point == WorldPoint::zero() {
            return Some(self.center);
        }
        let Directions { east, north, up } = self.axes;
        let on_plane = self.origin + east * point.x + north * point.y;
        // Dividing by the radii makes the earth a unit sphere, which a line meets where a quadratic
        // equation is zero.
        let radii = Geocentric::new(EARTH.semi_major, EARTH.semi_major, EARTH.semi_minor());
        let start = on_plane.component_div(radii);
        let direction = up.component_div(radii);
        let half_slope = start.dot(direction);
        let outside = start.square_length() - 1.0;
        let discriminant = half_slope * half_slope - direction.square_length() * outside;
        if discriminant.is_nan() || discriminant < 0.0 {
            return None;
        }
        let depth = outside / (half_slope + discriminant.sqrt());
        let ground = on_plane - up * depth;
        let from_axis = (ground.x * ground.x + ground.y * ground.y).sqrt();
        let lat = ground.z.atan2(from_axis * (1.0 - EARTH.eccentricity_squared()));
        Some(LatLon::wrapping(lat.to_degrees(), ground.y.atan2(ground.x).to_degrees()))
    }

    /// How squarely the ground at a point faces the viewer: 1 in the middle of the disc, and about 0 at
    /// its edge. Distances toward the edge appear shortened by this factor.
    pub fn foreshortening(point: WorldPoint) -> f64 {
        const PER_SQUARE_METRE: f64 = 1.0 / (GLOBE_RADIUS_M * GLOBE_RADIUS_M);
        (1.0 - point.to_vector().square_length() * PER_SQUARE_METRE).max(0.0).sqrt()
    }

    /// The distance on the ground that a step of `metres` on the disc, from `point` toward the edge,
    /// amounts to.
    pub fn ground_length(point: WorldPoint, metres: f64) -> f64 {
        let outer = ((point.to_vector().length() + metres) / GLOBE_RADIUS_M).min(1.0);
        let inner = (outer - metres / GLOBE_RADIUS_M).max(-1.0);
        (outer.asin() - inner.asin()) * GLOBE_RADIUS_M
    }
}

/// The PROJ string of the projection.
impl fmt::Display for Globe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { center, .. } = self;
        write!(f, "+proj=ortho +lat_0={} +lon_0={} +datum=WGS84", center.lat(), center.lon())
    }
}

#[cfg(test)]
mod tests;
