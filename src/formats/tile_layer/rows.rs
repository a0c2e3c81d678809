//! Gives each feature of a tile set a row number, from which its tile can be found again.
//!
//! The highest five bits hold the level plus 1. The tile's position on the Z-order curve follows, and
//! the remaining bits number the features in the tile.

use std::ops::Range;

use crate::features::source::FIRST_TILED_ROW;
use crate::tiles::{MAX_LEVEL, TileId};

fn rows_per_tile(z: u8) -> u64 {
    FIRST_TILED_ROW >> (2 * z)
}

fn first_of_level(z: u8) -> u64 {
    (u64::from(z) + 1) * FIRST_TILED_ROW
}

/// The numbers that the features of a tile may have.
pub(super) fn rows_of(id: TileId) -> Range<u64> {
    let first = first_of_level(id.z) + id.z_order() * rows_per_tile(id.z);
    first..first + rows_per_tile(id.z)
}

/// The positions on the Z-order curve of the tiles of level `z` that may have these rows.
pub(super) fn positions_of(rows: &Range<u64>, z: u8) -> Range<u64> {
    let [start, end] = [rows.start, rows.end].map(|row| row.saturating_sub(first_of_level(z)));
    start / rows_per_tile(z)..end.div_ceil(rows_per_tile(z))
}

/// The level of the one tile that has all of these rows, if there is such a tile.
pub(super) fn level_of(rows: &Range<u64>) -> Option<u8> {
    let z = ((rows.start / FIRST_TILED_ROW) as u8).checked_sub(1).filter(|&z| z <= MAX_LEVEL)?;
    let positions = positions_of(rows, z);
    (positions.end == positions.start + 1).then_some(z)
}
