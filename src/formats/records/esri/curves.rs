//! Turns Esri's curved edges into short straight ones: circular arcs (`c`), elliptic arcs (`a`) and
//! cubic Bézier curves (`b`). Each is an array that starts with the point at which the curve ends.

use euclid::default::{Point2D, Rotation2D, Vector2D};

use crate::formats::json::Json;
use crate::formats::tracer::{Ellipse, Xy};

/// With steps of 2°, an edge strays from its arc by less than 0.02% of the radius.
const STEP: f64 = 2_f64.to_radians();
const BEZIER_STEPS: usize = 32;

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
    let arc = |ellipse: Ellipse| Some(ellipse.arc([start, end], STEP)?.collect());
    let between = match &**kind {
        // Three points on a straight line have no circle.
        "c" => point_at(1).map(|interior| {
            Ellipse::through([start, interior, end]).and_then(arc).unwrap_or_else(|| vec![interior])
        }),
        "a" => read_ellipse(start, parts).and_then(arc),
        "b" => {
            point_at(1).zip(point_at(2)).map(|(first, second)| bezier([start, first, second, end]))
        }
        _ => None,
    };
    vertices.extend(between.iter().flatten().chain([&end]).map(|vertex| vertex.to_array()));
    between.is_some()
}

fn bezier(controls: [Point; 4]) -> Vec<Point> {
    let at = |share: f64| {
        let [first, second, third] =
            [0, 1, 2].map(|index| controls[index].lerp(controls[index + 1], share));
        first.lerp(second, share).lerp(second.lerp(third, share), share)
    };
    (1..BEZIER_STEPS).map(|step| at(step as f64 / BEZIER_STEPS as f64)).collect()
}

/// Reads `[end, centre, minor, clockwise, rotation, semi-major axis, ratio]`. A circle lacks the last
/// three. `minor` follows from the rest.
fn read_ellipse(start: Point, parts: &[Json]) -> Option<Ellipse> {
    let center = point(parts.get(1)?)?.into();
    let clockwise = parts.get(3)?;
    let is_clockwise = clockwise.is_true() || clockwise.as_f64().is_some_and(|flag| flag != 0.0);
    Some(match &parts[4..] {
        [rotation, major, ratio] => Ellipse {
            center,
            radii: Vector2D::new(1.0, ratio.as_f64()?) * major.as_f64()?,
            rotation: Rotation2D::radians(rotation.as_f64()?),
            is_clockwise,
        },
        _ => Ellipse::circle(center, start, is_clockwise),
    })
}
