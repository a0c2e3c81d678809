//! What every projection method does, and the units that methods work in.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::panic::{RefUnwindSafe, UnwindSafe};

use euclid::default::{Vector2D, Vector3D};

/// A point this far outside a map's outline is taken to be on it. The unit is the earth's radius,
/// so this is 0.6 m. Beside a pole, a rounding error in y moves some outlines by a third of that.
pub(super) const EDGE_TOLERANCE: f64 = 1e-7;

/// With `+over`, a map goes on past its edge as far as this longitude, in radians, as in PROJ.
const MAX_OVERRUN: f64 = 10.0;

/// A point on the plane, from the projection's own origin. The unit is the equatorial radius.
pub(super) type Xy = Vector2D<f64>;

/// A point on the unit sphere. The x axis points to where the central meridian crosses the
/// equator, the y axis to the east of that, and the z axis to the North Pole.
pub(super) type Direction = Vector3D<f64>;

/// A position in radians. The longitude is counted from the central meridian.
#[derive(Clone, Copy, Debug)]
pub(super) struct Angles {
    pub lat: f64,
    pub lon: f64,
}

/// How one parallel is drawn, in a projection whose parallels are straight.
pub(super) struct Parallel {
    /// The length of one radian of longitude.
    pub width: f64,
    pub y: f64,
}

/// The public `Crs` and `Camera` hold a method, so it must have the auto traits that they have.
pub(super) trait Method: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// A position that has no place on the map gives `None`, or a point that is not finite.
    fn forward(&self, angles: Angles) -> Option<Xy>;

    /// A point that no position projects to must give `None`, or angles that
    /// [`Angles::on_map`] rejects.
    fn inverse(&self, point: Xy) -> Option<Angles>;

    /// The width of the gaps in a projection whose pieces do not quite meet.
    fn seam_width_m(&self) -> f64 {
        0.0
    }
}

impl Angles {
    /// Returns `None` for angles that are NaN, past a pole or past the edge of the map.
    pub fn on_map(self, runs_over: bool) -> Option<Self> {
        let max_lon = if runs_over { MAX_OVERRUN } else { PI };
        Some(Self { lat: within(self.lat, FRAC_PI_2)?, lon: within(self.lon, max_lon)? })
    }

    pub fn direction(self) -> Direction {
        let (sin_lat, cos_lat) = self.lat.sin_cos();
        let (sin_lon, cos_lon) = self.lon.sin_cos();
        Direction::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
    }

    pub fn from_direction(direction: Direction) -> Self {
        Self {
            lat: direction.z.atan2(direction.xy().length()),
            lon: direction.y.atan2(direction.x),
        }
    }
}

/// Clamps a value that is at most a rounding error outside ±`limit`, and rejects any other.
pub(super) fn within(value: f64, limit: f64) -> Option<f64> {
    (value.abs() <= limit + EDGE_TOLERANCE).then(|| value.clamp(-limit, limit))
}

/// The longitude that is at `distance` along a parallel of which one radian has length `width`.
/// The edge is found by distance, because the division is unstable where a pole is a point.
pub(super) fn longitude_along(distance: f64, width: f64) -> f64 {
    let outside = distance.abs() - PI * width;
    if (0.0..EDGE_TOLERANCE).contains(&outside) { PI.copysign(distance) } else { distance / width }
}

/// Wraps a longitude into ±π. One that is outside only by a rounding error is clamped, so that it
/// does not jump to the other edge of the map.
pub(super) fn wrap_radians(lon: f64) -> f64 {
    const ROUNDING_ERROR: f64 = 2e-11;
    if lon.abs() < PI + ROUNDING_ERROR {
        lon.clamp(-PI, PI)
    } else {
        (lon + PI).rem_euclid(TAU) - PI
    }
}

/// The value of a polynomial whose coefficients start with the constant term.
pub(super) fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The same for complex numbers, each given as its real part and its imaginary part.
pub(super) fn complex_polynomial(coefficients: &[[f64; 2]], z: [f64; 2]) -> [f64; 2] {
    coefficients.iter().rev().fold([0.0; 2], |[real, imaginary], coefficient| {
        [
            real * z[0] - imaginary * z[1] + coefficient[0],
            real * z[1] + imaginary * z[0] + coefficient[1],
        ]
    })
}
