//! World maps whose parallels are straight and evenly divided. One function of the latitude defines
//! such a map. Cylindrical maps are the case in which all parallels have the same length.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, PI};
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::equal_area::EqualArea;
use crate::coords::system::formula::method::{
    Angles, EDGE_TOLERANCE, Method, Parallel, Xy, longitude_along, polynomial,
};
use crate::coords::system::formula::parameters::Parameters;
use crate::coords::system::formula::{FormulaError, solve};

pub(super) struct Pseudocylindrical<F> {
    parallel: F,
    bottom: f64,
    top: f64,
}

impl<F: Fn(f64) -> Parallel> Pseudocylindrical<F> {
    pub fn new(parallel: F) -> Self {
        Self { bottom: parallel(-FRAC_PI_2).y, top: parallel(FRAC_PI_2).y, parallel }
    }
}

impl<F> Method for Pseudocylindrical<F>
where
    F: Fn(f64) -> Parallel + Send + Sync + UnwindSafe + RefUnwindSafe,
{
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let parallel = (self.parallel)(angles.lat);
        Some(Xy::new(angles.lon * parallel.width, parallel.y))
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        if point.y < self.bottom - EDGE_TOLERANCE || point.y > self.top + EDGE_TOLERANCE {
            return None;
        }
        let lat = solve::rising(|lat| (self.parallel)(lat).y, point.y, -FRAC_PI_2..FRAC_PI_2);
        Some(Angles { lat, lon: longitude_along(point.x, (self.parallel)(lat).width) })
    }
}

pub(super) fn eckert_1(lat: f64) -> Parallel {
    let scale = (8.0 / (3.0 * PI)).sqrt();
    Parallel { width: scale * (1.0 - lat.abs() / PI), y: scale * lat }
}

pub(super) fn eckert_2(lat: f64) -> Parallel {
    let root = (4.0 - 3.0 * lat.abs().sin()).sqrt();
    let height = (2.0 * PI / 3.0).sqrt() * (2.0 - root);
    Parallel { width: 2.0 * root / (6.0 * PI).sqrt(), y: height.copysign(lat) }
}

pub(super) fn eckert_3(lat: f64) -> Parallel {
    let scale = 2.0 / (PI * (4.0 + PI)).sqrt();
    let bulge = (1.0 - (lat / FRAC_PI_2).powi(2)).max(0.0).sqrt();
    Parallel { width: scale * (1.0 + bulge), y: 2.0 * scale * lat }
}

pub(super) fn eckert_5(lat: f64) -> Parallel {
    let scale = (2.0 + PI).sqrt().recip();
    Parallel { width: scale * (1.0 + lat.cos()), y: 2.0 * scale * lat }
}

pub(super) fn kavrayskiy_7(lat: f64) -> Parallel {
    Parallel { width: 1.5 * (1.0 / 3.0 - (lat / PI).powi(2)).sqrt(), y: lat }
}

pub(super) fn craster_parabolic(lat: f64) -> Parallel {
    let width = (3.0 / PI).sqrt() * (2.0 * (2.0 * lat / 3.0).cos() - 1.0);
    Parallel { width, y: (3.0 * PI).sqrt() * (lat / 3.0).sin() }
}

pub(super) fn quartic_authalic(lat: f64) -> Parallel {
    let (sin_half, cos_half) = (lat / 2.0).sin_cos();
    Parallel { width: lat.cos() / cos_half, y: 2.0 * sin_half }
}

/// Gall's stereographic cylinder, which cuts the globe at 45°.
pub(super) fn gall(lat: f64) -> Parallel {
    Parallel { width: FRAC_1_SQRT_2, y: (1.0 + FRAC_1_SQRT_2) * (lat / 2.0).tan() }
}

/// The projection of The Times Atlas: Gall's parallels, with curved meridians.
pub(super) fn times(lat: f64) -> Parallel {
    const WIDTH: [f64; 3] = [0.744_82, 0.0, -0.345_88];
    const HEIGHT: f64 = 1.707_11;
    let tangent = (lat / 2.0).tan();
    Parallel { width: polynomial(&WIDTH, (FRAC_PI_4 * tangent).sin()), y: HEIGHT * tangent }
}

/// A map that is defined by two polynomials in the square of the latitude. The second is the ratio
/// of y to the latitude.
fn fitted(width: &[f64], spacing: &[f64], lat: f64) -> Parallel {
    Parallel { width: polynomial(width, lat * lat), y: lat * polynomial(spacing, lat * lat) }
}

pub(super) fn natural_earth(lat: f64) -> Parallel {
    const WIDTH: [f64; 7] = [0.8707, -0.131_979, -0.013_791, 0.0, 0.0, 0.003_971, -0.001_529];
    const SPACING: [f64; 6] = [1.007_226, 0.015_085, 0.0, -0.044_475, 0.028_874, -0.005_916];
    fitted(&WIDTH, &SPACING, lat)
}

pub(super) fn natural_earth_2(lat: f64) -> Parallel {
    const WIDTH: [f64; 10] =
        [0.847_19, -0.130_63, 0.0, 0.0, 0.0, 0.0, -0.045_15, 0.054_94, -0.023_26, 0.003_31];
    const SPACING: [f64; 7] = [1.011_83, 0.0, 0.0, 0.0, -0.026_25, 0.019_26, -0.003_96];
    fitted(&WIDTH, &SPACING, lat)
}

pub(super) fn patterson(lat: f64) -> Parallel {
    const SPACING: [f64; 5] = [1.0148, 0.0, 0.231_85, -0.144_99, 0.024_06];
    fitted(&[1.0], &SPACING, lat)
}

pub(super) fn compact_miller(lat: f64) -> Parallel {
    const SPACING: [f64; 3] = [0.9902, 0.1604, -0.030_54];
    fitted(&[1.0], &SPACING, lat)
}

/// The mean of the sinusoidal projection and an equirectangular one.
pub(super) fn winkel_1(parameters: Parameters) -> Result<impl Method + use<>, FormulaError> {
    let standard = parameters.latitude("lat_ts")?.unwrap_or(0.0).cos();
    Ok(Pseudocylindrical::new(move |lat: f64| Parallel {
        width: standard.midpoint(lat.cos()),
        y: lat,
    }))
}

/// The mean of an ellipse that is divided as Mollweide's, and an equirectangular projection.
pub(super) fn winkel_2(parameters: Parameters) -> Result<impl Method + use<>, FormulaError> {
    let standard = parameters.latitude("lat_1")?.unwrap_or(0.0).cos();
    let mollweide = EqualArea::mollweide();
    Ok(Pseudocylindrical::new(move |lat: f64| {
        let (sin, cos) = mollweide.auxiliary_angle(lat).sin_cos();
        Parallel { width: standard.midpoint(cos), y: lat.midpoint(FRAC_PI_2 * sin) }
    }))
}

/// A map on which the rhumb lines from the centre are straight and have their true length.
pub(super) fn loximuthal(parameters: Parameters) -> Result<impl Method + use<>, FormulaError> {
    /// This near to a pole or to the central parallel, the formula is replaced by its limit.
    const NEAR: f64 = 1e-8;
    let lat_1 = parameters.latitude("lat_1")?.unwrap_or(0.0);
    if lat_1.cos() < NEAR {
        return Err(FormulaError::parameter("lat_1"));
    }
    Ok(Pseudocylindrical::new(move |lat: f64| {
        let y = lat - lat_1;
        let width = if y.abs() < NEAR {
            lat_1.cos()
        } else if lat.cos() < NEAR {
            0.0
        } else {
            // This form of the difference in isometric latitude stays precise when it is small.
            let sines = 2.0 * lat.midpoint(lat_1).cos() * (y / 2.0).sin();
            y / (sines / (lat.cos() * lat_1.cos())).asinh()
        };
        Parallel { width, y }
    }))
}
