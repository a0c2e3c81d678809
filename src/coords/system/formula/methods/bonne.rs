//! Bonne's equal-area projection (EPSG method 9827). Its parallels are concentric arcs of their
//! true length.

use super::TINY_ANGLE;
use crate::coords::system::formula::FormulaError;
use crate::coords::system::formula::latitudes::{MeridianArc, Shape};
use crate::coords::system::formula::method::{Angles, Method, Xy, longitude_along};
use crate::coords::system::formula::parameters::Parameters;
use crate::coords::system::formula::setup::Setup;

pub(super) struct Bonne {
    shape: Shape,
    arc: MeridianArc,
    /// The y of the parallels' centre. Like their radii, it is negative in the south.
    apex: f64,
    equator_radius: f64,
}

impl Bonne {
    pub fn new(parameters: Parameters, setup: &mut Setup) -> Result<Self, FormulaError> {
        let lat_1 = parameters.latitude("lat_1")?.filter(|lat| lat.abs() > TINY_ANGLE);
        let lat_1 = lat_1.ok_or(FormulaError::parameter("lat_1"))?;
        setup.centre.lat = lat_1;
        let arc = MeridianArc::new(setup.shape);
        let apex = setup.shape.parallel_radius(lat_1) / lat_1.sin();
        Ok(Self { shape: setup.shape, apex, equator_radius: apex + arc.length(lat_1), arc })
    }
}

impl Method for Bonne {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let radius = self.equator_radius - self.arc.length(angles.lat);
        if radius.abs() < TINY_ANGLE {
            return Some(Xy::new(0.0, self.apex));
        }
        let (sin, cos) = (angles.lon * self.shape.parallel_radius(angles.lat) / radius).sin_cos();
        Some(Xy::new(radius * sin, self.apex - radius * cos))
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let sign = self.equator_radius.signum();
        let from_apex = Xy::new(point.x, self.apex - point.y) * sign;
        let radius = from_apex.length() * sign;
        let lat = self.arc.latitude(self.equator_radius - radius)?;
        let distance = radius * from_apex.x.atan2(from_apex.y);
        Some(Angles { lat, lon: longitude_along(distance, self.shape.parallel_radius(lat)) })
    }
}
