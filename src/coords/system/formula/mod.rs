//! Map projections: from a latitude and longitude on an ellipsoid to metres on a plane, and back.
//!
//! A formula knows nothing of datums, prime meridians, units or the directions of axes. Its x
//! always grows to the east and its y to the north, and both include the false origin.
//!
//! The formulas return something for nearly any input: a mirrored point, a periodic copy or NaN. So
//! a result is accepted only if converting it back gives the input again.

use proj4rs::Proj;
use proj4rs::errors::Error;
use proj4rs::transform::transform;

use super::definition::Definition;
use super::ellipsoid::Ellipsoid;
use crate::coords::{LatLon, METRES_PER_DEGREE, WorldPoint};
use crate::text;

/// Larger coordinates mean that the projection is approaching a singularity.
const MAX_COORDINATE_M: f64 = 1e10;

/// The inverse is refined until its error is less than this.
const INVERSE_TOLERANCE_M: f64 = 2e-5;
const MAX_ITERATIONS: usize = 12;

/// If a round trip moves a position further than this, the projection has folded it onto another.
const MAX_ROUND_TRIP_ERROR_M: f64 = 1.0;

/// Why a definition gives no formula. Each message follows "cannot use SYSTEM: ".
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FormulaError {
    #[error("mapglass lacks its projection method, {0}")]
    UnknownMethod(String),
    #[error("it names no projection; add +proj=NAME")]
    NoMethod,
    #[error("it is geocentric, not a map; use a projected or geographic system")]
    Geocentric,
    /// The string is the parameter's key in a PROJ string.
    #[error("+{0} needs a valid value")]
    Parameter(String),
    #[error("{0}; check its parameters")]
    Other(String),
}

/// One projection, with its parameters and its ellipsoid.
#[derive(Debug)]
pub(super) struct Formula {
    geographic: Proj,
    projected: Proj,
}

impl Formula {
    /// `definition` holds `proj` and that method's parameters, as PROJ names them. It has no keys
    /// for the ellipsoid, the datum, the prime meridian, the unit or the axes, apart from those that
    /// turn the ellipsoid into a sphere, such as `R_A`.
    pub fn new(definition: &Definition, ellipsoid: Ellipsoid) -> Result<Self, FormulaError> {
        let name = text::shortened(definition.get("proj").unwrap_or_default(), 60);
        let read = |text: &str| Proj::from_proj_string(text).map_err(|error| explain(error, &name));
        // proj4rs panics on an angle such as 2°20', because it slices the text inside a character.
        let ascii = definition.to_string().replace('°', "d").replace(|c: char| !c.is_ascii(), "?");
        let shape = format!("+a={} +f={}", ellipsoid.semi_major, ellipsoid.flattening);
        let projected = read(&format!("{ascii} {shape}"))?;
        if projected.is_geocent() {
            return Err(FormulaError::Geocentric);
        }
        Ok(Self { geographic: read(&format!("+proj=longlat {shape}"))?, projected })
    }

    /// The keys of the definition that PROJ would obey but this formula does not, and whose values
    /// could change a position.
    pub fn ignored_keys(&self) -> &[String] {
        &[]
    }

    /// Whether x and y are degrees and not metres, as they are for a rotated pole.
    pub fn gives_degrees(&self) -> bool {
        false
    }

    /// The centre of the projection.
    pub fn origin(&self) -> LatLon {
        let lat = self.projected.latitude_of_origin().to_degrees();
        LatLon::wrapping(lat, self.projected.longitude_of_origin().to_degrees())
    }

    /// Projects a position, and checks the result with a round trip.
    pub fn project(&self, position: LatLon) -> Option<WorldPoint> {
        let point = self.forward(position)?;
        let error_m = metres_between(self.unproject(point)?, position);
        (error_m < MAX_ROUND_TRIP_ERROR_M + self.seam_width_m()).then_some(point)
    }

    /// Returns `None` for a point that no position projects to.
    pub fn unproject(&self, point: WorldPoint) -> Option<LatLon> {
        // Some inverse formulas reject points exactly on the map's outline, so try just inside it
        // too.
        self.refined_inverse(point).or_else(|| self.refined_inverse(self.nudged_inward(point)))
    }

    /// Projects a position without the round-trip check.
    pub fn forward(&self, position: LatLon) -> Option<WorldPoint> {
        let mut xyz = (position.lon().to_radians(), position.lat().to_radians(), 0.0);
        transform(&self.geographic, &self.projected, &mut xyz).ok()?;
        let point = WorldPoint::new(xyz.0, xyz.1);
        is_in_range(point).then_some(point)
    }

    /// Finds the position that projects to `point`, or `None` if there is none.
    fn refined_inverse(&self, point: WorldPoint) -> Option<LatLon> {
        let mut input = point;
        let mut last_error_m = f64::INFINITY;
        // Series are not exact inverses, so correct the input by each round's error.
        for _ in 0..MAX_ITERATIONS {
            let position = self.inverse(input)?;
            let error = point - self.forward(position)?;
            let error_m = error.length();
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

    fn inverse(&self, point: WorldPoint) -> Option<LatLon> {
        if !is_in_range(point) {
            return None;
        }
        let mut xyz = (point.x, point.y, 0.0);
        transform(&self.projected, &self.geographic, &mut xyz).ok()?;
        position_from_radians(xyz.1, xyz.0)
    }

    /// The width of gaps in the projection. Robinson is defined by a table, whose pieces do not
    /// quite meet at every fifth parallel.
    fn seam_width_m(&self) -> f64 {
        if self.projected.projname() == "robin" { 500.0 } else { 0.0 }
    }

    /// Moves a point very slightly toward the origin: by more than a rounding error, and by a part
    /// of any seam's width. 4e7 m is the circumference of the earth.
    fn nudged_inward(&self, point: WorldPoint) -> WorldPoint {
        let origin =
            WorldPoint::new(self.projected.false_easting(), self.projected.false_northing());
        point.lerp(origin, 5e-13 + self.seam_width_m() / 4e7)
    }
}

fn is_in_range(point: WorldPoint) -> bool {
    point.x.abs() + point.y.abs() < MAX_COORDINATE_M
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

/// Turns an error from proj4rs into one that says what to change.
fn explain(error: Error, projection: &str) -> FormulaError {
    match error {
        Error::ProjectionNotFound => FormulaError::UnknownMethod(projection.into()),
        Error::MissingProjectionError => FormulaError::NoMethod,
        Error::ParameterValueError(key) | Error::NoValueParameter(key) => {
            FormulaError::Parameter(key)
        }
        Error::ProjErrConicLatEqual => FormulaError::Other("+lat_1 and +lat_2 make no cone".into()),
        other => FormulaError::Other(other.to_string()),
    }
}
