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
pub(super) fn project(position: LatLon, meridian: f64) -> Metres {
    let tangent = conformal_tangent(position.lat());
    let (sin, cos) = (position.lon() - meridian).to_radians().sin_cos();
    let across = (sin / (tangent * tangent + cos * cos).sqrt()).asinh();
    let (north, east) = add_series(&SPHERE_TO_GRID, tangent.atan2(cos), across);
    Metres { east: east * RADIUS, north: north * RADIUS }
}

pub(super) fn unproject(offset: Metres, meridian: f64) -> LatLon {
    let (along, across) = add_series(&GRID_TO_SPHERE, offset.north / RADIUS, offset.east / RADIUS);
    let conformal = along.sin().atan2(across.sinh().hypot(along.cos()));
    let lon = meridian + across.sinh().atan2(along.cos()).to_degrees();
    LatLon::wrapping(geodetic_degrees(conformal), lon)
}

/// The tangent of the conformal latitude, which stays finite at the poles.
pub(super) fn conformal_tangent(lat_degrees: f64) -> f64 {
    let (sin, cos) = lat_degrees.to_radians().sin_cos();
    let shift = (ECCENTRICITY * (ECCENTRICITY * sin).atanh()).sinh();
    (sin * (1.0 + shift * shift).sqrt() - shift) / cos
}

pub(super) fn geodetic_degrees(conformal_radians: f64) -> f64 {
    add_series(&CONFORMAL_TO_GEODETIC, conformal_radians, 0.0).0.to_degrees()
}

/// z + Σ cₖ sin 2kz for z = x + iy. Multiples come from the sum formulas, which cost
/// far less than four more calls for each term.
fn add_series(coefficients: &[f64; 4], mut x: f64, mut y: f64) -> (f64, f64) {
    let (sin_1, cos_1) = (2.0 * x).sin_cos();
    let growth = (2.0 * y).exp();
    let (mut sin, mut cos, mut rising) = (sin_1, cos_1, growth);
    for coefficient in coefficients {
        x += coefficient * sin * (rising + rising.recip()) / 2.0;
        y += coefficient * cos * (rising - rising.recip()) / 2.0;
        (sin, cos) = (sin * cos_1 + cos * sin_1, cos * cos_1 - sin * sin_1);
        rising *= growth;
    }
    (x, y)
}
