//! Sorts rings into polygons by their winding, as Shapefiles and Esri's JSON require.

use euclid::default::Point2D;

use super::tracer::Xy;
use crate::coords::outline::encloses;
use crate::features::Envelope;

/// Groups rings into polygons, each an outer ring followed by its holes. Outer rings run clockwise
/// and holes anticlockwise, in any order. A hole that lies in no outer ring becomes a polygon of
/// its own.
pub(super) fn group_rings<Ring: AsRef<[Xy]>>(rings: Vec<Ring>) -> Vec<Vec<Ring>> {
    let clockwise_area = |ring: &Ring| -> f64 {
        ring.as_ref().array_windows().map(|[from, to]| (to[0] - from[0]) * (to[1] + from[1])).sum()
    };
    let (mut outers, holes): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|ring| ring.as_ref().len() < 3 || clockwise_area(ring) >= 0.0);
    if !holes.is_empty() {
        // Try the smallest outer rings first. A pond on an island in a lake lies within two outer
        // rings, and belongs to the inner one.
        outers.sort_by_cached_key(|ring| clockwise_area(ring).abs().to_bits());
    }
    let envelopes: Vec<_> =
        outers.iter().map(|ring| Envelope::from_points(as_points(ring))).collect();
    let mut areas: Vec<_> = outers.into_iter().map(|ring| vec![ring]).collect();
    for hole in holes {
        // Test the middle of the first edge, because the first point may touch the outer ring.
        let middle = Point2D::from(hole.as_ref()[0]).lerp(hole.as_ref()[1].into(), 0.5);
        let contains_hole = |&index: &usize| {
            envelopes[index].contains(middle)
                && (envelopes.len() == 1 || encloses(as_points(&areas[index][0]), middle))
        };
        match (0..envelopes.len()).find(contains_hole) {
            Some(index) => areas[index].push(hole),
            None => areas.push(vec![hole]),
        }
    }
    areas
}

fn as_points(ring: &impl AsRef<[Xy]>) -> impl Iterator<Item = Point2D<f64>> + Clone {
    ring.as_ref().iter().copied().map(Point2D::from)
}
