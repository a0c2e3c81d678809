//! Walks along a line or a ring, and converts each vertex and each edge.
//!
//! mapglass draws every edge straight in longitude and latitude, and the short way round the globe.
//! An edge that the file means to run otherwise gets extra vertices here.

use super::bend::{self, Edges, Stop};
use super::date_line::{Crossings, Way};
use super::path::{NO_HEIGHT, Path, Xy, between};
use super::position::Plane;
use super::traced::Traced;
use crate::coords::{LatLon, wrap_degrees};
use crate::features::{Detail, Loss};
use crate::formats::limits::{Limit, MAX_FEATURE_VERTICES};
use crate::formats::wide_edges::WideEdges;

/// An edge that goes the long way round is cut into pieces of at most this many degrees.
const MAX_PIECE_DEGREES: f64 = 120.0;

/// How the edges of a file run.
#[derive(Clone, Copy, Default)]
pub(super) struct Rules {
    pub edges: Edges,
    pub wide_edges: WideEdges,
    /// Whether the format itself has its edges take the short way.
    pub prefers_short: bool,
}

#[derive(Clone, Copy)]
struct Vertex {
    point: Xy,
    position: LatLon,
    height: f64,
}

pub(super) struct Walk<'a> {
    pub plane: Plane<'a>,
    pub rules: Rules,
    pub path: Path<'a>,
    pub is_ring: bool,
    /// Whether the path is to be saved with the file's own numbers.
    pub keeps_numbers: bool,
    /// How many vertices the feature has before this path.
    pub vertices_before: usize,
    pub traced: &'a mut Traced,
    /// It is worked out at the first wide edge, which few paths have.
    pub crossings: Option<Crossings<'a>>,
}

impl Walk<'_> {
    /// Returns the valid positions of the path, and records their heights.
    pub fn positions(mut self) -> Vec<LatLon> {
        let points = self.path.points;
        let mut positions = Vec::with_capacity(points.len());
        let mut first = None;
        let mut previous = None;
        for (index, &point) in points.iter().enumerate() {
            let Some(position) = self.plane.convert(point, points, self.traced) else { continue };
            let mut vertex = Vertex { point, position, height: self.path.height_at(index) };
            match previous {
                Some(from) => self.follow_edge(from, &mut vertex, index, &mut positions),
                None => first = Some(vertex),
            }
            if self.keeps_numbers {
                let number = self.vertices_before + positions.len();
                self.traced.note_numbers(number, point, vertex.position);
            }
            self.push(vertex.position, vertex.height, &mut positions);
            if self.plane.system.is_some() && self.rules.edges == Edges::Planar {
                self.traced.cover_own(vertex.position);
            }
            previous = Some(vertex);
        }
        // A ring need not repeat its first vertex.
        if let Some((last, mut first)) = previous.zip(first)
            && self.is_ring
            && last.point != first.point
        {
            self.follow_edge(last, &mut first, 0, &mut positions);
        }
        positions
    }

    fn push(&mut self, position: LatLon, height: f64, positions: &mut Vec<LatLon>) {
        if height.is_finite() {
            self.traced.heights.resize(self.vertices_before + positions.len(), NO_HEIGHT);
            self.traced.heights.push(height);
        }
        positions.push(position);
    }

    /// Appends the vertices that are needed between two of the file's. `index` is that of `to`.
    fn follow_edge(
        &mut self,
        from: Vertex,
        to: &mut Vertex,
        index: usize,
        positions: &mut Vec<LatLon>,
    ) {
        if self.traced.added_vertices > MAX_FEATURE_VERTICES {
            self.traced.fault.get_or_insert(Limit::FeatureVertices.into());
            return;
        }
        if !self.keeps_numbers && (to.position.lon() - from.position.lon()).abs() > 180.0 {
            self.traced.note_short_edges();
        }
        for (share, position) in self.stops(from, to, index) {
            if self.keeps_numbers {
                self.traced.as_written.push(Detail::Added(self.vertices_before + positions.len()));
            } else {
                self.traced.as_written.lose(Loss::BentEdges);
            }
            self.push(position, between(from.height, to.height, share), positions);
            self.traced.added_vertices += 1;
        }
    }

    fn stops(&mut self, from: Vertex, to: &mut Vertex, index: usize) -> Vec<Stop> {
        let ends = [from.position, to.position];
        let lon_step = (to.position.lon() - from.position.lon()).abs();
        if let Some(surface) = self.rules.edges.surface() {
            if lon_step == 360.0 {
                stay_on_side(from, to);
            }
            return if bend::may_bend(ends) { bend::along_surface(surface, ends) } else { vec![] };
        }
        let Some(scale) = self.plane.degrees_per_unit else {
            let crosses = self.rules.wide_edges == WideEdges::Short && lon_step > 180.0;
            return if crosses { Vec::new() } else { self.in_plane(from, *to) };
        };
        let step = (to.point[0] - from.point[0]) * scale;
        if step.abs() < 180.0 {
            return self.in_plane(from, *to);
        }
        if step.abs() == 180.0 {
            // Once it is wrapped, an edge from 180 to 360 would be drawn westward.
            let keeps_direction = (to.position.lon() - from.position.lon()) * step > 0.0;
            return if keeps_direction { Vec::new() } else { self.long_way(from, *to, step) };
        }
        match self.way_of([from.point, to.point], index, scale) {
            Way::Long => self.long_way(from, *to, step),
            Way::Jump => {
                stay_on_side(from, to);
                Vec::new()
            }
            way @ (Way::Short | Way::ShortInDoubt) => {
                self.traced.guesses.crosses_date_line |= way == Way::ShortInDoubt;
                let point = [from.point[0] + wrap_degrees(step) / scale, to.point[1]];
                self.in_plane(from, Vertex { point, ..*to })
            }
        }
    }

    fn way_of(&mut self, edge: [Xy; 2], index: usize, degrees_per_unit: f64) -> Way {
        let Rules { wide_edges, prefers_short, .. } = self.rules;
        let crossings = self.crossings.get_or_insert_with(|| {
            let found = Crossings::of(self.path.points, self.is_ring, degrees_per_unit, wide_edges);
            if prefers_short { found.preferring_short() } else { found }
        });
        crossings.way_of(edge, index)
    }

    /// Follows an edge that is straight in the plane of the file's CRS.
    fn in_plane(&self, from: Vertex, to: Vertex) -> Vec<Stop> {
        let ends = [from.position, to.position];
        if self.plane.system.is_none() || !bend::may_bend(ends) {
            return Vec::new();
        }
        bend::along(ends, |share| self.position_at(from, to, share))
    }

    /// Cuts an edge that spans `step` degrees into pieces, each of which takes the short way.
    fn long_way(&self, from: Vertex, to: Vertex, step: f64) -> Vec<Stop> {
        let pieces = (step.abs() / MAX_PIECE_DEGREES).ceil().max(3.0);
        let shares = (1..pieces as u32).map(|piece| f64::from(piece) / pieces);
        shares.filter_map(|share| Some((share, self.position_at(from, to, share)?))).collect()
    }

    fn position_at(&self, from: Vertex, to: Vertex, share: f64) -> Option<LatLon> {
        let point = [0, 1].map(|axis| between(from.point[axis], to.point[axis], share));
        self.plane.convert_between(point)
    }
}

/// Moves the end of an edge along the date line to the side of its start. An edge from 180 to -180
/// would otherwise be drawn all the way round the world.
fn stay_on_side(from: Vertex, to: &mut Vertex) {
    to.position = LatLon::wrapping(to.position.lat(), from.position.lon());
}
