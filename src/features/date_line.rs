//! Cuts lines and rings at 180°, as GeoJSON requires (RFC 7946, section 3.1.9).
//!
//! In the input, x is a longitude that continues past ±180. A ring that goes round a pole therefore
//! ends 360° from where it starts. In the output, every longitude is within ±180.

use super::planar::{self, Point};

type Segment = [Point; 2];

/// Some programs take the short way between two vertices, so every edge is narrower than this.
const MAX_EDGE_DEGREES: f64 = 180.0;

/// The corners of the world map, anticlockwise.
const WORLD_CORNERS: [Point; 4] = [
    Point::new(180.0, -90.0),
    Point::new(180.0, 90.0),
    Point::new(-180.0, 90.0),
    Point::new(-180.0, -90.0),
];
/// The length of the world map's border.
const BORDER_DEGREES: f64 = 2.0 * (360.0 + 180.0);

pub(crate) fn cut_line(line: &[Point]) -> Vec<Vec<Point>> {
    let pieces = joined(&segments_on_map(line), jumps);
    pieces.iter().map(|piece| with_short_edges(piece)).collect()
}

/// Cuts a closed ring into closed, anticlockwise rings. If it goes round a pole, `holds_north_pole`
/// says which of its two sides is the inside.
pub(crate) fn cut_ring(ring: Vec<Point>, holds_north_pole: bool) -> Vec<Vec<Point>> {
    cut_area(vec![ring], holds_north_pole).concat()
}

/// Like `cut_ring`, for an outer ring that is followed by holes. So is each of the resulting areas,
/// and its holes run clockwise.
pub(crate) fn cut_area(rings: Vec<Vec<Point>>, holds_north_pole: bool) -> Vec<Vec<Vec<Point>>> {
    let mut open_pieces = Vec::new();
    let mut outer_rings = Vec::new();
    let mut holes = Vec::new();
    for (index, mut ring) in rings.into_iter().enumerate() {
        let is_outer = index == 0;
        if is_anticlockwise(&ring, holds_north_pole) != is_outer {
            ring.reverse();
        }
        match pieces_of(&ring) {
            Pieces::Open(pieces) => open_pieces.extend(pieces),
            Pieces::Whole(rings) if is_outer => outer_rings = rings,
            Pieces::Whole(rings) => holes.extend(rings),
        }
    }
    outer_rings.extend(closed_along_border(open_pieces));
    let mut areas: Vec<_> = outer_rings.iter().map(|ring| vec![with_short_edges(ring)]).collect();
    for hole in holes {
        let on_hole = hole[0].lerp(hole[1], 0.5);
        let holder = outer_rings.iter().position(|ring| planar::encloses(ring, on_hole));
        if let Some(area) = areas.get_mut(holder.unwrap_or(0)) {
            area.push(with_short_edges(&hole));
        }
    }
    areas
}

fn is_anticlockwise(ring: &[Point], holds_north_pole: bool) -> bool {
    let eastward = winding_degrees(ring);
    if eastward == 0.0 {
        planar::signed_area(ring) > 0.0
    } else {
        (eastward > 0.0) == holds_north_pole
    }
}

/// What becomes of a ring on the world map.
enum Pieces {
    /// The ring is still closed. The list is empty if the ring has no edges.
    Whole(Vec<Vec<Point>>),
    /// Each piece starts and ends on the map's border.
    Open(Vec<Vec<Point>>),
}

fn pieces_of(ring: &[Point]) -> Pieces {
    let mut segments = segments_on_map(ring);
    // A notch that reaches 180° exactly divides the part on its side in two.
    let is_cut = |before: Segment, after: Segment| {
        let is_notch = planar::turn(before[0], before[1], after[1]) < 0.0;
        jumps(before, after) || (before[1].x.abs() == 180.0 && is_notch)
    };
    let count = segments.len();
    let first_cut = (0..count).find(|&at| is_cut(segments[(at + count - 1) % count], segments[at]));
    segments.rotate_left(first_cut.unwrap_or(0));
    let pieces = joined(&segments, is_cut);
    if first_cut.is_some() { Pieces::Open(pieces) } else { Pieces::Whole(pieces) }
}

/// Whether a closed ring encloses something, and neither crosses nor touches itself.
pub(crate) fn is_simple(ring: &[Point]) -> bool {
    let segments: Vec<Segment> = ring.array_windows().copied().collect();
    let winding = winding_degrees(ring);
    if winding == 0.0 && planar::signed_area(ring) == 0.0 {
        return false;
    }
    let last = segments.len() - 1;
    for (index, &segment) in segments.iter().enumerate() {
        for (later_index, later) in segments.iter().enumerate().skip(index + 1) {
            for shift in [-360.0, 0.0, 360.0] {
                let is_next = later_index == index + 1 && shift == 0.0;
                let is_previous = index == 0 && later_index == last && shift == -winding;
                let shifted = later.map(|point| Point::new(point.x + shift, point.y));
                if !is_next && !is_previous && planar::segments_meet(segment, shifted) {
                    return false;
                }
            }
        }
    }
    true
}

/// How far east of its start a closed ring ends. This is 0 unless the ring goes round a pole.
fn winding_degrees(ring: &[Point]) -> f64 {
    let [first, .., last] = ring else { return 0.0 };
    ((last.x - first.x) / 360.0).round() * 360.0
}

/// Splits the edges of a path where they cross 180°, and moves each part onto the world map.
fn segments_on_map(path: &[Point]) -> Vec<Segment> {
    let mut segments = Vec::new();
    for &[mut from, to] in path.array_windows() {
        while let Some(crossing) = next_crossing(from, to) {
            segments.push(moved_onto_map([from, crossing]));
            from = crossing;
        }
        segments.push(moved_onto_map([from, to]));
    }
    segments
}

/// The first point strictly between the ends of an edge that is on the 180th meridian.
fn next_crossing(from: Point, to: Point) -> Option<Point> {
    let worlds = (from.x - 180.0) / 360.0;
    let next_world = if to.x > from.x { worlds.floor() + 1.0 } else { worlds.ceil() - 1.0 };
    let x = next_world * 360.0 + 180.0;
    let is_between = from.x.min(to.x) < x && x < from.x.max(to.x);
    is_between.then(|| Point::new(x, from.lerp(to, (x - from.x) / (to.x - from.x)).y))
}

fn moved_onto_map([from, to]: Segment) -> Segment {
    let worlds = (from.x.midpoint(to.x) + 180.0) / 360.0;
    // A segment that runs along 180° goes to the side that is on its left, which is the inside of
    // an anticlockwise ring.
    let world = if to.y > from.y { worlds.ceil() - 1.0 } else { worlds.floor() };
    [from, to].map(|point| Point::new(point.x - world * 360.0, point.y))
}

/// Whether the path leaves the map at one side and comes back at the other.
fn jumps(before: Segment, after: Segment) -> bool {
    (before[1].x - after[0].x).abs() > 180.0
}

/// Joins consecutive segments into paths, and starts a new path at each cut.
fn joined(segments: &[Segment], is_cut: impl Fn(Segment, Segment) -> bool) -> Vec<Vec<Point>> {
    let runs = segments.chunk_by(|&before, &after| !is_cut(before, after));
    runs.map(|run| [run[0][0]].into_iter().chain(run.iter().map(|&[_, to]| to)).collect()).collect()
}

/// Makes rings of pieces that start and end on the border of the world map. The inside is on the
/// left of each piece, so from its end the ring follows the border anticlockwise to the next start.
fn closed_along_border(mut pieces: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let mut rings = Vec::new();
    while let Some(mut ring) = pieces.pop() {
        loop {
            let end = ring[ring.len() - 1];
            let ahead = |point: Point| distance_along_border(end, point);
            let nearest = (0..pieces.len())
                .filter(|&index| ahead(pieces[index][0]) < ahead(ring[0]))
                .min_by(|&one, &other| ahead(pieces[one][0]).total_cmp(&ahead(pieces[other][0])));
            let next = nearest.map_or_else(|| vec![ring[0]], |index| pieces.swap_remove(index));
            let mut corners = WORLD_CORNERS.to_vec();
            corners.retain(|&corner| ahead(corner) < ahead(next[0]));
            corners.sort_by(|&one, &other| ahead(one).total_cmp(&ahead(other)));
            ring.extend(corners.into_iter().chain(next));
            if nearest.is_none() {
                break;
            }
        }
        rings.push(ring);
    }
    rings
}

/// The anticlockwise distance between two points on the map's east or west side. From a point to
/// itself, it is the whole way round.
fn distance_along_border(from: Point, to: Point) -> f64 {
    let from_south_east = |point: Point| {
        if point.x > 0.0 { 90.0 + point.y } else { BORDER_DEGREES / 2.0 + 90.0 - point.y }
    };
    let distance = (from_south_east(to) - from_south_east(from)).rem_euclid(BORDER_DEGREES);
    if distance == 0.0 { BORDER_DEGREES } else { distance }
}

fn with_short_edges(path: &[Point]) -> Vec<Point> {
    let mut points = path[..1].to_vec();
    for &[from, to] in path.array_windows() {
        let count = ((to.x - from.x).abs() / MAX_EDGE_DEGREES) as u32 + 1;
        points.extend((1..count).map(|step| from.lerp(to, f64::from(step) / f64::from(count))));
        points.push(to);
    }
    points
}
