//! proj4rs, held to its domain.
//!
//! Its formulas answer for nearly any input: with a mirrored point, a periodic copy or NaN.
//! So a result counts only if the opposite direction leads back to the input.

use proj4rs::Proj;
use proj4rs::errors::Error;
use proj4rs::transform::transform;

use super::definition::Definition;
use super::{LatLon, WorldPoint};
use crate::text;

/// Near enough for metres on the ground, which here only set tolerances.
const METRES_PER_DEGREE: f64 = 111_320.0;

/// Beyond this a projection is on its way to infinity.
const FARTHEST_M: f64 = 1e10;

/// The inverse is refined until it misses by less than this.
const SETTLED_M: f64 = 2e-5;
const MOST_ROUNDS: usize = 12;

/// A position that comes back farther away than this was folded onto another.
const FOLDED_M: f64 = 1.0;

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
        // proj4rs panics on an angle such as 2°20', because it cuts inside a character.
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

    pub fn project(&self, position: LatLon) -> Option<WorldPoint> {
        let point = self.forward(position)?;
        let moved_m = metres_between(self.unproject(point)?, position);
        (moved_m < FOLDED_M + self.seam_m()).then_some(point)
    }

    pub fn unproject(&self, point: WorldPoint) -> Option<LatLon> {
        // Some inverses reject the map's own outline, so try a hair inside it too.
        self.refined_inverse(point).or_else(|| self.refined_inverse(self.drawn_in(point)))
    }

    fn refined_inverse(&self, point: WorldPoint) -> Option<LatLon> {
        let mut aim = point;
        let mut last_miss_m = f64::INFINITY;
        // Series and datum shifts are not exact inverses, so aim off by what each round misses.
        for _ in 0..MOST_ROUNDS {
            let position = self.inverse(aim)?;
            let miss = point - self.forward(position)?;
            let miss_m = miss.length() * self.metres_per_unit;
            if miss_m < SETTLED_M {
                return Some(position);
            }
            if miss_m > last_miss_m / 2.0 {
                return (miss_m < self.seam_m()).then_some(position);
            }
            aim += miss;
            last_miss_m = miss_m;
        }
        None
    }

    pub fn forward(&self, position: LatLon) -> Option<WorldPoint> {
        let mut xyz = (position.lon().to_radians(), position.lat().to_radians(), 0.0);
        transform(&self.wgs84, &self.target, &mut xyz).ok()?;
        let point = if self.target.is_latlong() {
            let local = position_from(xyz.1, xyz.0)?;
            WorldPoint::new(local.lon(), local.lat())
        } else {
            WorldPoint::new(xyz.0, xyz.1)
        };
        self.is_in_reach(point).then_some(point)
    }

    fn inverse(&self, point: WorldPoint) -> Option<LatLon> {
        if !self.is_in_reach(point) {
            return None;
        }
        let mut xyz = if self.target.is_latlong() {
            (point.x.to_radians(), point.y.to_radians(), 0.0)
        } else {
            (point.x, point.y, 0.0)
        };
        transform(&self.target, &self.wgs84, &mut xyz).ok()?;
        position_from(xyz.1, xyz.0)
    }

    /// Robinson is defined by a table, whose pieces do not quite meet at every fifth parallel.
    fn seam_m(&self) -> f64 {
        if self.target.projname() == "robin" { 500.0 } else { 0.0 }
    }

    fn drawn_in(&self, point: WorldPoint) -> WorldPoint {
        let origin = WorldPoint::new(self.target.false_easting(), self.target.false_northing());
        point.lerp(origin / self.metres_per_unit, 5e-13 + self.seam_m() / 4e7)
    }

    fn is_in_reach(&self, point: WorldPoint) -> bool {
        (point.x.abs() + point.y.abs()) * self.metres_per_unit < FARTHEST_M
    }
}

/// From radians. Rounding must not carry a longitude of 180 over to the map's other edge.
fn position_from(lat: f64, lon: f64) -> Option<LatLon> {
    let lat = lat.to_degrees();
    let lon = lon.to_degrees();
    let lon = if lon.abs() < 180.0 + 1e-9 { lon.clamp(-180.0, 180.0) } else { lon };
    (lat.is_finite() && lon.is_finite()).then(|| LatLon::wrapping(lat, lon))
}

fn metres_between(a: LatLon, b: LatLon) -> f64 {
    let east = (a.lon() - b.lon() + 180.0).rem_euclid(360.0) - 180.0;
    (east * a.lat().to_radians().cos()).hypot(a.lat() - b.lat()) * METRES_PER_DEGREE
}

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
