//! Finds the few features that lie far from all the rest.
//!
//! The rest lie within some distance of the data's median position. Outliers are a handful of
//! features beyond a gap, at several times that distance. Distances are measured on the globe, so
//! the date line means nothing. Data in several large clusters, or all over the world, has no room
//! for such a gap.

use std::collections::HashMap;

use euclid::default::Vector3D;

use crate::coords::{LatLon, METRES_PER_DEGREE};
use crate::features::extent::bounds_of;
use crate::features::geometry::Geometry;
use crate::features::native::visit_positions;

/// An outlier is at least this many times as far from the middle as any of the rest.
const GAP_FACTOR: f64 = 5.0;
/// Few features say little about how far the data reaches, so they need a wider gap.
const FEW_FEATURES: u64 = 20;
const GAP_FACTOR_FOR_FEW: f64 = 50.0;
const MIN_DISTANCE_M: f64 = 10_000.0;
/// Features are counted in the cells of a grid, which gets coarser to stay within this many cells.
const MAX_CELLS: usize = 16_384;
const FINEST_CELL_DEGREES: f64 = 1e-4;

/// Where the features lie.
pub(super) struct Spread {
    cell_degrees: f64,
    cells: HashMap<[u32; 2], Cell>,
}

#[derive(Clone, Copy)]
struct Cell {
    /// One of the positions in the cell.
    position: LatLon,
    count: u64,
}

/// The circle beyond which a feature is an outlier.
pub(super) struct Fence {
    middle: Vector3D<f64>,
    radius_m: f64,
}

impl Default for Spread {
    fn default() -> Self {
        Self { cell_degrees: FINEST_CELL_DEGREES, cells: HashMap::new() }
    }
}

impl Spread {
    pub fn add(&mut self, position: LatLon) {
        self.count(Cell { position, count: 1 });
        while self.cells.len() > MAX_CELLS {
            self.cell_degrees *= 2.0;
            for cell in self.sorted_cells() {
                self.count(cell);
            }
        }
    }

    fn count(&mut self, Cell { position, count }: Cell) {
        let from_corner = [position.lat() + 90.0, position.lon() + 180.0];
        let key = from_corner.map(|degrees| (degrees / self.cell_degrees) as u32);
        self.cells.entry(key).or_insert(Cell { position, count: 0 }).count += count;
    }

    /// Takes the cells out in a fixed order, so that a file always gets the same answer.
    fn sorted_cells(&mut self) -> Vec<Cell> {
        let mut cells: Vec<_> = self.cells.drain().collect();
        cells.sort_unstable_by_key(|(key, _)| *key);
        cells.into_iter().map(|(_, cell)| cell).collect()
    }

    /// Returns `None` if there are no outliers.
    pub fn into_fence(mut self) -> Option<Fence> {
        let cells = self.sorted_cells();
        let total: u64 = cells.iter().map(|cell| cell.count).sum();
        let middle = median_of(&cells, total)?;
        let mut by_distance: Vec<_> =
            cells.iter().map(|cell| (distance_m(middle, cell.position), cell.count)).collect();
        by_distance.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        let cell_diagonal_m = self.cell_degrees * METRES_PER_DEGREE * std::f64::consts::SQRT_2;
        let mut inside = 0;
        by_distance.array_windows().find_map(|&[(reach_m, count), (next_m, _)]| {
            inside += count;
            let factor = if inside < FEW_FEATURES { GAP_FACTOR_FOR_FEW } else { GAP_FACTOR };
            let limit_m = ((reach_m + cell_diagonal_m) * factor).max(MIN_DISTANCE_M);
            let is_gap = next_m > limit_m && total - inside <= max_outliers(total);
            // Halfway across the gap, no feature is near enough for its cell's size to matter.
            is_gap.then(|| Fence { middle, radius_m: reach_m.midpoint(next_m) })
        })
    }
}

/// More features than this are a cluster of their own: 1 of 5, 5 of 100, or 500 of a million.
fn max_outliers(total: u64) -> u64 {
    (total.isqrt() / 2).max(3).min(total / 5)
}

/// The median along each axis of space, which no outlier can pull away.
fn median_of(cells: &[Cell], total: u64) -> Option<Vector3D<f64>> {
    let median_along = |axis: usize| {
        let coordinate = |cell: &Cell| (direction_of(cell.position).to_array()[axis], cell.count);
        let mut coordinates: Vec<_> = cells.iter().map(coordinate).collect();
        coordinates.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        let mut passed = 0;
        coordinates.into_iter().find_map(|(coordinate, count)| {
            passed += count;
            (passed * 2 >= total).then_some(coordinate)
        })
    };
    Vector3D::new(median_along(0)?, median_along(1)?, median_along(2)?).try_normalize()
}

impl Fence {
    /// How far a feature is from the middle, if it is an outlier. An area that surrounds the data is
    /// none, however far its edges are.
    pub fn distance_beyond(&self, parts: &[Geometry]) -> Option<f64> {
        if distance_m(self.middle, parts.first()?.first_position()?) <= self.radius_m {
            return None;
        }
        let mut nearest_m = f64::INFINITY;
        visit_positions(parts, &mut |position| {
            nearest_m = nearest_m.min(distance_m(self.middle, position));
        });
        let Vector3D { x, y, z, .. } = self.middle;
        let middle = LatLon::wrapping(z.atan2(x.hypot(y)).to_degrees(), y.atan2(x).to_degrees());
        (nearest_m > self.radius_m && !bounds_of(parts)?.contains(middle)).then_some(nearest_m)
    }
}

fn direction_of(position: LatLon) -> Vector3D<f64> {
    let (north, level) = position.lat().to_radians().sin_cos();
    let (east, ahead) = position.lon().to_radians().sin_cos();
    Vector3D::new(level * ahead, level * east, north)
}

fn distance_m(from: Vector3D<f64>, to: LatLon) -> f64 {
    let to = direction_of(to);
    from.cross(to).length().atan2(from.dot(to)).to_degrees() * METRES_PER_DEGREE
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `count` positions that are spread evenly within `degrees` of a centre.
    fn cluster(count: usize, [lat, lon]: [f64; 2], degrees: f64) -> Vec<LatLon> {
        let mut random = fastrand::Rng::with_seed(count as u64);
        let mut offset = move || (random.f64() * 2.0 - 1.0) * degrees;
        (0..count).map(|_| LatLon::wrapping(lat + offset() / 2.0, lon + offset())).collect()
    }

    fn fence_around(positions: &[LatLon]) -> Option<Fence> {
        let mut spread = Spread::default();
        for &position in positions {
            spread.add(position);
        }
        spread.into_fence()
    }

    fn outlier_count(clusters: &[Vec<LatLon>]) -> usize {
        let positions = clusters.concat();
        let Some(fence) = fence_around(&positions) else { return 0 };
        positions.into_iter().filter_map(|at| fence.distance_beyond(&[at.into()])).count()
    }

    const PARIS: [f64; 2] = [48.86, 2.35];
    const PARIS_SWAPPED: [f64; 2] = [2.35, 48.86];
    const TOKYO: [f64; 2] = [35.68, 139.69];
    const FIJI: [f64; 2] = [-17.0, 180.0];

    #[test]
    fn a_few_features_far_from_the_rest_are_outliers() {
        let strays = || [cluster(1, PARIS_SWAPPED, 0.1), cluster(2, [45.76, 4.84], 0.1)].concat();
        assert_eq!(outlier_count(&[strays(), cluster(40_000, PARIS, 0.2)]), 3);
        assert_eq!(outlier_count(&[cluster(30, PARIS, 0.2), strays()]), 3);
        assert_eq!(outlier_count(&[cluster(4, PARIS, 0.2), cluster(1, TOKYO, 0.0)]), 1);
        assert_eq!(outlier_count(&[cluster(300, FIJI, 2.0), cluster(1, TOKYO, 0.0)]), 1);
    }

    #[test]
    fn clusters_the_date_line_the_pole_and_the_whole_world_raise_no_alarm() {
        for clusters in [
            vec![cluster(5000, [0.0, 0.0], 180.0)],
            vec![cluster(10, [0.0, 0.0], 180.0)],
            vec![cluster(999, FIJI, 1.0)],
            vec![(0..360).map(|lon| LatLon::wrapping(89.0, lon.into())).collect()],
            vec![cluster(1000, PARIS, 0.2), cluster(30, TOKYO, 0.2)],
            vec![cluster(50, PARIS, 0.2), cluster(50, TOKYO, 0.2), cluster(50, FIJI, 0.2)],
            vec![cluster(100, PARIS, 0.0), cluster(1, PARIS, 0.05)],
            vec![cluster(2, PARIS, 0.01), cluster(1, TOKYO, 0.0)],
            vec![],
        ] {
            assert_eq!(outlier_count(&clusters), 0, "{:?}", clusters.last().map(Vec::len));
        }
    }

    #[test]
    fn a_country_around_the_data_is_no_outlier() {
        let corners = [[43.0, -4.0], [43.0, 8.0], [52.0, 8.0], [52.0, -4.0]];
        let ring = corners.map(|[lat, lon]| LatLon::wrapping(lat, lon));
        let fence = fence_around(&[cluster(100, PARIS, 0.1), vec![ring[0]]].concat()).unwrap();
        assert!(fence.distance_beyond(&[ring[0].into()]).is_some());
        assert_eq!(fence.distance_beyond(&[Geometry::Area(vec![ring.into()])]), None);
    }
}
