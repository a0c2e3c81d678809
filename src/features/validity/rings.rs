//! `Rings`: all rings of a polygon or multipolygon, in one list of vertices.

use std::ops::Range;

use super::edge::Xy;
use crate::features::fault::FaultKind;

/// A fault whose place is given in the plane.
pub(super) struct Flaw {
    pub kind: FaultKind,
    pub at: Option<Xy>,
}

impl Flaw {
    pub fn at(kind: FaultKind, point: Xy) -> Self {
        Self { kind, at: Some(point) }
    }
}

/// Rings and vertices are referred to by their indices. No vertex equals the next one in its ring.
#[derive(Default)]
pub(super) struct Rings {
    pub points: Vec<Xy>,
    ring_of_vertex: Vec<usize>,
    rings: Vec<Ring>,
}

struct Ring {
    vertices: Range<usize>,
    shell: usize,
}

impl Rings {
    /// Adds a ring of the polygon that has this shell, and returns how many corners it has.
    pub fn push(&mut self, points: impl Iterator<Item = Xy>, shell: usize) -> usize {
        let start = self.points.len();
        self.points.reserve(points.size_hint().0);
        for point in points {
            if self.points[start..].last() != Some(&point) {
                self.points.push(point);
            }
        }
        if let [first, .., last] = self.points[start..]
            && first == last
        {
            self.points.pop();
        }
        self.ring_of_vertex.resize(self.points.len(), self.rings.len());
        self.rings.push(Ring { vertices: start..self.points.len(), shell });
        self.points.len() - start
    }

    pub fn len(&self) -> usize {
        self.rings.len()
    }

    pub fn ring_of(&self, vertex: usize) -> usize {
        self.ring_of_vertex[vertex]
    }

    /// The outer ring of the polygon that a ring belongs to.
    pub fn shell_of(&self, ring: usize) -> usize {
        self.rings[ring].shell
    }

    pub fn is_shell(&self, ring: usize) -> bool {
        self.shell_of(ring) == ring
    }

    pub fn first_point_of(&self, ring: usize) -> Xy {
        self.points[self.rings[ring].vertices.start]
    }

    pub fn next(&self, vertex: usize) -> usize {
        let Range { start, end } = self.rings[self.ring_of(vertex)].vertices;
        if vertex + 1 == end { start } else { vertex + 1 }
    }

    pub fn previous(&self, vertex: usize) -> usize {
        let Range { start, end } = self.rings[self.ring_of(vertex)].vertices;
        if vertex == start { end - 1 } else { vertex - 1 }
    }
}
