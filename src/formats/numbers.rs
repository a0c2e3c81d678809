//! Validation of numbers that several formats share: positions and line widths.

use super::error::ContentError;
use crate::coords::{CoordError, LatLon};

/// A web map that has been panned round the world gives longitudes in its next copies. This is the
/// far edge of the second copy on either side. A larger number is not taken for degrees.
pub(super) const MAX_WRAPPED_LON: f64 = 900.0;
pub(super) const BEYOND_360_NOTE: &str =
    "took longitudes beyond ±360° to go on round the world, so that 370° is 10°";

/// Why a latitude and a longitude are not a position.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum PositionError {
    #[error("a point has no {axis}")]
    Missing { axis: &'static str },
    #[error("the {axis} \"{text}\" is not a number")]
    NotANumber { axis: &'static str, text: String },
    #[error(transparent)]
    OutOfRange(#[from] CoordError),
}

impl ContentError for PositionError {}

/// Makes a position from degrees. Longitudes up to ±360 are wrapped into range, because some files
/// count from 0 to 360 or continue past the date line.
pub(super) fn position(lat: f64, lon: f64) -> Result<LatLon, PositionError> {
    let lon = if lon.abs() <= 360.0 { LatLon::wrapping(0.0, lon).lon() } else { lon };
    Ok(LatLon::new(lat, lon)?)
}

/// Whether a longitude is accepted only with `BEYOND_360_NOTE`.
pub(super) fn is_beyond_360(lon: f64) -> bool {
    lon.abs() > 360.0 && lon.abs() <= MAX_WRAPPED_LON
}

/// Parses a line width, which must be finite and not negative.
pub(super) fn read_width(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|width: &f32| width.is_finite() && *width >= 0.0)
}
