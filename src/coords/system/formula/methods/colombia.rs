//! Colombia Urban (EPSG method 1052): a plane at the height of a city.

use crate::coords::system::formula::latitudes::Shape;
use crate::coords::system::formula::method::{Angles, Method, Xy};
use crate::coords::system::formula::parameters::Parameters;
use crate::coords::system::formula::setup::Setup;
use crate::coords::system::formula::{FormulaError, solve};

pub(super) struct ColombiaUrban {
    shape: Shape,
    lat_0: f64,
    height: f64,
    /// How much longer a distance from east to west is on the plane than on the ellipsoid.
    east_scale: f64,
    meridian_radius: f64,
    /// How far a parallel bends to the north, in radians, for a distance of 1 along it.
    bend: f64,
}

impl ColombiaUrban {
    pub fn new(parameters: Parameters, setup: &Setup) -> Result<Self, FormulaError> {
        let shape = setup.shape;
        let lat_0 = setup.centre.lat;
        let height = parameters.number("h_0")?.unwrap_or(0.0) / setup.scale;
        Ok(Self {
            shape,
            lat_0,
            height,
            east_scale: 1.0 + height / shape.normal_radius(lat_0),
            meridian_radius: shape.meridian_radius(lat_0),
            bend: lat_0.tan() / (2.0 * shape.mean_radius(lat_0).powi(2)),
        })
    }
}

impl Method for ColombiaUrban {
    fn forward(&self, Angles { lat, lon }: Angles) -> Option<Xy> {
        let east = lon * self.shape.parallel_radius(lat);
        let north = self.meridian_radius * (lat - self.lat_0 + self.bend * east * east);
        let north_scale = 1.0 + self.height / self.shape.meridian_radius(lat.midpoint(self.lat_0));
        Some(Xy::new(east * self.east_scale, north * north_scale))
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let east = point.x / self.east_scale;
        let lat =
            self.lat_0 + point.y / (self.meridian_radius + self.height) - self.bend * east * east;
        solve::newton(self, point, Angles { lat, lon: east / self.shape.parallel_radius(lat) })
    }
}
