//! The seam between geodetic and world coordinates. Nothing else in the crate
//! knows which projection is in use.

use std::fmt;
use std::str::FromStr;

use super::mercator::EQUATOR_M;
use super::{CoordError, LatLon, MercatorPoint, WorldPoint};

/// The user's choice of world CS.
///
/// ```
/// use mapglass::coords::Crs;
/// assert_eq!("web".parse::<Crs>()?, Crs::default());
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Crs(Choice);

#[derive(Clone, Debug, Default, PartialEq)]
enum Choice {
    #[default]
    Web,
}

impl Crs {
    /// The projection that this choice means for a map at this place and zoom.
    pub(crate) fn projection(&self, _center: LatLon, zoom: f64) -> Projection {
        match self.0 {
            Choice::Web => Projection::Web { level: zoom.round() as u8 },
        }
    }
}

impl FromStr for Crs {
    type Err = CoordError;

    fn from_str(text: &str) -> Result<Self, CoordError> {
        if text.eq_ignore_ascii_case("web") {
            return Ok(Self(Choice::Web));
        }
        Err(CoordError::Crs(format!("unknown world CS {text:?}; use web")))
    }
}

/// One fixed mapping between geodetic and world coordinates.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Projection {
    /// Web Mercator in pixels of a whole zoom level.
    Web { level: u8 },
}

fn web_width(level: u8) -> f64 {
    256.0 * f64::from(level).exp2()
}

impl Projection {
    pub fn project(&self, position: LatLon) -> Option<WorldPoint> {
        match self {
            Self::Web { level } => (position.lat().abs() < 90.0)
                .then(|| (position.to_mercator() * web_width(*level)).cast_unit()),
        }
    }

    pub fn unproject(&self, point: WorldPoint) -> Option<LatLon> {
        match self {
            Self::Web { .. } => {
                self.scaled_to_mercator(point).filter(|p| p.is_finite()).map(LatLon::from_mercator)
            }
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
        }
    }

    /// The position drawn at this point. Mercator's formula goes on past its
    /// square, but the map does not.
    pub fn shown_at(&self, point: WorldPoint) -> Option<LatLon> {
        match self {
            Self::Web { level } if !(0.0..=web_width(*level)).contains(&point.y) => None,
            _ => self.unproject(point),
        }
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

    /// The nearest point that the map's centre may take.
    pub fn nearest_center(&self, point: WorldPoint) -> WorldPoint {
        match self {
            Self::Web { level } => WorldPoint::new(point.x, point.y.clamp(0.0, web_width(*level))),
        }
    }

    pub fn y_points_north(&self) -> bool {
        match self {
            Self::Web { .. } => false,
        }
    }

    /// The ground length of one world unit at this position, in metres.
    pub fn unit_size_m(&self, at: LatLon) -> f64 {
        match self {
            Self::Web { level } => EQUATOR_M * at.lat().to_radians().cos() / web_width(*level),
        }
    }

    pub fn unit(&self) -> &'static str {
        match self {
            Self::Web { .. } => "px",
        }
    }
}

impl fmt::Display for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Web { .. } => f.write_str("web"),
        }
    }
}
