//! Converts a file's raw x and y coordinates into geometry on the globe.
//!
//! A format's reader feeds the points, lines and rings of one feature to a [`Tracer`], which
//! unprojects and validates them. Arcs become short straight edges first, in `arc`. `walk` then
//! converts each edge, with the help of `date_line` for a wide one and of `bend` for a curved one.

mod arc;
mod bend;
mod date_line;
mod error;
mod nesting;
mod path;
mod position;
mod traced;
mod walk;

use std::error::Error;

pub(super) use self::arc::Ellipse;
pub(crate) use self::bend::Edges;
pub(crate) use self::error::GeometryError;
use self::nesting::Nesting;
pub(super) use self::path::{AsPath, Curve, Join, NO_HEIGHT, Path, Xy};
use self::position::Plane;
pub(super) use self::position::unproject;
pub(crate) use self::traced::Traced;
use self::walk::{Rules, Walk};
use super::limits::{Limit, MAX_FEATURE_VERTICES};
use super::wide_edges::WideEdges;
use crate::coords::{LatLon, METRES_PER_DEGREE, System};
use crate::features::{Detail, Fault, Fix, Geometry, GeometryType, Loss, Step, Validator};

/// Builds the geometry of one feature from raw coordinates.
pub(super) struct Tracer<'a> {
    plane: Plane<'a>,
    rules: Rules,
    traced: Traced,
    /// How many vertices the parts have so far.
    vertex_count: usize,
    nesting: Nesting,
    /// It is present only if the file is being checked.
    check: Option<Box<Check>>,
}

/// Sees the coordinates before anything is repaired, but with their arcs straightened.
#[derive(Default)]
struct Check {
    validator: Validator,
    /// The line, or the rings of the area, that is being traced.
    paths: Vec<Vec<Xy>>,
}

impl<'a> Tracer<'a> {
    /// `system` is the CRS of the coordinates, or `None` for degrees on WGS84.
    pub fn new(system: Option<&'a System>) -> Self {
        Self {
            plane: Plane::new(system),
            rules: Rules::default(),
            traced: Traced::default(),
            vertex_count: 0,
            nesting: Nesting::default(),
            check: None,
        }
    }

    /// Sets how the file says that its vertices are joined.
    pub fn with_edges(mut self, edges: Edges) -> Self {
        self.rules.edges = edges;
        self
    }

    /// Applies the user's `--wide-edges`, which every reader finds in `CrsOptions`.
    pub fn with_wide_edges(mut self, choice: WideEdges) -> Self {
        self.rules.wide_edges = choice;
        self
    }

    /// For a format whose edges take the short way round the world, unless the user says otherwise.
    pub fn preferring_short_edges(mut self) -> Self {
        self.rules.prefers_short = true;
        self
    }

    pub fn validates(&self) -> bool {
        self.check.is_some()
    }

    /// Obeys `TableOptions::validates`.
    pub fn validating(self, validates: bool) -> Self {
        Self { check: validates.then(Box::default), ..self }
    }

    /// Ends a member of a geometry collection. Until then, all areas form one multipolygon.
    pub fn end_member(&mut self) {
        if let Some(check) = &mut self.check {
            check.validator.end_member();
        }
    }

    /// Starts a multi-geometry or a collection, whose members follow until `close`.
    pub fn open(&mut self, kind: GeometryType) {
        self.nesting.push(Step::Open(kind));
    }

    pub fn close(&mut self) {
        self.nesting.push(Step::Close);
    }

    /// Notes a geometry that the file states to be empty.
    pub fn empty(&mut self, kind: GeometryType) {
        self.nesting.push(Step::Empty(kind));
    }

    /// Notes the M value of the file's next vertex.
    pub fn measure(&mut self, measure: f64) {
        self.traced.as_written.push(Detail::Measure(measure));
    }

    /// Notes that the file has something here that cannot be saved.
    pub fn lose(&mut self, loss: Loss) {
        self.traced.as_written.lose(loss);
    }

    /// Whether the file's own numbers mean the same in GeoJSON, so that they can be saved as they are.
    fn keeps_numbers(&self) -> bool {
        self.plane.system.is_none() && self.rules.edges == Edges::Planar
    }

    pub fn finish(mut self) -> Traced {
        self.traced.as_written.0.extend(self.nesting.into_details());
        if let Some(check) = self.check {
            let place = |point| self.plane.convert(point, &[], &mut Traced::default());
            let faults = check.validator.finish();
            let faults = faults.map(|(kind, at)| Fault::new(kind, at.and_then(place)));
            self.traced.invalidities = Some(faults.collect());
        }
        if !self.traced.heights.is_empty() {
            self.traced.heights.resize(self.vertex_count, NO_HEIGHT);
        }
        self.traced
    }

    /// Records a fault in how the geometry is written. Only the first error is kept.
    pub fn fault(&mut self, cause: impl Into<Box<dyn Error + Send + Sync>>) {
        self.traced.fault.get_or_insert_with(|| GeometryError::encoding(cause));
    }

    pub fn point(&mut self, point: Xy) {
        self.point_with_height(point, NO_HEIGHT);
    }

    /// Adds a point with its Z, which may be `NO_HEIGHT`.
    pub fn point_with_height(&mut self, point: Xy, height: f64) {
        let Some(position) = self.plane.convert(point, &[], &mut self.traced) else { return };
        if height.is_finite() {
            self.traced.heights.resize(self.vertex_count, NO_HEIGHT);
            self.traced.heights.push(height);
        }
        if self.plane.system.is_some() && self.rules.edges == Edges::Planar {
            self.traced.cover_own(position);
        }
        if self.keeps_numbers() {
            self.traced.note_numbers(self.vertex_count, point, position);
        }
        self.vertex_count += 1;
        self.nesting.push(Step::Part(GeometryType::Point));
        self.traced.parts.push(Geometry::Point(position));
    }

    /// Adds each vertex of `points` as a point of its own.
    pub fn points(&mut self, points: Path) {
        for (index, &point) in points.points.iter().enumerate() {
            self.point_with_height(point, points.height_at(index));
        }
    }

    /// Adds a line: a list of points, a [`Path`] if it has heights, or a [`Curve`] if it has arcs.
    pub fn line(&mut self, line: impl AsPath) {
        let line = self.positions(line.as_path(), false);
        if let Some(check) = &mut self.check {
            check.validator.line(&check.paths.pop().unwrap_or_default());
        }
        self.nesting.push_line(line.len());
        if !line.is_empty() {
            self.traced.parts.push(Geometry::Line(line));
        }
    }

    /// Adds a polygon. The first ring is the outer one, and the others are holes. A ring may be
    /// whatever a line may be.
    pub fn area(&mut self, rings: impl IntoIterator<Item = impl AsPath>) {
        let vertices_before = self.vertex_count;
        let added_before = self.traced.added_vertices;
        let rings = rings.into_iter();
        let mut converted = Vec::with_capacity(rings.size_hint().0.max(1));
        converted.extend(rings.map(|ring| self.positions(ring.as_path(), true)));
        if let Some(check) = &mut self.check {
            check.validator.polygon(&std::mem::take(&mut check.paths));
        }
        if converted.first().is_some_and(|outer| !outer.is_empty()) {
            converted.retain(|ring| !ring.is_empty());
            self.nesting.push(Step::Part(GeometryType::Polygon));
            self.traced.parts.push(Geometry::Area(converted));
        } else {
            self.empty(GeometryType::Polygon);
            if self.vertex_count > vertices_before {
                self.traced.forget_numbers();
            }
            self.vertex_count = vertices_before;
            self.traced.added_vertices = added_before;
            self.traced.heights.truncate(vertices_before);
        }
    }

    /// Says that the reader itself has added this many of the vertices, in following curves.
    pub fn count_as_added(&mut self, vertices: usize) {
        if vertices > 0 {
            self.lose(Loss::Curves);
        }
        self.traced.added_vertices += vertices;
    }

    /// Adds a line to the elevation profile. Its heights must be in metres.
    pub fn profile(&mut self, line: Path) {
        let fixes = line.points.iter().enumerate().filter_map(|(index, &point)| {
            let position = self.plane.convert(point, line.points, &mut Traced::default())?;
            Some(Fix { height_m: Some(line.height_at(index) as f32), ..Fix::at(position) })
        });
        self.traced.profiler.get_or_insert_default().add_segment(fixes);
    }

    /// Converts a line or a ring.
    fn positions(&mut self, path: Path, is_ring: bool) -> Vec<LatLon> {
        if path.has_incomplete_arc {
            self.traced.fault.get_or_insert(GeometryError::IncompleteArc);
        }
        if !path.arc_middles.is_empty() {
            self.lose(Loss::Curves);
            return self.positions_of_curve(path, is_ring).unwrap_or_else(|limit| {
                self.traced.fault.get_or_insert(limit.into());
                Vec::new()
            });
        }
        if let Some(check) = &mut self.check {
            check.paths.push(path.points.to_vec());
        }
        let walk = Walk {
            plane: self.plane,
            rules: self.rules,
            path,
            is_ring,
            keeps_numbers: self.keeps_numbers(),
            vertices_before: self.vertex_count,
            traced: &mut self.traced,
            crossings: None,
        };
        let positions = walk.positions();
        self.vertex_count += positions.len();
        positions
    }

    fn positions_of_curve(&mut self, path: Path, is_ring: bool) -> Result<Vec<LatLon>, Limit> {
        let is_over_limit = matches!(self.traced.fault, Some(GeometryError::Limit(_)));
        if is_over_limit || self.vertex_count > MAX_FEATURE_VERTICES {
            return Err(Limit::FeatureVertices);
        }
        let metres_per_unit = self.plane.system.map_or(METRES_PER_DEGREE, System::metres_per_unit);
        let straight = arc::straightened(path, metres_per_unit)?;
        let added_before = self.traced.added_vertices;
        let positions = self.positions(straight.as_path(), is_ring);
        self.traced.added_vertices =
            added_before + positions.len().saturating_sub(path.points.len());
        Ok(positions)
    }
}

#[cfg(test)]
mod tests;
