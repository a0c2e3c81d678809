//! Turns circular and elliptic arcs into short straight edges, in the plane of a file's own
//! coordinates.

use std::f64::consts::TAU;

use euclid::Angle;
use euclid::default::{Point2D, Rotation2D, Vector2D};

use super::path::{Curve, Path, between};
use crate::formats::limits::{Limit, MAX_FEATURE_VERTICES};

/// An edge strays from its arc by at most this much, unless that takes steps below the smallest.
const TOLERANCE_M: f64 = 0.01;
/// With the smallest step, an edge strays from its arc by less than 0.001% of the radius.
const MIN_STEP_DEGREES: f64 = 0.5;
/// Even a tiny circle gets enough edges to look round.
const MAX_STEP_DEGREES: f64 = 4.0;
/// An arc is not believed if an end misses its ellipse by more than this share of the radius.
const MAX_MISFIT: f64 = 0.01;
/// An angle of fewer radians than this may be nothing but a rounding error.
const MIN_ANGLE: f64 = 1e-9;

type Point = Point2D<f64>;

pub(in crate::formats) struct Ellipse {
    pub center: Point,
    /// Half of the major and of the minor axis.
    pub radii: Vector2D<f64>,
    /// The angle of the major axis, anticlockwise from the x axis.
    pub rotation: Rotation2D<f64>,
    /// The direction in which its arcs run.
    pub is_clockwise: bool,
}

impl Ellipse {
    pub fn circle(center: Point, on_edge: Point, is_clockwise: bool) -> Self {
        let radii = Vector2D::splat(center.distance_to(on_edge));
        Self { center, radii, rotation: Rotation2D::identity(), is_clockwise }
    }

    /// The circle that runs through three points in this order, unless they lie on a straight line.
    pub fn through([start, middle, end]: [Point; 3]) -> Option<Self> {
        // A whole circle ends where it starts, and its middle point is opposite.
        if start == end {
            return Some(Self::circle(start.lerp(middle, 0.5), start, true));
        }
        let to_middle = middle - start;
        let to_end = end - start;
        let turn = to_middle.cross(to_end);
        if turn.abs() <= MIN_ANGLE * to_middle.length() * to_end.length() {
            return None;
        }
        let sum = to_middle * to_end.square_length() - to_end * to_middle.square_length();
        let center = start + Vector2D::new(-sum.y, sum.x) / (2.0 * turn);
        Some(Self::circle(center, start, turn < 0.0))
    }

    /// The vertices between two points of the ellipse, at most `max_step` radians apart. Equal
    /// points give a whole turn. Returns `None` if either point is not on the ellipse.
    pub fn arc(
        &self,
        [start, end]: [Point; 2],
        max_step: f64,
    ) -> Option<impl ExactSizeIterator<Item = Point>> {
        let first = self.angle_of(start)?;
        let direction = if self.is_clockwise { -1.0 } else { 1.0 };
        let sweep = Angle::radians((self.angle_of(end)? - first) * direction).positive().radians;
        let sweep = if start == end { TAU } else { sweep };
        let steps = (sweep / max_step).ceil() as usize;
        Some((1..steps).map(move |step| {
            let (sine, cosine) = (first + direction * sweep * step as f64 / steps as f64).sin_cos();
            let offset = Vector2D::new(cosine, sine).component_mul(self.radii);
            self.center + self.rotation.transform_vector(offset)
        }))
    }

    /// The angle at which a point lies, or `None` if the point is not on the ellipse.
    fn angle_of(&self, point: Point) -> Option<f64> {
        let on_unit_circle =
            self.rotation.inverse().transform_vector(point - self.center).component_div(self.radii);
        ((on_unit_circle.length() - 1.0).abs() <= MAX_MISFIT)
            .then(|| on_unit_circle.y.atan2(on_unit_circle.x))
    }
}

/// Replaces the arcs of a path by straight edges. All of the path's own vertices are kept.
pub(super) fn straightened(path: Path, metres_per_unit: f64) -> Result<Curve, Limit> {
    let mut straight = Curve::default();
    let mut count = path.points.len();
    let mut middles = path.arc_middles.iter().peekable();
    for (index, &point) in path.points.iter().enumerate() {
        straight.push(point, path.height_at(index));
        // The edge from this vertex to the next may be the first or the second half of an arc.
        let middle = middles.next_if_eq(&&index).or(middles.peek().copied());
        let Some(&middle) = middle.filter(|&&middle| middle <= index + 1) else { continue };
        let corners = [middle - 1, middle, middle + 1].map(|index| path.points[index].into());
        let Some(circle) = Ellipse::through(corners) else { continue };
        let ends @ [start, end]: [Point; 2] = [point.into(), path.points[index + 1].into()];
        // Rounding could make a whole turn of the way between two points that nearly coincide.
        if start.distance_to(end) <= circle.radii.x * MIN_ANGLE {
            continue;
        }
        let max_step = step_for(circle.radii.x * metres_per_unit);
        let Some(vertices) = circle.arc(ends, max_step) else { continue };
        let steps = vertices.len() + 1;
        count += vertices.len();
        if count > MAX_FEATURE_VERTICES {
            return Err(Limit::FeatureVertices);
        }
        for (step, vertex) in (1..).zip(vertices) {
            let share = f64::from(step) / steps as f64;
            let height = between(path.height_at(index), path.height_at(index + 1), share);
            straight.push(vertex.to_array(), height);
        }
    }
    Ok(straight)
}

/// The angle, in radians, of each edge of a circle with this radius.
fn step_for(radius_m: f64) -> f64 {
    let step = (8.0 * TOLERANCE_M / radius_m).sqrt();
    step.clamp(MIN_STEP_DEGREES.to_radians(), MAX_STEP_DEGREES.to_radians())
}
