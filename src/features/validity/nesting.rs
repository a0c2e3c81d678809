//! Works out which ring lies directly inside which, and judges that. A hole must lie directly in its
//! own shell, and a shell must lie in no ring or directly in a hole.

use std::ops::Range;

use super::edge::Edge;
use super::rings::{Flaw, Rings};
use crate::features::fault::FaultKind;

pub(super) struct Nesting {
    /// The rings in the order in which the sweep met them, so a ring comes after those around it.
    order: Vec<usize>,
    /// `None` for a ring that has not been met yet.
    is_anticlockwise: Vec<Option<bool>>,
    /// The smallest ring around each ring.
    parents: Vec<Option<usize>>,
}

impl Nesting {
    pub fn new(ring_count: usize) -> Self {
        Self {
            order: Vec::new(),
            is_anticlockwise: vec![None; ring_count],
            parents: vec![None; ring_count],
        }
    }

    /// Takes each edge as the sweep meets it, from the bottom up, with the edge just below it.
    pub fn meet(&mut self, edge: &Edge, below: Option<&Edge>) {
        if self.is_anticlockwise[edge.ring].is_some() {
            return;
        }
        // This is the lower edge at the ring's leftmost corner, so the ring's inside is above it.
        self.is_anticlockwise[edge.ring] = Some(edge.runs_right);
        self.order.push(edge.ring);
        self.parents[edge.ring] = below.and_then(|below| {
            let has_inside_above = self.is_anticlockwise[below.ring] == Some(below.runs_right);
            if has_inside_above { Some(below.ring) } else { self.parents[below.ring] }
        });
    }

    /// Looks for the kinds of fault in the order in which GEOS does.
    pub fn check(&self, rings: &Rings) -> Result<(), Flaw> {
        if rings.len() == 1 {
            return Ok(());
        }
        let fault = |kind, ring| Err(Flaw::at(kind, rings.first_point_of(ring)));
        let spans = self.spans();
        let encloses = |outer: usize, inner: usize| spans[outer].contains(&spans[inner].start);
        let (shells, mut holes): (Vec<_>, Vec<_>) =
            (0..rings.len()).partition(|&ring| rings.is_shell(ring));
        if let Some(&hole) = holes.iter().find(|&&hole| !encloses(rings.shell_of(hole), hole)) {
            return fault(FaultKind::HoleOutsideShell, hole);
        }
        holes.sort_unstable_by_key(|&hole| (rings.shell_of(hole), spans[hole].start));
        for &[outer, inner] in holes.array_windows() {
            if rings.shell_of(outer) == rings.shell_of(inner) && encloses(outer, inner) {
                return fault(FaultKind::NestedHoles, inner);
            }
        }
        let is_in_shell = |&ring: &usize| self.parents[ring].is_some_and(|up| rings.is_shell(up));
        shells
            .into_iter()
            .find(is_in_shell)
            .map_or(Ok(()), |shell| fault(FaultKind::NestedShells, shell))
    }

    /// Numbers the rings depth first. Each span starts with a ring's own number, and holds those of
    /// all rings inside it.
    fn spans(&self) -> Vec<Range<usize>> {
        let mut sizes = vec![1; self.parents.len()];
        for &ring in self.order.iter().rev() {
            if let Some(parent) = self.parents[ring] {
                sizes[parent] += sizes[ring];
            }
        }
        let mut spans = vec![0..0; sizes.len()];
        let mut next_inside = vec![0; sizes.len()];
        let mut next_outside = 0;
        for &ring in &self.order {
            let next = self.parents[ring].map_or(&mut next_outside, |up| &mut next_inside[up]);
            spans[ring] = *next..*next + sizes[ring];
            *next += sizes[ring];
            next_inside[ring] = spans[ring].start + 1;
        }
        spans
    }
}
