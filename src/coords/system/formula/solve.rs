//! Numerical inverses, for formulas that have none in closed form.

use std::ops::Range;

use super::method::{Angles, Method, Xy};

/// Finds where a function that rises over `range` reaches `target`. A target outside the
/// function's values gives the nearer end of the range.
///
/// This is the secant method. A step that would leave the interval that is known to hold the answer
/// halves that interval instead, so the search also ends where the function is flat.
pub(super) fn rising(function: impl Fn(f64) -> f64, target: f64, range: Range<f64>) -> f64 {
    const MAX_STEPS: usize = 80;
    const TOLERANCE: f64 = 1e-15;
    let Range { start: mut low, end: mut high } = range;
    let mut previous = low;
    let mut previous_error = function(low) - target;
    if previous_error >= 0.0 {
        return low;
    }
    let mut current = high;
    let mut error = function(high) - target;
    if error <= 0.0 {
        return high;
    }
    for _ in 0..MAX_STEPS {
        let secant = current - error * (current - previous) / (error - previous_error);
        previous = current;
        previous_error = error;
        current = if low < secant && secant < high { secant } else { low.midpoint(high) };
        error = function(current) - target;
        if error.abs() < TOLERANCE || high - low < TOLERANCE {
            break;
        }
        if error < 0.0 {
            low = current;
        } else {
            high = current;
        }
    }
    current
}

/// Finds the position that `method` projects to `target`, by Newton's method from a first guess.
pub(super) fn newton(method: &impl Method, target: Xy, guess: Angles) -> Option<Angles> {
    const MAX_STEPS: usize = 15;
    /// About a micrometre.
    const TOLERANCE: f64 = 2e-13;
    /// The change in an angle by which slopes are measured.
    const PROBE: f64 = 1e-7;
    /// A longer step, in radians, might land on another fold of the map.
    const MAX_STEP: f64 = 0.5;
    let mut angles = guess;
    for _ in 0..MAX_STEPS {
        let point = method.forward(angles)?;
        let error = target - point;
        if error.length() < TOLERANCE {
            return Some(angles);
        }
        let east = (method.forward(Angles { lon: angles.lon + PROBE, ..angles })? - point) / PROBE;
        let north = (method.forward(Angles { lat: angles.lat + PROBE, ..angles })? - point) / PROBE;
        let determinant = east.cross(north);
        angles.lon += (error.cross(north) / determinant).clamp(-MAX_STEP, MAX_STEP);
        angles.lat += (east.cross(error) / determinant).clamp(-MAX_STEP, MAX_STEP);
    }
    None
}
