//! Lines and rings as they are painted: unbroken at the date line, and on the Mercator plane.

use crate::coords::{LatLon, MercatorBox, MercatorPoint, touches};

/// Longitude and latitude. The longitude may run past ±180.
type Degrees = [f64; 2];

/// Edges are cut to this length, so that they bend with the projection.
const STEP_DEGREES: f64 = 1.0;
/// Cutting adds about this many points to an outline at most, however long its edges are.
const MAX_ADDED: f64 = 4000.0;
/// The edges in a piece of a line, and in a stretch of a ring.
const STRETCH: usize = 256;

/// A closed ring, or a piece of a line.
#[derive(Clone)]
pub(crate) struct Outline {
    /// Where it crosses the date line, x leaves 0..1.
    pub points: Vec<MercatorPoint>,
    /// How many of the points are the feature's own. The rest close a ring through a pole.
    own_count: usize,
    /// Of each stretch of a long ring, so that painting can pass over those that are far away.
    extents: Box<[MercatorBox]>,
}

impl Outline {
    fn new(points: Vec<MercatorPoint>, own_count: usize) -> Self {
        let extents = stretches(&points).map(MercatorBox::from_points);
        Self {
            extents: extents.filter(|_| points.len() > STRETCH + 1).collect(),
            points,
            own_count,
        }
    }

    /// A ring that encloses the same part of `window`, with short cuts where it is far from it.
    pub fn ring_around(&self, window: MercatorBox) -> impl Iterator<Item = MercatorPoint> {
        let stretches = stretches(&self.points).zip(self.nearness(window));
        stretches
            .flat_map(|(points, is_near)| &points[..if is_near { points.len() - 1 } else { 1 }])
            .copied()
    }

    /// The parts of its edge that may show in `window`.
    pub fn edges_near(&self, window: MercatorBox) -> impl Iterator<Item = &[MercatorPoint]> {
        let stretches = stretches(&self.points[..self.own_count]).zip(self.nearness(window));
        stretches.filter_map(|(points, is_near)| is_near.then_some(points))
    }

    pub fn edge(&self) -> &[MercatorPoint] {
        &self.points[..self.own_count]
    }

    fn nearness(&self, window: MercatorBox) -> impl Iterator<Item = bool> {
        let is_near = move |extent: &MercatorBox| touches(extent, &window);
        self.extents.iter().map(is_near).chain(std::iter::repeat(true))
    }
}

/// They share their ends.
fn stretches(points: &[MercatorPoint]) -> impl Iterator<Item = &[MercatorPoint]> {
    let starts = (0..points.len().saturating_sub(1)).step_by(STRETCH);
    starts.map(|start| &points[start..points.len().min(start + STRETCH + 1)])
}

/// Takes each step the short way round, but for one from edge to edge of the world.
pub(super) fn unwrapped<'a>(
    line: impl IntoIterator<Item = &'a LatLon>,
) -> impl Iterator<Item = Degrees> {
    let mut shift = 0.0;
    let mut before = None;
    line.into_iter().map(move |position| {
        let step: f64 = position.lon() - before.replace(position.lon()).unwrap_or(position.lon());
        if step.abs() > 180.0 && step.abs() < 360.0 - 1e-9 {
            shift -= 360.0_f64.copysign(step);
        }
        [position.lon() + shift, position.lat()]
    })
}

/// The ring's own path, closed, and the way back through the nearer pole if it goes round the world.
pub(super) fn ring(positions: &[LatLon]) -> (Vec<Degrees>, Option<[Degrees; 4]>) {
    let open = positions
        .strip_suffix(&positions[..positions.len().min(1)])
        .filter(|open| !open.is_empty());
    let open = open.unwrap_or(positions);
    let starting_at = |start: usize| {
        let mut path = Vec::with_capacity(open.len() + 1);
        path.extend(unwrapped(open[start..].iter().chain(open.iter().take(start + 1))));
        path
    };
    let path = starting_at(0);
    if path.first().zip(path.last()).is_none_or(|(first, last)| (last[0] - first[0]).abs() <= 180.0)
    {
        return (path, None);
    }
    // From its point nearest the pole, the way there crosses no part of it.
    let pole = 90.0_f64.copysign(path.iter().map(|point| point[1]).sum());
    let nearest =
        (0..open.len()).max_by(|&a, &b| (open[a].lat() * pole).total_cmp(&(open[b].lat() * pole)));
    let path = starting_at(nearest.unwrap_or(0));
    let first = path[0];
    let last = path[path.len() - 1];
    (path, Some([last, [last[0], pole], [first[0], pole], first]))
}

/// In pieces that share their ends, so that the index can leave most of a long line out.
pub(super) fn line_pieces(line: &[LatLon]) -> Vec<Outline> {
    let points = projected(unwrapped(line).collect());
    let piece = |points: &[MercatorPoint]| {
        let turn = (points[0].x.ceil() - 1.0).max(points[0].x.floor().min(0.0));
        let piece = points.iter().map(|point| MercatorPoint::new(point.x - turn, point.y));
        Outline::new(piece.collect(), points.len())
    };
    stretches(&points).map(piece).collect()
}

/// With each hole in the same turn of the world as the outer ring.
pub(super) fn area_rings(rings: &[Vec<LatLon>]) -> Vec<Outline> {
    let mut outer_middle = None;
    let outline = |positions: &Vec<LatLon>| {
        let (path, through_pole) = ring(positions);
        let lons = || path.iter().map(|point| point[0]);
        let middle = (lons().fold(f64::MAX, f64::min) + lons().fold(f64::MIN, f64::max)) / 2.0;
        let turns = ((*outer_middle.get_or_insert(middle) - middle) / 360.0).round();
        let mut points = projected(path);
        let own_count = points.len();
        points
            .extend(through_pole.iter().flat_map(|way| projected(way.into()).into_iter().skip(1)));
        points.iter_mut().for_each(|point| point.x += turns);
        Outline::new(points, own_count)
    };
    rings.iter().filter(|positions| !positions.is_empty()).map(outline).collect()
}

fn projected(path: Vec<Degrees>) -> Vec<MercatorPoint> {
    let project = |[lon, lat]: Degrees| {
        MercatorPoint::new(lon / 360.0 + 0.5, LatLon::wrapping(lat, 0.0).to_mercator().y)
    };
    let length = |&[a, b]: &[Degrees; 2]| (b[0] - a[0]).abs().max((b[1] - a[1]).abs());
    let step = STEP_DEGREES.max(path.array_windows().map(length).sum::<f64>() / MAX_ADDED);
    if path.array_windows().all(|edge| length(edge) <= step) {
        return path.into_iter().map(project).collect();
    }
    let mut points = Vec::with_capacity(path.len());
    for edge @ &[a, b] in path.array_windows() {
        let count = (length(edge) / step).ceil().max(1.0);
        points.extend((0..count as usize).map(|done| {
            project([0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * done as f64 / count))
        }));
    }
    points.extend(path.last().copied().map(project));
    points
}
