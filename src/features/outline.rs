//! Projects lines and rings to the Mercator plane for painting.
//!
//! An outline stays in one piece where it crosses the date line, a ring around the world is closed
//! through a pole, and long edges are subdivided. Long outlines are split into sections with their
//! own extents, so that painting can skip the parts that are out of view.

use crate::coords::{LatLon, MercatorBox, MercatorPoint, touches};

/// Longitude and latitude. The longitude may run past ±180.
type Degrees = [f64; 2];

/// Longer edges are subdivided, so that they curve with the projection.
pub(super) const MAX_EDGE_DEGREES: f64 = 1.0;
/// Subdividing adds at most about this many points to an outline, however long its edges are.
const MAX_ADDED_POINTS: f64 = 4000.0;
/// The number of edges in one piece of a line, and in one section of a ring.
pub(super) const EDGES_PER_SECTION: usize = 256;

/// A closed ring, or a piece of a line.
#[derive(Clone)]
pub(crate) struct Outline {
    /// The x coordinate leaves the range 0..1 where the outline crosses the date line.
    pub points: Vec<MercatorPoint>,
    /// How many of the points are the feature's own. The rest close a ring through a pole.
    own_count: usize,
    /// The extent of each section. Empty if there is only one section.
    extents: Box<[MercatorBox]>,
}

impl Outline {
    fn new(points: Vec<MercatorPoint>, own_count: usize) -> Self {
        let extents = if points.len() > EDGES_PER_SECTION + 1 {
            sections(&points).map(MercatorBox::from_points).collect()
        } else {
            Box::default()
        };
        Self { points, own_count, extents }
    }

    /// A simpler ring that encloses the same part of `window`. Each section that lies outside the
    /// window is replaced by one straight edge.
    pub fn ring_around(&self, window: MercatorBox) -> impl Iterator<Item = MercatorPoint> {
        let sections = sections(&self.points).zip(self.nearness(window));
        // The last point of each section is left out, because the next section starts with it.
        sections
            .flat_map(
                |(points, is_near)| {
                    if is_near { &points[..points.len() - 1] } else { &points[..1] }
                },
            )
            .copied()
    }

    /// The sections of `edge` that may be visible in `window`.
    pub fn edges_near(&self, window: MercatorBox) -> impl Iterator<Item = &[MercatorPoint]> {
        let sections = sections(&self.points[..self.own_count]).zip(self.nearness(window));
        sections.filter_map(|(points, is_near)| is_near.then_some(points))
    }

    /// The points to stroke, which exclude those that only close the ring through a pole.
    pub fn edge(&self) -> &[MercatorPoint] {
        &self.points[..self.own_count]
    }

    /// For each section, whether it may touch `window`.
    fn nearness(&self, window: MercatorBox) -> impl Iterator<Item = bool> {
        let is_near = move |extent: &MercatorBox| touches(extent, &window);
        self.extents.iter().map(is_near).chain(std::iter::repeat(true))
    }
}

/// Splits a path into sections. Each section starts at the point where the previous one ends.
fn sections(points: &[MercatorPoint]) -> impl Iterator<Item = &[MercatorPoint]> {
    let starts = (0..points.len().saturating_sub(1)).step_by(EDGES_PER_SECTION);
    starts.map(|start| &points[start..points.len().min(start + EDGES_PER_SECTION + 1)])
}

/// Adds multiples of 360° to the longitudes so that each step takes the short way round. A step
/// from -180° to 180° or back is kept, because it is meant to span the world.
pub(super) fn unwrapped<'a>(
    line: impl IntoIterator<Item = &'a LatLon>,
) -> impl Iterator<Item = Degrees> {
    let mut shift = 0.0;
    let mut previous_lon = None;
    line.into_iter().map(move |position| {
        let step: f64 = position.lon() - previous_lon.unwrap_or(position.lon());
        previous_lon = Some(position.lon());
        if step.abs() > 180.0 && step.abs() < 360.0 - 1e-9 {
            shift -= 360.0_f64.copysign(step);
        }
        [position.lon() + shift, position.lat()]
    })
}

/// A ring whose longitudes have been unwrapped.
pub(super) struct UnwrappedRing {
    /// Ends where it starts or, if the ring goes round the world, 360° from there.
    pub path: Vec<Degrees>,
    /// For a ring round the world, the way from the end of `path` to the nearer pole, along the
    /// pole and back to the start.
    pub through_pole: Option<[Degrees; 4]>,
}

/// Closes a ring and unwraps its longitudes.
pub(super) fn unwrapped_ring(positions: &[LatLon]) -> UnwrappedRing {
    // Drop the last position if it repeats the first.
    let open = match positions {
        [first, .., last] if first == last => &positions[..positions.len() - 1],
        _ => positions,
    };
    let starting_at = |start: usize| {
        let mut path = Vec::with_capacity(open.len() + 1);
        path.extend(unwrapped(open[start..].iter().chain(open.iter().take(start + 1))));
        path
    };
    let path = starting_at(0);
    let circles_world = match path[..] {
        [[first_lon, _], .., [last_lon, _]] => (last_lon - first_lon).abs() > 180.0,
        _ => false,
    };
    if !circles_world {
        return UnwrappedRing { path, through_pole: None };
    }
    // Start at the vertex nearest to the pole, so that the way to the pole does not cross the ring.
    let pole_lat = 90.0_f64.copysign(path.iter().map(|[_, lat]| lat).sum());
    let poleward = |index: usize| open[index].lat() * pole_lat;
    let nearest = (0..open.len()).max_by(|&a, &b| poleward(a).total_cmp(&poleward(b)));
    let path = starting_at(nearest.unwrap_or(0));
    let first @ [first_lon, _] = path[0];
    let last @ [last_lon, _] = path[path.len() - 1];
    let through_pole = Some([last, [last_lon, pole_lat], [first_lon, pole_lat], first]);
    UnwrappedRing { path, through_pole }
}

/// Projects a line and splits it into pieces that share their ends. The index can then skip most of
/// a long line.
pub(super) fn line_pieces(line: &[LatLon]) -> Vec<Outline> {
    let points = projected(unwrapped(line).collect());
    let piece = |points: &[MercatorPoint]| {
        // Shift the piece by whole worlds, so that it starts with x in 0..=1.
        let turn = (points[0].x.ceil() - 1.0).max(points[0].x.floor().min(0.0));
        let piece = points.iter().map(|point| MercatorPoint::new(point.x - turn, point.y));
        Outline::new(piece.collect(), points.len())
    };
    sections(&points).map(piece).collect()
}

/// Projects the rings of an area. Each hole is put in the same copy of the world as the outer ring.
pub(super) fn area_rings<'a>(rings: impl Iterator<Item = &'a [LatLon]>) -> Vec<Outline> {
    let mut outlines = Vec::with_capacity(1);
    let mut outer_middle = None;
    for positions in rings.filter(|positions| !positions.is_empty()) {
        let ring = unwrapped_ring(positions);
        let middle = middle_lon(&ring.path);
        // The outer ring comes first, so its own shift is zero.
        let outer_middle = *outer_middle.get_or_insert(middle);
        let turns = ((outer_middle - middle) / 360.0).round();
        outlines.push(projected_ring(ring, turns));
    }
    outlines
}

/// About how many points a path has once it is projected and its long edges are subdivided.
pub(super) fn estimated_point_count(path: &[LatLon]) -> usize {
    let degrees =
        |[from, to]: &[LatLon; 2]| (to.lon() - from.lon()).abs().max((to.lat() - from.lat()).abs());
    let long_edges = path.array_windows().map(degrees).filter(|&length| length > MAX_EDGE_DEGREES);
    path.len() + (long_edges.sum::<f64>() / MAX_EDGE_DEGREES).min(MAX_ADDED_POINTS) as usize
}

pub(super) fn extent_of(outlines: &[Outline]) -> MercatorBox {
    MercatorBox::from_points(outlines.iter().flat_map(|outline| &outline.points))
}

/// A point on a shape, suitable for a label. For a line it is the middle vertex. For an area it is
/// the middle of the widest span along a horizontal line at half its height.
pub(super) fn middle(outlines: &[Outline], is_area: bool) -> Option<MercatorPoint> {
    if !is_area {
        let points = &outlines.first()?.points;
        return points.get(points.len() / 2).copied();
    }
    let y = extent_of(outlines).center().y;
    let mut crossings = Vec::new();
    for points in outlines.iter().map(|outline| &outline.points) {
        let edges = points.iter().zip(points.iter().cycle().skip(1));
        for (from, to) in edges.filter(|(from, to)| (from.y < y) != (to.y < y)) {
            let fraction = (y - from.y) / (to.y - from.y);
            crossings.push(from.lerp(*to, fraction).x);
        }
    }
    crossings.sort_by(f64::total_cmp);
    // Each pair of crossings enters the area and leaves it again.
    let spans = crossings.as_chunks().0.iter();
    let [west, east] = spans.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
    Some(MercatorPoint::new(west.midpoint(*east), y))
}

/// The longitude halfway between the westernmost and the easternmost point of a path.
fn middle_lon(path: &[Degrees]) -> f64 {
    let lons = || path.iter().map(|&[lon, _]| lon);
    (lons().fold(f64::MAX, f64::min) + lons().fold(f64::MIN, f64::max)) / 2.0
}

/// Projects a ring, and shifts it east by `turns` widths of the world.
fn projected_ring(ring: UnwrappedRing, turns: f64) -> Outline {
    let mut points = projected(ring.path);
    let own_count = points.len();
    if let Some(way_back) = ring.through_pole {
        // The way back starts with the point that the path ends with.
        points.extend(projected(way_back.into()).into_iter().skip(1));
    }
    for point in &mut points {
        point.x += turns;
    }
    Outline::new(points, own_count)
}

/// Projects a path, and subdivides its long edges.
fn projected(path: Vec<Degrees>) -> Vec<MercatorPoint> {
    let project = |[lon, lat]: Degrees| {
        MercatorPoint::new(lon / 360.0 + 0.5, LatLon::wrapping(lat, 0.0).to_mercator().y)
    };
    let length = |&[from, to]: &[Degrees; 2]| (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
    let step =
        MAX_EDGE_DEGREES.max(path.array_windows().map(length).sum::<f64>() / MAX_ADDED_POINTS);
    if path.array_windows().all(|edge| length(edge) <= step) {
        return path.into_iter().map(project).collect();
    }
    let mut points = Vec::with_capacity(path.len());
    for edge @ &[from, to] in path.array_windows() {
        let count = (length(edge) / step).ceil().max(1.0);
        points.extend((0..count as usize).map(|index| {
            project([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * index as f64 / count))
        }));
    }
    points.extend(path.last().copied().map(project));
    points
}
