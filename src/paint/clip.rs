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
    shorten_outside(ring, to);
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

/// Keeps only the ends of each run of vertices that lie beyond the same side. That changes nothing inside
/// the rectangle, and is much quicker than clipping them.
fn shorten_outside(ring: &mut Vec<MercatorPoint>, to: MercatorBox) {
    let sides_passed = |point: MercatorPoint| {
        u8::from(point.x < to.min.x)
            | u8::from(point.x > to.max.x) << 1
            | u8::from(point.y < to.min.y) << 2
            | u8::from(point.y > to.max.y) << 3
    };
    let mut kept = 0;
    // The sides that the last two vertices that were kept lie beyond.
    let mut before_last = 0;
    let mut last = 0;
    for index in 0..ring.len() {
        let own = sides_passed(ring[index]);
        if before_last & last & own == 0 {
            before_last = last;
            kept += 1;
        }
        last = own;
        ring[kept - 1] = ring[index];
    }
    ring.truncate(kept);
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
    use crate::coords::outline::encloses;

    #[test]
    fn clipping_keeps_what_a_ring_encloses() {
        let square = MercatorBox::new(point2(0.0, 0.0), point2(1.0, 1.0));
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let whole: Vec<MercatorPoint> = (0..30)
                .map(|_| point2(random.f64() * 8.0 - 3.5, random.f64() * 8.0 - 3.5))
                .collect();
            let mut clipped = whole.clone();
            clip_ring(&mut clipped, &mut Vec::new(), square);
            let point = point2(random.f64(), random.f64());
            assert_eq!(encloses(clipped.into_iter(), point), encloses(whole.into_iter(), point));
        }
    }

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
