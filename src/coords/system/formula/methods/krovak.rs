//! Krovak's oblique conic projection of Czechia and Slovakia, with x to the east and y to the north.

use super::library::Library;
use crate::coords::system::formula::FormulaError;
use crate::coords::system::formula::method::{Angles, Method, Xy, complex_polynomial};
use crate::coords::system::formula::parameters::Parameters;
use crate::coords::system::formula::setup::Setup;

/// 42°30' east of Ferro, in degrees east of Greenwich.
const DEFAULT_LON_0: f64 = 24.0 + 50.0 / 60.0;
const DEFAULT_SCALE: f64 = 0.9999;

/// The southing and the westing, in metres, around which the correction is a polynomial.
const EVALUATION_POINT: [f64; 2] = [1_089_000.0, 654_000.0];

/// The coefficients C1 to C8 of EPSG method 1042, paired as complex numbers. The variable is the
/// southing plus i times the westing.
const CORRECTION: [[f64; 2]; 4] = [
    [2.946_529_277e-2, 2.515_965_696e-2],
    [1.193_845_912e-7, -4.668_270_147e-7],
    [9.233_980_362e-12, 1.523_735_715e-12],
    [1.696_780_024e-18, 4.408_314_235e-18],
];

/// C10 and C9. Their term is of the fourth power, and its variable is the conjugate of the other.
const QUARTIC_CORRECTION: [[f64; 2]; 5] =
    [[0.0; 2], [0.0; 2], [0.0; 2], [0.0; 2], [-3.689_471_323e-24, -8.331_083_518e-24]];

/// As in PROJ, the ellipsoid is always Bessel's, and the cone is always the usual one.
pub(super) fn plain(parameters: Parameters, setup: &mut Setup) -> Result<Library, FormulaError> {
    if !parameters.has("lon_0") {
        setup.lon_0 = DEFAULT_LON_0.to_radians();
    }
    if !parameters.has("k") && !parameters.has("k_0") {
        setup.k_0 = DEFAULT_SCALE;
    }
    let method = Library::new("krovak", parameters, setup)?;
    setup.scale = method.radius();
    // The false origin is a westing and a southing, whichever way the axes point.
    setup.false_origin = -setup.false_origin;
    Ok(method)
}

/// Krovak Modified, which adds a correction of some decimetres to fit the old survey.
pub(super) struct Modified(Library);

impl Modified {
    pub fn new(parameters: Parameters, setup: &mut Setup) -> Result<Self, FormulaError> {
        plain(parameters, setup).map(Self)
    }

    /// What is added to a point of the plain projection.
    fn correction(&self, point: Xy) -> Xy {
        let metres = point * self.0.radius();
        let offset = [-metres.y - EVALUATION_POINT[0], -metres.x - EVALUATION_POINT[1]];
        let [north, east] = complex_polynomial(&CORRECTION, offset);
        let quartic = complex_polynomial(&QUARTIC_CORRECTION, [offset[0], -offset[1]]);
        Xy::new(east + quartic[1], north + quartic[0]) / self.0.radius()
    }
}

impl Method for Modified {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let point = self.0.forward(angles)?;
        Some(point + self.correction(point))
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        const MAX_ROUNDS: usize = 12;
        const TOLERANCE: f64 = 1e-13;
        let mut plain = point;
        for _ in 0..MAX_ROUNDS {
            let error = point - plain - self.correction(plain);
            plain += error;
            if error.length() < TOLERANCE {
                return self.0.inverse(plain);
            }
        }
        None
    }
}
