//! Van der Grinten's projection, which draws the world in a circle with arcs of circles.
//!
//! Snyder's formulas lose their precision near the axes, so this works from the two circles that
//! cross at a point. Take the map's radius as 1, and r² = x² + y². The meridian that crosses the
//! equator at x = e is e·(r² − 1) + (1 − e²)·x = 0. The parallel that crosses the central meridian
//! at y = n is n²·r² − (1 + n³)·y + n = 0, and its latitude is π·n / (1 + n²).

use std::f64::consts::{FRAC_PI_2, PI};

use crate::coords::system::formula::method::{Angles, EDGE_TOLERANCE, Method, Xy, within};
use crate::coords::system::formula::solve;

pub(super) struct VanDerGrinten;

impl Method for VanDerGrinten {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let east = angles.lon / PI;
        let sine = angles.lat.abs() / FRAC_PI_2;
        if sine >= 1.0 {
            return Some(Xy::new(0.0, PI.copysign(angles.lat)));
        }
        let north = sine / (1.0 + (1.0 - sine * sine).sqrt());
        // With x = east·u, both crossings of the circles are on the line y = intercept − slope·u.
        let inset = 1.0 - east * east;
        let intercept = north / (1.0 - north + north * north);
        let slope = inset * north * north / (1.0 + north.powi(3));
        // Putting that line into the meridian's equation gives a quadratic equation in u.
        let quadratic = east * east + slope * slope;
        let linear = inset - 2.0 * intercept * slope;
        let constant = (1.0 + intercept) * (1.0 - north).powi(2) / (1.0 - north + north * north);
        let u = 2.0 * constant / (linear + (linear * linear + 4.0 * quadratic * constant).sqrt());
        Some(Xy::new(east * u, (intercept - slope * u).copysign(angles.lat)) * PI)
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let point = point / PI;
        let height = within(point.y, 1.0)?.abs();
        let squared = point.square_length();
        let inside = 1.0 - squared;
        let east = if (0.0..EDGE_TOLERANCE / PI).contains(&-inside) {
            point.x.signum()
        } else {
            2.0 * point.x / (inside + inside.hypot(2.0 * point.x))
        };
        let height_of = |north: f64| (north * north * squared + north) / (1.0 + north.powi(3));
        let north = solve::rising(height_of, height, 0.0..1.0);
        Some(Angles { lat: (PI * north / (1.0 + north * north)).copysign(point.y), lon: PI * east })
    }
}
