//! The Tunisia Mining Grid (EPSG method 9816), in which a kilometre is a fixed angle.

use crate::coords::system::formula::method::{Angles, Method, Xy};
use crate::coords::system::formula::setup::Setup;

/// Converts grads for each kilometre to radians for each metre.
const GRADS_PER_KM: f64 = std::f64::consts::PI / 200.0 / 1000.0;

const EASTWARD: f64 = 0.012_185 * GRADS_PER_KM;
const NORTH_OF_ORIGIN: f64 = 0.010_015 * GRADS_PER_KM;
const SOUTH_OF_ORIGIN: f64 = 0.010_02 * GRADS_PER_KM;

pub(super) struct MiningGrid {
    lat_0: f64,
    radius_m: f64,
}

impl MiningGrid {
    pub fn new(setup: &Setup) -> Self {
        Self { lat_0: setup.centre.lat, radius_m: setup.scale }
    }
}

fn northward(from_origin: f64) -> f64 {
    if from_origin > 0.0 { NORTH_OF_ORIGIN } else { SOUTH_OF_ORIGIN }
}

impl Method for MiningGrid {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let north = angles.lat - self.lat_0;
        Some(Xy::new(angles.lon / EASTWARD, north / northward(north)) / self.radius_m)
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let metres = point * self.radius_m;
        Some(Angles { lat: self.lat_0 + metres.y * northward(metres.y), lon: metres.x * EASTWARD })
    }
}
