//! Questions about lines and rings in any one plane.

use euclid::Point2D;

type Point<Plane> = Point2D<f64, Plane>;

/// A single point counts as a line of no length.
pub(crate) fn distance_to_line<Plane>(
    line: impl Iterator<Item = Point<Plane>>,
    at: Point<Plane>,
) -> f64 {
    let mut previous = None;
    let distances = line.map(|end| {
        let start = previous.replace(end).unwrap_or(end);
        let along =
            (at - start).dot(end - start) / (end - start).square_length().max(f64::MIN_POSITIVE);
        (at - start.lerp(end, along.clamp(0.0, 1.0))).length()
    });
    distances.fold(f64::INFINITY, f64::min)
}

pub(crate) fn encloses<Plane>(
    ring: impl Iterator<Item = Point<Plane>> + Clone,
    at: Point<Plane>,
) -> bool {
    let edges = ring.clone().zip(ring.cycle().skip(1));
    let crosses = |(a, b): &(Point<Plane>, Point<Plane>)| {
        (a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    edges.filter(crosses).count() % 2 == 1
}
