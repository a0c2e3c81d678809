//! Converts a file's raw x and y coordinates into geometry on the globe.
//!
//! A format's reader feeds the points, lines and rings of one feature to a [`Tracer`], which
//! unprojects and validates them. In GeoJSON, WKT and WKB an edge is straight in the file's own
//! plane, whereas mapglass draws every edge the short way round the globe. An edge that spans more
//! than 180° of longitude must therefore either get extra vertices or be read as a crossing of the
//! date line.

use std::error::Error;
use std::sync::Arc;

use super::error::ContentError;
use super::numbers::{self, PositionError};
use super::system::{SystemError, exceeds_the_globe, not_angles_error, short_code};
use crate::coords::{LatLon, System, WorldPoint};
use crate::features::{
    Builder, Envelope, Fault, FaultKind, Fix, Geometry, ProfileBuilder, Validator, enclosing,
    envelope_at,
};

/// A raw coordinate pair: longitude and latitude, unless the file uses another CRS.
pub(super) type Xy = [f64; 2];

/// An edge that spans more degrees of longitude than this is normally read as crossing the date
/// line, whatever the format specifies, because so many programs write crossings that way. The
/// exceptions are an edge of a full 360° and the rings that `max_literal_step` describes.
const MIN_CROSSING_STEP: f64 = 300.0;
/// An edge that spans at least this many degrees is so clearly a crossing that no note is made.
const OBVIOUS_CROSSING_STEP: f64 = 340.0;
/// A ring that lies entirely beyond this latitude may circle the pole in a few long edges.
const POLAR_LAT: f64 = 60.0;

/// Why a geometry, or a part of it, is left out.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum GeometryError {
    #[error("the geometry is empty")]
    Empty,
    #[error("a position needs two numbers")]
    NotTwoNumbers,
    #[error("{0}; the longitude comes first in this format")]
    NotLonLat(#[source] PositionError),
    #[error(transparent)]
    System(#[from] SystemError),
    /// A fault in how the geometry is written, as the error type of its format describes it.
    #[error(transparent)]
    Encoding(Arc<dyn Error + Send + Sync>),
}

impl GeometryError {
    pub(super) fn encoding(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::Encoding(cause.into().into())
    }

    pub(super) fn fault_kind(&self) -> FaultKind {
        match self {
            Self::Empty => FaultKind::MissingGeometry,
            Self::Encoding(_) => FaultKind::Unreadable,
            _ => FaultKind::InvalidCoordinate,
        }
    }
}

impl ContentError for GeometryError {}

/// The geometry of one feature, and what was noticed while converting it.
#[derive(Default)]
pub(crate) struct Traced {
    pub parts: Vec<Geometry>,
    /// The first error. Invalid positions are left out of `parts`.
    pub(super) fault: Option<GeometryError>,
    /// The bounds of the raw coordinates in `parts`.
    pub(super) extent: Option<Envelope>,
    /// The bounds of the raw coordinates that were left out because they are invalid.
    pub(super) invalid_extent: Option<Envelope>,
    /// Whether a coordinate was too large to be degrees, so that the file needs a CRS.
    pub(super) needs_system: bool,
    /// Collects the elevation profile of the lines that have heights.
    pub(super) profiler: Option<Box<ProfileBuilder>>,
    /// How many vertices were inserted into long edges.
    added_vertices: usize,
    /// Whether an ambiguous edge was read as crossing the date line.
    has_guessed_crossing: bool,
    /// What is invalid about the raw coordinates, if they were validated.
    invalidities: Option<Vec<Fault>>,
}

impl Traced {
    /// Fails if any position was invalid or the geometry is empty. This is for callers that do not
    /// accept a partial geometry.
    pub(super) fn into_result(self) -> Result<Self, GeometryError> {
        match self.fault {
            Some(fault) => Err(fault),
            None if self.parts.is_empty() => Err(GeometryError::Empty),
            None => Ok(self),
        }
    }

    /// Returns the valid parts, and reports any problem to `builder` under this line number.
    pub(super) fn into_geometry(self, line: u64, builder: &mut Builder) -> Geometry {
        if let Some(faults) = self.invalidities {
            builder.audit.findings.is_validated = true;
            builder.audit.pending.extend(faults);
        }
        match self.fault {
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
        if self.has_guessed_crossing {
            builder.note(format!(
                "edges that span over {MIN_CROSSING_STEP}° of longitude were taken to cross the date line"
            ));
        }
        if !self.parts.is_empty() {
            builder.native.cover(self.extent);
        }
        builder.added_vertices += self.added_vertices;
        Geometry::Collection(self.parts)
    }
}

/// Builds the geometry of one feature from raw coordinates.
pub(super) struct Tracer<'a> {
    /// The CRS of the coordinates, or `None` for degrees on WGS84.
    system: Option<&'a System>,
    traced: Traced,
    /// Sees the coordinates before anything is repaired, if the file is being checked.
    validator: Option<Box<Validator>>,
}

impl<'a> Tracer<'a> {
    pub fn new(system: Option<&'a System>) -> Self {
        Self { system, traced: Traced::default(), validator: None }
    }

    /// Obeys `TableOptions::validates`.
    pub fn validating(self, validates: bool) -> Self {
        Self { validator: validates.then(Box::default), ..self }
    }

    pub fn finish(mut self) -> Traced {
        if let Some(validator) = self.validator {
            let place = |point| Tracer::new(self.system).position(point);
            let faults = validator.finish().map(|(kind, at)| Fault::new(kind, at.and_then(place)));
            self.traced.invalidities = Some(faults.collect());
        }
        self.traced
    }

    /// Ends a member of a geometry collection. Until then, all areas form one multipolygon.
    pub fn end_member(&mut self) {
        if let Some(validator) = &mut self.validator {
            validator.end_member();
        }
    }

    /// Records a fault in how the geometry is written. Only the first error is kept.
    pub fn fault(&mut self, cause: impl Into<Box<dyn Error + Send + Sync>>) {
        self.traced.fault.get_or_insert_with(|| GeometryError::encoding(cause));
    }

    pub fn point(&mut self, point: Xy) {
        if let Some(position) = self.position(point) {
            self.traced.parts.push(Geometry::Point(position));
        }
    }

    pub fn line(&mut self, points: &[Xy]) {
        if let Some(validator) = &mut self.validator {
            validator.line(points);
        }
        let line = self.path(points, false);
        if !line.is_empty() {
            self.traced.parts.push(Geometry::Line(line));
        }
    }

    /// Adds a line to the elevation profile. `heights` has one entry per point.
    pub fn heights(&mut self, points: &[Xy], heights: &[Option<f32>]) {
        let mut profiler = self.traced.profiler.take().unwrap_or_default();
        let fix = |(&point, &height_m)| Some(Fix { height_m, ..Fix::at(self.position(point)?) });
        profiler.add_segment(points.iter().zip(heights).filter_map(fix));
        self.traced.profiler = Some(profiler);
    }

    /// Adds a polygon. The first ring is the outer one, and the others are holes.
    pub fn area(&mut self, rings: impl IntoIterator<Item = impl AsRef<[Xy]>>) {
        let Some(validator) = &mut self.validator else { return self.convert_area(rings) };
        let rings: Vec<_> = rings.into_iter().collect();
        validator.polygon(&rings);
        self.convert_area(rings);
    }

    fn convert_area(&mut self, rings: impl IntoIterator<Item = impl AsRef<[Xy]>>) {
        let mut rings: Vec<_> =
            rings.into_iter().map(|ring| self.path(ring.as_ref(), true)).collect();
        if rings.first().is_some_and(|outer| !outer.is_empty()) {
            rings.retain(|ring| !ring.is_empty());
            self.traced.parts.push(Geometry::Area(rings));
        }
    }

    /// Converts one point, or records why it is invalid.
    fn position(&mut self, point @ [x, y]: Xy) -> Option<LatLon> {
        if !(x.is_finite() && y.is_finite()) {
            self.traced.fault.get_or_insert(GeometryError::NotTwoNumbers);
            return None;
        }
        let found = match self.system {
            Some(system) => unproject(system, point).map_err(GeometryError::System),
            None if x.abs().max(y.abs()) > 360.0 => {
                self.traced.needs_system = true;
                Err(SystemError::NotDegrees.into())
            }
            None => numbers::position(y, x).map_err(GeometryError::NotLonLat),
        };
        let extent =
            if found.is_ok() { &mut self.traced.extent } else { &mut self.traced.invalid_extent };
        *extent = Some(enclosing(*extent, envelope_at(point)));
        found.map_err(|cause| _ = self.traced.fault.get_or_insert(cause)).ok()
    }

    /// Converts a line or ring. Edges are drawn the short way round the globe, so an edge that is
    /// meant to go the long way gets extra vertices. In a CRS, every edge is taken literally.
    fn path(&mut self, points: &[Xy], is_ring: bool) -> Vec<LatLon> {
        let max_literal_step =
            if self.system.is_none() { max_literal_step(points, is_ring) } else { 0.0 };
        let mut path = Vec::<LatLon>::with_capacity(points.len());
        let mut previous = None::<Xy>;
        for (index, &point) in points.iter().enumerate() {
            let Some(mut position) = self.position(point) else { continue };
            if let Some((from, &last)) = previous.zip(path.last()) {
                let step = match self.system {
                    Some(_) => position.lon() - last.lon(),
                    None => point[0] - from[0],
                };
                if self.system.is_none() && is_jump_at_date_line(points, index) {
                    position = LatLon::wrapping(position.lat(), last.lon());
                } else if step.abs() > 180.0 {
                    path.extend(self.intermediate_positions(
                        [from, point],
                        step.abs(),
                        max_literal_step,
                    ));
                }
            }
            path.push(position);
            previous = Some(point);
        }
        path
    }

    /// Returns the vertices to insert into an edge whose ends are `step` degrees of longitude
    /// apart: two if the edge goes the long way round, and none if it crosses the date line.
    fn intermediate_positions(
        &mut self,
        [from, to]: [Xy; 2],
        step: f64,
        max_literal_step: f64,
    ) -> Vec<LatLon> {
        let along =
            |fraction: f64| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * fraction);
        // An edge from -180 to 180 goes all the way round. Some outlines of Antarctica stop just
        // short of the date line and of the pole, so allow more tolerance there.
        let tolerance = if from[1] == to[1] && from[1].abs() > 89.0 { 1e-3 } else { 1e-9 };
        let thirds = [1.0 / 3.0, 2.0 / 3.0].map(along);
        let positions: Vec<_> = match self.system {
            Some(system) => thirds.iter().flat_map(|&point| unproject(system, point)).collect(),
            None if step <= max_literal_step || step >= 360.0 - tolerance => {
                thirds.iter().map(|&[lon, lat]| LatLon::wrapping(lat, lon)).collect()
            }
            None => {
                self.traced.has_guessed_crossing |=
                    (MIN_CROSSING_STEP..OBVIOUS_CROSSING_STEP).contains(&step);
                Vec::new()
            }
        };
        self.traced.added_vertices += positions.len();
        positions
    }
}

/// The largest step in longitude that is taken literally in this path. A larger step is read as
/// crossing the date line.
fn max_literal_step(points: &[Xy], is_ring: bool) -> f64 {
    let steps = || points.array_windows().map(|[from, to]| (to[0] - from[0]).abs());
    let closing = points.first().zip(points.last()).map(|(first, last)| (first[0] - last[0]).abs());
    let long_steps = || steps().chain(closing).filter(|&step| step > 180.0).count();
    if is_ring && points.iter().all(|[_, lat]| lat.abs() >= POLAR_LAT) && long_steps() % 2 == 1 {
        // An odd number of crossings means that the ring circles the pole.
        180.0
    } else if is_ring && steps().any(|step| step > 180.0 && step <= MIN_CROSSING_STEP) {
        // Take all edges literally. With one long edge taken literally and another read as a
        // crossing, the ring would wrongly enclose a pole.
        360.0
    } else {
        MIN_CROSSING_STEP
    }
}

/// Whether the point at `index` repeats the previous point on the other side of the date line, as
/// in the longitudes 179, 180, -180, -179. Such an edge does not go round the world.
fn is_jump_at_date_line(points: &[Xy], index: usize) -> bool {
    let is_near = |lon: f64, edge: f64| lon != edge && (lon - edge).abs() < 60.0;
    match index.checked_sub(2).and_then(|first| points.get(first..index + 2)) {
        Some(&[[earlier, _], from, to, [later, _]]) => {
            from[0].abs() == 180.0
                && to == [-from[0], from[1]]
                && is_near(earlier, from[0])
                && is_near(later, to[0])
        }
        _ => false,
    }
}

pub(super) fn unproject(system: &System, point @ [x, y]: Xy) -> Result<LatLon, SystemError> {
    // A geographic CRS may count its longitudes from 0 to 360.
    let wrapped_x = match system.full_turn() {
        Some(turn) if x > turn / 2.0 && x <= turn => x - turn,
        _ => x,
    };
    system.unproject(WorldPoint::new(wrapped_x, y)).ok_or_else(|| {
        if exceeds_the_globe(Some(system), envelope_at(point)) {
            not_angles_error(Some(system), envelope_at(point))
        } else {
            SystemError::Outside { code: short_code(system), x, y }
        }
    })
}
