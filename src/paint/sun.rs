//! Where the sun is, by the short formulas of the Astronomical Almanac. They are good to 0.01° from
//! 1950 to 2050, and to 0.1° for some centuries more.

use crate::coords::LatLon;

const SECONDS_PER_DAY: f64 = 86_400.0;
/// Noon on 1 January 2000, from which the formulas count days, as a Unix time.
const J2000: f64 = 946_728_000.0;

/// The place where the sun is straight overhead at a Unix time.
pub(super) fn subsolar_point(seconds: f64) -> LatLon {
    let days = (seconds - J2000) / SECONDS_PER_DAY;
    let mean_longitude = 280.460 + 0.985_647_4 * days;
    let anomaly = (357.528 + 0.985_600_3 * days).to_radians();
    let longitude = mean_longitude + 1.915 * anomaly.sin() + 0.020 * (2.0 * anomaly).sin();
    let (sin_longitude, cos_longitude) = longitude.to_radians().sin_cos();
    let obliquity = (23.439 - 4e-7 * days).to_radians();
    let declination = (obliquity.sin() * sin_longitude).asin();
    let right_ascension = (obliquity.cos() * sin_longitude).atan2(cos_longitude);
    let sidereal_time = 280.460_618_37 + 360.985_647_366_29 * days;
    LatLon::wrapping(declination.to_degrees(), right_ascension.to_degrees() - sidereal_time)
}

/// The sun's height above the horizon at a place, in degrees.
pub(super) fn elevation(at: LatLon, subsolar: LatLon) -> f64 {
    let (sin_lat, cos_lat) = at.lat().to_radians().sin_cos();
    let (sin_declination, cos_declination) = subsolar.lat().to_radians().sin_cos();
    let hour_angle = (at.lon() - subsolar.lon()).to_radians();
    let sine = sin_lat * sin_declination + cos_lat * cos_declination * hour_angle.cos();
    sine.clamp(-1.0, 1.0).asin().to_degrees()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The elevations are PyEphem's, without refraction.
    #[test]
    fn the_sun_is_where_an_ephemeris_has_it() {
        for (seconds, lat, lon, expected) in [
            (-600_000_000.0, -51.0, 112.0, -4.413),
            (-253_000_000.0, -69.0, -49.0, 37.305),
            (94_000_000.0, -55.0, 74.0, 3.948),
            (441_000_000.0, 30.0, 62.0, 13.058),
            (788_000_000.0, 81.0, 15.0, -15.667),
            (1_135_000_000.0, -32.0, -131.0, 1.557),
            (1_482_000_000.0, 39.0, -165.0, 3.535),
            (1_829_000_000.0, 14.0, 42.0, -54.379),
            (2_176_000_000.0, 70.0, -178.0, -15.268),
            (2_523_000_000.0, 29.0, -43.0, -4.180),
        ] {
            let found = elevation(LatLon::wrapping(lat, lon), subsolar_point(seconds));
            assert!((found - expected).abs() < 0.02, "{seconds}: {found}");
        }
    }
}
