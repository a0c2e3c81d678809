//! PROJ's `ob_tran`: the globe is turned so that its pole is elsewhere, and then projected. Weather
//! and climate models use the turned latitude and longitude themselves as their coordinates.

use std::f64::consts::FRAC_PI_2;

use super::TINY_ANGLE;
use crate::coords::system::formula::FormulaError;
use crate::coords::system::formula::method::{Angles, Direction, Method, Xy, wrap_radians};
use crate::coords::system::formula::parameters::Parameters;
use crate::coords::system::formula::setup::Setup;

const GEOGRAPHIC_NAMES: [&str; 4] = ["latlon", "latlong", "lonlat", "longlat"];

pub(super) struct Rotated {
    rotation: Rotation,
    inner: Box<dyn Method>,
}

impl Rotated {
    pub fn new(parameters: Parameters, setup: &mut Setup) -> Result<Self, FormulaError> {
        let name = parameters.text("o_proj").unwrap_or_default();
        if name.is_empty() || name.eq_ignore_ascii_case("ob_tran") {
            return Err(FormulaError::parameter("o_proj"));
        }
        let rotation = Rotation::new(old_pole(parameters)?);
        // The turned longitude is always wrapped, and the inner method cannot move the map.
        let mut inner_setup = Setup { runs_over: false, ..*setup };
        let inner: Box<dyn Method> = if GEOGRAPHIC_NAMES.contains(&name) {
            setup.gives_degrees = true;
            setup.scale = 1_f64.to_degrees();
            setup.false_origin = Xy::zero();
            inner_setup.centre = Angles { lat: 0.0, lon: 0.0 };
            Box::new(Geographic)
        } else {
            let inner = super::build(name, parameters, &mut inner_setup)?;
            if inner_setup.false_origin != setup.false_origin {
                let cause = format!("+o_proj={name} has a false origin that cannot be rotated");
                return Err(FormulaError::Other(cause));
            }
            inner
        };
        setup.centre = rotation.undo(inner_setup.centre);
        Ok(Self { rotation, inner })
    }
}

impl Method for Rotated {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        self.inner.forward(self.rotation.apply(angles))
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        Some(self.rotation.undo(self.inner.inverse(point)?.on_map(false)?))
    }

    fn seam_width_m(&self) -> f64 {
        self.inner.seam_width_m()
    }
}

/// Where the North Pole is after the rotation. It is either stated, or it follows from a point and
/// an azimuth, or from two points on the new equator.
fn old_pole(parameters: Parameters) -> Result<Angles, FormulaError> {
    let angle = |key| parameters.angle(key).map(Option::unwrap_or_default);
    let not_at_pole = |key| match parameters.latitude(key)?.unwrap_or(0.0) {
        lat if lat.abs() < FRAC_PI_2 - TINY_ANGLE => Ok(lat),
        _ => Err(FormulaError::parameter(key)),
    };
    if let Some(azimuth) = parameters.angle("o_alpha")? {
        let (sin_lat, cos_lat) = not_at_pole("o_lat_c")?.sin_cos();
        let (sin, cos) = azimuth.sin_cos();
        let lon = angle("o_lon_c")? + (-cos).atan2(-sin * sin_lat);
        return Ok(Angles { lat: (cos_lat * sin).asin(), lon });
    }
    if let Some(lat) = parameters.angle("o_lat_p")? {
        return Ok(Angles { lat, lon: angle("o_lon_p")? });
    }
    if !parameters.has("o_lat_1") {
        return Err(FormulaError::parameter("o_lat_p"));
    }
    let first = Angles { lat: not_at_pole("o_lat_1")?, lon: angle("o_lon_1")? };
    let second = Angles { lat: not_at_pole("o_lat_2")?, lon: angle("o_lon_2")? };
    if first.lat.abs() < TINY_ANGLE || (first.lat - second.lat).abs() < TINY_ANGLE {
        return Err(FormulaError::Other("+o_lat_1 must differ from 0 and from +o_lat_2".into()));
    }
    Ok(Angles::from_direction(second.direction().cross(first.direction())))
}

/// A tilt along the central meridian, followed by a turn about the new axis.
struct Rotation {
    sin_pole: f64,
    cos_pole: f64,
    turn: f64,
}

impl Rotation {
    fn new(old_pole: Angles) -> Self {
        let (sin_pole, cos_pole) = old_pole.lat.sin_cos();
        Self { sin_pole, cos_pole, turn: old_pole.lon }
    }

    fn apply(&self, angles: Angles) -> Angles {
        let tilted = tilt(angles, self.sin_pole, self.cos_pole);
        Angles { lon: wrap_radians(tilted.lon + self.turn), ..tilted }
    }

    fn undo(&self, angles: Angles) -> Angles {
        tilt(Angles { lon: angles.lon - self.turn, ..angles }, self.sin_pole, -self.cos_pole)
    }
}

fn tilt(angles: Angles, sin_pole: f64, cos_pole: f64) -> Angles {
    let from = angles.direction();
    let outward = sin_pole * from.x + cos_pole * from.z;
    let north = sin_pole * from.z - cos_pole * from.x;
    Angles::from_direction(Direction::new(outward, from.y, north))
}

/// No projection: x is the longitude and y is the latitude.
struct Geographic;

impl Method for Geographic {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        Some(Xy::new(angles.lon, angles.lat))
    }

    /// Models often count longitudes on past 180°, as in a grid from 353° to 365°.
    fn inverse(&self, point: Xy) -> Option<Angles> {
        let angles = Angles { lat: point.y, lon: point.x }.on_map(true)?;
        Some(Angles { lon: wrap_radians(point.x), ..angles })
    }
}
