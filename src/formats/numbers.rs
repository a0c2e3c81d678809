//! Validation of numbers that several formats share: positions and line widths.

use crate::coords::LatLon;

/// Makes a position from degrees. Longitudes up to ±360 are wrapped into range, because some files
/// count from 0 to 360 or continue past the date line.
pub(super) fn position(lat: f64, lon: f64) -> Result<LatLon, String> {
    let lon = if lon.abs() <= 360.0 { LatLon::wrapping(0.0, lon).lon() } else { lon };
    LatLon::new(lat, lon).map_err(|error| error.to_string())
}

/// Parses a line width, which must be finite and not negative.
pub(super) fn read_width(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|width: &f32| width.is_finite() && *width >= 0.0)
}
