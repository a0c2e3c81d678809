//! Works out how the globe must turn to bring a place to a given spot of the view.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use euclid::default::{Rotation3D, Vector2D, Vector3D};

use super::{Directions, EARTH, GLOBE_RADIUS_M, Globe};
use crate::coords::{LatLon, wrap_degrees};

/// A place is brought no nearer to the edge of the disc than this share of the radius. At the edge
/// itself, the slightest move of the mouse would whirl the globe round.
const MAX_REACH: f64 = 0.985;
/// With north kept up, the globe has to turn further than the place moves. This limit on the ratio is reached
/// by a place that moves east at 80°.
const MAX_EXTRA_TURN: f64 = 5.76;
/// A turn is solved on a sphere, and then corrected for the ellipsoid at most this many times.
const MAX_CORRECTIONS: usize = 12;
/// The place may miss its target by this distance, or by this share of its distance from the centre.
const TOLERANCE_M: f64 = 1e-5;
const TOLERANCE_SHARE: f64 = 1e-9;

/// How the globe is turned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::coords) struct Attitude {
    pub center: LatLon,
    /// The direction at the centre that points up on the screen, in degrees clockwise from north.
    pub bearing: f64,
}

impl Attitude {
    /// The attitude in which `place` appears `target` metres to the right of and above the centre.
    ///
    /// The bearing is kept if it can be. Near a pole that is impossible or would spin the map, so the
    /// globe rolls the shortest way there, like a ball.
    pub fn bringing(self, place: LatLon, target: Vector2D<f64>) -> Self {
        let target = target.with_max_length(GLOBE_RADIUS_M * MAX_REACH);
        let upright = self.solve(place, target, Self::turned_upright);
        let calm = upright.filter(|turned| self.turns_calmly_to(*turned, place));
        calm.or_else(|| self.solve(place, target, Self::rolled)).unwrap_or(self)
    }

    /// Like [`Self::bringing`], but `None` unless the bearing can be kept.
    pub fn bringing_upright(self, place: LatLon, target: Vector2D<f64>) -> Option<Self> {
        self.solve(place, target, Self::turned_upright)
    }

    /// Moves the centre by metres to the right and up, along its meridian and its parallel. It stops at
    /// a pole, and goes round it in steps that the eye can follow.
    pub fn stepped(self, offset: Vector2D<f64>) -> Self {
        const MAX_LON_STEP: f64 = 30.0;
        let degrees = (self.to_east_north(offset) / GLOBE_RADIUS_M).map(f64::to_degrees);
        let parallel = self.center.lat().to_radians().cos();
        let limit = MAX_LON_STEP.max(degrees.x.abs());
        let lon = self.center.lon() + (degrees.x / parallel).clamp(-limit, limit);
        let lat = (self.center.lat() + degrees.y).clamp(-90.0, 90.0);
        Self { center: LatLon::wrapping(lat, lon), ..self }
    }

    /// Aims at the target on a sphere, and moves the aim by what the ellipsoid misses it by.
    fn solve(
        self,
        place: LatLon,
        target: Vector2D<f64>,
        turn: fn(Self, LatLon, Vector3D<f64>) -> Option<Self>,
    ) -> Option<Self> {
        let tolerance = TOLERANCE_M.max(target.length() * TOLERANCE_SHARE);
        let mut aim = target;
        for _ in 0..MAX_CORRECTIONS {
            let on_disc = (aim / GLOBE_RADIUS_M).with_max_length(1.0);
            let toward_viewer = (1.0 - on_disc.square_length()).max(0.0).sqrt();
            let turned = turn(self, place, on_disc.extend(toward_viewer))?;
            let reached = Globe::facing(turned.center).flattened(EARTH.to_geocentric(place));
            let miss = turned.to_east_north(target) - reached.to_vector().to_untyped();
            if miss.length() < tolerance {
                return Some(turned);
            }
            aim += rotated(miss, turned.bearing);
        }
        None
    }

    /// On a sphere, turns `place` to the direction `seen` by changing only the centre. The axes of `seen`
    /// point right, up and toward the viewer.
    fn turned_upright(self, place: LatLon, seen: Vector3D<f64>) -> Option<Self> {
        let Vector2D { x: east, y: north, .. } = self.to_east_north(seen.xy());
        // The place's height above the equator fixes the latitude of the centre, with two solutions.
        let sine = place.lat().to_radians().sin() / north.hypot(seen.z);
        let tilt = north.atan2(seen.z);
        let solutions = [sine.asin(), PI - sine.asin()];
        let lats = solutions.map(|angle| (angle - tilt + PI).rem_euclid(TAU) - PI);
        let old_lat = self.center.lat().to_radians();
        let lat = (lats.into_iter().filter(|lat| lat.abs() <= FRAC_PI_2))
            .min_by(|a, b| (a - old_lat).abs().total_cmp(&(b - old_lat).abs()))?;
        let east_of_center = east.atan2(seen.z * lat.cos() - north * lat.sin());
        let lon = place.lon() - east_of_center.to_degrees();
        Some(Self { center: LatLon::wrapping(lat.to_degrees(), lon), ..self })
    }

    /// On a sphere, turns `place` to the direction `seen` by the smallest rotation.
    fn rolled(self, place: LatLon, seen: Vector3D<f64>) -> Option<Self> {
        let Directions { east, north, up: outward } = Directions::at(self.center);
        let in_space = |on_screen: Vector2D<f64>| {
            let on_ground = self.to_east_north(on_screen);
            east * on_ground.x + north * on_ground.y
        };
        let from = in_space(seen.xy()) + outward * seen.z;
        let to = Directions::at(place).up;
        // This is the quaternion of the rotation that takes one unit vector to another.
        let axis = from.cross(to);
        let rotation = Rotation3D::unit_quaternion(axis.x, axis.y, axis.z, 1.0 + from.dot(to));
        let outward = rotation.transform_vector3d(outward);
        let top = rotation.transform_vector3d(in_space(Vector2D::new(0.0, 1.0)));
        let lat = outward.z.atan2(outward.x.hypot(outward.y));
        let center = LatLon::new(lat.to_degrees(), outward.y.atan2(outward.x).to_degrees()).ok()?;
        let Directions { east, north, .. } = Directions::at(center);
        let bearing = top.dot(east).atan2(top.dot(north)).to_degrees();
        Some(Self { center, bearing: bearing.rem_euclid(360.0) % 360.0 })
    }

    /// Whether the turn to an attitude with the same bearing is small enough for the way that `place` moves.
    fn turns_calmly_to(self, other: Self, place: LatLon) -> bool {
        let seen_in = |attitude: Self| {
            let Directions { east, north, up } = Directions::at(attitude.center);
            Vector3D::from([east, north, up].map(|axis| axis.dot(Directions::at(place).up)))
        };
        let moved = (seen_in(other) - seen_in(self)).length();
        let east = wrap_degrees(other.center.lon() - self.center.lon());
        let north = other.center.lat() - self.center.lat();
        east.hypot(north).to_radians() <= MAX_EXTRA_TURN * moved
    }

    fn to_east_north(self, on_screen: Vector2D<f64>) -> Vector2D<f64> {
        rotated(on_screen, -self.bearing)
    }
}

/// Rotates anticlockwise.
fn rotated(vector: Vector2D<f64>, degrees: f64) -> Vector2D<f64> {
    let (sin, cos) = degrees.to_radians().sin_cos();
    Vector2D::new(vector.x * cos - vector.y * sin, vector.x * sin + vector.y * cos)
}
