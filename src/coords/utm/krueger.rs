//! The transverse Mercator projection of UTM, computed with Krüger's series. It is accurate to a
//! micrometre within a zone.
//!
//! Projecting has three steps. The latitude is converted to the conformal latitude, which maps the
//! ellipsoid to a sphere. That sphere is projected with the spherical transverse Mercator. A series
//! then corrects the result for the ellipsoid. Unprojecting reverses the steps.

use super::ellipsoid::{ECCENTRICITY, EQUATORIAL_RADIUS, FLATTENING, Metres};
use crate::coords::LatLon;

/// The scale factor on a zone's central meridian.
const CENTRAL_SCALE: f64 = 0.9996;

/// The third flattening, and its powers.
const N: f64 = FLATTENING / (2.0 - FLATTENING);
const N2: f64 = N * N;
const N3: f64 = N2 * N;
const N4: f64 = N2 * N2;

/// The grid length of one radian along the central meridian: the scaled rectifying radius.
const RADIUS: f64 = CENTRAL_SCALE * EQUATORIAL_RADIUS / (1.0 + N) * (1.0 + N2 / 4.0 + N4 / 64.0);

/// The coefficients of the forward series, usually written α.
const SPHERE_TO_GRID: [f64; 4] = [
    N / 2.0 - N2 * 2.0 / 3.0 + N3 * 5.0 / 16.0 + N4 * 41.0 / 180.0,
    N2 * 13.0 / 48.0 - N3 * 3.0 / 5.0 + N4 * 557.0 / 1440.0,
    N3 * 61.0 / 240.0 - N4 * 103.0 / 140.0,
    N4 * 49_561.0 / 161_280.0,
];

/// The coefficients of the inverse series, usually written β, with their signs reversed.
const GRID_TO_SPHERE: [f64; 4] = [
    -(N / 2.0 - N2 * 2.0 / 3.0 + N3 * 37.0 / 96.0 - N4 / 360.0),
    -(N2 / 48.0 + N3 / 15.0 - N4 * 437.0 / 1440.0),
    -(N3 * 17.0 / 480.0 - N4 * 37.0 / 840.0),
    -(N4 * 4397.0 / 161_280.0),
];

/// The coefficients that convert a conformal latitude to a geodetic one.
const CONFORMAL_TO_GEODETIC: [f64; 4] = [
    N * 2.0 - N2 * 2.0 / 3.0 - N3 * 2.0 + N4 * 116.0 / 45.0,
    N2 * 7.0 / 3.0 - N3 * 8.0 / 5.0 - N4 * 227.0 / 45.0,
    N3 * 56.0 / 15.0 - N4 * 136.0 / 35.0,
    N4 * 4279.0 / 630.0,
];

/// Projects a position. The result is measured from the point where the central `meridian` crosses
/// the equator, without a false easting or northing.
pub(crate) fn project(position: LatLon, meridian: f64) -> Metres {
    let tangent = conformal_tangent(position.lat());
    let (sin, cos) = (position.lon() - meridian).to_radians().sin_cos();
    let norm_squared = tangent * tangent + cos * cos;
    // On the sphere, the northing is atan2(tangent, cos) and the easting is ln(exp_east).
    let exp_east = (sin + (1.0 + tangent * tangent).sqrt()) / norm_squared.sqrt();
    // The double angle follows from the same terms, which saves three calls to sin, cos and exp.
    let double_angle = DoubleAngle {
        sin: 2.0 * tangent * cos / norm_squared,
        cos: (cos * cos - tangent * tangent) / norm_squared,
        exp: exp_east * exp_east,
    };
    let (north, east) = double_angle.series(&SPHERE_TO_GRID);
    Metres { east: (exp_east.ln() + east) * RADIUS, north: (tangent.atan2(cos) + north) * RADIUS }
}

/// The inverse of `project`.
pub(crate) fn unproject(offset: Metres, meridian: f64) -> LatLon {
    let (along, across) = add_series(&GRID_TO_SPHERE, offset.north / RADIUS, offset.east / RADIUS);
    let conformal = along.sin().atan2(across.sinh().hypot(along.cos()));
    let lon = meridian + across.sinh().atan2(along.cos()).to_degrees();
    LatLon::wrapping(geodetic_degrees(conformal), lon)
}

/// The tangent of the conformal latitude, which stays finite at the poles.
pub(crate) fn conformal_tangent(lat_degrees: f64) -> f64 {
    let (sin, cos) = lat_degrees.to_radians().sin_cos();
    // `shift` is sinh(e atanh(e sin φ)), from the Taylor series of both functions. Their arguments
    // are so small that a few terms give full precision.
    let square = (ECCENTRICITY * sin).powi(2);
    let odd_numbers = [13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0];
    let atanh = odd_numbers.iter().fold(0.0, |sum, odd| sum * square + 1.0 / odd);
    let angle = ECCENTRICITY * ECCENTRICITY * sin * atanh;
    let shift = angle * (1.0 + angle * angle * (1.0 / 6.0 + angle * angle * (1.0 / 120.0)));
    (sin * (1.0 + shift * shift).sqrt() - shift) / cos
}

/// Converts a conformal latitude in radians to a geodetic latitude in degrees.
pub(crate) fn geodetic_degrees(conformal_radians: f64) -> f64 {
    add_series(&CONFORMAL_TO_GEODETIC, conformal_radians, 0.0).0.to_degrees()
}

/// Computes z + Σ cₖ sin 2kz for the complex number z = x + iy.
fn add_series(coefficients: &[f64; 4], x: f64, y: f64) -> (f64, f64) {
    let (sin, cos) = (2.0 * x).sin_cos();
    let (real, imaginary) = DoubleAngle { sin, cos, exp: (2.0 * y).exp() }.series(coefficients);
    (x + real, y + imaginary)
}

/// For z = x + iy: the sine and cosine of 2x, and the exponential of 2y.
struct DoubleAngle {
    sin: f64,
    cos: f64,
    exp: f64,
}

impl DoubleAngle {
    /// Computes the real and imaginary parts of Σ cₖ sin 2kz. Each multiple of the angle comes from
    /// the angle-sum formulas, which is much cheaper than calling sin, cos and exp again.
    fn series(&self, coefficients: &[f64; 4]) -> (f64, f64) {
        let inverse_exp = self.exp.recip();
        let mut sin = self.sin;
        let mut cos = self.cos;
        let mut exp_power = self.exp;
        let mut inverse_exp_power = inverse_exp;
        let mut real = 0.0;
        let mut imaginary = 0.0;
        for coefficient in coefficients {
            // sin(a + ib) = sin a cosh b + i cos a sinh b
            real += coefficient * sin * (exp_power + inverse_exp_power) / 2.0;
            imaginary += coefficient * cos * (exp_power - inverse_exp_power) / 2.0;
            (sin, cos) = (sin * self.cos + cos * self.sin, cos * self.cos - sin * self.sin);
            exp_power *= self.exp;
            inverse_exp_power *= inverse_exp;
        }
        (real, imaginary)
    }
}
