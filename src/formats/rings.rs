//! Sorts the rings of a Shapefile or of Esri's JSON into polygons.
//!
//! By their specifications, outer rings run clockwise and holes anticlockwise, in any order. Many
//! files have that wrong, so rings are sorted by how they nest, and winding only settles doubts.

use euclid::default::Point2D;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::tracer::Xy;
use crate::features::Envelope;

/// A ring is tested by the middles of this many of its edges, since some may touch the outer ring.
const PROBES: usize = 3;

struct Outline {
    /// Twice the area, which is positive if the ring runs clockwise.
    area: f64,
    envelope: Envelope,
    probes: [Xy; PROBES],
}

/// Groups rings into polygons, each an outer ring followed by its holes.
pub(super) fn group_rings<Ring: AsRef<[Xy]>>(rings: Vec<Ring>) -> Vec<Vec<Ring>> {
    let areas = nest_rings(&rings.iter().map(Ring::as_ref).collect::<Vec<_>>());
    let mut rings: Vec<_> = rings.into_iter().map(Some).collect();
    let take = |area: Vec<usize>| area.iter().filter_map(|&ring| rings[ring].take()).collect();
    areas.into_iter().map(take).collect()
}

/// Like `group_rings`, but gives the indices of the rings. A ring inside a hole is an island, and so
/// a polygon of its own.
pub(super) fn nest_rings(rings: &[&[Xy]]) -> Vec<Vec<usize>> {
    let outlines = rings.iter().map(|ring| Outline::of(ring)).enumerate();
    let mut by_size: Vec<_> =
        outlines.filter_map(|(ring, outline)| Some((ring, outline?))).collect();
    by_size.sort_by(|(_, one), (_, other)| one.area.abs().total_cmp(&other.area.abs()));
    let entry = |rank: usize| GeomWithData::new(by_size[rank].1.probes[0], rank);
    // Smaller rings go first, so each ring is claimed by the smallest that holds it.
    let mut unclaimed = RTree::bulk_load((0..by_size.len()).map(entry).collect());
    let mut containers = vec![None; rings.len()];
    for (rank, (ring, outline)) in by_size.iter().enumerate() {
        let Envelope { min, max } = outline.envelope;
        let near = unclaimed.locate_in_envelope(AABB::from_corners(min.to_array(), max.to_array()));
        let smaller: Vec<_> = near.map(|entry| entry.data).filter(|&other| other < rank).collect();
        let probes: Vec<_> = smaller.iter().flat_map(|&other| by_size[other].1.probes).collect();
        let are_inside = enclosed(rings[*ring], &probes);
        for (&other, are_inside) in smaller.iter().zip(are_inside.chunks(PROBES)) {
            let (inner_ring, inner) = &by_size[other];
            if outline.holds(inner, are_inside) {
                containers[*inner_ring] = Some(*ring);
                unclaimed.remove(&entry(other));
            }
        }
    }
    let mut outer_rings: Vec<Option<usize>> = vec![None; rings.len()];
    for &(ring, _) in by_size.iter().rev() {
        outer_rings[ring] = containers[ring].filter(|&container| outer_rings[container].is_none());
    }
    let mut areas: Vec<_> = (0..rings.len()).map(|ring| vec![ring]).collect();
    for (hole, outer) in outer_rings.into_iter().enumerate() {
        if let Some(outer) = outer {
            areas[hole].clear();
            areas[outer].push(hole);
        }
    }
    areas.retain(|area| !area.is_empty());
    areas
}

/// Groups rings by the roles that their winding gives them, so that a check finds what `nest_rings`
/// would mend. A geometry whose rings all run the wrong way is taken to mean the opposite.
pub(super) fn rings_as_wound(rings: &[&[Xy]]) -> Vec<Vec<usize>> {
    let area_of = |ring: usize| Outline::of(rings[ring]).map_or(0.0, |outline| outline.area);
    let signed_areas: Vec<_> = (0..rings.len()).map(area_of).collect();
    let nested = nest_rings(rings);
    let is_reversed = nested.iter().all(|area| signed_areas[area[0]] < 0.0);
    let is_hole = |&ring: &usize| signed_areas[ring] * if is_reversed { -1.0 } else { 1.0 } < 0.0;
    let mut areas: Vec<Vec<usize>> = Vec::new();
    let mut stray_holes = Vec::new();
    for group in nested {
        let (holes, shells): (Vec<_>, Vec<_>) = group.iter().copied().partition(is_hole);
        let first = areas.len();
        areas.extend(shells.into_iter().map(|shell| vec![shell]));
        if is_hole(&group[0]) { &mut stray_holes } else { &mut areas[first] }.extend(holes);
    }
    let size_of = |area: &&mut Vec<usize>| signed_areas[area[0]].abs().to_bits();
    if let Some(largest) = areas.iter_mut().max_by_key(size_of) {
        largest.extend(stray_holes);
    }
    areas
}

impl Outline {
    /// Returns `None` for a ring that cannot enclose anything, or has a coordinate that is no number.
    fn of(ring: &[Xy]) -> Option<Self> {
        let &[origin, _, _, ..] = ring else { return None };
        let area: f64 = edges(ring)
            .map(|[from, to]| (to[0] - from[0]) * (to[1] - origin[1] + from[1] - origin[1]))
            .sum();
        let probe = |probe: usize| {
            let start = probe * (ring.len() - 1) / PROBES;
            Point2D::from(ring[start]).lerp(ring[start + 1].into(), 0.5).to_array()
        };
        let envelope = Envelope::from_points(ring.iter().copied().map(Point2D::from));
        // The tree of rings squares their coordinates.
        let is_finite = area.is_finite()
            && envelope.max.max(-envelope.min).to_vector().square_length().is_finite();
        is_finite.then(|| Self { area, envelope, probes: std::array::from_fn(probe) })
    }

    /// Whether a smaller ring lies in this one, given which of its probes do. Rings that run the same
    /// way may well be overlapping polygons, so they are judged more strictly.
    fn holds(&self, inner: &Self, are_inside: &[bool]) -> bool {
        let count = are_inside.iter().filter(|&&is_inside| is_inside).count();
        if (self.area > 0.0) == (inner.area > 0.0) {
            count == PROBES && self.envelope.contains_box(&inner.envelope)
        } else {
            2 * count > PROBES
        }
    }
}

/// The ring need not be closed.
fn edges(ring: &[Xy]) -> impl Iterator<Item = [Xy; 2]> {
    let closing = ring.last().zip(ring.first()).map(|(&last, &first)| [last, first]);
    ring.array_windows().copied().chain(closing)
}

/// Says for each point whether it is inside the ring, which it is if a ray from it towards greater x
/// crosses an odd number of edges. Each edge meets only the points at its own heights, so a lake with
/// thousands of islands is gone through once.
fn enclosed(ring: &[Xy], points: &[Xy]) -> Vec<bool> {
    let mut are_inside = vec![false; points.len()];
    let mut by_height: Vec<_> = points.iter().copied().enumerate().collect();
    by_height.sort_unstable_by(|(_, one), (_, other)| one[1].total_cmp(&other[1]));
    for [from, to] in edges(ring) {
        let first = by_height.partition_point(|(_, [_, y])| *y < from[1].min(to[1]));
        let beside = by_height[first..].iter().take_while(|(_, [_, y])| *y < from[1].max(to[1]));
        for &(index, [x, y]) in beside {
            are_inside[index] ^=
                x < from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]);
        }
    }
    are_inside
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square([x, y]: Xy, side: f64, is_clockwise: bool) -> Vec<Xy> {
        let mut ring = vec![[x, y], [x, y + side], [x + side, y + side], [x + side, y], [x, y]];
        if !is_clockwise {
            ring.reverse();
        }
        ring
    }

    fn nested(rings: &[Vec<Xy>]) -> Vec<Vec<usize>> {
        nest_rings(&rings.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    #[test]
    fn a_pond_on_an_island_in_a_lake_is_found_whichever_way_the_rings_run() {
        for windings in 0..32 {
            // The pond, the land, other land, the island and the lake.
            let squares = [(3.0, 2.0), (0.0, 8.0), (9.0, 1.0), (2.0, 4.0), (1.0, 6.0)];
            let ring =
                |(index, (corner, side))| square([corner; 2], side, windings >> index & 1 == 1);
            let rings: Vec<_> = (0_u8..).zip(squares).map(ring).collect();
            assert_eq!(nested(&rings), [vec![1, 4], vec![2], vec![3, 0]], "{windings}");
        }
    }

    #[test]
    fn overlapping_polygons_stay_apart_and_a_hole_may_share_an_edge() {
        let land = square([0.0, 0.0], 8.0, true);
        assert_eq!(nested(&[land.clone(), square([5.0, 1.0], 4.0, true)]), [[0], [1]]);
        assert_eq!(nested(&[land.clone(), land.clone()]), [[0], [1]]);
        assert_eq!(nested(&[land, square([6.0, 1.0], 2.0, false)]), [[0, 1]]);
    }

    #[test]
    fn each_of_many_holes_in_many_polygons_finds_its_own() {
        let corners = (0..2500).map(|index| [f64::from(index % 50), f64::from(index / 50)]);
        let pair = |[x, y]: Xy| [square([x, y], 0.9, true), square([x + 0.1, y + 0.1], 0.5, false)];
        let expected: Vec<_> = (0..2500).map(|index| vec![2 * index, 2 * index + 1]).collect();
        assert_eq!(nested(&corners.flat_map(pair).collect::<Vec<_>>()), expected);
    }
}
