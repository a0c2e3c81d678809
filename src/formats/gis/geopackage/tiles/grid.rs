//! Reads where the tiles of a table lie, and lays a raster over them.
//!
//! The raster is the part of the finest level that `gpkg_contents` gives as the table's extent. Each
//! coarser level that has tiles is an overview, whatever its zoom factor.

use euclid::size2;
use rusqlite::{Connection, OptionalExtension};

use super::super::package::failed;
use crate::formats::error::{ContentError, ReadError};
use crate::io::sqlite::quoted;
use crate::raster::{LevelLayout, ToWorld};

/// GDAL writes and reads no larger tiles.
const MAX_TILE_SIDE: u32 = 4096;
const MAX_RASTER_SIDE: f64 = i32::MAX as f64;
/// Where blocks cannot line up with tiles, a block spans two tiles up to this size. Fewer tiles are
/// then decoded twice.
const MAX_DOUBLED_TILE_SIDE: usize = 512;
/// A level that is not this much coarser than the one before is of no use as an overview.
const MIN_OVERVIEW_FACTOR: f64 = 1.01;

#[derive(Debug, thiserror::Error)]
enum GridError {
    #[error("it does not say where its tiles lie, which gpkg_tile_matrix_set should")]
    NoMatrixSet,
    #[error("it has no tiles on any zoom level that gpkg_tile_matrix describes")]
    NoTiles,
    #[error("its zoom level {0} has a pixel size or a tile size that is not a positive number")]
    InvalidLevel(i64),
    #[error("its tiles are larger than the limit of {MAX_TILE_SIDE} pixels a side")]
    LargeTiles,
    #[error("the extent that it states lies outside its grid of tiles")]
    OutsideGrid,
    #[error("it is larger than the limit of {MAX_RASTER_SIDE} pixels a side")]
    TooLarge,
}

impl ContentError for GridError {}

pub(super) struct Grid {
    pub srs_id: i64,
    pub to_world: ToWorld,
    /// From fine to coarse.
    pub levels: Vec<Level>,
}

pub(super) struct Level {
    pub zoom: i64,
    pub across: Axis,
    pub down: Axis,
}

/// How the columns, or the rows, of one level of the raster map to those of its tile matrix.
pub(super) struct Axis {
    length: usize,
    pub tile_length: usize,
    /// Where the raster starts, in pixels of the matrix.
    start: f64,
    /// The length of a raster's pixel in pixels of the matrix. An overview has a whole number of
    /// pixels over the raster's extent, so this may differ slightly from 1.
    step: f64,
}

/// A row of `gpkg_tile_matrix`. Each pair is across and down.
struct Matrix {
    zoom: i64,
    tile_counts: [f64; 2],
    tile_size: [u32; 2],
    pixel_size: [f64; 2],
}

/// The first pixel and the one after the last, across and down, in the finest matrix.
type Window = [[f64; 2]; 2];

impl Axis {
    /// The tile that holds a pixel of the raster, and the pixel's place in that tile.
    pub fn locate(&self, pixel: usize) -> (i64, usize) {
        let in_matrix = (self.start + (pixel as f64 + 0.5) * self.step) as usize;
        ((in_matrix / self.tile_length) as i64, in_matrix % self.tile_length)
    }

    fn block_length(&self) -> usize {
        let is_aligned = self.locate(0).1 == 0;
        if is_aligned || self.tile_length > MAX_DOUBLED_TILE_SIDE {
            self.tile_length
        } else {
            self.tile_length * 2
        }
    }
}

impl Level {
    fn new(matrix: &Matrix, finest: &Matrix, window: Window) -> Self {
        let [across, down] = [0, 1].map(|axis| {
            let factor = matrix.pixel_size[axis] / finest.pixel_size[axis];
            let [first, end] = window[axis].map(|pixel| pixel / factor);
            let length = (end - first).round().clamp(1.0, MAX_RASTER_SIDE);
            Axis {
                length: length as usize,
                tile_length: matrix.tile_size[axis] as usize,
                start: first,
                step: (end - first) / length,
            }
        });
        Self { zoom: matrix.zoom, across, down }
    }

    pub fn layout(&self) -> LevelLayout {
        LevelLayout {
            size: size2(self.across.length, self.down.length),
            block: size2(self.across.block_length(), self.down.block_length()),
        }
    }
}

impl Grid {
    pub fn read(database: &Connection, table: &str) -> Result<Self, ReadError> {
        let sql = "SELECT srs_id, min_x, max_y FROM gpkg_tile_matrix_set \
                   WHERE table_name = ? COLLATE NOCASE";
        let set = database.query_row(sql, [table], |row| row.try_into()).optional();
        let (srs_id, west, north) = set.map_err(failed)?.ok_or(GridError::NoMatrixSet)?;
        let matrices = read_matrices(database, table)?;
        let finest = matrices.first().ok_or(GridError::NoTiles)?;
        let window = match stated_window(database, table, srs_id, [west, north], finest) {
            Some(window) => window,
            None => window_of_tiles(database, table, finest).map_err(failed)?,
        };
        let window = [0, 1].map(|axis| {
            let length = finest.tile_counts[axis] * f64::from(finest.tile_size[axis]);
            window[axis].map(|pixel| pixel.min(length).max(0.0))
        });
        for [first, end] in window {
            if end <= first {
                return Err(GridError::OutsideGrid.into());
            }
            if !(..=MAX_RASTER_SIDE).contains(&(end - first)) {
                return Err(GridError::TooLarge.into());
            }
        }
        let [width, height] = finest.pixel_size;
        let left = west + window[0][0] * width;
        let top = north - window[1][0] * height;
        let mut levels: Vec<_> =
            matrices.iter().map(|matrix| Level::new(matrix, finest, window)).collect();
        levels.dedup_by_key(|level| level.layout().size);
        Ok(Self { srs_id, to_world: ToWorld::new(width, 0.0, 0.0, -height, left, top), levels })
    }
}

/// The levels that have tiles, from fine to coarse.
fn read_matrices(database: &Connection, table: &str) -> Result<Vec<Matrix>, ReadError> {
    let sql = format!(
        "SELECT zoom_level, matrix_width, matrix_height, tile_width, tile_height, pixel_x_size, \
         pixel_y_size FROM gpkg_tile_matrix m WHERE table_name = ? COLLATE NOCASE \
         AND EXISTS (SELECT 1 FROM {} WHERE zoom_level = m.zoom_level) \
         ORDER BY pixel_x_size LIMIT 99",
        quoted(table)
    );
    let matrix = |row: &rusqlite::Row| {
        Ok(Matrix {
            zoom: row.get(0)?,
            tile_counts: [row.get(1)?, row.get(2)?],
            tile_size: [3, 4].map(|column| row.get(column).unwrap_or(0)),
            pixel_size: [row.get(5)?, row.get(6)?],
        })
    };
    let mut statement = database.prepare(&sql).map_err(failed)?;
    let mut matrices = Vec::<Matrix>::new();
    for matrix in statement.query_map([table], matrix).map_err(failed)? {
        let matrix = matrix.map_err(failed)?;
        let is_positive = |size: &f64| size.is_normal() && *size > 0.0;
        if !matrix.pixel_size.iter().all(is_positive) || matrix.tile_size.contains(&0) {
            return Err(GridError::InvalidLevel(matrix.zoom).into());
        }
        if matrix.tile_size.iter().any(|&side| side > MAX_TILE_SIDE) {
            return Err(GridError::LargeTiles.into());
        }
        let is_coarser_than = |finer: &Matrix| {
            matrix.pixel_size[0] >= finer.pixel_size[0] * MIN_OVERVIEW_FACTOR
                && matrix.pixel_size[1] >= finer.pixel_size[1]
        };
        if matrices.last().is_none_or(is_coarser_than) {
            matrices.push(matrix);
        }
    }
    Ok(matrices)
}

/// The extent in `gpkg_contents`, to the nearest pixel. It is optional, and may be in another CRS.
fn stated_window(
    database: &Connection,
    table: &str,
    srs_id: i64,
    [grid_west, grid_north]: [f64; 2],
    finest: &Matrix,
) -> Option<Window> {
    let sql = "SELECT min_x, min_y, max_x, max_y FROM gpkg_contents \
               WHERE table_name = ?1 AND ifnull(srs_id, ?2) = ?2";
    let (west, south, east, north): (f64, f64, f64, f64) =
        database.query_row(sql, (table, srs_id), |row| row.try_into()).ok()?;
    let span = |offset: f64, length: f64, pixel_size: f64| {
        let first = (offset / pixel_size).round();
        [first, first + (length / pixel_size).round().max(1.0)]
    };
    (east > west && north > south).then(|| {
        [
            span(west - grid_west, east - west, finest.pixel_size[0]),
            span(grid_north - north, north - south, finest.pixel_size[1]),
        ]
    })
}

fn window_of_tiles(
    database: &Connection,
    table: &str,
    finest: &Matrix,
) -> rusqlite::Result<Window> {
    let sql = format!(
        "SELECT min(tile_column), max(tile_column) + 1, min(tile_row), max(tile_row) + 1 FROM {} \
         WHERE zoom_level = ?",
        quoted(table)
    );
    let (left, right, top, bottom): (f64, f64, f64, f64) =
        database.query_row(&sql, [finest.zoom], |row| row.try_into())?;
    let [width, height] = finest.tile_size.map(f64::from);
    Ok([[left * width, right * width], [top * height, bottom * height]])
}
