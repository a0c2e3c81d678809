//! Clips geometry to a rectangle, so that huge shapes cost little to draw and their coordinates
//! stay small.

use crate::coords::{MercatorBox, MercatorPoint};

/// Clips a ring in place with the Sutherland–Hodgman algorithm, one side of the rectangle at a
/// time. The ring keeps its winding. `scratch` is a buffer that the caller can reuse.
pub(super) fn clip_ring(
    ring: &mut Vec<MercatorPoint>,
    scratch: &mut Vec<MercatorPoint>,
    to: MercatorBox,
) {
    // How far a point lies inside each side. The depth is negative outside.
    let sides: [&dyn Fn(MercatorPoint) -> f64; 4] =
        [&|p| p.x - to.min.x, &|p| to.max.x - p.x, &|p| p.y - to.min.y, &|p| to.max.y - p.y];
    for depth_of in sides {
        scratch.clear();
        let Some(mut previous) = ring.last().copied() else { return };
        let mut previous_depth = depth_of(previous);
        for &point in &*ring {
            let depth = depth_of(point);
            let crosses_side = (previous_depth < 0.0) != (depth < 0.0);
            if crosses_side {
                let fraction = previous_depth / (previous_depth - depth);
                scratch.push(previous + (point - previous) * fraction);
            }
            if depth >= 0.0 {
                scratch.push(point);
            }
            previous = point;
            previous_depth = depth;
        }
        std::mem::swap(ring, scratch);
    }
}

/// The part of a segment that lies within the rectangle, by the Liang–Barsky algorithm.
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
    // The fractions of the segment at which it enters and leaves the rectangle.
    let mut enter = 0.0f64;
    let mut leave = 1.0f64;
    for (start, step, min, max) in
        [(from.x, step.x, within.min.x, within.max.x), (from.y, step.y, within.min.y, within.max.y)]
    {
        if step != 0.0 {
            let at_min = (min - start) / step;
            let at_max = (max - start) / step;
            enter = enter.max(at_min.min(at_max));
            leave = leave.min(at_min.max(at_max));
        }
    }
    if enter > leave {
        return None;
    }
    // An end that is not cut is returned exactly, so that consecutive segments still join.
    let start = if enter == 0.0 { from } else { from + step * enter };
    let end = if leave == 1.0 { to } else { from + step * leave };
    Some([start, end])
}

#[cfg(test)]
mod tests {
    use euclid::point2;

    use super::*;

    #[test]
    fn rings_and_segments_are_clipped_to_the_rectangle() {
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
