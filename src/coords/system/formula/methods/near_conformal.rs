//! Lambert Conic Near-Conformal (EPSG method 9817), which the Levant used. It is Lambert's conic
//! projection with the series for the spacing of the parallels cut off after the cubic term.

use std::f64::consts::PI;

use super::TINY_ANGLE;
use crate::coords::system::formula::latitudes::MeridianArc;
use crate::coords::system::formula::method::{Angles, Method, Xy};
use crate::coords::system::formula::setup::Setup;
use crate::coords::system::formula::{FormulaError, solve};

pub(super) struct NearConformal {
    arc: MeridianArc,
    /// The length of the meridian from the equator to the origin.
    origin_arc: f64,
    /// The angle at the cone's apex for one radian of longitude.
    cone: f64,
    /// The y of the apex, before the scale factor. It is negative in the south.
    apex: f64,
    cubic: f64,
    k_0: f64,
}

impl NearConformal {
    pub fn new(setup: &Setup) -> Result<Self, FormulaError> {
        let lat_0 = setup.centre.lat;
        if lat_0.abs() < TINY_ANGLE {
            return Err(FormulaError::parameter("lat_0"));
        }
        let arc = MeridianArc::new(setup.shape);
        Ok(Self {
            origin_arc: arc.length(lat_0),
            arc,
            cone: lat_0.sin(),
            apex: setup.shape.normal_radius(lat_0) / lat_0.tan(),
            cubic: 1.0 / (6.0 * setup.shape.mean_radius(lat_0).powi(2)),
            k_0: setup.k_0,
        })
    }

    /// The distance on the map that stands for a distance from the origin along the meridian.
    fn stretched(&self, arc: f64) -> f64 {
        arc + self.cubic * arc.powi(3)
    }
}

impl Method for NearConformal {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let radius = self.apex - self.stretched(self.arc.length(angles.lat) - self.origin_arc);
        let (sin, cos) = (angles.lon * self.cone).sin_cos();
        Some(Xy::new(radius * sin, self.apex - radius * cos) * self.k_0)
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        /// No two positions are this far apart along a meridian.
        const MAX_ARC: f64 = PI + 0.1;
        let point = point / self.k_0;
        let sign = self.cone.signum();
        let from_apex = Xy::new(point.x, self.apex - point.y) * sign;
        let north = self.apex - from_apex.length() * sign;
        let arc = solve::rising(|arc| self.stretched(arc), north, -MAX_ARC..MAX_ARC);
        let lat = self.arc.latitude(self.origin_arc + arc)?;
        Some(Angles { lat, lon: from_apex.x.atan2(from_apex.y) / self.cone })
    }
}
