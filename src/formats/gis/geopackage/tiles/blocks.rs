//! Puts the blocks of a raster together from the tiles in a GeoPackage's table.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use euclid::{Box2D, point2};
use rusqlite::{Connection, OptionalExtension};

use super::grid::{Axis, Level};
use super::pixels::{Pixels, Scaling, StoredTile};
use crate::io::sqlite::{Database, QueryLimit, quoted};
use crate::io::{CachePolicy, Host, IoError};
use crate::raster::{Block, BlockError, BlockId, BlockResult, Blocks, Pixel};

/// This is more than the largest tile takes without compression.
const MAX_TILE_BYTES: u32 = 80 << 20;

pub(super) struct TileBlocks {
    database: Database,
    /// It is opened for the first tile, because a package may have many tables that are never drawn.
    connection: Mutex<Option<Connection>>,
    table: String,
    query: String,
    levels: Vec<Level>,
    pixels: Pixels,
}

/// A column or a row of a block.
struct Line {
    in_block: usize,
    tile: i64,
    in_tile: usize,
}

impl TileBlocks {
    pub fn new(database: Database, table: &str, levels: Vec<Level>, pixels: Pixels) -> Self {
        // SQLite knows a blob's length without reading it, so an oversized tile is never loaded.
        let query = format!(
            "SELECT iif(length(tile_data) > {MAX_TILE_BYTES}, NULL, tile_data), {} FROM {} \
             WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?",
            if pixels.scales_each_tile() { "id" } else { "NULL" },
            quoted(table)
        );
        Self { database, connection: Mutex::default(), table: table.into(), query, levels, pixels }
    }

    /// Reads the tile with this zoom level, column and row. A row that SQLite cannot read gives a tile
    /// without bytes, which is then found to be damaged.
    fn fetch(&self, address: [i64; 3]) -> BlockResult<Option<StoredTile>> {
        let mut connection = self.connection.lock().unwrap_or_else(PoisonError::into_inner);
        let found = self.look_up(&mut connection, address);
        let limit = found.as_ref().err().and_then(QueryLimit::behind);
        match self.database.take_failure().or(limit.map(IoError::from)) {
            Some(IoError::Offline) => Err(BlockError::Remote),
            Some(failure) => Err(failure.into_fetch_error().into()),
            None => Ok(found.unwrap_or_else(|_| Some(StoredTile::default()))),
        }
    }

    fn look_up(
        &self,
        connection: &mut Option<Connection>,
        address: [i64; 3],
    ) -> rusqlite::Result<Option<StoredTile>> {
        let connection = match connection {
            Some(open) => open,
            None => connection.insert(self.database.connect()?),
        };
        self.database.renew_allowance(connection)?;
        let read = |row: &rusqlite::Row| {
            let bytes = row.get_ref(0)?.as_bytes().unwrap_or_default().to_vec();
            Ok((bytes, row.get::<_, Option<i64>>(1)?))
        };
        let found = connection.prepare_cached(&self.query)?.query_row(address, read).optional()?;
        let Some((bytes, id)) = found else { return Ok(None) };
        let scaling = match id {
            Some(id) => Scaling::of_tile(connection, &self.table, id)?,
            None => Scaling::default(),
        };
        Ok(Some(StoredTile { bytes, scaling }))
    }
}

fn lines_of(range: Range<usize>, axis: &Axis) -> Vec<Line> {
    let line = |(in_block, pixel)| {
        let (tile, in_tile) = axis.locate(pixel);
        Line { in_block, tile, in_tile }
    };
    range.enumerate().map(line).collect()
}

impl Blocks for TileBlocks {
    fn read(
        &self,
        id: BlockId,
        area: Box2D<usize, Pixel>,
        policy: &CachePolicy,
    ) -> BlockResult<Block> {
        if self.database.server().is_some_and(|server| server.must_wait_for_network(policy)) {
            return Err(BlockError::Remote);
        }
        let Level { zoom, across, down } = &self.levels[id.level];
        let columns = lines_of(area.x_range(), across);
        let rows = lines_of(area.y_range(), down);
        let pixel_bytes = self.pixels.pixel_bytes();
        let mut block = Block::masked(area.width(), area.area(), pixel_bytes);
        for rows in rows.chunk_by(|a, b| a.tile == b.tile) {
            for columns in columns.chunk_by(|a, b| a.tile == b.tile) {
                let Some(stored) = self.fetch([*zoom, columns[0].tile, rows[0].tile])? else {
                    continue;
                };
                let Some(tile) = self.pixels.decode(stored, [across.tile_length, down.tile_length])
                else {
                    block.is_damaged = true;
                    continue;
                };
                for row in rows {
                    for column in columns {
                        let place = point2(column.in_tile, row.in_tile);
                        if let Some(pixel) = tile.pixel(place, pixel_bytes) {
                            block.set(row.in_block * area.width() + column.in_block, pixel);
                        }
                    }
                }
            }
        }
        // A sparse table has many blocks without any tile, which need no room in the cache.
        if block.mask.contains(&1) {
            Ok(block.without_idle_mask())
        } else {
            Ok(Block { is_damaged: block.is_damaged, ..Block::default() })
        }
    }

    fn host(&self) -> Option<Host> {
        self.database.server().map(|server| server.host)
    }
}
