//! Cutting geometry down to a rectangle, so that huge shapes cost little and
//! coordinates stay small.

use crate::coords::{MercatorBox, MercatorPoint};

/// Sutherland and Hodgman's method. The ring keeps its winding.
pub(super) fn clip_ring(
    ring: &mut Vec<MercatorPoint>,
    spare: &mut Vec<MercatorPoint>,
    to: MercatorBox,
) {
    let insides: [&dyn Fn(MercatorPoint) -> f64; 4] =
        [&|p| p.x - to.min.x, &|p| to.max.x - p.x, &|p| p.y - to.min.y, &|p| to.max.y - p.y];
    for inside in insides {
        spare.clear();
        let Some(mut from) = ring.last().map(|&point| (point, inside(point))) else { return };
        for &point in &*ring {
            let depth = inside(point);
            if (from.1 < 0.0) != (depth < 0.0) {
                spare.push(from.0 + (point - from.0) * (from.1 / (from.1 - depth)));
            }
            if depth >= 0.0 {
                spare.push(point);
            }
            from = (point, depth);
        }
        std::mem::swap(ring, spare);
    }
}

/// The part of a segment within the rectangle, by Liang and Barsky's method.
pub(super) fn clip_segment(
    from: MercatorPoint,
    to: MercatorPoint,
    within: MercatorBox,
) -> Option<[MercatorPoint; 2]> {
    let low = from.min(to);
    let high = from.max(to);
    if high.x < within.min.x
        || low.x > within.max.x
        || high.y < within.min.y
        || low.y > within.max.y
    {
        return None;
    }
    let step = to - from;
    let mut enter = 0.0f64;
    let mut leave = 1.0f64;
    for (start, step, min, max) in
        [(from.x, step.x, within.min.x, within.max.x), (from.y, step.y, within.min.y, within.max.y)]
    {
        if step != 0.0 {
            let a = (min - start) / step;
            let b = (max - start) / step;
            enter = enter.max(a.min(b));
            leave = leave.min(a.max(b));
        }
    }
    (enter <= leave).then(|| {
        [
            if enter == 0.0 { from } else { from + step * enter },
            if leave == 1.0 { to } else { from + step * leave },
        ]
    })
}

#[cfg(test)]
mod tests {
    use euclid::point2;

    use super::*;

    #[test]
    fn a_ring_around_the_rectangle_becomes_the_rectangle_and_a_near_miss_nothing() {
        let square = MercatorBox::new(point2(0.0, 0.0), point2(1.0, 1.0));
        let mut ring = vec![point2(-9.0, -9.0), point2(9.0, -9.0), point2(0.0, 9.0)];
        clip_ring(&mut ring, &mut Vec::new(), square);
        assert_eq!((ring.len(), MercatorBox::from_points(&ring)), (4, square));
        assert_eq!(
            clip_segment(point2(-1.0, 0.5), point2(3.0, 0.5), square),
            Some([point2(0.0, 0.5), point2(1.0, 0.5)])
        );
        assert_eq!(clip_segment(point2(-1.0, 0.5), point2(0.5, -1.0), square), None);
    }
}
