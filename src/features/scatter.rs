//! `Scatter`: many positions, indexed to find those that an area contains.
//!
//! The positions are indexed rather than the areas, so that areas can pass by in batches of any
//! number. Edges are straight in longitude and latitude, as the features' own are.

use rayon::prelude::*;

use super::geometry::Geometry;
use super::outline::unwrapped_ring;
use crate::coords::LatLon;

/// A ring may run past the date line, so the positions are also tried in the neighbouring worlds.
const WORLD_SHIFTS: [f64; 3] = [-360.0, 0.0, 360.0];

#[derive(Clone, Copy)]
struct Point {
    lon: f64,
    lat: f64,
    /// Its index among the positions that were given.
    index: usize,
}

/// The positions between two latitudes, sorted by their longitudes.
struct Strip {
    south: f64,
    north: f64,
    points: Vec<Point>,
}

pub(crate) struct Scatter {
    /// From south to north.
    strips: Vec<Strip>,
}

impl Scatter {
    pub fn new(positions: impl Iterator<Item = LatLon>) -> Self {
        // No edge lies north of the pole, so the pole counts as the latitude next to it.
        let point = |(index, position): (usize, LatLon)| Point {
            lon: position.lon(),
            lat: position.lat().min(90.0_f64.next_down()),
            index,
        };
        let mut points: Vec<_> = positions.enumerate().map(point).collect();
        points.par_sort_unstable_by(|a, b| a.lat.total_cmp(&b.lat));
        let strip = |points: &[Point]| {
            let south = points[0].lat;
            let north = points[points.len() - 1].lat;
            let mut points = points.to_vec();
            points.sort_unstable_by(|a, b| a.lon.total_cmp(&b.lon));
            Strip { south, north, points }
        };
        Self { strips: points.par_chunks(points.len().isqrt().max(1)).map(strip).collect() }
    }

    /// The indices of the positions that lie in any area among `parts`. A position on the border of
    /// two areas lies in just one: the one to its east, or else the one to its north.
    pub fn inside(&self, parts: &[Geometry]) -> Vec<usize> {
        let mut inside = Vec::new();
        for part in parts {
            let Geometry::Area(rings) = part else { continue };
            let mut enclosed = Vec::new();
            for ring in rings {
                self.add_enclosed(ring, &mut enclosed);
            }
            // By the even-odd rule, a position that a hole encloses too is outside.
            enclosed.sort_unstable();
            let runs = enclosed.chunk_by(|a, b| a == b);
            inside.extend(runs.filter(|run| run.len() % 2 == 1).map(|run| run[0]));
        }
        inside.sort_unstable();
        inside.dedup();
        inside
    }

    fn add_enclosed(&self, ring: &[LatLon], enclosed: &mut Vec<usize>) {
        let ring = unwrapped_ring(ring);
        let mut path = ring.path;
        path.extend(ring.through_pole.into_iter().flatten());
        let mut points = self.in_box_around(&path);
        if points.is_empty() {
            return;
        }
        points.sort_unstable_by(|a, b| a.lat.total_cmp(&b.lat));
        // Each edge crosses the eastward rays of those points that lie between its latitudes.
        let mut is_enclosed = vec![false; points.len()];
        for &[from, to] in path.array_windows() {
            // Two areas that share an edge must round it alike, so it always runs northward.
            let [[low_lon, low_lat], [high_lon, high_lat]] =
                if from[1] < to[1] { [from, to] } else { [to, from] };
            let first = points.partition_point(|point| point.lat < low_lat);
            let slope = (high_lon - low_lon) / (high_lat - low_lat);
            let beside = points[first..].iter().take_while(|point| point.lat < high_lat);
            for (point, is_enclosed) in beside.zip(&mut is_enclosed[first..]) {
                *is_enclosed ^= point.lon < low_lon + (point.lat - low_lat) * slope;
            }
        }
        let inner = points.iter().zip(is_enclosed).filter(|(_, is_enclosed)| *is_enclosed);
        enclosed.extend(inner.map(|(point, _)| point.index));
    }

    /// The points in the box around a path of longitudes and latitudes, moved to its world.
    fn in_box_around(&self, path: &[[f64; 2]]) -> Vec<Point> {
        let range_of = |axis: usize| {
            let values = || path.iter().map(|vertex| vertex[axis]);
            [values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max)]
        };
        let [west, east] = range_of(0);
        let [south, north] = range_of(1);
        let first_strip = self.strips.partition_point(|strip| strip.north < south);
        let mut found = Vec::new();
        for strip in self.strips[first_strip..].iter().take_while(|strip| strip.south <= north) {
            for shift in WORLD_SHIFTS {
                if west > 180.0 + shift || east < -180.0 + shift {
                    continue;
                }
                let first = strip.points.partition_point(|point| point.lon + shift < west);
                let moved = strip.points[first..]
                    .iter()
                    .map(|&point| Point { lon: point.lon + shift, ..point });
                found.extend(moved.take_while(|point| point.lon <= east));
            }
        }
        found
    }
}
