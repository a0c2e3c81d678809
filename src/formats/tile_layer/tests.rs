//! Cuts shapes into tiles, and checks that joining gives the same shapes again.

use std::f64::consts::TAU;

use euclid::vec2;
use proptest::prelude::*;

use super::clipping::{Path, Point, clip_line, clip_ring};
use super::joining::{dissolve, signed_area};
use super::rows::{level_of, positions_of, rows_of};
use crate::testing::{assert_near, seeded};
use crate::tiles::{MAX_LEVEL, TileId};

const TILES_PER_SIDE: u8 = 6;

fn tile_corners() -> impl Iterator<Item = euclid::default::Vector2D<f64>> {
    (0..TILES_PER_SIDE).flat_map(|y| (0..TILES_PER_SIDE).map(move |x| vec2(x, y).to_f64()))
}

/// A ring around the middle of the tiles. Its vertices are rounded to eighths of a tile, so that many
/// of them, and some of its edges, lie on the edges of tiles.
fn star(radii: &[f64]) -> Path {
    let vertex = |(index, radius): (usize, &f64)| {
        let (sin, cos) = (index as f64 / radii.len() as f64 * TAU).sin_cos();
        (Point::new(3.0 + radius * cos, 3.0 + radius * sin) * 8.0).round() / 8.0
    };
    radii.iter().enumerate().map(vertex).collect()
}

fn length(path: &[Point]) -> f64 {
    path.array_windows().map(|&[from, to]| from.distance_to(to)).sum()
}

fn perimeter(ring: &Path) -> f64 {
    length(ring) + ring[0].distance_to(ring[ring.len() - 1])
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn an_area_with_a_hole_is_joined_without_seams(
        outer in prop::collection::vec(1.7..2.9, 8..16),
        inner in prop::collection::vec(0.7..1.2, 4..8),
    ) {
        let rings = [star(&outer), star(&inner).into_iter().rev().collect()];
        let mut pieces = Vec::new();
        for corner in tile_corners() {
            let clipped = rings.iter().map(|ring| clip_ring(ring.iter().map(|&point| point - corner).collect()));
            for piece in dissolve(clipped.collect()) {
                pieces.push(piece.into_iter().map(|point| point + corner).collect());
            }
        }
        let mut joined = dissolve(pieces);
        joined.sort_by(|a, b| signed_area(b).total_cmp(&signed_area(a)));
        prop_assert_eq!(joined.len(), 2);
        for (joined, original) in joined.iter().zip(&rings) {
            assert_near(signed_area(joined), signed_area(original), 1e-9);
            assert_near(perimeter(joined), perimeter(original), 1e-9);
        }
    }

    #[test]
    fn each_part_of_a_line_is_in_exactly_one_tile(
        vertices in prop::collection::vec([0..=12_u8, 0..=12_u8], 2..12),
    ) {
        let mut line: Path = vertices.into_iter().map(|vertex| Point::from(vertex.map(f64::from)) / 2.0).collect();
        line.dedup();
        let mut sum = 0.0;
        for corner in tile_corners() {
            let in_tile: Path = line.iter().map(|&point| point - corner).collect();
            let is_last = corner.to_array().map(|start| start + 1.0 == f64::from(TILES_PER_SIDE));
            sum += clip_line(&in_tile, is_last).iter().map(|stretch| length(&stretch.path)).sum::<f64>();
        }
        assert_near(sum, length(&line), 1e-9);
    }

    #[test]
    fn a_row_leads_back_to_its_tile(z in 0..=MAX_LEVEL, x: u32, y: u32) {
        let id = TileId { z, x: x % (1 << z), y: y % (1 << z) };
        let rows = rows_of(id);
        for row in [rows.start, rows.end - 1] {
            prop_assert_eq!(level_of(&(row..row + 1)), Some(z));
            prop_assert_eq!(positions_of(&(row..row + 1), z), id.z_order()..id.z_order() + 1);
        }
    }
}
