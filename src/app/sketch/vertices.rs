//! Finds, moves, inserts and removes the vertices of one feature, and keeps its heights in step.

use crate::coords::LatLon;
use crate::features::{Detail, Feature, Geometry, Step};

pub(super) const MIN_LINE_VERTICES: usize = 2;
pub(super) const MIN_RING_VERTICES: usize = 3;

/// A point, a line or a ring of a feature.
#[derive(Clone, Copy)]
pub(super) struct Path<'a> {
    part: usize,
    ring: usize,
    pub is_ring: bool,
    /// A ring's first vertex is not repeated at its end.
    pub vertices: &'a [LatLon],
}

/// A vertex, as the number of its path in the feature and its own number in that path.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct VertexAt {
    pub path: usize,
    pub index: usize,
}

impl Path<'_> {
    pub fn is_point(self) -> bool {
        !self.is_ring && self.vertices.len() == 1
    }

    /// The vertices that a new one would be joined to if it were inserted at `index`.
    pub fn around_gap(self, index: usize) -> Vec<LatLon> {
        self.joined_to(index, index)
    }

    pub fn neighbours_of(self, index: usize) -> Vec<LatLon> {
        self.joined_to(index, index + 1)
    }

    /// The vertex before `start` and the one at `end`, as far as they exist.
    fn joined_to(self, start: usize, end: usize) -> Vec<LatLon> {
        let mut before = self.vertices[..start].last();
        let mut after = self.vertices.get(end);
        if self.is_ring {
            before = before.or(self.vertices.last());
            after = after.or(self.vertices.first());
        }
        before.into_iter().chain(after).copied().collect()
    }
}

pub(super) fn paths_of(feature: &Feature) -> Vec<Path<'_>> {
    let mut paths = Vec::new();
    for (part, geometry) in feature.parts.iter().enumerate() {
        let open = |vertices| Path { part, ring: 0, is_ring: false, vertices };
        match geometry {
            Geometry::Point(position) => paths.push(open(std::slice::from_ref(position))),
            Geometry::Line(line) => paths.push(open(line)),
            Geometry::Area(rings) => {
                for (ring, vertices) in rings.iter().enumerate() {
                    paths.push(Path {
                        part,
                        ring,
                        is_ring: true,
                        vertices: without_repeat(vertices),
                    });
                }
            }
            // The parts of a feature are flat.
            Geometry::Collection(_) => {}
        }
    }
    paths
}

fn without_repeat(ring: &[LatLon]) -> &[LatLon] {
    match ring {
        [first, .., last] if first == last => &ring[..ring.len() - 1],
        _ => ring,
    }
}

pub(super) fn vertices_of(feature: &Feature) -> impl Iterator<Item = (VertexAt, LatLon)> {
    paths_of(feature).into_iter().enumerate().flat_map(|(path, Path { vertices, .. })| {
        vertices.iter().enumerate().map(move |(index, &at)| (VertexAt { path, index }, at))
    })
}

pub(super) fn move_to(feature: &mut Feature, vertex: VertexAt, position: LatLon) {
    reshape(feature, |paths| paths[vertex.path][vertex.index].0 = position);
}

/// The new vertex gets the mean of the heights on either side of it.
pub(super) fn insert(feature: &mut Feature, vertex: VertexAt, position: LatLon) {
    let is_ring = paths_of(feature)[vertex.path].is_ring;
    reshape(feature, |paths| {
        let path = &mut paths[vertex.path];
        let count = path.len();
        let [before, after] = if is_ring {
            [(vertex.index + count - 1) % count, vertex.index % count]
        } else {
            [vertex.index.saturating_sub(1), vertex.index.min(count - 1)]
        };
        path.insert(vertex.index, (position, path[before].1.midpoint(path[after].1)));
    });
}

/// A path that would be too short goes as a whole, and an outer ring takes its holes with it.
pub(super) fn remove(feature: &mut Feature, vertex: VertexAt) {
    let is_last = is_at_minimum(paths_of(feature)[vertex.path]);
    reshape(feature, |paths| {
        if is_last {
            paths[vertex.path].clear();
        } else {
            paths[vertex.path].remove(vertex.index);
        }
    });
}

/// Whether removing the vertex would leave nothing of the feature.
pub(super) fn is_needed(feature: &Feature, vertex: VertexAt) -> bool {
    let path = paths_of(feature)[vertex.path];
    feature.parts.len() == 1 && path.ring == 0 && is_at_minimum(path)
}

fn is_at_minimum(path: Path) -> bool {
    path.vertices.len() <= if path.is_ring { MIN_RING_VERTICES } else { MIN_LINE_VERTICES }
}

/// Has `change` alter the paths, in which each position comes with its height or NaN.
fn reshape(feature: &mut Feature, change: impl FnOnce(&mut [Vec<(LatLon, f64)>])) {
    let layout = paths_of(feature);
    let mut first_vertex = 0;
    let mut paths = Vec::new();
    for path in &layout {
        let height = |index: usize| feature.heights.get(first_vertex + index).unwrap_or(f64::NAN);
        paths.push(path.vertices.iter().copied().zip((0..).map(height)).collect::<Vec<_>>());
        first_vertex += match &feature.parts[path.part] {
            Geometry::Area(rings) => rings[path.ring].len(),
            _ => path.vertices.len(),
        };
    }
    change(&mut paths);

    let mut parts = Vec::new();
    let mut heights = Vec::new();
    let mut removed_part = None;
    for (old, path) in layout.iter().zip(paths) {
        if path.is_empty() && old.ring == 0 {
            removed_part = Some(old.part);
        }
        if path.is_empty() || removed_part == Some(old.part) {
            continue;
        }
        heights.extend(path.iter().map(|(_, height)| height));
        let positions: Vec<_> = path.into_iter().map(|(position, _)| position).collect();
        match parts.last_mut() {
            Some(Geometry::Area(rings)) if old.ring > 0 => rings.push(positions),
            _ if old.is_ring => parts.push(Geometry::Area(vec![positions])),
            _ if old.is_point() => parts.push(Geometry::Point(positions[0])),
            _ => parts.push(Geometry::Line(positions)),
        }
    }
    feature.parts = parts;
    feature.heights = heights.into();
    feature.profile = None;
    forget_file_numbers(feature, removed_part);
}

/// From now on, the feature is saved as it is seen on the map, and not with its file's numbers.
fn forget_file_numbers(feature: &mut Feature, removed_part: Option<usize>) {
    let mut parts = 0..;
    feature.as_written.0.retain(|detail| match detail {
        Detail::Step(Step::Part(_)) => parts.next() != removed_part,
        Detail::Shift { .. } | Detail::Added(_) | Detail::ShortEdges => false,
        _ => true,
    });
    feature.as_written.push(Detail::ShortEdges);
}
