//! The step between geodetic and world coordinates. Web Mercator is a case of its own:
//! its unit depends on the zoom, and its world is a scaled copy of the tiles' plane.

use std::fmt;
use std::sync::Arc;

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::mercator::EQUATOR_M;
use super::{LatLon, MercatorPoint, System, WorldPoint};

/// One fixed mapping between geodetic and world coordinates.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Projection {
    /// Web Mercator in pixels of a whole zoom level.
    Web {
        level: u8,
    },
    Other(Arc<System>),
}

fn web_width(level: u8) -> f64 {
    256.0 * f64::from(level).exp2()
}

impl Projection {
    /// Whether this is `web`. EPSG:3857, in metres, is a system like any other.
    pub fn is_web_mercator(&self) -> bool {
        matches!(self, Self::Web { .. })
    }

    pub fn project(&self, position: LatLon) -> Option<WorldPoint> {
        match self {
            Self::Web { level } => (position.lat().abs() < 90.0)
                .then(|| (position.to_mercator() * web_width(*level)).cast_unit()),
            Self::Other(system) => system.project(position),
        }
    }

    pub fn unproject(&self, point: WorldPoint) -> Option<LatLon> {
        match self {
            Self::Web { .. } => {
                self.scaled_to_mercator(point).filter(|p| p.is_finite()).map(LatLon::from_mercator)
            }
            Self::Other(system) => system.unproject(point),
        }
    }

    /// The point on the unit square, where the world is only a scaled copy of it.
    pub fn scaled_to_mercator(&self, point: WorldPoint) -> Option<MercatorPoint> {
        self.period().map(|width| (point / width).cast_unit())
    }

    /// The width after which the world repeats, if it does.
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Web { level } => Some(web_width(*level)),
            Self::Other(_) => None,
        }
    }

    /// The position drawn at this point. Mercator's formula goes on past its
    /// square, but the map does not.
    pub fn shown_at(&self, point: WorldPoint) -> Option<LatLon> {
        (self.nearest_center(point) == point).then(|| self.unproject(point))?
    }

    /// The nearest position that can be drawn.
    pub fn nearest_shown(&self, position: LatLon) -> LatLon {
        if self.is_web_mercator() { position.within_mercator() } else { position }
    }

    /// The point in the first copy of a repeating world.
    pub fn wrapped(&self, point: WorldPoint) -> WorldPoint {
        match self.period() {
            Some(width) if !(0.0..=width).contains(&point.x) => {
                WorldPoint::new(point.x.rem_euclid(width), point.y)
            }
            _ => point,
        }
    }

    /// The copy of `point` that lies nearest to `near`.
    pub fn nearest_copy(&self, point: WorldPoint, near: WorldPoint) -> WorldPoint {
        let Some(width) = self.period() else { return point };
        let turns = ((near.x - point.x) / width).round_ties_even();
        WorldPoint::new(point.x + turns * width, point.y)
    }

    /// In `web`, the nearest point that the map's centre may take.
    pub fn nearest_center(&self, point: WorldPoint) -> WorldPoint {
        self.period().map_or(point, |side| WorldPoint::new(point.x, point.y.clamp(0.0, side)))
    }

    pub fn y_points_north(&self) -> bool {
        matches!(self, Self::Other(_))
    }

    /// The ground length of one world unit at this position, in metres: outside
    /// `web`, the geometric mean of both axes, measured on the ellipsoid.
    pub fn unit_size_m(&self, at: LatLon) -> Option<f64> {
        let system = match self {
            Self::Web { level } => {
                return Some(EQUATOR_M * at.lat().to_radians().cos() / web_width(*level));
            }
            Self::Other(system) => system,
        };
        // In degrees, a pole itself is a line of no length.
        let at = if system.unit() == "°" {
            LatLon::wrapping(at.lat().clamp(-89.99, 89.99), at.lon())
        } else {
            at
        };
        let point = system.project(at)?;
        let step = if system.unit() == "°" { 1e-4 } else { 10.0 };
        let middle = system.unproject(point)?;
        let along = |x: f64, y: f64| {
            // At the domain's edge only one side can be measured.
            let ends = [1.0, -1.0].map(|side| system.unproject(point + euclid::vec2(x, y) * side));
            let [from, to] = ends.map(|end| end.unwrap_or(middle));
            let metres: f64 = Geodesic::wgs84().inverse(from.lat(), from.lon(), to.lat(), to.lon());
            metres / (step * ends.iter().flatten().count() as f64)
        };
        Some((along(step, 0.0) * along(0.0, step)).sqrt())
            .filter(|size| size.is_finite() && *size > 0.0)
    }

    pub fn unit(&self) -> &str {
        match self {
            Self::Web { .. } => "px",
            Self::Other(system) => system.unit(),
        }
    }

    /// Why coordinates at this position may be off by more than a few metres.
    pub fn caveat(&self, at: LatLon) -> Option<&str> {
        match self {
            Self::Web { .. } => None,
            Self::Other(system) => system.caveat(at),
        }
    }
}

impl fmt::Display for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Web { .. } => f.write_str("web"),
            Self::Other(system) => f.write_str(system.code()),
        }
    }
}
