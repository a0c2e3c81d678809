//! Sweeps a line over the rings from left to right, as Shamos and Hoey do, and stops at the first
//! fault. Two edges that cross are neighbours on that line just before they do, so only neighbours
//! have to be compared.

use std::collections::BTreeSet;

use super::edge::{Edge, Xy};
use super::junction::Junctions;
use super::nesting::Nesting;
use super::rings::{Flaw, Rings};
use crate::features::fault::FaultKind;

/// Every ring must have at least three corners.
pub(super) fn check(rings: &Rings) -> Result<(), Flaw> {
    let mut vertices: Vec<_> = rings.points.iter().copied().zip(0..).collect();
    vertices.sort_unstable_by(|([x, y], _), ([other_x, other_y], _)| {
        x.total_cmp(other_x).then_with(|| y.total_cmp(other_y))
    });
    let mut sweep = Sweep {
        cut: BTreeSet::new(),
        junctions: Junctions::new(rings),
        nesting: Nesting::new(rings.len()),
    };
    let mut edges = Vec::new();
    for coincident in vertices.chunk_by(|(one, _), (other, _)| one == other) {
        edges.clear();
        for &(point, vertex) in coincident {
            let ring = rings.ring_of(vertex);
            edges.push(Edge::new(rings.points[rings.previous(vertex)], point, ring));
            edges.push(Edge::new(point, rings.points[rings.next(vertex)], ring));
        }
        sweep.pass(coincident[0].0, &mut edges)?;
    }
    sweep.nesting.check(rings)?;
    match sweep.junctions.disconnection {
        Some(point) => Err(Flaw::at(FaultKind::DisconnectedInterior, point)),
        None => Ok(()),
    }
}

struct Sweep<'a> {
    /// The edges that the line cuts, from the bottom up.
    cut: BTreeSet<Edge>,
    junctions: Junctions<'a>,
    nesting: Nesting,
}

impl Sweep<'_> {
    /// Moves the line past a point. `edges` are those that start or end there.
    fn pass(&mut self, point: Xy, edges: &mut Vec<Edge>) -> Result<(), Flaw> {
        for edge in edges.iter().filter(|edge| edge.right == point) {
            self.cut.remove(edge);
        }
        let probe = Edge::probe(point);
        let below = self.cut.range(..probe).next_back().copied();
        let mut upward = self.cut.range(probe..).copied().peekable();
        let passing = upward.next_if_eq(&probe);
        let above = upward.next();
        if above == Some(probe) {
            return Err(Flaw::at(FaultKind::SelfIntersection, point));
        }
        edges.extend(passing);
        self.junctions.check(point, edges)?;

        edges.retain(|edge| edge.right != point);
        edges.sort_unstable();
        let mut lower = below;
        for &edge in &*edges {
            check_crossing(lower, Some(edge))?;
            self.nesting.meet(&edge, lower.as_ref());
            self.cut.insert(edge);
            lower = Some(edge);
        }
        check_crossing(lower, above)
    }
}

fn check_crossing(lower: Option<Edge>, upper: Option<Edge>) -> Result<(), Flaw> {
    match lower.zip(upper).and_then(|(lower, upper)| lower.crossing(&upper)) {
        Some(point) => Err(Flaw::at(FaultKind::SelfIntersection, point)),
        None => Ok(()),
    }
}
