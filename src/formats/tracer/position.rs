//! Converts one raw coordinate pair to a position on the globe.

use super::error::GeometryError;
use super::path::Xy;
use super::traced::Traced;
use crate::coords::{LatLon, System, WorldPoint, wrap_degrees};
use crate::features::{enclosing, envelope_at};
use crate::formats::numbers::{self, MAX_WRAPPED_LON};
use crate::formats::system::{
    MAX_LAT, POLAR_OVERSHOOT_DEGREES, SystemError, exceeds_the_globe, not_angles_error, short_code,
};

/// The CRS of the coordinates that are being traced.
#[derive(Clone, Copy)]
pub(super) struct Plane<'a> {
    /// `None` for degrees on WGS84.
    pub system: Option<&'a System>,
    /// `None` for a projected CRS.
    pub degrees_per_unit: Option<f64>,
}

impl<'a> Plane<'a> {
    pub fn new(system: Option<&'a System>) -> Self {
        let full_turn = system.map_or(Some(360.0), System::full_turn);
        Self { system, degrees_per_unit: full_turn.map(|turn| 360.0 / turn) }
    }

    /// Converts one of the file's vertices, and records in `traced` what is wrong or doubtful about
    /// it. `path` is the line or ring that the vertex belongs to, if any.
    pub fn convert(self, point @ [x, y]: Xy, path: &[Xy], traced: &mut Traced) -> Option<LatLon> {
        if !(x.is_finite() && y.is_finite()) {
            traced.fault.get_or_insert(GeometryError::NotTwoNumbers);
            return None;
        }
        let [lon, lat] = self.degrees_per_unit.map_or([0.0; 2], |scale| [x * scale, y * scale]);
        let is_beyond_360 = lon.abs().max(lat.abs()) > 360.0;
        traced.needs_system |= is_beyond_360 && self.system.is_none();
        let moves_to_pole = lat.abs() > 90.0 && self.may_overshoot_pole(lat, path);
        let pole = 90.0 / self.degrees_per_unit.unwrap_or(1.0);
        let y = if moves_to_pole { pole.copysign(y) } else { y };
        let found = match self.system {
            Some(system) => unproject(system, [x, y]).map_err(GeometryError::System),
            None if x.abs() > MAX_WRAPPED_LON => Err(SystemError::NotDegrees.into()),
            None => match numbers::position(y, wrap_degrees(x)) {
                Err(_) if is_beyond_360 => Err(SystemError::NotDegrees.into()),
                other => other.map_err(GeometryError::NotLonLat),
            },
        };
        match found {
            Ok(position) => {
                traced.guesses.is_beyond_360 |= is_beyond_360;
                traced.guesses.is_beyond_pole |= lat.abs() > MAX_LAT;
                traced.extent = Some(enclosing(traced.extent, envelope_at(point)));
                Some(position)
            }
            Err(cause) => {
                traced.invalid_extent = Some(enclosing(traced.invalid_extent, envelope_at(point)));
                traced.fault.get_or_insert(cause);
                None
            }
        }
    }

    /// Converts a point that lies between two valid vertices.
    pub fn convert_between(self, point @ [x, y]: Xy) -> Option<LatLon> {
        let Some(system) = self.system else { return Some(LatLon::wrapping(y, x)) };
        let pole = self.degrees_per_unit.map(|scale| 90.0 / scale);
        let on_globe = pole.map_or(point, |pole| [x, y.clamp(-pole, pole)]);
        unproject(system, on_globe).ok()
    }

    /// Whether a latitude beyond a pole stands for that pole. The outline of a global grid
    /// overshoots by half a cell. A point or a whole path out there is more likely to be in
    /// Bangladesh, with its axes swapped.
    fn may_overshoot_pole(self, lat: f64, path: &[Xy]) -> bool {
        /// Searching further for each vertex of a long path would take quadratic time.
        const MAX_SEARCHED: usize = 1000;
        let scale = self.degrees_per_unit.unwrap_or(1.0);
        let mut sample = path.iter().step_by(path.len() / MAX_SEARCHED + 1);
        lat.abs() <= MAX_LAT
            || lat.abs() <= 90.0 + POLAR_OVERSHOOT_DEGREES
                && sample.any(|[_, y]| y * scale * lat.signum() <= 90.0)
    }
}

pub(in crate::formats) fn unproject(
    system: &System,
    point @ [x, y]: Xy,
) -> Result<LatLon, SystemError> {
    // A geographic CRS may count its longitudes from 0 to 360, or go on past the date line.
    let wrapped_x = match system.full_turn().map(|turn| 360.0 / turn) {
        Some(scale) if (x * scale).abs() > 180.0 && (x * scale).abs() <= MAX_WRAPPED_LON => {
            wrap_degrees(x * scale) / scale
        }
        _ => x,
    };
    // A CRS may itself be defined to count from 0 to 360.
    let found = system.unproject(WorldPoint::new(wrapped_x, y));
    found.or_else(|| system.unproject(WorldPoint::new(x, y))).ok_or_else(|| {
        if exceeds_the_globe(Some(system), envelope_at(point)) {
            not_angles_error(Some(system), envelope_at(point))
        } else {
            SystemError::Outside { code: short_code(system), x, y }
        }
    })
}
