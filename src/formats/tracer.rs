//! Geometry from the x and y of a file whose edges are straight in its own plane, as those of
//! GeoJSON, WKT and WKB are.

use std::fmt::Display;

use super::numbers;
use crate::coords::{LatLon, System, WorldPoint};
use crate::features::{Builder, Fix, Geometry, Profiler};

/// Longitude and latitude, unless the file has another system.
pub(super) type Xy = [f64; 2];

pub(super) const NOT_DEGREES: &str =
    "its numbers are too large for degrees; name their CRS with --from, as in --from EPSG:32633";

/// A step in longitude of more than this is taken to cross the date line, whatever the format
/// says: so many programs write crossings that way.
const CROSSING_STEP: f64 = 300.0;
/// From here on that is too plain for a remark.
const PLAIN_CROSSING_STEP: f64 = 340.0;
/// A ring wholly beyond this latitude may go round the pole in a few long steps.
const POLAR_LAT: f64 = 60.0;

/// What came of one feature's geometry.
#[derive(Default)]
pub(crate) struct Traced {
    pub parts: Vec<Geometry>,
    /// About the first position that had to be left out.
    pub(super) fault: Option<String>,
    /// Whether some number is too large for degrees.
    pub(super) needs_system: bool,
    /// Of its lines that have heights.
    pub(super) profiler: Option<Box<Profiler>>,
    added_vertices: usize,
    has_guessed_crossing: bool,
}

impl Traced {
    /// For a geometry that is taken whole or not at all.
    pub(super) fn whole(self) -> Result<Self, String> {
        match self.fault {
            Some(fault) => Err(fault),
            None if self.parts.is_empty() => Err("the geometry is empty".into()),
            None => Ok(self),
        }
    }

    /// Tells the builder what it must know of a geometry on this line.
    pub(super) fn into_geometry(self, line: u64, builder: &mut Builder) -> Geometry {
        match self.fault {
            Some(fault) => builder.problem(line, fault),
            None if self.parts.is_empty() => builder.problem(line, "a feature has no position"),
            None => {}
        }
        if self.has_guessed_crossing {
            builder.note(format!(
                "edges that span over {CROSSING_STEP}° of longitude were taken to cross the date line"
            ));
        }
        builder.added_vertices += self.added_vertices;
        Geometry::Collection(self.parts)
    }
}

pub(super) struct Tracer<'a> {
    system: Option<&'a System>,
    traced: Traced,
}

impl<'a> Tracer<'a> {
    pub fn new(system: Option<&'a System>) -> Self {
        Self { system, traced: Traced::default() }
    }

    pub fn finish(self) -> Traced {
        self.traced
    }

    pub fn fault(&mut self, cause: impl Display) {
        self.traced.fault.get_or_insert_with(|| cause.to_string());
    }

    pub fn point(&mut self, point: Xy) {
        let position = self.position(point);
        self.traced.parts.extend(position.map(Geometry::Point));
    }

    pub fn line(&mut self, points: &[Xy]) {
        let line = self.path(points, false);
        if !line.is_empty() {
            self.traced.parts.push(Geometry::Line(line));
        }
    }

    /// Of a line, one for each of its points.
    pub fn heights(&mut self, points: &[Xy], heights: &[Option<f32>]) {
        let mut profiler = self.traced.profiler.take().unwrap_or_default();
        let fix = |(&point, &height_m)| Some(Fix { height_m, ..Fix::at(self.position(point)?) });
        profiler.add_segment(points.iter().zip(heights).filter_map(fix));
        self.traced.profiler = Some(profiler);
    }

    /// The outer ring comes first.
    pub fn area(&mut self, rings: impl IntoIterator<Item = impl AsRef<[Xy]>>) {
        let mut rings: Vec<_> =
            rings.into_iter().map(|ring| self.path(ring.as_ref(), true)).collect();
        if rings.first().is_some_and(|outer| !outer.is_empty()) {
            rings.retain(|ring| !ring.is_empty());
            self.traced.parts.push(Geometry::Area(rings));
        }
    }

    fn position(&mut self, point @ [x, y]: Xy) -> Option<LatLon> {
        let found = match self.system {
            _ if !(x.is_finite() && y.is_finite()) => Err("a position needs two numbers".into()),
            Some(system) => unproject(system, point),
            None if x.abs().max(y.abs()) > 360.0 => {
                self.traced.needs_system = true;
                Err(NOT_DEGREES.into())
            }
            None => numbers::position(y, x)
                .map_err(|cause| format!("{cause}; the longitude comes first in this format")),
        };
        found.map_err(|cause| self.fault(cause)).ok()
    }

    /// Our edges run the short way round, so an edge that does not gets positions along it.
    fn path(&mut self, points: &[Xy], is_ring: bool) -> Vec<LatLon> {
        let longest_straight =
            if self.system.is_none() { longest_straight(points, is_ring) } else { 0.0 };
        let mut path = Vec::<LatLon>::with_capacity(points.len());
        let mut before = None::<Xy>;
        for (index, &point) in points.iter().enumerate() {
            let Some(mut position) = self.position(point) else { continue };
            if let Some((from, &last)) = before.zip(path.last()) {
                let step = match self.system {
                    Some(_) => position.lon() - last.lon(),
                    None => point[0] - from[0],
                };
                if self.system.is_none() && is_jump_at_date_line(points, index) {
                    position = LatLon::wrapping(position.lat(), last.lon());
                } else if step.abs() > 180.0 {
                    path.extend(self.between([from, point], step.abs(), longest_straight));
                }
            }
            path.push(position);
            before = Some(point);
        }
        path
    }

    /// The positions along an edge whose ends are `step` degrees apart, if it runs the long way.
    fn between(&mut self, [from, to]: [Xy; 2], step: f64, longest_straight: f64) -> Vec<LatLon> {
        let along = |share: f64| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share);
        // Some outlines of Antarctica stop a hair short of the date line, and of the pole.
        let slack = if from[1] == to[1] && from[1].abs() > 89.0 { 1e-3 } else { 1e-9 };
        let thirds = [1.0 / 3.0, 2.0 / 3.0].map(along);
        let positions: Vec<_> = match self.system {
            Some(system) => thirds.iter().flat_map(|&point| unproject(system, point)).collect(),
            None if step <= longest_straight || step >= 360.0 - slack => {
                thirds.iter().map(|&[lon, lat]| LatLon::wrapping(lat, lon)).collect()
            }
            None => {
                self.traced.has_guessed_crossing |=
                    (CROSSING_STEP..PLAIN_CROSSING_STEP).contains(&step);
                Vec::new()
            }
        };
        self.traced.added_vertices += positions.len();
        positions
    }
}

/// The longest step in longitude that this path means as written.
fn longest_straight(points: &[Xy], is_ring: bool) -> f64 {
    let steps = || points.array_windows().map(|[from, to]| (to[0] - from[0]).abs());
    let closing = points.first().zip(points.last()).map(|(first, last)| (first[0] - last[0]).abs());
    let long_steps = || steps().chain(closing).filter(|&step| step > 180.0).count();
    if is_ring && points.iter().all(|[_, lat]| lat.abs() >= POLAR_LAT) && long_steps() % 2 == 1 {
        180.0
    } else if is_ring && steps().any(|step| step > 180.0 && step <= CROSSING_STEP) {
        // With one edge straight and another across the date line, it would enclose a pole.
        360.0
    } else {
        CROSSING_STEP
    }
}

/// As in 179, 180, -180, -179: the same spot twice, and no trip round the world.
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

pub(super) fn unproject(system: &System, [x, y]: Xy) -> Result<LatLon, String> {
    let position = system.unproject(WorldPoint::new(x, y));
    position.ok_or_else(|| format!("x {x}, y {y} is outside {}", system.code()))
}

/// The system of an EPSG code in a file; `None` for degrees on WGS84.
pub(super) fn system_of(code: &str) -> Result<Option<System>, String> {
    match code {
        "4326" | "4979" | "CRS84" | "CRS84h" | "84" | "WGS84" => Ok(None),
        "900913" | "102100" => System::parse("3857").map(Some),
        code => System::parse(code).map(Some),
    }
}
