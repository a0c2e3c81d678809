//! Judges how rings meet in one point. Different rings may touch there, but they may not cross, and
//! their touches may not cut a polygon in two.

use std::cmp::Ordering;

use super::edge::{Edge, Xy, side};
use super::rings::{Flaw, Rings};
use crate::features::fault::FaultKind;

/// An edge as it is seen from the junction. A ring that passes through has two spokes.
#[derive(Clone, Copy)]
struct Spoke {
    toward: Xy,
    ring: usize,
}

pub(super) struct Junctions<'a> {
    rings: &'a Rings,
    spokes: Vec<Spoke>,
    /// A union-find forest of the rings that are linked by touches within their polygon.
    linked_to: Vec<usize>,
    /// The first touch that closes a loop of rings. Such a loop cuts off a part of the interior.
    pub disconnection: Option<Xy>,
}

impl<'a> Junctions<'a> {
    pub fn new(rings: &'a Rings) -> Self {
        let linked_to = (0..rings.len()).collect();
        Self { rings, spokes: Vec::new(), linked_to, disconnection: None }
    }

    /// `edges` are all those that start at `center`, end there or pass through it.
    pub fn check(&mut self, center: Xy, edges: &[Edge]) -> Result<(), Flaw> {
        self.spokes.clear();
        for edge in edges {
            let ends = [edge.left, edge.right].into_iter().filter(|&end| end != center);
            self.spokes.extend(ends.map(|toward| Spoke { toward, ring: edge.ring }));
        }
        self.spokes.sort_unstable_by(|a, b| compare_directions(center, a, b));
        if self.spokes.array_windows().any(|[a, b]| compare_directions(center, a, b).is_eq()) {
            return Err(Flaw::at(FaultKind::SelfIntersection, center));
        }
        if self.spokes.len() == 2 {
            return Ok(());
        }
        let mut visitors: Vec<_> = self.spokes.iter().map(|spoke| spoke.ring).collect();
        visitors.sort_unstable();
        visitors.dedup();
        if visitors.len() * 2 < self.spokes.len() {
            return Err(Flaw::at(FaultKind::RingSelfIntersection, center));
        }
        if self.do_rings_cross() {
            return Err(Flaw::at(FaultKind::SelfIntersection, center));
        }
        self.link(center, &visitors);
        Ok(())
    }

    /// Going round the junction, the spokes of rings that only touch pair up as brackets do.
    fn do_rings_cross(&self) -> bool {
        let mut open = Vec::new();
        for spoke in &self.spokes {
            if open.pop_if(|ring| *ring == spoke.ring).is_none() {
                open.push(spoke.ring);
            }
        }
        !open.is_empty()
    }

    /// `visitors` is sorted, so the rings of one polygon are next to each other.
    fn link(&mut self, center: Xy, visitors: &[usize]) {
        for &[one, other] in visitors.array_windows() {
            if self.rings.shell_of(one) != self.rings.shell_of(other) {
                continue;
            }
            let [one, other] = [one, other].map(|ring| self.root_of(ring));
            if one == other {
                self.disconnection.get_or_insert(center);
            }
            self.linked_to[other] = one;
        }
    }

    fn root_of(&mut self, mut ring: usize) -> usize {
        while self.linked_to[ring] != ring {
            // Halving the path keeps later searches short.
            self.linked_to[ring] = self.linked_to[self.linked_to[ring]];
            ring = self.linked_to[ring];
        }
        ring
    }
}

/// Orders spokes anticlockwise, starting with those that point to the right.
fn compare_directions(center: Xy, one: &Spoke, other: &Spoke) -> Ordering {
    let points_left = |spoke: &Spoke| spoke.toward < center;
    points_left(one).cmp(&points_left(other)).then_with(|| side(center, other.toward, one.toward))
}
