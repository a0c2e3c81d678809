//! `Figure`: a feature's geometry as it is going to be written, with its file's own grouping,
//! numbers and M values.

use std::collections::{HashMap, HashSet};

use super::losses::{Change, Tally};
use crate::coords::{LatLon, wrap_degrees};
use crate::features::planar::{self, Point};
use crate::features::{
    Detail, Feature, Geometry, GeometryType, Loss, Step, date_line, visit_positions,
};

/// A stored list of steps may be damaged, and no reader nests deeper than this.
const MAX_DEPTH: usize = 200;
/// Moving a longitude by whole turns and back changes it by less than this.
const ROUNDING_DEGREES: f64 = 1e-9;

/// The height and the measure are NaN if there is none.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub x: f64,
    pub y: f64,
    pub height: f64,
    pub measure: f64,
}

pub(super) type Path = Vec<Vertex>;

pub(super) enum Figure {
    /// A point, a line or a polygon, which has no paths if it is empty. Rings are closed.
    Part(GeometryType, Vec<Path>),
    Group(GeometryType, Vec<Figure>),
}

impl Figure {
    /// Returns `None` for a feature without geometry.
    pub fn of(feature: &Feature, tally: &mut Tally) -> Option<Self> {
        let mut vertices = own_vertices(feature, tally).into_iter();
        let mut parts = Vec::with_capacity(feature.parts.len());
        collect_parts(&feature.parts, &mut vertices, &mut parts);
        let steps: Vec<_> = feature.as_written.steps().collect();
        let figure = if fit(&steps, parts.len()) {
            Self::nested(&mut steps.into_iter(), &mut parts.into_iter())
        } else if parts.len() > 1 {
            Some(Self::group(GeometryType::holding(parts.iter().map(Self::kind)), parts))
        } else {
            parts.pop()
        }?;
        if !feature.as_written.has(&Detail::ShortEdges) || !figure.crosses_date_line() {
            return Some(figure);
        }
        tally.add(Change::CutAtDateLine);
        Some(figure.cut_at_date_line())
    }

    /// Follows the steps of one geometry. Returns `None` at the step that closes a group.
    fn nested(
        steps: &mut impl Iterator<Item = Step>,
        parts: &mut impl Iterator<Item = Self>,
    ) -> Option<Self> {
        Some(match steps.next()? {
            // A line with one vertex is held as a point.
            Step::Part(GeometryType::LineString) => match parts.next()? {
                Self::Part(GeometryType::Point, paths) => {
                    Self::Part(GeometryType::LineString, paths)
                }
                part => part,
            },
            Step::Part(_) => parts.next()?,
            Step::Empty(kind) if kind.is_group() => Self::Group(kind, Vec::new()),
            Step::Empty(kind) => Self::Part(kind, Vec::new()),
            Step::Open(kind) => {
                Self::group(kind, std::iter::from_fn(|| Self::nested(steps, parts)).collect())
            }
            Step::Close => return None,
        })
    }

    /// Members that do not fit their multi-geometry make it a collection.
    fn group(kind: GeometryType, members: Vec<Self>) -> Self {
        let fits =
            members.is_empty() || GeometryType::holding(members.iter().map(Self::kind)) == kind;
        Self::Group(if fits { kind } else { GeometryType::GeometryCollection }, members)
    }

    pub fn kind(&self) -> GeometryType {
        let (Self::Part(kind, _) | Self::Group(kind, _)) = self;
        *kind
    }

    pub fn has_vertex(&self, test: &impl Fn(&Vertex) -> bool) -> bool {
        self.has_path(&|path| path.iter().any(test))
    }

    fn has_path(&self, test: &impl Fn(&Path) -> bool) -> bool {
        match self {
            Self::Part(_, paths) => paths.iter().any(test),
            Self::Group(_, members) => members.iter().any(|member| member.has_path(test)),
        }
    }

    /// Makes outer rings run anticlockwise and holes clockwise, as RFC 7946 asks.
    pub fn rewind(&mut self) {
        match self {
            Self::Part(GeometryType::Polygon, rings) => {
                for (index, ring) in rings.iter_mut().enumerate() {
                    let points: Vec<_> = ring.iter().map(|vertex| vertex.point()).collect();
                    if (planar::signed_area(&points) > 0.0) != (index == 0) {
                        ring.reverse();
                    }
                }
            }
            Self::Part(..) => {}
            Self::Group(_, members) => members.iter_mut().for_each(Self::rewind),
        }
    }

    fn crosses_date_line(&self) -> bool {
        self.has_path(&|path| path.array_windows().any(|[from, to]| turns_between(from, to) != 0.0))
    }

    fn cut_at_date_line(self) -> Self {
        match self {
            _ if !self.crosses_date_line() => self,
            Self::Part(kind, paths) => {
                let mut pieces = cut(kind, &paths);
                let multi_type = GeometryType::holding([kind].into_iter());
                if pieces.len() == 1 { pieces.remove(0) } else { Self::Group(multi_type, pieces) }
            }
            Self::Group(kind, members) => {
                let mut all = Vec::new();
                for member in members {
                    match member.cut_at_date_line() {
                        Self::Group(own_kind, pieces)
                            if own_kind == kind && kind != GeometryType::GeometryCollection =>
                        {
                            all.extend(pieces);
                        }
                        member => all.push(member),
                    }
                }
                Self::Group(kind, all)
            }
        }
    }
}

impl Vertex {
    fn point(self) -> Point {
        Point::new(self.x, self.y)
    }

    fn toward(self, other: Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + (to - from) * share;
        Self {
            x: between(self.x, other.x),
            y: between(self.y, other.y),
            height: between(self.height, other.height),
            measure: between(self.measure, other.measure),
        }
    }
}

/// Whether the steps describe exactly one geometry of this many parts.
fn fit(steps: &[Step], part_count: usize) -> bool {
    let mut depth = 0;
    for (index, step) in steps.iter().enumerate() {
        match step {
            Step::Open(kind) if kind.is_group() && depth < MAX_DEPTH => depth += 1,
            Step::Close if depth > 0 => depth -= 1,
            Step::Open(_) | Step::Close => return false,
            Step::Part(_) | Step::Empty(_) => {}
        }
        if depth == 0 {
            let parts = steps.iter().filter(|step| matches!(step, Step::Part(_)));
            return index + 1 == steps.len() && parts.count() == part_count;
        }
    }
    false
}

/// All the vertices of a feature with its file's numbers, and `None` for those that are not the file's.
fn own_vertices(feature: &Feature, tally: &mut Tally) -> Vec<Option<Vertex>> {
    let mut shifts = HashMap::new();
    let mut added = HashSet::new();
    let mut measures = Vec::new();
    let mut missing_height = f64::NAN;
    for detail in &feature.as_written.0 {
        match *detail {
            Detail::Shift { vertex, by } => _ = shifts.insert(vertex, by),
            Detail::Added(vertex) => _ = added.insert(vertex),
            Detail::Measure(measure) => measures.push(measure),
            Detail::ZeroHeights => missing_height = 0.0,
            Detail::Loss(loss) => tally.add(Change::Lost(loss)),
            _ => {}
        }
    }
    let mut vertices = Vec::new();
    let mut shift = None;
    visit_positions(&feature.parts, &mut |position: LatLon| {
        let number = vertices.len();
        shift = shifts.get(&number).or(shift);
        let [x, y] = match shift {
            Some([east, north]) => [position.lon() + east, position.lat() + north],
            None => [position.lon(), position.lat()],
        };
        let height = feature.heights.get(number).unwrap_or(missing_height);
        let vertex = Vertex { x, y, height, measure: f64::NAN };
        vertices.push((!added.contains(&number)).then_some(vertex));
    });
    if measures.len() == vertices.iter().flatten().count() {
        for (vertex, measure) in vertices.iter_mut().flatten().zip(measures) {
            vertex.measure = measure;
        }
    } else if !measures.is_empty() {
        tally.add(Change::Lost(Loss::Measures));
    }
    vertices
}

fn collect_parts(
    parts: &[Geometry],
    vertices: &mut impl Iterator<Item = Option<Vertex>>,
    figures: &mut Vec<Figure>,
) {
    for part in parts {
        let mut path = |length: usize| vertices.take(length).flatten().collect::<Path>();
        match part {
            Geometry::Point(_) => figures.push(Figure::Part(GeometryType::Point, vec![path(1)])),
            Geometry::Line(line) => {
                figures.push(Figure::Part(GeometryType::LineString, vec![path(line.len())]));
            }
            Geometry::Area(rings) => {
                let rings = rings.iter().map(|ring| closed(path(ring.len())));
                figures.push(Figure::Part(GeometryType::Polygon, rings.collect()));
            }
            Geometry::Collection(members) => collect_parts(members, vertices, figures),
        }
    }
}

/// GeoJSON and WKT both require a ring to end with its first position.
fn closed(mut ring: Path) -> Path {
    if let [first, .., last] = ring[..]
        && first.point() != last.point()
    {
        ring.push(first);
    }
    ring
}

/// The degrees to add to the end of an edge so that it takes the short way. An edge from one side of
/// the world map to the other is meant to span it.
fn turns_between(from: &Vertex, to: &Vertex) -> f64 {
    let step = to.x - from.x;
    let crosses = step.abs() > 180.0 && step.abs() < 360.0 - ROUNDING_DEGREES;
    if crosses { -360.0_f64.copysign(step) } else { 0.0 }
}

/// Cuts a line or a polygon into pieces that each lie on one side of the date line.
fn cut(kind: GeometryType, paths: &[Path]) -> Vec<Figure> {
    // Cutting changes only longitudes, so a vertex is found again by its latitude.
    let mut by_latitude = HashMap::<u64, Vec<Vertex>>::new();
    let mut unwrapped_paths = Vec::new();
    for path in paths {
        let mut points = Vec::new();
        for (vertex, turns) in with_crossings(path) {
            by_latitude.entry(vertex.y.to_bits()).or_default().push(vertex);
            points.push(Point::new(vertex.x + turns, vertex.y));
        }
        unwrapped_paths.push(points);
    }
    let pieces = if kind == GeometryType::Polygon {
        let holds_north_pole = paths[0].iter().map(|vertex| vertex.y).sum::<f64>() >= 0.0;
        date_line::cut_area(unwrapped_paths, holds_north_pole)
    } else {
        date_line::cut_line(&unwrapped_paths[0]).into_iter().map(|line| vec![line]).collect()
    };
    let mut latest = paths[0][0];
    let mut vertex_at = |Point { x, y, .. }: Point| {
        let mut on_parallel = by_latitude.get(&y.to_bits()).into_iter().flatten();
        latest = match on_parallel.find(|own| wrap_degrees(own.x - x).abs() < ROUNDING_DEGREES) {
            Some(&own) if own.x.abs() == 180.0 => Vertex { x: 180.0_f64.copysign(x), ..own },
            Some(&own) => own,
            None => Vertex { x, y, ..latest },
        };
        latest
    };
    let mut path_of = |points: Vec<Point>| points.into_iter().map(&mut vertex_at).collect();
    let part = |piece: Vec<_>| Figure::Part(kind, piece.into_iter().map(&mut path_of).collect());
    pieces.into_iter().map(part).collect()
}

/// The vertices of a path and those at which it crosses the date line, each with the degrees to add
/// to its longitude so that the path is continuous.
fn with_crossings(path: &Path) -> Vec<(Vertex, f64)> {
    let mut turns = 0.0;
    let mut vertices: Vec<_> = path.first().map(|&first| (first, turns)).into_iter().collect();
    for [from, to] in path.array_windows() {
        let turn = turns_between(from, to);
        if turn != 0.0 && from.x.abs() != 180.0 && to.x.abs() != 180.0 {
            let x = 180.0_f64.copysign(turn);
            let share = (x - from.x) / (to.x + turn - from.x);
            vertices.push((Vertex { x, ..from.toward(*to, share) }, turns));
        }
        turns += turn;
        vertices.push((*to, turns));
    }
    vertices
}
