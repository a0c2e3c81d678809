//! Map projections: from a latitude and longitude on an ellipsoid to metres on a plane, and back.
//!
//! A formula knows nothing of datums, prime meridians, units or the directions of axes. Its x
//! always grows to the east and its y to the north, and both include the false origin.
//!
//! [`Formula`] does the steps that all projections share: it subtracts the central meridian, scales
//! by the earth's radius and adds the false origin. The step between them is a [`Method`], and
//! `methods` has one for each name that `+proj` may have.

mod error;
mod latitudes;
mod method;
mod methods;
mod parameters;
mod setup;
mod solve;

use std::fmt;

pub(crate) use self::error::FormulaError;
use self::method::{Angles, Method, Xy, wrap_radians};
use self::parameters::Parameters;
use self::setup::Setup;
use super::definition::Definition;
use super::ellipsoid::Ellipsoid;
use crate::coords::geodetic::metres_between;
use crate::coords::{LatLon, WorldPoint};

/// Larger coordinates mean that the projection is approaching a singularity.
const MAX_COORDINATE_M: f64 = 1e10;

/// If a round trip moves a position further than this, the projection has folded it onto another.
const MAX_ROUND_TRIP_ERROR_M: f64 = 1.0;

/// One projection, with its parameters and its ellipsoid.
pub(super) struct Formula {
    method: Box<dyn Method>,
    setup: Setup,
    /// Set by `+geoc`, which says that latitudes are measured from the centre of the earth.
    has_geocentric_latitudes: bool,
    ignored_keys: Vec<String>,
}

impl Formula {
    /// `definition` holds `proj` and that method's parameters, as PROJ names them. It has no keys
    /// for the ellipsoid, the datum, the prime meridian, the unit or the axes, apart from those that
    /// turn the ellipsoid into a sphere, such as `R_A`.
    pub fn new(definition: &Definition, ellipsoid: Ellipsoid) -> Result<Self, FormulaError> {
        let name = definition.get("proj").filter(|name| !name.is_empty());
        let name = name.ok_or(FormulaError::NoMethod)?;
        let parameters = Parameters::new(definition);
        let mut setup = Setup::read(parameters, ellipsoid)?;
        let method = methods::build(name, parameters, &mut setup)?;
        Ok(Self {
            method,
            setup,
            has_geocentric_latitudes: parameters.flag("geoc")?,
            ignored_keys: parameters.unknown_keys(),
        })
    }

    /// The keys of the definition that PROJ would obey but this formula does not, and whose values
    /// could change a position. Keys that PROJ does not know, such as `lon0`, are among them.
    pub fn ignored_keys(&self) -> &[String] {
        &self.ignored_keys
    }

    /// Whether x and y are degrees and not metres, as they are for a rotated pole.
    pub fn gives_degrees(&self) -> bool {
        self.setup.gives_degrees
    }

    /// The centre of the projection.
    pub fn origin(&self) -> LatLon {
        self.position_of(self.setup.centre)
    }

    /// Projects a position, and checks the result with a round trip. Far from its centre, a
    /// projection may give a mirrored point or a periodic copy.
    pub fn project(&self, position: LatLon) -> Option<WorldPoint> {
        let point = self.forward(position)?;
        let error_m = metres_between(self.unproject(point)?, position);
        (error_m < MAX_ROUND_TRIP_ERROR_M + self.method.seam_width_m()).then_some(point)
    }

    /// Returns `None` for a point that no position projects to.
    pub fn unproject(&self, point: WorldPoint) -> Option<LatLon> {
        if !is_in_range(point) {
            return None;
        }
        let point = (Xy::new(point.x, point.y) - self.setup.false_origin) / self.setup.scale;
        let angles = self.method.inverse(point)?.on_map(self.setup.runs_over)?;
        Some(self.position_of(angles))
    }

    /// Projects a position without the round-trip check.
    pub fn forward(&self, position: LatLon) -> Option<WorldPoint> {
        let point = self.method.forward(self.angles_of(position))?;
        let point = point * self.setup.scale + self.setup.false_origin;
        let point = WorldPoint::new(point.x, point.y);
        is_in_range(point).then_some(point)
    }

    fn angles_of(&self, position: LatLon) -> Angles {
        let mut lon = position.lon().to_radians() - self.setup.lon_0;
        if !self.setup.runs_over {
            lon = wrap_radians(lon);
        }
        let mut lat = position.lat().to_radians();
        if self.has_geocentric_latitudes {
            lat = (lat.tan() / (1.0 - self.setup.shape.e2)).atan();
        }
        Angles { lat, lon }
    }

    fn position_of(&self, angles: Angles) -> LatLon {
        let mut lat = angles.lat;
        if self.has_geocentric_latitudes {
            lat = (lat.tan() * (1.0 - self.setup.shape.e2)).atan();
        }
        let lon = wrap_radians(angles.lon + self.setup.lon_0);
        LatLon::wrapping(lat.to_degrees(), lon.to_degrees())
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Formula").field("setup", &self.setup).finish_non_exhaustive()
    }
}

fn is_in_range(point: WorldPoint) -> bool {
    point.x.abs() + point.y.abs() < MAX_COORDINATE_M
}

#[cfg(test)]
mod tests;
