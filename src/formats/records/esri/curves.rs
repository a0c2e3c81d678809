//! Turns Esri's curved edges into short straight ones: circular arcs (`c`), elliptic arcs (`a`) and
//! cubic Bézier curves (`b`). Each is an array that starts with the point at which the curve ends.

use std::f64::consts::TAU;

use euclid::Angle;
use euclid::default::{Point2D, Rotation2D, Vector2D};

use crate::formats::json::Json;
use crate::formats::tracer::Xy;

/// With steps of 2°, an edge strays from its arc by less than 0.02% of the radius.
const STEPS_PER_TURN: f64 = 180.0;
const BEZIER_STEPS: usize = 32;
/// An arc is not believed if an end misses its ellipse by more than this share of the radius.
const MAX_MISFIT: f64 = 0.01;

type Point = Point2D<f64>;

pub(super) fn point(value: &Json) -> Option<Xy> {
    Some([value.number_at(0)?, value.number_at(1)?])
}

/// Appends the vertices of a curve that begins at `start`. Returns false if the curve cannot be
/// read, in which case only its end is appended.
pub(super) fn append(start: Xy, curve: &Json, vertices: &mut Vec<Xy>) -> bool {
    let Some((kind, parts)) = curve.members().first() else { return false };
    let parts = parts.items();
    let point_at = |index: usize| point(parts.get(index)?).map(Point::from);
    let Some(end) = point_at(0) else { return false };
    let start = Point::from(start);
    let between = match &**kind {
        "c" => point_at(1).map(|interior| through(start, interior, end)),
        "a" => Ellipse::read(start, parts)
            .and_then(|(ellipse, is_clockwise)| ellipse.arc(start, end, is_clockwise)),
        "b" => {
            point_at(1).zip(point_at(2)).map(|(first, second)| bezier([start, first, second, end]))
        }
        _ => None,
    };
    vertices.extend(between.iter().flatten().chain([&end]).map(|vertex| vertex.to_array()));
    between.is_some()
}

/// The vertices between the ends of the circular arc through three points.
fn through(start: Point, interior: Point, end: Point) -> Vec<Point> {
    let to_interior = interior - start;
    let to_end = end - start;
    let turn = to_interior.cross(to_end);
    // A whole circle ends where it starts, and its interior point is opposite.
    let center = if start == end {
        start.lerp(interior, 0.5)
    } else {
        let sum = to_interior * to_end.square_length() - to_end * to_interior.square_length();
        start + Vector2D::new(-sum.y, sum.x) / (2.0 * turn)
    };
    // Three points on a straight line have no circle.
    Ellipse::circle(center, start).arc(start, end, turn <= 0.0).unwrap_or_else(|| vec![interior])
}

fn bezier(controls: [Point; 4]) -> Vec<Point> {
    let at = |share: f64| {
        let [first, second, third] =
            [0, 1, 2].map(|index| controls[index].lerp(controls[index + 1], share));
        first.lerp(second, share).lerp(second.lerp(third, share), share)
    };
    (1..BEZIER_STEPS).map(|step| at(step as f64 / BEZIER_STEPS as f64)).collect()
}

struct Ellipse {
    center: Point,
    /// Half of the major and of the minor axis.
    radii: Vector2D<f64>,
    /// The angle of the major axis, anticlockwise from the x axis.
    rotation: Rotation2D<f64>,
}

impl Ellipse {
    fn circle(center: Point, on_edge: Point) -> Self {
        Self {
            center,
            radii: Vector2D::splat(center.distance_to(on_edge)),
            rotation: Rotation2D::identity(),
        }
    }

    /// Reads `[end, centre, minor, clockwise, rotation, semi-major axis, ratio]`, and returns the
    /// ellipse and whether the arc runs clockwise. A circle lacks the last three. `minor` follows
    /// from the rest.
    fn read(start: Point, parts: &[Json]) -> Option<(Self, bool)> {
        let center = point(parts.get(1)?)?.into();
        let clockwise = parts.get(3)?;
        let is_clockwise =
            clockwise.is_true() || clockwise.as_f64().is_some_and(|flag| flag != 0.0);
        let ellipse = match &parts[4..] {
            [rotation, major, ratio] => Self {
                center,
                radii: Vector2D::new(1.0, ratio.as_f64()?) * major.as_f64()?,
                rotation: Rotation2D::radians(rotation.as_f64()?),
            },
            _ => Self::circle(center, start),
        };
        Some((ellipse, is_clockwise))
    }

    /// The angle at which a point lies, or `None` if the point is not on the ellipse.
    fn angle_of(&self, point: Point) -> Option<f64> {
        let on_unit_circle =
            self.rotation.inverse().transform_vector(point - self.center).component_div(self.radii);
        ((on_unit_circle.length() - 1.0).abs() <= MAX_MISFIT)
            .then(|| on_unit_circle.y.atan2(on_unit_circle.x))
    }

    /// The vertices between two points of the ellipse. Equal points give a whole turn.
    fn arc(&self, start: Point, end: Point, is_clockwise: bool) -> Option<Vec<Point>> {
        let first = self.angle_of(start)?;
        let direction = if is_clockwise { -1.0 } else { 1.0 };
        let sweep = Angle::radians((self.angle_of(end)? - first) * direction).positive().radians;
        let sweep = if start == end { TAU } else { sweep };
        let steps = (sweep / TAU * STEPS_PER_TURN).ceil() as usize;
        let at = |step: usize| {
            let (sine, cosine) = (first + direction * sweep * step as f64 / steps as f64).sin_cos();
            let offset = Vector2D::new(cosine, sine).component_mul(self.radii);
            self.center + self.rotation.transform_vector(offset)
        };
        Some((1..steps).map(at).collect())
    }
}
