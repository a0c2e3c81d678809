//! Decides which way round the world an edge goes if its ends are over 180° of longitude apart.
//!
//! By the specifications of GeoJSON, WKT and WKB, an edge from 179 to -179 runs west for 358°. Many
//! programs write a crossing of the date line that way all the same, so the shape of the whole path
//! decides, unless the user has.

use super::path::Xy;
use crate::formats::wide_edges::WideEdges;

/// An edge that spans more degrees of longitude than this is normally read as crossing the date
/// line. The exceptions are an edge of a full 360° and the rings that `Crossings::of` describes.
pub(super) const MIN_CROSSING_STEP: f64 = 300.0;
/// An edge that spans at least this many degrees is clearly a crossing, unless it is a side of a
/// box.
const OBVIOUS_CROSSING_STEP: f64 = 340.0;
/// A ring that lies entirely beyond this latitude may circle the pole in a few long edges.
const POLAR_LAT: f64 = 60.0;
/// The vertices on either side of a jump at the date line are within this many degrees of it.
const JUMP_REACH: f64 = 60.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Long,
    Short,
    /// The short way, although the long way may be meant.
    ShortInDoubt,
    /// The edge has no length, as the middle one in the longitudes 179, 180, -180, -179.
    Jump,
}

/// What the shape of one path says about its wide edges.
pub(super) struct Crossings<'a> {
    points: &'a [Xy],
    degrees_per_unit: f64,
    choice: WideEdges,
    /// A larger step in longitude is read as crossing the date line.
    max_literal_step: f64,
    /// Whether the path is a ring with few edges, which makes as much sense either way round.
    is_box: bool,
}

impl<'a> Crossings<'a> {
    pub fn of(points: &'a [Xy], is_ring: bool, degrees_per_unit: f64, choice: WideEdges) -> Self {
        let closing = if is_ring { points.last().zip(points.first()) } else { None };
        let edges = || points.array_windows().map(|[from, to]| (from, to)).chain(closing);
        let steps = || edges().map(|(from, to)| (to[0] - from[0]).abs() * degrees_per_unit);
        let wide_count = steps().filter(|&step| step > 180.0).count();
        let narrow_count = steps().filter(|&step| step > 0.0).count() - wide_count;
        let is_polar = points.iter().all(|[_, lat]| lat.abs() * degrees_per_unit >= POLAR_LAT);
        let max_literal_step = if is_ring && is_polar && wide_count % 2 == 1 {
            // An odd number of crossings means that the ring circles the pole.
            180.0
        } else if is_ring && steps().any(|step| step > 180.0 && step <= MIN_CROSSING_STEP) {
            // Take all edges literally. With one long edge taken literally and another read as a
            // crossing, the ring would wrongly enclose a pole.
            360.0
        } else {
            MIN_CROSSING_STEP
        };
        let is_box = is_ring && narrow_count <= wide_count;
        Self { points, degrees_per_unit, choice, max_literal_step, is_box }
    }

    /// For a format whose edges take the short way by definition, as KML's do. A program that
    /// converts a box to such a format may still mean the long way.
    pub fn preferring_short(self) -> Self {
        Self { max_literal_step: 180.0, ..self }
    }

    /// The way of a wide edge of the path, which ends at the point with this index.
    pub fn way_of(&self, edge: [Xy; 2], index: usize) -> Way {
        let [from, to] = edge.map(|point| self.in_degrees(point));
        let step = (to[0] - from[0]).abs();
        // An edge from -180 to 180 goes all the way round. Some outlines of Antarctica stop just
        // short of the date line and of the pole, so allow more tolerance there.
        let tolerance = if from[1] == to[1] && from[1].abs() > 89.0 { 1e-3 } else { 1e-9 };
        let is_full_turn = step >= 360.0 - tolerance;
        let is_doubtful = step > MIN_CROSSING_STEP && (self.is_box || step < OBVIOUS_CROSSING_STEP);
        match self.choice {
            WideEdges::Long => Way::Long,
            _ if self.is_jump(index) => Way::Jump,
            _ if is_full_turn => Way::Long,
            WideEdges::Short => Way::Short,
            WideEdges::Auto if step <= self.max_literal_step => Way::Long,
            WideEdges::Auto if is_doubtful => Way::ShortInDoubt,
            WideEdges::Auto => Way::Short,
        }
    }

    /// Whether the point at `index` repeats the previous point on the other side of the date line.
    fn is_jump(&self, index: usize) -> bool {
        let around = index.checked_sub(2).and_then(|first| self.points[first..].first_chunk());
        let Some(around) = around else { return false };
        let [[earlier, _], from, to, [later, _]] = around.map(|point| self.in_degrees(point));
        let is_near = |lon: f64, edge: f64| lon != edge && (lon - edge).abs() < JUMP_REACH;
        from[0].abs() == 180.0
            && to == [-from[0], from[1]]
            && is_near(earlier, from[0])
            && is_near(later, to[0])
    }

    fn in_degrees(&self, point: Xy) -> Xy {
        point.map(|angle| angle * self.degrees_per_unit)
    }
}
