//! The two ways of joining one point of a path to the next.

use crate::coords::{LatLon, wrap_degrees};
use crate::features::measure;

/// An edge is followed in steps of about this size, but with a number of steps within the limits.
const STEP_DEGREES: f64 = 0.01;
const MIN_STEPS: u32 = 32;
const MAX_STEPS: u32 = 512;

/// Both kinds of edge take the short way round the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum Edges {
    /// The shortest path on the ground, which is what the ruler measures.
    Geodesic,
    /// Straight in longitude and latitude, which is how GeoJSON joins its vertices.
    Straight,
}

impl Edges {
    /// Positions along the edge, which begin with `from` and end with `to`.
    pub fn along(self, from: LatLon, to: LatLon) -> Vec<LatLon> {
        let from = on_meridian_of(to, from);
        let to = on_meridian_of(from, to);
        let east = wrap_degrees(to.lon() - from.lon());
        let north = to.lat() - from.lat();
        let steps = ((east.hypot(north) / STEP_DEGREES) as u32).clamp(MIN_STEPS, MAX_STEPS);
        let mut positions = vec![from];
        match self {
            Self::Geodesic => positions.extend(measure::steps_along(from, to, steps)),
            Self::Straight => positions.extend((1..=steps).map(|step| {
                let fraction = f64::from(step) / f64::from(steps);
                LatLon::wrapping(from.lat() + north * fraction, from.lon() + east * fraction)
            })),
        }
        // The last step has rounding errors.
        positions[steps as usize] = to;
        positions
    }
}

/// A pole lies on every meridian, so it takes the longitude of the edge's `other` end. Any other
/// position is returned unchanged.
fn on_meridian_of(other: LatLon, end: LatLon) -> LatLon {
    if end.lat().abs() == 90.0 { LatLon::wrapping(end.lat(), other.lon()) } else { end }
}
