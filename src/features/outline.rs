//! Lines and rings as they are painted: unbroken at the date line, and on the Mercator plane.

use crate::coords::{LatLon, MercatorPoint};

/// Longitude and latitude. The longitude may run past ±180.
type Degrees = [f64; 2];

/// Edges are cut to this length, so that they bend with the projection.
const STEP_DEGREES: f64 = 1.0;
/// Cutting adds about this many points to an outline at most, however long its edges are.
const MAX_ADDED: f64 = 4000.0;
const PIECE_POINTS: usize = 256;

/// Takes each step the short way round, but for one from edge to edge of the world.
pub(super) fn unwrapped(line: &[LatLon]) -> Vec<Degrees> {
    let mut shift = 0.0;
    let mut before = line.first().map_or(0.0, |first| first.lon());
    let shifted = line.iter().map(|position| {
        let step = position.lon() - before;
        if step.abs() > 180.0 && step.abs() < 360.0 - 1e-9 {
            shift -= 360.0_f64.copysign(step);
        }
        before = position.lon();
        [position.lon() + shift, position.lat()]
    });
    shifted.collect()
}

/// Closed: through the nearer pole if it goes round the world.
pub(super) fn ring(positions: &[LatLon]) -> Vec<Degrees> {
    let mut closed = positions.to_vec();
    if positions.first() != positions.last() {
        closed.extend(positions.first());
    }
    let mut path = unwrapped(&closed);
    if let [first, .., last] = path[..]
        && (last[0] - first[0]).abs() > 180.0
    {
        let pole = 90.0_f64.copysign(path.iter().map(|point| point[1]).sum());
        path.extend([[last[0], pole], [first[0], pole], first]);
    }
    path
}

/// In pieces that share their ends, so that the index can leave most of a long line out.
pub(super) fn line_pieces(line: &[LatLon]) -> Vec<Vec<MercatorPoint>> {
    let points = projected(&unwrapped(line));
    let starts = (0..points.len().saturating_sub(1)).step_by(PIECE_POINTS);
    let piece = |start: usize| {
        let turn = (points[start].x.ceil() - 1.0).max(points[start].x.floor().min(0.0));
        let piece = points[start..].iter().take(PIECE_POINTS + 1);
        piece.map(|point| MercatorPoint::new(point.x - turn, point.y)).collect()
    };
    starts.map(piece).collect()
}

/// With each hole in the same turn of the world as the outer ring.
pub(super) fn area_rings(rings: &[Vec<LatLon>]) -> Vec<Vec<MercatorPoint>> {
    let mut outer_middle = None;
    let outline = |positions: &Vec<LatLon>| {
        let mut path = ring(positions);
        let lons = || path.iter().map(|point| point[0]);
        let middle = (lons().fold(f64::MAX, f64::min) + lons().fold(f64::MIN, f64::max)) / 2.0;
        let turns = ((*outer_middle.get_or_insert(middle) - middle) / 360.0).round();
        path.iter_mut().for_each(|point| point[0] += turns * 360.0);
        projected(&path)
    };
    rings.iter().filter(|positions| !positions.is_empty()).map(outline).collect()
}

fn projected(path: &[Degrees]) -> Vec<MercatorPoint> {
    let project = |[lon, lat]: Degrees| {
        MercatorPoint::new(lon / 360.0 + 0.5, LatLon::wrapping(lat, 0.0).to_mercator().y)
    };
    let length = |a: Degrees, b: Degrees| (b[0] - a[0]).abs().max((b[1] - a[1]).abs());
    let total: f64 = path.array_windows().map(|&[a, b]| length(a, b)).sum();
    let step = STEP_DEGREES.max(total / MAX_ADDED);
    let mut points = Vec::with_capacity(path.len());
    for &[a, b] in path.array_windows() {
        let count = (length(a, b) / step).ceil().max(1.0);
        points.extend((0..count as usize).map(|done| {
            project([0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * done as f64 / count))
        }));
    }
    points.extend(path.last().copied().map(project));
    points
}
