//! The two-point equidistant projection, which shows the true distance from each of two points.
//! The points are on the x axis, on either side of the origin.

use std::f64::consts::PI;

use super::TINY_ANGLE;
use crate::coords::system::formula::FormulaError;
use crate::coords::system::formula::method::{Angles, Direction, Method, Xy, within};
use crate::coords::system::formula::parameters::Parameters;
use crate::coords::system::formula::setup::Setup;

pub(super) struct TwoPointEquidistant {
    /// The point midway between the two.
    middle: Direction,
    /// The direction there from the first point to the second.
    along: Direction,
    /// Half the distance between the points.
    half: f64,
}

impl TwoPointEquidistant {
    pub fn new(parameters: Parameters, setup: &mut Setup) -> Result<Self, FormulaError> {
        let point = |lat_key, lon_key| -> Result<Angles, FormulaError> {
            let lat = parameters.latitude(lat_key)?.unwrap_or(0.0);
            let lon = parameters.angle(lon_key)?.unwrap_or(0.0);
            Ok(Angles { lat, lon })
        };
        let first = point("lat_1", "lon_1")?;
        let second = point("lat_2", "lon_2")?;
        // For such points PROJ draws a map that is centred on the wrong side of the earth.
        if (first.lon - second.lon).abs() > PI {
            let cause = "+lon_2 must be within 180 of +lon_1, so add or subtract 360";
            return Err(FormulaError::Other(cause.into()));
        }
        let first = first.direction();
        let second = second.direction();
        if first.cross(second).length() < TINY_ANGLE {
            return Err(FormulaError::Other("its two points are the same or opposite".into()));
        }
        let middle = (first + second).normalize();
        setup.lon_0 = 0.0;
        setup.centre = Angles::from_direction(middle);
        Ok(Self {
            middle,
            along: (second - first).normalize(),
            half: distance(first, second) / 2.0,
        })
    }
}

fn distance(from: Direction, to: Direction) -> f64 {
    from.cross(to).length().atan2(from.dot(to))
}

impl Method for TwoPointEquidistant {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let direction = angles.direction();
        let (sin, cos) = self.half.sin_cos();
        let to_first = distance(direction, self.middle * cos - self.along * sin);
        let to_second = distance(direction, self.middle * cos + self.along * sin);
        let x = (to_first.powi(2) - to_second.powi(2)) / (4.0 * self.half);
        let height = (to_first.powi(2) - (x + self.half).powi(2)).max(0.0).sqrt();
        Some(Xy::new(x, height.copysign(self.middle.cross(self.along).dot(direction))))
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let to_first = (point.x + self.half).hypot(point.y);
        let to_second = (point.x - self.half).hypot(point.y);
        // The map is an ellipse, because no triangle on a sphere is longer than a great circle.
        within(to_first.midpoint(to_second), PI - self.half)?;
        let (sin, cos) = self.half.sin_cos();
        let outward = (to_first.cos() + to_second.cos()) / (2.0 * cos);
        let along = (to_second.cos() - to_first.cos()) / (2.0 * sin);
        let aside = (1.0 - outward * outward - along * along).max(0.0).sqrt().copysign(point.y);
        let in_plane = self.middle * outward + self.along * along;
        Some(Angles::from_direction(in_plane + self.middle.cross(self.along) * aside))
    }
}
