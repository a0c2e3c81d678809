//! UTM's zone rules, for world systems and grid references alike.

pub(crate) mod ellipsoid;
pub(crate) mod krueger;

use std::ops::{Range, RangeInclusive};

use super::LatLon;

/// The latitudes that UTM covers; UPS has the rest.
pub(crate) const LATITUDES: Range<f64> = -80.0..84.0;
pub(crate) const ZONES: RangeInclusive<u8> = 1..=60;
/// In degrees of longitude.
pub(crate) const ZONE_WIDTH: f64 = 6.0;

/// The zone that the standard gives a position; `None` where UPS takes over.
pub(crate) fn zone_at(position: LatLon) -> Option<u8> {
    let lon = position.lon().floor() as i32;
    let zone = match (position.lat(), lon) {
        (lat, _) if !LATITUDES.contains(&lat) => return None,
        // South-west Norway, then Svalbard.
        (56.0..64.0, 3..6) => 32,
        (72.0.., 0..42) => 31 + (lon + 3) / 12 * 2,
        _ => (lon + 180) / 6 % 60 + 1,
    };
    Some(zone as u8)
}

pub(crate) fn central_meridian(zone: u8) -> f64 {
    (f64::from(zone) - 0.5) * ZONE_WIDTH - 180.0
}
