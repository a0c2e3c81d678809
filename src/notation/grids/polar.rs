//! The polar stereographic projection of UPS, which replaces UTM near the poles.

use std::f64::consts::FRAC_PI_2;

use crate::coords::LatLon;
use crate::coords::utm::ellipsoid::{
    ECCENTRICITY, EQUATORIAL_RADIUS, FLATTENING, Hemisphere, Metres,
};
use crate::coords::utm::krueger::{conformal_tangent, geodetic_degrees};

/// The scale factor at the pole, as UPS defines it.
const POLE_SCALE: f64 = 0.994;

/// Projects a position to metres east and north of the pole.
pub(super) fn project(position: LatLon, pole: Hemisphere) -> Metres {
    let tangent = conformal_tangent(position.lat().abs());
    let distance = diameter() / (tangent.hypot(1.0) + tangent);
    let (sin, cos) = position.lon().to_radians().sin_cos();
    Metres { east: distance * sin, north: -pole.sign() * distance * cos }
}

/// The inverse of [`project`].
pub(super) fn unproject(offset: Metres, pole: Hemisphere) -> LatLon {
    let distance = offset.east.hypot(offset.north);
    let lat = geodetic_degrees(FRAC_PI_2 - 2.0 * (distance / diameter()).atan());
    let lon = if distance == 0.0 { 0.0 } else { offset.east.atan2(-pole.sign() * offset.north) };
    LatLon::wrapping(pole.sign() * lat, lon.to_degrees())
}

/// The diameter of the conformal sphere, in grid metres.
fn diameter() -> f64 {
    let stretch = (1.0 - FLATTENING) * (ECCENTRICITY * ECCENTRICITY.atanh()).exp();
    2.0 * POLE_SCALE * EQUATORIAL_RADIUS / stretch
}
