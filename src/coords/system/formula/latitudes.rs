//! Quantities that depend on the latitude, on an ellipsoid whose equatorial radius is 1.

use std::f64::consts::FRAC_PI_2;

use super::method::{polynomial, within};
use super::solve;

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// The square of the eccentricity.
    pub e2: f64,
}

impl Shape {
    pub const SPHERE: Self = Self::new(0.0);

    pub const fn new(e2: f64) -> Self {
        Self { e2 }
    }

    pub fn is_sphere(self) -> bool {
        self.e2 == 0.0
    }

    /// The radius of curvature from east to west, which formulas call ν.
    pub fn normal_radius(self, lat: f64) -> f64 {
        (1.0 - self.e2 * lat.sin().powi(2)).sqrt().recip()
    }

    /// The radius of curvature from north to south, which formulas call ρ.
    pub fn meridian_radius(self, lat: f64) -> f64 {
        (1.0 - self.e2) * self.normal_radius(lat).powi(3)
    }

    /// The geometric mean of the two radii of curvature.
    pub fn mean_radius(self, lat: f64) -> f64 {
        (1.0 - self.e2).sqrt() * self.normal_radius(lat).powi(2)
    }

    /// The distance from the earth's axis.
    pub fn parallel_radius(self, lat: f64) -> f64 {
        self.normal_radius(lat) * lat.cos()
    }

    /// The isometric latitude, which is Mercator's y.
    pub fn isometric(self, lat: f64) -> f64 {
        lat.tan().asinh() - self.isometric_deficit(lat)
    }

    pub fn latitude_of_isometric(self, isometric: f64) -> f64 {
        // Each round divides the error by 150 on the earth.
        const ROUNDS: usize = 7;
        (0..ROUNDS).fold(0.0, |lat, _| (isometric + self.isometric_deficit(lat)).sinh().atan())
    }

    /// How much less the isometric latitude is than on a sphere.
    fn isometric_deficit(self, lat: f64) -> f64 {
        let eccentricity = self.e2.sqrt();
        eccentricity * (eccentricity * lat.sin()).atanh()
    }
}

/// The distance from the equator along a meridian, by Helmert's series.
pub(super) struct MeridianArc {
    /// The mean length of a radian.
    radius: f64,
    /// The coefficients of the sines of 2, 4, 6 and 8 times the latitude.
    sines: [f64; 4],
}

impl MeridianArc {
    pub fn new(shape: Shape) -> Self {
        let polar = (1.0 - shape.e2).sqrt();
        // The third flattening.
        let n = (1.0 - polar) / (1.0 + polar);
        Self {
            radius: polynomial(&[1.0, 1.0 / 4.0, 1.0 / 64.0], n * n) / (1.0 + n),
            sines: [
                -3.0 / 2.0 * n + 9.0 / 16.0 * n.powi(3),
                15.0 / 16.0 * n.powi(2) - 15.0 / 32.0 * n.powi(4),
                -35.0 / 48.0 * n.powi(3),
                315.0 / 512.0 * n.powi(4),
            ],
        }
    }

    pub fn length(&self, lat: f64) -> f64 {
        let terms = self.sines.iter().zip([2.0, 4.0, 6.0, 8.0]);
        let waves: f64 = terms.map(|(size, multiple)| size * (multiple * lat).sin()).sum();
        self.radius * (lat + waves)
    }

    /// Returns `None` for a length that goes past a pole.
    pub fn latitude(&self, length: f64) -> Option<f64> {
        let length = within(length, self.radius * FRAC_PI_2)?;
        Some(solve::rising(|lat| self.length(lat), length, -FRAC_PI_2..FRAC_PI_2))
    }
}

/// Gauss's conformal mapping of the ellipsoid onto the sphere that fits it best at one latitude.
pub(super) struct GaussSphere {
    shape: Shape,
    pub radius: f64,
    /// A longitude on the sphere is this many times the longitude on the ellipsoid.
    pub lon_ratio: f64,
    /// The latitude of the origin on the sphere.
    pub lat_0: f64,
    isometric_offset: f64,
}

impl GaussSphere {
    pub fn new(shape: Shape, origin_lat: f64) -> Self {
        let lon_ratio = (1.0 + shape.e2 * origin_lat.cos().powi(4) / (1.0 - shape.e2)).sqrt();
        let lat_0 = (origin_lat.sin() / lon_ratio).asin();
        let isometric_offset = lat_0.tan().asinh() - lon_ratio * shape.isometric(origin_lat);
        Self { shape, radius: shape.mean_radius(origin_lat), lon_ratio, lat_0, isometric_offset }
    }

    pub fn to_sphere(&self, lat: f64) -> f64 {
        (self.lon_ratio * self.shape.isometric(lat) + self.isometric_offset).sinh().atan()
    }

    pub fn to_ellipsoid(&self, lat: f64) -> f64 {
        let isometric = (lat.tan().asinh() - self.isometric_offset) / self.lon_ratio;
        self.shape.latitude_of_isometric(isometric)
    }
}
