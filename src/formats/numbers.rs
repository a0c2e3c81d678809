//! Numbers that several formats state alike.

use crate::coords::LatLon;

/// Longitudes a turn out are taken too: files count them to 360, or on past the date line.
pub(super) fn position(lat: f64, lon: f64) -> Result<LatLon, String> {
    let lon = if lon.abs() <= 360.0 { LatLon::wrapping(0.0, lon).lon() } else { lon };
    LatLon::new(lat, lon).map_err(|error| error.to_string())
}

/// A line width that can be painted.
pub(super) fn read_width(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|width: &f32| width.is_finite() && *width >= 0.0)
}
