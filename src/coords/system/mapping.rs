//! Wraps proj4rs so that it gives results only inside a projection's domain.
//!
//! The formulas return something for nearly any input: a mirrored point, a periodic copy or NaN. So
//! a result is accepted only if converting it back gives the input again.

use proj4rs::Proj;
use proj4rs::errors::Error;
use proj4rs::transform::transform;

use super::definition::Definition;
use super::{LatLon, WorldPoint};
use crate::text;

/// An approximation, which is enough because it is used only for tolerances.
const METRES_PER_DEGREE: f64 = 111_320.0;

/// Larger coordinates mean that the projection is approaching a singularity.
const MAX_COORDINATE_M: f64 = 1e10;

/// The inverse is refined until its error is less than this.
const INVERSE_TOLERANCE_M: f64 = 2e-5;
const MAX_ITERATIONS: usize = 12;

/// If a round trip moves a position further than this, the projection has folded it onto another.
const MAX_ROUND_TRIP_ERROR_M: f64 = 1.0;

/// Converts between WGS84 and one coordinate system.
#[derive(Debug)]
pub(super) struct Mapping {
    wgs84: Proj,
    target: Proj,
    metres_per_unit: f64,
}

impl Mapping {
    pub fn new(definition: &Definition) -> Result<Self, String> {
        let name = text::shortened(definition.get("proj").unwrap_or_default(), 60);
        let read = |text: &str| Proj::from_proj_string(text).map_err(|error| explain(error, &name));
        // proj4rs panics on an angle such as 2°20', because it slices the text inside a character.
        let ascii = definition.to_string().replace('°', "d").replace(|c: char| !c.is_ascii(), "?");
        let target = read(&ascii)?;
        if target.is_geocent() {
            return Err("it is geocentric, not a map; use a projected or geographic system".into());
        }
        let metres_per_unit =
            if target.is_latlong() { METRES_PER_DEGREE } else { target.to_meter() };
        if !(metres_per_unit.is_normal() && metres_per_unit > 0.0) {
            return Err("+to_meter must be a number above 0".into());
        }
        Ok(Self { wgs84: read("+proj=longlat +datum=WGS84")?, target, metres_per_unit })
    }

    pub fn origin(&self) -> LatLon {
        let lon = self.target.longitude_of_origin() + self.target.from_greenwich();
        LatLon::wrapping(self.target.latitude_of_origin().to_degrees(), lon.to_degrees())
    }

    /// Projects a position, and checks the result with a round trip.
    pub fn project(&self, position: LatLon) -> Option<WorldPoint> {
        let point = self.forward(position)?;
        let error_m = metres_between(self.unproject(point)?, position);
        (error_m < MAX_ROUND_TRIP_ERROR_M + self.seam_width_m()).then_some(point)
    }

    pub fn unproject(&self, point: WorldPoint) -> Option<LatLon> {
        // Some inverse formulas reject points exactly on the map's outline, so try just inside it
        // too.
        self.refined_inverse(point).or_else(|| self.refined_inverse(self.nudged_inward(point)))
    }

    /// Finds the position that projects to `point`, or `None` if there is none.
    fn refined_inverse(&self, point: WorldPoint) -> Option<LatLon> {
        let mut input = point;
        let mut last_error_m = f64::INFINITY;
        // Series and datum shifts are not exact inverses, so correct the input by each round's
        // error.
        for _ in 0..MAX_ITERATIONS {
            let position = self.inverse(input)?;
            let error = point - self.forward(position)?;
            let error_m = error.length() * self.metres_per_unit;
            if error_m < INVERSE_TOLERANCE_M {
                return Some(position);
            }
            // Stop when the error no longer halves. That is acceptable only at a seam.
            if error_m > last_error_m / 2.0 {
                return (error_m < self.seam_width_m()).then_some(position);
            }
            input += error;
            last_error_m = error_m;
        }
        None
    }

    /// Projects a position without the round-trip check.
    pub fn forward(&self, position: LatLon) -> Option<WorldPoint> {
        let mut xyz = (position.lon().to_radians(), position.lat().to_radians(), 0.0);
        transform(&self.wgs84, &self.target, &mut xyz).ok()?;
        let point = if self.target.is_latlong() {
            let local = position_from_radians(xyz.1, xyz.0)?;
            WorldPoint::new(local.lon(), local.lat())
        } else {
            WorldPoint::new(xyz.0, xyz.1)
        };
        self.is_in_range(point).then_some(point)
    }

    fn inverse(&self, point: WorldPoint) -> Option<LatLon> {
        if !self.is_in_range(point) {
            return None;
        }
        let mut xyz = if self.target.is_latlong() {
            (point.x.to_radians(), point.y.to_radians(), 0.0)
        } else {
            (point.x, point.y, 0.0)
        };
        transform(&self.target, &self.wgs84, &mut xyz).ok()?;
        position_from_radians(xyz.1, xyz.0)
    }

    /// The width of gaps in the projection. Robinson is defined by a table, whose pieces do not
    /// quite meet at every fifth parallel.
    fn seam_width_m(&self) -> f64 {
        if self.target.projname() == "robin" { 500.0 } else { 0.0 }
    }

    /// Moves a point very slightly toward the origin: by more than a rounding error, and by a part
    /// of any seam's width. 4e7 m is the circumference of the earth.
    fn nudged_inward(&self, point: WorldPoint) -> WorldPoint {
        let origin = WorldPoint::new(self.target.false_easting(), self.target.false_northing());
        point.lerp(origin / self.metres_per_unit, 5e-13 + self.seam_width_m() / 4e7)
    }

    fn is_in_range(&self, point: WorldPoint) -> bool {
        (point.x.abs() + point.y.abs()) * self.metres_per_unit < MAX_COORDINATE_M
    }
}

/// Creates a position from radians. A longitude that is past ±180° only by a rounding error is
/// clamped, so that it does not wrap to the other edge of the map.
fn position_from_radians(lat: f64, lon: f64) -> Option<LatLon> {
    let lat = lat.to_degrees();
    let lon = lon.to_degrees();
    let lon = if lon.abs() < 180.0 + 1e-9 { lon.clamp(-180.0, 180.0) } else { lon };
    (lat.is_finite() && lon.is_finite()).then(|| LatLon::wrapping(lat, lon))
}

/// The approximate distance between two nearby positions.
fn metres_between(a: LatLon, b: LatLon) -> f64 {
    let east = (a.lon() - b.lon() + 180.0).rem_euclid(360.0) - 180.0;
    (east * a.lat().to_radians().cos()).hypot(a.lat() - b.lat()) * METRES_PER_DEGREE
}

/// Turns an error from proj4rs into a message that says what to change.
fn explain(error: Error, projection: &str) -> String {
    match error {
        Error::ProjectionNotFound => {
            format!("proj4rs lacks the projection {projection}; choose another system, such as utm")
        }
        Error::MissingProjectionError => "it names no projection; add +proj=NAME".into(),
        Error::ParameterValueError(key) | Error::NoValueParameter(key) => {
            format!("+{key} needs a valid value")
        }
        Error::InvalidDatum => "its +datum is unknown; give +ellps and +towgs84 instead".into(),
        Error::InvalidEllipsoid => "its +ellps is unknown; give +a and +rf instead".into(),
        Error::ProjErrConicLatEqual => "+lat_1 and +lat_2 make no cone; change one".into(),
        other => format!("{other}; check its parameters"),
    }
}
