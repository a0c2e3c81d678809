//! The rules for UTM zones, shared by the world coordinate systems and by grid references such as
//! MGRS.

pub(crate) mod ellipsoid;
pub(crate) mod krueger;

use std::ops::{Range, RangeInclusive};

use super::LatLon;

/// The latitudes that UTM covers. The polar UPS system covers the rest.
pub(crate) const LATITUDES: Range<f64> = -80.0..84.0;
pub(crate) const ZONES: RangeInclusive<u8> = 1..=60;
/// In degrees of longitude.
pub(crate) const ZONE_WIDTH: f64 = 6.0;

/// The standard zone of a position, or `None` in the polar regions, where UPS applies.
pub(crate) fn zone_at(position: LatLon) -> Option<u8> {
    let lon = position.lon().floor() as i32;
    let zone = match (position.lat(), lon) {
        (lat, _) if !LATITUDES.contains(&lat) => return None,
        // The two exceptions to the 6° rule: south-west Norway, and Svalbard with its zones 31, 33,
        // 35 and 37.
        (56.0..64.0, 3..6) => 32,
        (72.0.., 0..42) => 31 + (lon + 3) / 12 * 2,
        _ => (lon + 180) / 6 % 60 + 1,
    };
    Some(zone as u8)
}

/// The longitude of the middle of a zone, in degrees.
pub(crate) fn central_meridian(zone: u8) -> f64 {
    (f64::from(zone) - 0.5) * ZONE_WIDTH - 180.0
}
