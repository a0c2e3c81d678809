//! World maps with curved parallels, made by stretching part of an azimuthal projection.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, PI};

use crate::coords::system::formula::method::{
    Angles, Direction, EDGE_TOLERANCE, Method, Xy, within,
};
use crate::coords::system::formula::parameters::Parameters;
use crate::coords::system::formula::{FormulaError, solve};

/// The longitude of a point of the azimuthal projection, whose longitudes were multiplied by
/// `squeeze`. The edge is found by distance, because the angle is unstable near a pole.
fn unsqueezed_longitude(direction: Direction, squeeze: f64) -> f64 {
    let lon = direction.y.atan2(direction.x);
    let outside = (lon.abs() - PI * squeeze) * direction.xy().length();
    if (0.0..EDGE_TOLERANCE).contains(&outside) { PI.copysign(lon) } else { lon / squeeze }
}

/// A hemisphere of the azimuthal equidistant projection, stretched to twice its width.
pub(super) struct Aitoff;

impl Method for Aitoff {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let direction = Angles { lon: angles.lon / 2.0, ..angles }.direction();
        let sine = direction.yz().length();
        let stretch = if sine == 0.0 { 1.0 } else { sine.atan2(direction.x) / sine };
        Some(Xy::new(2.0 * direction.y, direction.z) * stretch)
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let point = Xy::new(point.x / 2.0, point.y);
        let distance = within(point.length(), PI)?;
        let shrink = if distance == 0.0 { 1.0 } else { distance.sin() / distance };
        let direction = Direction::new(distance.cos(), point.x * shrink, point.y * shrink);
        let lat = Angles::from_direction(direction).lat;
        Some(Angles { lat, lon: unsqueezed_longitude(direction, 0.5) })
    }
}

/// The mean of Aitoff's projection and an equirectangular one.
pub(super) struct WinkelTripel {
    /// The cosine of the standard parallel.
    standard: f64,
}

impl WinkelTripel {
    pub fn new(parameters: Parameters) -> Result<Self, FormulaError> {
        let standard = parameters.latitude("lat_1")?.map_or(FRAC_2_PI, f64::cos);
        if standard < super::TINY_ANGLE {
            return Err(FormulaError::parameter("lat_1"));
        }
        Ok(Self { standard })
    }
}

impl Method for WinkelTripel {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        Some((Aitoff.forward(angles)? + Xy::new(angles.lon * self.standard, angles.lat)) / 2.0)
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let lat = within(point.y, FRAC_PI_2)?;
        let lon = (point.x / self.standard.midpoint(lat.cos())).clamp(-PI, PI);
        solve::newton(self, point, Angles { lat, lon })
    }
}

/// A part of Lambert's azimuthal equal-area projection, stretched to hold the world.
pub(super) struct Hammer {
    /// What longitudes are multiplied by.
    lon_squeeze: f64,
    /// What the sines of latitudes are multiplied by. If it is less than 1, the poles are lines.
    sine_squeeze: f64,
    scale: Xy,
}

impl Hammer {
    pub fn new(parameters: Parameters) -> Result<Self, FormulaError> {
        let lon_squeeze = parameters.positive("W")?.unwrap_or(0.5);
        if lon_squeeze > 1.0 {
            return Err(FormulaError::parameter("W"));
        }
        let aspect = parameters.positive("M")?.unwrap_or(1.0);
        let scale = Xy::new(aspect / lon_squeeze, aspect.recip());
        Ok(Self { lon_squeeze, sine_squeeze: 1.0, scale })
    }

    pub fn wagner_7() -> Self {
        const SCALE: Xy = Xy::new(2.667_23, 1.241_04);
        const POLE_DEGREES: f64 = 65.0;
        Self { lon_squeeze: 1.0 / 3.0, sine_squeeze: POLE_DEGREES.to_radians().sin(), scale: SCALE }
    }
}

impl Method for Hammer {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let lat = (angles.lat.sin() * self.sine_squeeze).asin();
        let direction = Angles { lat, lon: angles.lon * self.lon_squeeze }.direction();
        Some(direction.yz().component_mul(self.scale) * (2.0 / (1.0 + direction.x)).sqrt())
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let point = point.component_div(self.scale);
        let squared = point.square_length();
        let across = point * (1.0 - squared / 4.0).sqrt();
        let direction = Direction::new(1.0 - squared / 2.0, across.x, across.y);
        let lat = within(direction.z / self.sine_squeeze, 1.0)?.asin();
        Some(Angles { lat, lon: unsqueezed_longitude(direction, self.lon_squeeze) })
    }
}
