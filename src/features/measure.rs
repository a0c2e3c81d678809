//! Lengths, bearings and areas on the WGS84 ellipsoid.

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic, PolygonArea, Winding};

use super::geometry::Geometry;
use crate::coords::{EQUATOR_M, LatLon};

/// A geodesic is drawn as this many straight pieces.
const GEODESIC_PIECES: u32 = 256;
/// A circle is drawn as a polygon with this many corners.
const CIRCLE_CORNERS: u32 = 48;
/// Steps of up to this many degrees are measured with a flat approximation.
const MAX_SHORT_LEG_DEGREES: f64 = 0.01;
/// Positions that are closer together than this have only one shortest path between them.
const MIN_ANTIPODAL_M: f64 = 19_970_000.0;
/// Bearings that differ by less than this differ only through rounding.
const SAME_BEARING_DEGREES: f64 = 1e-9;

/// The geodesic, or shortest path, between two positions.
pub(crate) struct Leg {
    pub metres: f64,
    /// The direction at the start, in degrees clockwise from north, from 0 to 360.
    pub bearing: f64,
    /// The direction of travel at the end.
    pub final_bearing: f64,
    /// Whether this is the only shortest path. Opposite points of the globe have several.
    pub is_unique: bool,
}

pub(crate) fn leg(from: LatLon, to: LatLon) -> Leg {
    let (metres, at_start, at_end, _arc): (f64, f64, f64, f64) =
        Geodesic::wgs84().inverse(from.lat(), from.lon(), to.lat(), to.lon());
    // Between two mirrored latitudes, a path whose bearings differ has a mirror image that is as
    // short. From pole to pole, every meridian is.
    let is_mirrored = from.lat() == -to.lat() && metres > MIN_ANTIPODAL_M;
    let has_twin = (at_start - at_end).abs() > SAME_BEARING_DEGREES || from.lat().abs() == 90.0;
    Leg {
        metres,
        bearing: compass_bearing(at_start),
        final_bearing: compass_bearing(at_end),
        is_unique: !(is_mirrored && has_twin),
    }
}

/// Turns an azimuth within ±180 into a bearing from 0 up to, but not including, 360.
fn compass_bearing(azimuth: f64) -> f64 {
    // A tiny negative azimuth plus 360 rounds to 360, and adding 0 turns -0 into 0.
    if azimuth < 0.0 { (azimuth + 360.0) % 360.0 } else { azimuth + 0.0 }
}

/// The ring of positions at a distance of `radius_m` from `center`.
pub(super) fn circle(center: LatLon, radius_m: f64) -> Vec<LatLon> {
    let corner = |index: u32| {
        let bearing = f64::from(index) * (360.0 / f64::from(CIRCLE_CORNERS));
        let (lat, lon) = Geodesic::wgs84().direct(center.lat(), center.lon(), bearing, radius_m);
        LatLon::wrapping(lat, lon)
    };
    (0..CIRCLE_CORNERS).map(corner).collect()
}

/// The distance in metres. It is within a millionth of what `leg` gives, and many times faster for
/// the short steps of a track.
pub(super) fn short_leg_m(from: LatLon, to: LatLon) -> f64 {
    const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
    let north = to.lat() - from.lat();
    let east = to.lon() - from.lon();
    if north.abs().max(east.abs()) > MAX_SHORT_LEG_DEGREES {
        return leg(from, to).metres;
    }
    // Treat the ground as flat, and scale each axis by the ellipsoid's radius of curvature in that
    // direction at the middle latitude.
    let (sin, cos) = from.lat().midpoint(to.lat()).to_radians().sin_cos();
    let w_squared = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
    let degrees = (east * cos).hypot(north * (1.0 - ECCENTRICITY_SQUARED) / w_squared);
    degrees * EQUATOR_M / 360.0 / w_squared.sqrt()
}

pub(crate) fn length_m(path: &[LatLon]) -> f64 {
    path.windows(2).map(|ends| short_leg_m(ends[0], ends[1])).fold(0.0, |sum, metres| sum + metres)
}

/// The area that a ring encloses, in square metres. A ring divides the globe in two, and the
/// smaller side is measured, whichever way the ring runs.
pub(crate) fn area_m2(ring: &[LatLon]) -> f64 {
    let earth = Geodesic::wgs84();
    let mut polygon = PolygonArea::new(&earth, Winding::CounterClockwise);
    for corner in ring {
        polygon.add_point(corner.lat(), corner.lon());
    }
    let (_perimeter, signed_area, _corners) = polygon.compute(true);
    signed_area.abs()
}

/// The total length of the lines in metres, and the total area of the polygons in square metres.
pub(crate) fn size_of(parts: &[Geometry]) -> (f64, f64) {
    let mut length = 0.0;
    let mut area = 0.0;
    for part in parts {
        match part {
            Geometry::Point(_) => {}
            Geometry::Line(line) => length += length_m(line),
            Geometry::Area(rings) => {
                // The holes are subtracted from the outer ring.
                let mut areas = rings.iter().map(|ring| area_m2(ring));
                area += areas.next().unwrap_or_default() - areas.sum::<f64>();
            }
            Geometry::Collection(members) => {
                let (more_length, more_area) = size_of(members);
                length += more_length;
                area += more_area;
            }
        }
    }
    (length, area)
}

/// The shortest path through the stops, with enough vertices to be drawn as a curve.
pub(crate) fn geodesic_through(stops: &[LatLon]) -> Vec<LatLon> {
    let along = |ends: &[LatLon]| steps_along(ends[0], ends[1], GEODESIC_PIECES);
    stops.first().copied().into_iter().chain(stops.windows(2).flat_map(along)).collect()
}

/// Divides the shortest path into equal steps, and gives the position at the end of each.
pub(crate) fn steps_along(from: LatLon, to: LatLon, steps: u32) -> impl Iterator<Item = LatLon> {
    let Leg { metres, bearing, .. } = leg(from, to);
    (1..=steps).map(move |step| {
        let distance = metres * f64::from(step) / f64::from(steps);
        let (lat, lon) = Geodesic::wgs84().direct(from.lat(), from.lon(), bearing, distance);
        LatLon::wrapping(lat, lon)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    fn at(lat: f64, lon: f64) -> LatLon {
        LatLon::new(lat, lon).unwrap()
    }

    #[test]
    fn a_short_leg_is_as_long_as_geographiclib_says() {
        for lat in [-89.98, -60.0, 0.0, 33.0, 85.0] {
            let from = at(lat, 10.0);
            let to = at(lat + 0.004, 10.0099);
            assert_near(short_leg_m(from, to) / leg(from, to).metres, 1.0, 1e-6);
        }
    }

    /// The values are from GeographicLib's GeodSolve and Planimeter.
    #[test]
    fn new_york_to_london_and_a_square_degree() {
        let jfk = at(40.6, -73.8);
        let lhr = at(51.6, -0.5);
        assert_near(leg(jfk, lhr).metres, 5_551_759.400, 0.001);
        assert_near(leg(jfk, lhr).bearing, 51.198883, 1e-6);
        assert!(geodesic_through(&[jfk, lhr]).iter().any(|point| point.lat() > 53.5));
        assert_near(
            area_m2(&[at(0.0, 0.0), at(1.0, 0.0), at(1.0, 1.0), at(0.0, 1.0)]),
            12_308_778_361.5,
            1.0,
        );
    }
}
