//! Geometry in a flat plane, whose x and y may be degrees or the units of a CRS.

use euclid::default::{Box2D, Point2D};

use crate::coords::outline::distance_to_line;

pub(crate) type Point = Point2D<f64>;

/// Rounds to a number of decimals, and never gives -0.
pub(crate) fn rounded(number: f64, decimals: usize) -> f64 {
    let scale = 10f64.powi(decimals as i32);
    (number * scale).round() / scale + 0.0
}

pub(crate) fn length(path: &[Point]) -> f64 {
    path.windows(2).map(|ends| ends[0].distance_to(ends[1])).sum()
}

/// The least x and y, followed by the greatest.
pub(crate) fn envelope(points: &[Point]) -> [f64; 4] {
    let Box2D { min, max } = Box2D::from_points(points);
    [min.x, min.y, max.x, max.y]
}

/// Positive if the way from `from` through `via` to `to` turns left, and negative if it turns right.
pub(crate) fn turn(from: Point, via: Point, to: Point) -> f64 {
    (via - from).cross(to - via)
}

/// The area of a closed ring, which is positive if the ring runs anticlockwise.
pub(crate) fn signed_area(ring: &[Point]) -> f64 {
    ring.windows(2).map(|ends| turn(ring[0], ends[0], ends[1])).sum::<f64>() / 2.0
}

/// Whether a point lies inside a closed ring.
pub(crate) fn encloses(ring: &[Point], point: Point) -> bool {
    let passes_on_the_right = |&&[from, to]: &&[Point; 2]| {
        (from.y <= point.y) != (to.y <= point.y)
            && point.x < from.lerp(to, (point.y - from.y) / (to.y - from.y)).x
    };
    ring.array_windows().filter(passes_on_the_right).count() % 2 == 1
}

/// Whether two segments cross or touch.
pub(crate) fn segments_meet(one: [Point; 2], other: [Point; 2]) -> bool {
    let straddles = |[from, to]: [Point; 2], ends: [Point; 2]| {
        turn(from, to, ends[0]) * turn(from, to, ends[1]) <= 0.0
    };
    // Segments on one line straddle each other even if they are far apart.
    let first = Box2D::from_points(one);
    let second = Box2D::from_points(other);
    let overlap = first.max.min(second.max) - first.min.max(second.min);
    overlap.x.min(overlap.y) >= 0.0 && straddles(one, other) && straddles(other, one)
}

/// Keeps the ends of a path, and the points between that it needs to stay within `tolerance` of its
/// course. This is the Douglas-Peucker algorithm.
pub(crate) fn simplified(path: &[Point], tolerance: f64) -> Vec<Point> {
    let &[first, ref between @ .., last] = path else { return path.to_vec() };
    let distances = between.iter().map(|&point| distance_to_line([first, last].into_iter(), point));
    match (1..).zip(distances).max_by(|(_, one), (_, other)| one.total_cmp(other)) {
        Some((farthest, distance)) if distance > tolerance => {
            let mut kept = simplified(&path[..=farthest], tolerance);
            kept.pop();
            kept.extend(simplified(&path[farthest..], tolerance));
            kept
        }
        _ => vec![first, last],
    }
}
