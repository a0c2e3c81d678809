//! `Edge`, one side of a ring, and the exact predicates on it.
//!
//! "Left" follows the order of x and then y. That amounts to tilting the plane a little, so that a
//! vertical edge needs no special case.

use std::cmp::Ordering;

use euclid::default::Point2D;
use robust::{Coord, orient2d};

pub(super) type Xy = [f64; 2];

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub left: Xy,
    pub right: Xy,
    pub ring: usize,
    /// Whether the ring runs along this edge from left to right.
    pub runs_right: bool,
}

/// Twice the area of the triangle, which is positive if its corners run anticlockwise. The sign is
/// exact.
fn signed_area(corners: [Xy; 3]) -> f64 {
    let [first, second, third] = corners.map(|[x, y]| Coord { x, y });
    orient2d(first, second, third)
}

/// `Greater` if `point` is on the left hand of someone who walks from `from` to `to`, and `Equal`
/// if the three are in line.
pub(super) fn side(from: Xy, to: Xy, point: Xy) -> Ordering {
    // Edges often share an end, and proving that an area is exactly zero is the slow case.
    if point == from || point == to {
        return Ordering::Equal;
    }
    signed_area([from, to, point]).partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

impl Edge {
    pub fn new(from: Xy, to: Xy, ring: usize) -> Self {
        let runs_right = from < to;
        let [left, right] = if runs_right { [from, to] } else { [to, from] };
        Self { left, right, ring, runs_right }
    }

    /// An edge without length, which compares equal to the edges that pass through `point`.
    pub fn probe(point: Xy) -> Self {
        Self::new(point, point, 0)
    }

    /// `Greater` if the point lies above the edge's line.
    fn side_of(&self, point: Xy) -> Ordering {
        side(self.left, self.right, point)
    }

    /// Where the edges cross, if they do so in a point that is an end of neither.
    pub fn crossing(&self, other: &Self) -> Option<Xy> {
        if !self.separates_ends_of(other) || !other.separates_ends_of(self) {
            return None;
        }
        let [before, after] =
            [self.left, self.right].map(|end| signed_area([other.left, other.right, end]).abs());
        Some(Point2D::from(self.left).lerp(self.right.into(), before / (before + after)).into())
    }

    fn separates_ends_of(&self, other: &Self) -> bool {
        let first = self.side_of(other.left);
        first.is_ne() && self.side_of(other.right) == first.reverse()
    }
}

/// Orders the edges that one sweep line cuts from the bottom up. This holds for edges that have not
/// crossed to the left of that line, and the sweep ends at the first crossing.
impl Ord for Edge {
    fn cmp(&self, other: &Self) -> Ordering {
        let compare = |later: &Self, earlier: &Self| {
            earlier.side_of(later.left).then_with(|| earlier.side_of(later.right))
        };
        if self.left >= other.left { compare(self, other) } else { compare(other, self).reverse() }
    }
}

impl PartialOrd for Edge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Edge {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Edge {}
