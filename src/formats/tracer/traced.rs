//! `Traced`: the geometry of one feature, and what was noticed while converting it.

use std::fmt::Display;

use smallvec::SmallVec;

use super::date_line::MIN_CROSSING_STEP;
use super::error::GeometryError;
use super::path::Xy;
use crate::coords::{Bounds, LatLon};
use crate::features::{
    AsWritten, Builder, Detail, Envelope, Fault, FaultKind, Geometry, ProfileBuilder, bounds_of,
};
use crate::formats::limits::{Limit, MAX_ADDED_VERTICES};
use crate::formats::numbers::BEYOND_360_NOTE;

#[derive(Default)]
pub(crate) struct Traced {
    /// Most features have one part, which needs no allocation here.
    pub parts: SmallVec<[Geometry; 1]>,
    /// The Z of each vertex of `parts`, in their order, with NaN for a vertex that has none. It is
    /// empty if no vertex has one.
    pub(in crate::formats) heights: Vec<f64>,
    pub(in crate::formats) as_written: AsWritten,
    /// How far the file's numbers for the latest vertex are from its longitude and latitude.
    pub(super) shift: Xy,
    pub(super) has_short_edges: bool,
    /// The first error. Invalid positions are left out of `parts`.
    pub(in crate::formats) fault: Option<GeometryError>,
    /// The bounds of the raw coordinates in `parts`.
    pub(in crate::formats) extent: Option<Envelope>,
    /// The bounds of the raw coordinates that were left out because they are invalid.
    pub(in crate::formats) invalid_extent: Option<Envelope>,
    /// Whether a coordinate was too large for ordinary degrees, so that `--from` should apply.
    pub(in crate::formats) needs_system: bool,
    /// Collects the elevation profile of the lines that have heights.
    pub(in crate::formats) profiler: Option<Box<ProfileBuilder>>,
    /// How many of the vertices were inserted into arcs and long edges.
    pub(in crate::formats) added_vertices: usize,
    /// The bounds of the file's own vertices, if straight edges in its CRS may bend beyond them.
    pub(super) own_bounds: Option<Bounds>,
    pub(super) guesses: Guesses,
    /// What is invalid about the raw coordinates, if they were validated.
    pub(super) invalidities: Option<Vec<Fault>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Guesses {
    /// An ambiguous edge was read as crossing the date line.
    pub crosses_date_line: bool,
    /// A longitude beyond ±360 was wrapped.
    pub is_beyond_360: bool,
    /// A latitude beyond a pole was moved to that pole.
    pub is_beyond_pole: bool,
}

impl From<LatLon> for Traced {
    fn from(position: LatLon) -> Self {
        Self { parts: [position.into()].into(), ..Self::default() }
    }
}

impl Traced {
    /// Fails if any position was invalid or the geometry is empty. This is for callers that do not
    /// accept a partial geometry.
    pub(in crate::formats) fn into_result(self) -> Result<Self, GeometryError> {
        match self.fault {
            Some(fault) => Err(fault),
            None if self.parts.is_empty() => Err(GeometryError::Empty),
            None => Ok(self),
        }
    }

    /// About how much memory the positions take.
    pub(in crate::formats) fn bytes(&self) -> usize {
        size_of::<LatLon>() * self.parts.iter().map(vertex_count).sum::<usize>()
    }

    /// Notes the file's own numbers for a vertex, if they were wrapped or moved to a pole.
    pub(super) fn note_numbers(&mut self, vertex: usize, [x, y]: Xy, position: LatLon) {
        let by = [x - position.lon(), y - position.lat()];
        if by != self.shift {
            self.shift = by;
            self.as_written.push(Detail::Shift { vertex, by });
        }
    }

    /// Gives up the file's own numbers, because vertices that they count have been left out.
    pub(super) fn forget_numbers(&mut self) {
        self.shift = [0.0; 2];
        self.as_written.0.retain(|detail| matches!(detail, Detail::Loss(_) | Detail::ShortEdges));
        self.note_short_edges();
    }

    pub(super) fn note_short_edges(&mut self) {
        if !std::mem::replace(&mut self.has_short_edges, true) {
            self.as_written.push(Detail::ShortEdges);
        }
    }

    /// Widens the bounds of the file's own vertices.
    pub(super) fn cover_own(&mut self, position: LatLon) {
        let bounds = self.own_bounds.get_or_insert(Bounds::of_point(position));
        bounds.west = bounds.west.min(position.lon());
        bounds.south = bounds.south.min(position.lat());
        bounds.east = bounds.east.max(position.lon());
        bounds.north = bounds.north.max(position.lat());
    }

    /// The bounds of the file's own vertices, if an edge bends beyond them. The vertices alone say
    /// nothing about a shape that crosses the date line or goes round a pole.
    fn narrower_bounds(&self) -> Option<Bounds> {
        if self.added_vertices == 0 {
            return None;
        }
        let own = self.own_bounds?;
        let drawn = bounds_of(&self.parts)?;
        let is_plain = drawn.east <= 180.0 && drawn.east - drawn.west <= 180.0;
        let is_within = drawn.west <= own.west && own.east <= drawn.east;
        (is_plain && is_within && own != drawn).then_some(own)
    }

    /// What had to be assumed, in words for the user.
    pub(in crate::formats) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.guesses.crosses_date_line {
            notes.push(format!(
                "edges that span over {MIN_CROSSING_STEP}° of longitude were taken to cross the \
                 date line; --wide-edges long draws them the long way round"
            ));
        }
        if self.guesses.is_beyond_360 {
            notes.push(BEYOND_360_NOTE.into());
        }
        if self.guesses.is_beyond_pole {
            notes.push("latitudes a little beyond a pole were moved to the pole".into());
        }
        notes
    }

    /// Returns the valid parts, and reports any problem to `builder` under this line number. The
    /// geometry must be the next to be added, because the builder keeps its heights and its faults.
    pub(in crate::formats) fn into_geometry(
        mut self,
        line: impl Display,
        builder: &mut Builder,
    ) -> Geometry {
        if self.added_vertices > MAX_ADDED_VERTICES.saturating_sub(builder.added_vertices) {
            builder.record_problem(line, FaultKind::Unreadable, Limit::AddedVertices);
            return Geometry::Collection(Vec::new());
        }
        if let Some(faults) = self.invalidities.take() {
            builder.audit.findings.is_validated = true;
            builder.audit.pending.extend(faults);
        }
        match &self.fault {
            Some(fault) => builder.record_problem(line, fault.fault_kind(), fault),
            None if self.parts.is_empty() => {
                builder.record_problem(
                    line,
                    FaultKind::MissingGeometry,
                    "a feature has no position",
                );
            }
            None => {}
        }
        for note in self.notes() {
            builder.note(note);
        }
        if !self.parts.is_empty() {
            builder.native.cover(self.extent);
        }
        builder.added_vertices += self.added_vertices;
        builder.next_own_bounds = self.narrower_bounds();
        builder.set_next_heights(self.heights);
        builder.next_as_written.append(self.as_written);
        if self.parts.len() == 1 {
            return self.parts.remove(0);
        }
        Geometry::Collection(self.parts.into_vec())
    }
}

fn vertex_count(geometry: &Geometry) -> usize {
    match geometry {
        Geometry::Point(_) => 1,
        Geometry::Line(line) => line.len(),
        Geometry::Area(rings) => rings.iter().map(Vec::len).sum(),
        Geometry::Collection(members) => members.iter().map(vertex_count).sum(),
    }
}
