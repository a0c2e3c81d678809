//! Joins the pieces of an area along the edges of their tiles, and turns paths into a `Geometry`.
//!
//! Coordinates are in tile widths, so the edges of tiles are the lines at whole numbers. An outer
//! ring runs clockwise, and a hole the other way. Where two pieces meet, their rings therefore run
//! along the same edge in opposite directions, and cancel out.

use std::collections::{BTreeMap, HashMap};

use euclid::default::Box2D;

use super::clipping::{Path, Point};
use crate::coords::LatLon;
use crate::coords::outline::encloses;
use crate::features::Geometry;
use crate::tiles::GeometryType;

/// An edge is straight on the tile, but would be drawn straight in degrees. So a longer edge than
/// this share of the world's width gets further vertices.
const MAX_EDGE: f64 = 1.0 / 360.0;

/// Once a tile has got this many vertices, only those edges get more that could otherwise be taken
/// to run the other way round the world.
const MAX_ADDED_VERTICES: usize = 200_000;
const MAX_EDGE_IN_FULL_TILE: f64 = 0.25;

/// A point on the edge of a tile, as the bits of its coordinates.
type Node = [u64; 2];

fn node_at(point: Point) -> Node {
    // Adding zero turns -0 into 0.
    point.to_array().map(|coordinate| (coordinate + 0.0).to_bits())
}

fn is_on_edge(point: Point) -> bool {
    point.x.fract() == 0.0 || point.y.fract() == 0.0
}

/// Twice the area of a ring, which is negative for a hole.
pub(super) fn signed_area(ring: &[Point]) -> f64 {
    ring.array_windows().map(|&[from, to]| (from - ring[0]).cross(to - ring[0])).sum()
}

/// Removes the stretches of tile edges that the rings run along in both directions, and links what
/// is left into new rings.
pub(super) fn dissolve(rings: Vec<Path>) -> Vec<Path> {
    let mut closed = Vec::new();
    let mut links = Links::default();
    // For each axis and edge, the places where a ring starts (+1) or stops (-1) running along it.
    let mut runs = BTreeMap::<(usize, i64), Vec<(f64, i32)>>::new();
    for mut ring in rings {
        let Some(first) = ring.iter().position(|&point| is_on_edge(point)) else {
            closed.push(ring);
            continue;
        };
        ring.rotate_left(first);
        ring.push(ring[0]);
        let nodes: Vec<_> = (0..ring.len()).filter(|&index| is_on_edge(ring[index])).collect();
        for &[start, end] in nodes.array_windows() {
            let [from, to] = [start, end].map(|index| ring[index].to_array());
            let is_along = |&axis: &usize| from[axis] == to[axis] && from[axis].fract() == 0.0;
            match (0..2).find(is_along) {
                Some(axis) if end == start + 1 => {
                    let run = [(from[1 - axis], 1), (to[1 - axis], -1)];
                    runs.entry((axis, from[axis] as i64)).or_default().extend(run);
                }
                _ => links.add(ring[start..=end].into()),
            }
        }
    }
    for ((axis, edge), changes) in runs {
        links.add_along(axis, edge as f64, changes);
    }
    closed.extend(links.into_rings());
    closed.retain(|ring| signed_area(ring) != 0.0);
    closed
}

/// Paths from one node to another, by their first node. As many end at a node as start there.
#[derive(Default)]
struct Links(BTreeMap<Node, Vec<Path>>);

impl Links {
    fn add(&mut self, path: Path) {
        self.0.entry(node_at(path[0])).or_default().push(path);
    }

    /// Adds the stretches of one tile edge that do not cancel out.
    fn add_along(&mut self, axis: usize, edge: f64, mut changes: Vec<(f64, i32)>) {
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let point =
            |along| if axis == 0 { Point::new(edge, along) } else { Point::new(along, edge) };
        let mut forwards = 0;
        for &[(low, change), (high, _)] in changes.array_windows() {
            forwards += change;
            let ends = if forwards > 0 { [low, high] } else { [high, low] };
            if low < high {
                for _ in 0..forwards.abs() {
                    self.add(ends.map(point).into());
                }
            }
        }
    }

    fn take_from(&mut self, node: Node) -> Option<Path> {
        let paths = self.0.get_mut(&node)?;
        let path = paths.pop();
        if paths.is_empty() {
            self.0.remove(&node);
        }
        path
    }

    /// Follows the paths, and splits off a ring whenever a node is reached a second time.
    fn into_rings(mut self) -> Vec<Path> {
        let mut rings = Vec::new();
        while let Some(mut node) = self.0.keys().next().copied() {
            let mut trail = Vec::new();
            let mut passed_at = HashMap::new();
            while let Some(mut path) = self.take_from(node) {
                passed_at.insert(node, trail.len());
                node = path.pop().map_or(node, node_at);
                trail.append(&mut path);
                if let Some(&start) = passed_at.get(&node) {
                    let ring = trail.split_off(start);
                    for &point in ring.iter().filter(|&&point| is_on_edge(point)) {
                        passed_at.remove(&node_at(point));
                    }
                    rings.push(ring);
                }
            }
        }
        rings
    }
}

/// Groups rings into areas. Each hole goes to the smallest outer ring around it.
fn nested(rings: Vec<Path>) -> Vec<Vec<Path>> {
    let (outer_rings, holes): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|ring| signed_area(ring) > 0.0);
    let measures: Vec<_> =
        outer_rings.iter().map(|ring| (Box2D::from_points(ring), signed_area(ring))).collect();
    let mut areas: Vec<_> = outer_rings.into_iter().map(|ring| vec![ring]).collect();
    for hole in holes {
        let extent = Box2D::from_points(&hole);
        let mut around: Vec<_> =
            (0..areas.len()).filter(|&index| measures[index].0.contains_box(&extent)).collect();
        around.sort_by(|&a, &b| measures[a].1.total_cmp(&measures[b].1));
        let holds = |&&index: &&usize| {
            around.len() == 1
                || encloses(areas[index][0].iter().copied(), hole[0].lerp(hole[1], 0.5))
        };
        match around.iter().find(holds).or(around.last()) {
            Some(&index) => areas[index].push(hole),
            // Version 1 of the format did not prescribe the direction of rings.
            None => areas.push(vec![hole]),
        }
    }
    areas
}

/// The parts of a feature in degrees, and how many vertices were added to long edges.
/// `added_before` is that number for the tile's earlier features.
pub(super) fn to_parts(
    form: GeometryType,
    paths: Vec<Path>,
    z: u8,
    added_before: usize,
) -> (Vec<Geometry>, usize) {
    let side = f64::from(z).exp2();
    let position = |point: Point| LatLon::from_mercator((point / side).cast_unit());
    let mut added = 0;
    let mut positions = |path: Path| {
        let mut all = vec![position(path[0])];
        for &[from, to] in path.array_windows() {
            let is_full = added_before + added > MAX_ADDED_VERTICES;
            let max_edge = if is_full { MAX_EDGE_IN_FULL_TILE } else { MAX_EDGE };
            let steps = (from.distance_to(to) / side / max_edge).ceil();
            let between = (1..steps as usize).map(|step| from.lerp(to, step as f64 / steps));
            added += between.len();
            all.extend(between.chain([to]).map(position));
        }
        all
    };
    let closed = |mut ring: Path| {
        ring.push(ring[0]);
        ring
    };
    let parts = match form {
        GeometryType::Point => {
            paths.concat().into_iter().map(|point| position(point).into()).collect()
        }
        GeometryType::Line => {
            paths.into_iter().map(|path| Geometry::Line(positions(path))).collect()
        }
        GeometryType::Area => {
            let area = |rings: Vec<Path>| {
                Geometry::Area(rings.into_iter().map(closed).map(&mut positions).collect())
            };
            nested(paths).into_iter().map(area).collect()
        }
    };
    (parts, added)
}
