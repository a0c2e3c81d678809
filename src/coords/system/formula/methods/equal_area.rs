//! World maps with straight parallels that are placed by an auxiliary angle, θ. The area between
//! the equator and a parallel is a function of θ, and must be in proportion to the latitude's sine.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_3, PI, SQRT_2, TAU};

use crate::coords::system::formula::method::{
    Angles, Method, Parallel, Xy, longitude_along, within,
};
use crate::coords::system::formula::solve;

/// The form of a map's meridians.
#[derive(Clone, Copy)]
enum Meridians {
    /// Parts of whole ellipses.
    Elliptical,
    /// Half ellipses that end on a line half as long as the equator.
    HalfElliptical,
    Sinusoidal,
    Quartic,
}

impl Meridians {
    fn area(self, theta: f64) -> f64 {
        match self {
            Self::Elliptical => 2.0 * theta + (2.0 * theta).sin(),
            Self::HalfElliptical => theta + theta.sin() * (theta.cos() + 2.0),
            Self::Sinusoidal => theta + theta.sin(),
            Self::Quartic => (theta / 2.0).sin() + theta.sin(),
        }
    }

    fn width(self, theta: f64) -> f64 {
        match self {
            Self::Elliptical => theta.cos(),
            Self::HalfElliptical | Self::Sinusoidal => 1.0 + theta.cos(),
            Self::Quartic => 1.0 + 2.0 * theta.cos() / (theta / 2.0).cos(),
        }
    }

    fn height(self, theta: f64) -> f64 {
        match self {
            Self::Elliptical | Self::HalfElliptical => theta.sin(),
            Self::Sinusoidal => theta,
            Self::Quartic => (theta / 2.0).sin(),
        }
    }

    fn theta_at(self, height: f64) -> f64 {
        match self {
            Self::Elliptical | Self::HalfElliptical => height.asin(),
            Self::Sinusoidal => height,
            Self::Quartic => 2.0 * height.asin(),
        }
    }
}

pub(super) struct EqualArea {
    meridians: Meridians,
    scale: Xy,
    /// The area from the equator to a pole, in the unit of [`Meridians::area`].
    pole_area: f64,
    /// The value of [`Meridians::height`] at the North Pole.
    pole_height: f64,
}

impl EqualArea {
    fn new(meridians: Meridians, scale: Xy, pole_theta: f64) -> Self {
        let pole_area = meridians.area(pole_theta);
        Self { meridians, scale, pole_area, pole_height: meridians.height(pole_theta) }
    }

    pub fn mollweide() -> Self {
        Self::new(Meridians::Elliptical, Xy::new(2.0 * SQRT_2 / PI, SQRT_2), FRAC_PI_2)
    }

    /// The part of Mollweide's ellipse in which θ is at most 60°, enlarged to the earth's area.
    pub fn wagner_4() -> Self {
        let sine = FRAC_PI_3.sin();
        let radius = (TAU * sine / Meridians::Elliptical.area(FRAC_PI_3)).sqrt();
        Self::new(Meridians::Elliptical, Xy::new(2.0 * radius / PI, radius / sine), FRAC_PI_3)
    }

    /// Wagner V as PROJ defines it.
    pub fn wagner_5() -> Self {
        const SCALE: Xy = Xy::new(0.909_77, 1.650_14);
        const POLE_AREA: f64 = 3.008_96;
        let area = |theta| Meridians::Elliptical.area(theta);
        Self::new(Meridians::Elliptical, SCALE, solve::rising(area, POLE_AREA, 0.0..FRAC_PI_2))
    }

    pub fn eckert_4() -> Self {
        let scale = Xy::new(1.0, PI) * 2.0 / (PI * (4.0 + PI)).sqrt();
        Self::new(Meridians::HalfElliptical, scale, FRAC_PI_2)
    }

    pub fn eckert_6() -> Self {
        Self::new(Meridians::Sinusoidal, Xy::new(1.0, 2.0) / (2.0 + PI).sqrt(), FRAC_PI_2)
    }

    /// The flat-polar quartic projection of McBryde and Thomas.
    pub fn flat_polar_quartic() -> Self {
        let height = (6.0 / (1.0 + FRAC_1_SQRT_2)).sqrt();
        Self::new(Meridians::Quartic, Xy::new(height / 6.0, height), FRAC_PI_2)
    }

    pub fn auxiliary_angle(&self, lat: f64) -> f64 {
        let area = self.pole_area * lat.abs().sin();
        solve::rising(|theta| self.meridians.area(theta), area, 0.0..FRAC_PI_2).copysign(lat)
    }

    pub fn parallel(&self, lat: f64) -> Parallel {
        let theta = self.auxiliary_angle(lat);
        Parallel {
            width: self.scale.x * self.meridians.width(theta),
            y: self.scale.y * self.meridians.height(theta),
        }
    }

    /// The latitude and the width of the parallel at `y`.
    pub fn parallel_at(&self, y: f64) -> Option<(f64, f64)> {
        let theta = self.meridians.theta_at(within(y / self.scale.y, self.pole_height)?);
        let lat = (self.meridians.area(theta) / self.pole_area).clamp(-1.0, 1.0).asin();
        Some((lat, self.scale.x * self.meridians.width(theta)))
    }
}

impl Method for EqualArea {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let parallel = self.parallel(angles.lat);
        Some(Xy::new(angles.lon * parallel.width, parallel.y))
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let (lat, width) = self.parallel_at(point.y)?;
        Some(Angles { lat, lon: longitude_along(point.x, width) })
    }
}
