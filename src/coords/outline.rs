//! Distance and point-in-polygon tests for lines and rings in any plane.

use euclid::Point2D;

type Point<Plane> = Point2D<f64, Plane>;

/// The distance from a point to the nearest part of a line. A line may have just one vertex.
pub(crate) fn distance_to_line<Plane>(
    line: impl Iterator<Item = Point<Plane>>,
    point: Point<Plane>,
) -> f64 {
    let mut previous = None;
    let distances = line.map(|end| {
        let start = previous.replace(end).unwrap_or(end);
        // Project the point onto the segment, as a fraction of the segment's length.
        let along =
            (point - start).dot(end - start) / (end - start).square_length().max(f64::MIN_POSITIVE);
        (point - start.lerp(end, along.clamp(0.0, 1.0))).length()
    });
    distances.fold(f64::INFINITY, f64::min)
}

/// Whether a point is inside a ring. It is if a ray from the point toward greater x crosses the
/// ring an odd number of times. The ring need not be closed.
pub(crate) fn encloses<Plane>(
    ring: impl Iterator<Item = Point<Plane>> + Clone,
    point: Point<Plane>,
) -> bool {
    let edges = ring.clone().zip(ring.cycle().skip(1));
    let crosses = |(a, b): &(Point<Plane>, Point<Plane>)| {
        (a.y > point.y) != (b.y > point.y)
            && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    edges.filter(crosses).count() % 2 == 1
}
