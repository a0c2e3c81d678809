//! The geometry of many features, packed into a few flat arrays.

use std::ops::Range;

use crate::coords::{Bounds, LatLon};
use crate::features::counts::Counts;
use crate::features::extent::Extent;
use crate::features::geometry::Geometry;
use crate::features::heights::VertexHeights;
use crate::features::wire::{wire_enum, wire_struct};

/// What a run of positions is. An outer ring and the holes that follow it are one area.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PathKind {
    Point,
    Line,
    OuterRing,
    Hole,
}

wire_enum!(PathKind, [PathKind::Point, PathKind::Line, PathKind::OuterRing, PathKind::Hole]);

/// While every feature is a single point, only `positions` is in use. The point of a feature is then
/// the path, and the position, with the feature's own index.
#[derive(Default)]
pub(super) struct Geometries {
    positions: Vec<LatLon>,
    /// The heights of the positions, with NaN for none. The list ends after the last known one.
    heights: Vec<f64>,
    /// The index of each path's first position.
    path_starts: Vec<u32>,
    path_kinds: Vec<PathKind>,
    /// The index of each feature's first path.
    first_paths: Vec<u32>,
}

wire_struct!(Geometries { positions, heights, path_starts, path_kinds, first_paths });

/// The range of the item with this index, given where each item starts and where the last ends.
pub(super) fn range_at(starts: &[u32], index: usize, end: usize) -> Range<usize> {
    let start_of = |index: usize| starts.get(index).map_or(end, |&start| start as usize);
    start_of(index)..start_of(index + 1)
}

/// Whether `range_at` gives only ranges that lie within `0..end`.
pub(super) fn are_starts_valid(starts: &[u32], end: usize) -> bool {
    starts.is_sorted() && starts.last().is_none_or(|&last| last as usize <= end)
}

impl Geometries {
    fn are_single_points(&self) -> bool {
        self.first_paths.is_empty()
    }

    pub fn len(&self) -> usize {
        if self.are_single_points() { self.positions.len() } else { self.first_paths.len() }
    }

    pub fn position_count(&self) -> usize {
        self.positions.len()
    }

    /// Adds a feature, without those of its parts that are empty. Heights that do not match the
    /// positions in number are ignored.
    pub fn push(&mut self, parts: &[Geometry], heights: &[f64]) {
        let start = self.positions.len();
        match only_point(parts) {
            Some(position) if self.are_single_points() => self.positions.push(position),
            _ => {
                self.start_feature();
                self.push_parts(parts);
            }
        }
        if heights.len() == self.positions.len() - start {
            self.set_heights(start, heights);
        }
    }

    /// Adds a copy of a feature of `other`.
    pub fn push_from(&mut self, other: &Self, feature: usize) {
        let start = self.positions.len();
        if self.are_single_points() && other.are_single_points() {
            self.positions.push(other.positions[feature]);
        } else {
            self.start_feature();
            for path in other.paths_of(feature) {
                self.push_path(other.kind_of(path), other.positions_of(path..path + 1));
            }
        }
        self.set_heights(start, other.known_heights(feature));
    }

    fn set_heights(&mut self, start: usize, heights: &[f64]) {
        if !heights.is_empty() {
            self.heights.resize(start, f64::NAN);
            self.heights.extend_from_slice(heights);
        }
    }

    fn start_feature(&mut self) {
        if self.are_single_points() {
            self.path_starts = (0..self.positions.len() as u32).collect();
            self.path_kinds = vec![PathKind::Point; self.positions.len()];
            self.first_paths = self.path_starts.clone();
        }
        self.first_paths.push(self.path_starts.len() as u32);
    }

    fn push_parts(&mut self, parts: &[Geometry]) {
        for part in parts.iter().filter(|part| part.first_position().is_some()) {
            match part {
                Geometry::Point(position) => self.push_path(PathKind::Point, &[*position]),
                // A line with one position would be invisible.
                Geometry::Line(line) if line.len() == 1 => self.push_path(PathKind::Point, line),
                Geometry::Line(line) => self.push_path(PathKind::Line, line),
                Geometry::Area(rings) => {
                    self.push_path(PathKind::OuterRing, &rings[0]);
                    for hole in &rings[1..] {
                        self.push_path(PathKind::Hole, hole);
                    }
                }
                Geometry::Collection(members) => self.push_parts(members),
            }
        }
    }

    fn push_path(&mut self, kind: PathKind, positions: &[LatLon]) {
        self.path_starts.push(self.positions.len() as u32);
        self.path_kinds.push(kind);
        self.positions.extend_from_slice(positions);
    }

    fn paths_of(&self, feature: usize) -> Range<usize> {
        if self.are_single_points() {
            return feature..feature + 1;
        }
        range_at(&self.first_paths, feature, self.path_starts.len())
    }

    fn kind_of(&self, path: usize) -> PathKind {
        self.path_kinds.get(path).copied().unwrap_or(PathKind::Point)
    }

    fn position_range(&self, paths: Range<usize>) -> Range<usize> {
        if self.are_single_points() {
            return paths;
        }
        let start_of = |path| range_at(&self.path_starts, path, self.positions.len()).start;
        start_of(paths.start)..start_of(paths.end)
    }

    fn positions_of(&self, paths: Range<usize>) -> &[LatLon] {
        &self.positions[self.position_range(paths)]
    }

    pub fn parts_of(&self, feature: usize) -> impl Iterator<Item = Part<'_>> {
        let firsts = self.paths_of(feature).filter(|&path| self.kind_of(path) != PathKind::Hole);
        firsts.map(|path| self.part_at(path))
    }

    /// The part that starts with this path.
    pub fn part_at(&self, path: usize) -> Part<'_> {
        let holes = (path + 1..).take_while(|&next| self.kind_of(next) == PathKind::Hole).count();
        Part { geometries: self, first_path: path, path_count: 1 + holes }
    }

    fn known_heights(&self, feature: usize) -> &[f64] {
        self.heights.get(self.position_range(self.paths_of(feature))).unwrap_or_default()
    }

    pub fn heights_of(&self, feature: usize) -> VertexHeights {
        self.known_heights(feature).to_vec().into()
    }

    pub fn counts(&self) -> Counts {
        let count = |wanted| self.path_kinds.iter().filter(|&&kind| kind == wanted).count();
        Counts {
            points: if self.are_single_points() { self.len() } else { count(PathKind::Point) },
            lines: count(PathKind::Line),
            areas: count(PathKind::OuterRing),
            vertices: self.positions.len(),
        }
    }

    pub fn shrink_to_fit(&mut self) {
        self.positions.shrink_to_fit();
        self.heights.shrink_to_fit();
        self.path_starts.shrink_to_fit();
        self.path_kinds.shrink_to_fit();
        self.first_paths.shrink_to_fit();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.positions[..])
            + size_of_val(&self.heights[..])
            + size_of_val(&self.path_starts[..])
            + size_of_val(&self.path_kinds[..])
            + size_of_val(&self.first_paths[..])
    }

    /// Whether arrays that have been decoded fit together.
    pub fn is_valid(&self) -> bool {
        let paths = self.path_starts.len();
        let has_positions = |path| !self.positions_of(path..path + 1).is_empty();
        self.path_kinds.len() == paths
            && (paths == 0 || !self.are_single_points())
            && are_starts_valid(&self.first_paths, paths)
            && are_starts_valid(&self.path_starts, self.positions.len())
            && (0..paths).all(|path| self.kind_of(path) == PathKind::Hole || has_positions(path))
    }
}

fn only_point(parts: &[Geometry]) -> Option<LatLon> {
    match parts {
        [Geometry::Point(position)] => Some(*position),
        [Geometry::Collection(members)] => only_point(members),
        _ => None,
    }
}

/// A point, a line or an area.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    geometries: &'a Geometries,
    pub first_path: usize,
    path_count: usize,
}

impl<'a> Part<'a> {
    pub fn kind(self) -> PathKind {
        self.geometries.kind_of(self.first_path)
    }

    /// The point, the line or the outer ring, which is never empty.
    pub fn main_path(self) -> &'a [LatLon] {
        self.geometries.positions_of(self.first_path..self.first_path + 1)
    }

    /// The main path, followed by any holes.
    pub fn paths(self) -> impl Iterator<Item = &'a [LatLon]> {
        let paths = self.first_path..self.first_path + self.path_count;
        paths.map(|path| self.geometries.positions_of(path..path + 1))
    }

    /// The positions of all the paths.
    pub fn positions(self) -> &'a [LatLon] {
        self.geometries.positions_of(self.first_path..self.first_path + self.path_count)
    }

    pub fn to_geometry(self) -> Geometry {
        match self.kind() {
            PathKind::Point => Geometry::Point(self.main_path()[0]),
            PathKind::Line => Geometry::Line(self.main_path().to_vec()),
            _ => Geometry::Area(self.paths().map(<[_]>::to_vec).collect()),
        }
    }

    /// The part's bounds, unless it is so wide that it may cross the date line.
    pub fn narrow_bounds(self) -> Option<Bounds> {
        Some(plain_bounds(self.main_path())).filter(|bounds| bounds.east - bounds.west <= 180.0)
    }

    pub fn add_to(self, extent: &mut Extent) {
        match self.narrow_bounds() {
            Some(bounds) => extent.add(bounds),
            None => extent.add_geometry(&self.to_geometry()),
        }
    }
}

/// The lowest and highest latitudes and longitudes among the positions.
pub(super) fn plain_bounds(positions: &[LatLon]) -> Bounds {
    // No coordinate is NaN, and these are faster than `min` and `max`, which allow for that.
    let lower = |a: f64, b: f64| if a < b { a } else { b };
    let higher = |a: f64, b: f64| if a > b { a } else { b };
    let empty = Bounds { west: 180.0, south: 90.0, east: -180.0, north: -90.0 };
    positions.iter().fold(empty, |bounds, position| Bounds {
        west: lower(bounds.west, position.lon()),
        south: lower(bounds.south, position.lat()),
        east: higher(bounds.east, position.lon()),
        north: higher(bounds.north, position.lat()),
    })
}
