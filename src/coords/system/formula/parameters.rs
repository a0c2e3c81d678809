//! The values of a definition's parameters, checked and in the units that methods use.

use super::FormulaError;
use crate::coords::system::definition::Definition;

/// The keys that some projection of PROJ reads. Each of our methods obeys all the keys that it
/// obeys in PROJ, and PROJ also skips the others.
const PROJECTION_KEYS: &str = "algo alpha aperture approx asc_lon azi gamma geoc guam h h_0 \
    hyperbolic inc_angle k k_0 lat_0 lat_1 lat_2 lat_3 lat_b lat_ts lon_0 lon_1 lon_2 lon_3 \
    lon_wrap lonc lsat m M mode n no_cut no_off no_rot no_uoff north_square ns o_alpha o_lat_1 \
    o_lat_2 o_lat_c o_lat_p o_lon_1 o_lon_2 o_lon_c o_lon_p o_proj orient over path proj ps_rev q \
    R_a R_A R_C R_g R_h R_lat_a R_lat_g R_V resolution rot_xy scrollx scrolly shape south \
    south_square sweep theta tilt W x_0 y_0 z_0 zone";

/// An angle of more degrees than this is a mistake, such as a false easting in the wrong place.
const MAX_ANGLE: f64 = 720.0;

/// A pole that was converted from grads or radians may be past 90° by this many degrees.
const POLE_ROUNDING_ERROR: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(super) struct Parameters<'a>(&'a Definition);

impl<'a> Parameters<'a> {
    pub fn new(definition: &'a Definition) -> Self {
        Self(definition)
    }

    pub fn has(self, key: &str) -> bool {
        self.text(key).is_some()
    }

    pub fn text(self, key: &str) -> Option<&'a str> {
        self.0.get(key)
    }

    /// As in PROJ, a flag may have a value that starts with T or F.
    pub fn flag(self, key: &str) -> Result<bool, FormulaError> {
        let Some(text) = self.text(key) else { return Ok(false) };
        match text.chars().next() {
            None | Some('T' | 't') => Ok(true),
            Some('F' | 'f') => Ok(false),
            Some(_) => Err(FormulaError::parameter(key)),
        }
    }

    pub fn number(self, key: &str) -> Result<Option<f64>, FormulaError> {
        Ok(self.0.number(key)?)
    }

    pub fn positive(self, key: &str) -> Result<Option<f64>, FormulaError> {
        match self.number(key)? {
            Some(number) if number <= 0.0 => Err(FormulaError::parameter(key)),
            number => Ok(number),
        }
    }

    /// An angle in radians.
    pub fn angle(self, key: &str) -> Result<Option<f64>, FormulaError> {
        match self.0.degrees(key)? {
            Some(degrees) if degrees.abs() > MAX_ANGLE => Err(FormulaError::parameter(key)),
            degrees => Ok(degrees.map(f64::to_radians)),
        }
    }

    /// A latitude in radians.
    pub fn latitude(self, key: &str) -> Result<Option<f64>, FormulaError> {
        let Some(degrees) = self.0.degrees(key)? else { return Ok(None) };
        if degrees.abs() > 90.0 + POLE_ROUNDING_ERROR {
            return Err(FormulaError::parameter(key));
        }
        Ok(Some(degrees.clamp(-90.0, 90.0).to_radians()))
    }

    /// The keys that belong to no projection.
    pub fn unknown_keys(self) -> Vec<String> {
        let is_known = |key: &str| PROJECTION_KEYS.split(' ').any(|known| known == key);
        self.0.keys().filter(|key| !is_known(key)).map(String::from).collect()
    }
}
