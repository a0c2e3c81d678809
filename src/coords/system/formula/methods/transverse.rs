//! The transverse Mercator of a sphere, and the Gauss-Schreiber projection, which is built on it.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::coords::system::formula::latitudes::GaussSphere;
use crate::coords::system::formula::method::{Angles, Direction, Method, Xy, within};
use crate::coords::system::formula::setup::Setup;

/// Further than this from the meridian, in radii, a position's rounding error is metres on the map.
const MAX_EAST: f64 = 10.0;

/// Unlike the one in proj4rs, this map goes on past the poles to the far side of the earth.
pub(super) struct TransverseMercator {
    lat_0: f64,
    scale: f64,
}

impl TransverseMercator {
    pub fn new(setup: &Setup) -> Self {
        Self { lat_0: setup.centre.lat, scale: setup.k_0 }
    }
}

impl Method for TransverseMercator {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let direction = angles.direction();
        let north = direction.z.atan2(direction.x) - self.lat_0;
        Some(Xy::new(direction.y.atanh(), north) * self.scale)
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let east = within(point.x / self.scale, MAX_EAST)?;
        let (sin, cos) = within(point.y / self.scale + self.lat_0, PI)?.sin_cos();
        Some(Angles::from_direction(Direction::new(cos, east.sinh(), sin)))
    }
}

/// The transverse Mercator of Gauss's sphere, which Réunion used. As in PROJ, the map shows only
/// the hemisphere around the central meridian.
pub(super) struct GaussSchreiber {
    sphere: GaussSphere,
    mercator: TransverseMercator,
}

impl GaussSchreiber {
    pub fn new(setup: &Setup) -> Self {
        let sphere = GaussSphere::new(setup.shape, setup.centre.lat);
        let mercator = TransverseMercator { lat_0: sphere.lat_0, scale: setup.k_0 * sphere.radius };
        Self { sphere, mercator }
    }
}

impl Method for GaussSchreiber {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let lon = within(angles.lon * self.sphere.lon_ratio, FRAC_PI_2)?;
        self.mercator.forward(Angles { lat: self.sphere.to_sphere(angles.lat), lon })
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        within(point.y / self.mercator.scale + self.sphere.lat_0, FRAC_PI_2)?;
        let Angles { lat, lon } = self.mercator.inverse(point)?;
        Some(Angles { lat: self.sphere.to_ellipsoid(lat), lon: lon / self.sphere.lon_ratio })
    }
}
