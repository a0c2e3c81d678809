//! MBTiles: tiles in an SQLite file, with rows counted from the south.

use std::path::Path;

use rusqlite::{Connection, OptionalExtension};
use serde_json::{Map, Value};

use super::sqlite::{TileTable, bytes_of, connect};
use super::{MAX_JSON_BYTES, amended_by_tile, metadata};
use crate::coords::Bounds;
use crate::net::FetchError;
use crate::text::clean;
use crate::tiles::backend::{Answer, Backend, CachePolicy};
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{SourceInfo, Tile, TileId};

/// The extent is taken from the deepest level with fewer tiles than this.
const TILES_SURVEYED: u32 = 20_000;

pub(super) struct MbTiles {
    table: TileTable,
    info: SourceInfo,
}

fn read_metadata(database: &Connection) -> rusqlite::Result<Value> {
    let mut query = database.prepare(
        "SELECT name, substr(value, 1, iif(name = 'json', ?, 9999)) FROM metadata LIMIT 999",
    )?;
    let rows = query
        .query_map([MAX_JSON_BYTES as u32], |row| Ok((row.get(0)?, Value::String(row.get(1)?))))?;
    Ok(rows.flatten().collect::<Map<_, _>>().into())
}

fn survey_extent(database: &Connection, levels: &[u8]) -> Option<Bounds> {
    let sql = "SELECT count(*), min(x), min(y), max(x), max(y) FROM \
               (SELECT tile_column x, tile_row y FROM tiles WHERE zoom_level = ? LIMIT ?)";
    let corners = levels.iter().map_while(|&z| {
        let row = database.query_row(sql, (z, TILES_SURVEYED), |row| row.try_into()).ok()?;
        let (count, west, south, east, north): (u32, u32, u32, u32, u32) = row;
        let corner = |x, y| TileId { z, x, y: TileId { z, x, y }.flipped_y() };
        (count < TILES_SURVEYED && north.max(east) < 1 << z)
            .then(|| [corner(west, south), corner(east, north)])
    });
    metadata::bounds_of(corners.last()?)
}

impl MbTiles {
    pub fn open(path: &Path) -> Result<Self, String> {
        let unreadable = |error: rusqlite::Error| {
            format!("not readable as MBTiles: {}", clean(&error.to_string()))
        };
        let database = connect(path).map_err(unreadable)?;
        let sql = "SELECT substr(tile_data, 1, 65536) FROM tiles WHERE zoom_level = ? LIMIT 1";
        let mut levels = Vec::new();
        let mut sample = Vec::new();
        for z in 0..=MAX_LEVEL {
            if let Some(start) = database
                .query_row(sql, [z], |row| Ok(bytes_of(row.get_ref(0)?)))
                .optional()
                .map_err(unreadable)?
            {
                levels.push(z);
                sample = start;
            }
        }
        let (Some(&lowest), Some(&highest)) = (levels.first(), levels.last()) else {
            return Err("an MBTiles file with no tiles".into());
        };
        // The tiles themselves know their levels and size better than the metadata does.
        let stated = metadata::describe(
            &read_metadata(&database).unwrap_or_default(),
            SourceInfo::default(),
        );
        let found = stated.bounds.is_none().then(|| survey_extent(&database, &levels)).flatten();
        let info = amended_by_tile(
            &sample,
            SourceInfo { levels: lowest..=highest, found, has_index: true, ..stated },
        );
        Ok(Self { table: TileTable::new(database, "tiles"), info })
    }
}

impl Backend for MbTiles {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(self.info.clone()))
    }

    fn tile(&self, id: TileId, _: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let address = [id.z.into(), id.x.into(), id.flipped_y().into()];
        self.table.tile(address, &self.info.declared).map(Answer::Fresh)
    }
}
