//! Laborde's projection of Madagascar (EPSG method 9813): a transverse Mercator of Gauss's sphere,
//! whose line of true scale is turned by a cubic term.

use crate::coords::system::formula::latitudes::GaussSphere;
use crate::coords::system::formula::method::{Angles, Method, Xy, complex_polynomial, polynomial};
use crate::coords::system::formula::parameters::Parameters;
use crate::coords::system::formula::setup::Setup;
use crate::coords::system::formula::{FormulaError, solve};

/// Further than this from the origin, the series make no usable map.
const MAX_ANGLE: f64 = 45_f64.to_radians();

pub(super) struct Laborde {
    sphere: GaussSphere,
    lat_0: f64,
    scale: f64,
    /// The complex coefficient of the cubic term.
    cubic: [f64; 2],
}

impl Laborde {
    pub fn new(parameters: Parameters, setup: &Setup) -> Result<Self, FormulaError> {
        let lat_0 = setup.centre.lat;
        if lat_0 == 0.0 {
            return Err(FormulaError::parameter("lat_0"));
        }
        let sphere = GaussSphere::new(setup.shape, lat_0);
        let (sin, cos) = (2.0 * parameters.angle("azi")?.unwrap_or(0.0)).sin_cos();
        let cubic = [(1.0 - cos) / 12.0, sin / 12.0];
        Ok(Self { scale: setup.k_0 * sphere.radius, sphere, lat_0, cubic })
    }
}

/// The transverse Mercator of a sphere, as a series up to the fifth power of the longitude. PROJ
/// uses this series too. In Madagascar it is within centimetres of the closed formula.
fn transverse_mercator(Angles { lat, lon }: Angles) -> Xy {
    let (sin, cos) = lat.sin_cos();
    let sin2 = sin * sin;
    let cos2 = cos * cos;
    let east =
        [1.0, (cos2 - sin2) / 6.0, (5.0 * cos2 * cos2 + sin2 * (sin2 - 18.0 * cos2)) / 120.0];
    let north = [0.0, 1.0 / 2.0, (5.0 * cos2 - sin2) / 24.0];
    Xy::new(
        lon * cos * polynomial(&east, lon * lon),
        lat + sin * cos * polynomial(&north, lon * lon),
    )
}

impl Method for Laborde {
    fn forward(&self, Angles { lat, lon }: Angles) -> Option<Xy> {
        if (lat - self.lat_0).abs() > MAX_ANGLE || lon.abs() > MAX_ANGLE {
            return None;
        }
        let on_sphere =
            Angles { lat: self.sphere.to_sphere(lat), lon: lon * self.sphere.lon_ratio };
        let point = transverse_mercator(on_sphere);
        let terms = [[0.0, 0.0], [1.0, 0.0], [0.0, 0.0], self.cubic];
        let [north, east] = complex_polynomial(&terms, [point.y - self.sphere.lat_0, point.x]);
        Some(Xy::new(east, north) * self.scale)
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let guess = point / self.scale;
        let lat = self.lat_0 + guess.y.clamp(-MAX_ANGLE / 2.0, MAX_ANGLE / 2.0);
        let lon = (guess.x / lat.cos()).clamp(-MAX_ANGLE / 2.0, MAX_ANGLE / 2.0);
        solve::newton(self, point, Angles { lat, lon })
    }
}
