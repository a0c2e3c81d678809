//! UTM's transverse Mercator, by Krüger's series: good to a micrometre within a zone.

use super::ellipsoid::{ECCENTRICITY, EQUATORIAL_RADIUS, FLATTENING, Metres};
use crate::coords::LatLon;

const CENTRAL_SCALE: f64 = 0.9996;

/// The third flattening, and its powers.
const N: f64 = FLATTENING / (2.0 - FLATTENING);
const N2: f64 = N * N;
const N3: f64 = N2 * N;
const N4: f64 = N2 * N2;

/// Grid metres in a radian of the central meridian.
const RADIUS: f64 = CENTRAL_SCALE * EQUATORIAL_RADIUS / (1.0 + N) * (1.0 + N2 / 4.0 + N4 / 64.0);

const SPHERE_TO_GRID: [f64; 4] = [
    N / 2.0 - N2 * 2.0 / 3.0 + N3 * 5.0 / 16.0 + N4 * 41.0 / 180.0,
    N2 * 13.0 / 48.0 - N3 * 3.0 / 5.0 + N4 * 557.0 / 1440.0,
    N3 * 61.0 / 240.0 - N4 * 103.0 / 140.0,
    N4 * 49_561.0 / 161_280.0,
];

const GRID_TO_SPHERE: [f64; 4] = [
    -(N / 2.0 - N2 * 2.0 / 3.0 + N3 * 37.0 / 96.0 - N4 / 360.0),
    -(N2 / 48.0 + N3 / 15.0 - N4 * 437.0 / 1440.0),
    -(N3 * 17.0 / 480.0 - N4 * 37.0 / 840.0),
    -(N4 * 4397.0 / 161_280.0),
];

const CONFORMAL_TO_GEODETIC: [f64; 4] = [
    N * 2.0 - N2 * 2.0 / 3.0 - N3 * 2.0 + N4 * 116.0 / 45.0,
    N2 * 7.0 / 3.0 - N3 * 8.0 / 5.0 - N4 * 227.0 / 45.0,
    N3 * 56.0 / 15.0 - N4 * 136.0 / 35.0,
    N4 * 4279.0 / 630.0,
];

/// Measured from where `meridian` crosses the equator.
pub(crate) fn project(position: LatLon, meridian: f64) -> Metres {
    let tangent = conformal_tangent(position.lat());
    let (sin, cos) = (position.lon() - meridian).to_radians().sin_cos();
    let reach_squared = tangent * tangent + cos * cos;
    let growth = (sin + (1.0 + tangent * tangent).sqrt()) / reach_squared.sqrt();
    // The doubled angle follows from the same triangle, which saves three calls for each point.
    let doubled = Doubled {
        sin: 2.0 * tangent * cos / reach_squared,
        cos: (cos * cos - tangent * tangent) / reach_squared,
        growth: growth * growth,
    };
    let (north, east) = doubled.series(&SPHERE_TO_GRID);
    Metres { east: (growth.ln() + east) * RADIUS, north: (tangent.atan2(cos) + north) * RADIUS }
}

pub(crate) fn unproject(offset: Metres, meridian: f64) -> LatLon {
    let (along, across) = add_series(&GRID_TO_SPHERE, offset.north / RADIUS, offset.east / RADIUS);
    let conformal = along.sin().atan2(across.sinh().hypot(along.cos()));
    let lon = meridian + across.sinh().atan2(along.cos()).to_degrees();
    LatLon::wrapping(geodetic_degrees(conformal), lon)
}

/// The tangent of the conformal latitude, which stays finite at the poles.
pub(crate) fn conformal_tangent(lat_degrees: f64) -> f64 {
    let (sin, cos) = lat_degrees.to_radians().sin_cos();
    // sinh(e atanh(e sin)). Both arguments are so small that a few terms reach the last digit.
    let square = (ECCENTRICITY * sin).powi(2);
    let odd_numbers = [13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0];
    let atanh = odd_numbers.iter().fold(0.0, |sum, odd| sum * square + 1.0 / odd);
    let angle = ECCENTRICITY * ECCENTRICITY * sin * atanh;
    let shift = angle * (1.0 + angle * angle * (1.0 / 6.0 + angle * angle * (1.0 / 120.0)));
    (sin * (1.0 + shift * shift).sqrt() - shift) / cos
}

pub(crate) fn geodetic_degrees(conformal_radians: f64) -> f64 {
    add_series(&CONFORMAL_TO_GEODETIC, conformal_radians, 0.0).0.to_degrees()
}

/// z + Σ cₖ sin 2kz for z = x + iy.
fn add_series(coefficients: &[f64; 4], x: f64, y: f64) -> (f64, f64) {
    let (sin, cos) = (2.0 * x).sin_cos();
    let (real, imaginary) = Doubled { sin, cos, growth: (2.0 * y).exp() }.series(coefficients);
    (x + real, y + imaginary)
}

/// For z = x + iy: the sine and cosine of 2x, and the exponential of 2y.
struct Doubled {
    sin: f64,
    cos: f64,
    growth: f64,
}

impl Doubled {
    /// Σ cₖ sin 2kz. Multiples come from the sum formulas, which cost far less than more calls.
    fn series(&self, coefficients: &[f64; 4]) -> (f64, f64) {
        let decay = self.growth.recip();
        let mut sin = self.sin;
        let mut cos = self.cos;
        let mut rising = self.growth;
        let mut falling = decay;
        let mut real = 0.0;
        let mut imaginary = 0.0;
        for coefficient in coefficients {
            real += coefficient * sin * (rising + falling) / 2.0;
            imaginary += coefficient * cos * (rising - falling) / 2.0;
            (sin, cos) = (sin * self.cos + cos * self.sin, cos * self.cos - sin * self.sin);
            rising *= self.growth;
            falling *= decay;
        }
        (real, imaginary)
    }
}
