//! A backend for MBTiles: tiles in an SQLite file, with rows counted from the south unless its
//! metadata says otherwise.

use rusqlite::{Connection, OptionalExtension};
use serde_json::{Map, Value};

use super::sqlite::{DatabaseError, TileTable, bytes_of, unless_unreadable};
use super::{MAX_JSON_BYTES, metadata, with_tile_format};
use crate::coords::Bounds;
use crate::io::sqlite::Database;
use crate::io::{Answer, CachePolicy, FetchError, Host};
use crate::tiles::backend::{Backend, Listed, Listing};
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{SourceInfo, Tile, TileId};

/// If the metadata has no bounds, they are taken from the deepest level with fewer tiles than this.
const MAX_SURVEYED_TILES: u32 = 20_000;
const XYZ_REMARK: &str = "rows from the north (XYZ)";
const NOT_XYZ_REMARK: &str =
    "rows from the south (TMS), as its bounds show, although its scheme is xyz";

pub(super) struct MbTiles {
    table: TileTable,
    info: SourceInfo,
    counts_from_north: bool,
}

/// Reads the `metadata` table as a JSON object. The query limits the number and the length of the
/// values, so that a damaged file cannot exhaust memory.
fn read_metadata(database: &Connection) -> rusqlite::Result<Value> {
    let mut query = database.prepare(
        "SELECT name, substr(value, 1, iif(name = 'json', ?, 9999)) FROM metadata LIMIT 999",
    )?;
    let rows = query
        .query_map([MAX_JSON_BYTES as u32], |row| Ok((row.get(0)?, Value::String(row.get(1)?))))?;
    Ok(rows.flatten().collect::<Map<_, _>>().into())
}

/// Finds the extent of the tiles. `levels` go from coarse to fine, and the scan stops at the first
/// one that has too many tiles or an invalid address.
fn survey_extent(database: &Connection, levels: &[u8], counts_from_north: bool) -> Option<Bounds> {
    let sql = "SELECT count(*), min(x), min(y), max(x), max(y) FROM \
               (SELECT tile_column x, tile_row y FROM tiles WHERE zoom_level = ? LIMIT ?)";
    let corners = levels.iter().map_while(|&z| {
        let row = database.query_row(sql, (z, MAX_SURVEYED_TILES), |row| row.try_into()).ok()?;
        let (count, west, south, east, north): (u32, u32, u32, u32, u32) = row;
        let corner = |x, y| TileId { z, x, y: other_row(TileId { z, x, y }, counts_from_north) };
        if count >= MAX_SURVEYED_TILES || north.max(east) >= 1 << z {
            return None;
        }
        Some([corner(west, south), corner(east, north)])
    });
    metadata::bounds_of(corners.last()?)
}

/// Converts a row of the file to one that counts from the north, or back.
fn other_row(id: TileId, counts_from_north: bool) -> u32 {
    if counts_from_north { id.y } else { id.flipped_y() }
}

/// Whether the bounds show that rows count from the south. Programs that pack a folder of tiles often
/// flip its rows and copy its `scheme` all the same.
fn fits_only_from_south(database: &Connection, level: u8, bounds: Option<Bounds>) -> bool {
    let sql = "SELECT tile_column, tile_row FROM tiles WHERE zoom_level = ? LIMIT 1000";
    let addresses = || -> rusqlite::Result<Vec<(u32, u32)>> {
        database.prepare(sql)?.query_map([level], |row| row.try_into())?.collect()
    };
    let mut addresses = addresses().unwrap_or_default();
    addresses.retain(|&(x, y)| x.max(y) < 1 << level);
    let count_inside = |counts_from_north| {
        let is_inside = |&&(x, y): &&(u32, u32)| {
            let id = TileId { z: level, x, y };
            let extent = TileId { y: other_row(id, counts_from_north), ..id }.extent();
            bounds.is_some_and(|bounds| bounds.overlaps(&Bounds::from_mercator(extent)))
        };
        addresses.iter().filter(is_inside).count()
    };
    count_inside(false) > count_inside(true)
}

impl MbTiles {
    pub fn open(file: Database) -> Result<Self, DatabaseError> {
        unless_unreadable(&file, || Self::read(file.clone()))
    }

    fn read(file: Database) -> Result<Self, DatabaseError> {
        let database = file.connect().map_err(DatabaseError::NotMbTiles)?;
        // Probe each level for one tile. The start of the deepest tells the format and tile size.
        let sql = "SELECT substr(tile_data, 1, 65536) FROM tiles WHERE zoom_level = ? LIMIT 1";
        let mut levels = Vec::new();
        let mut sample = Vec::new();
        for z in 0..=MAX_LEVEL {
            if let Some(start) = database
                .query_row(sql, [z], |row| Ok(bytes_of(row.get_ref(0)?)))
                .optional()
                .map_err(DatabaseError::NotMbTiles)?
            {
                levels.push(z);
                sample = start;
            }
        }
        let (Some(&lowest), Some(&highest)) = (levels.first(), levels.last()) else {
            return Err(DatabaseError::EmptyMbTiles);
        };
        // Only the credit, bounds, scheme and layers are used from the metadata. The levels and the tile
        // size are more reliable when taken from the tiles themselves.
        let json = read_metadata(&database).unwrap_or_default();
        let stated = metadata::describe(&json, SourceInfo::default());
        let says_xyz =
            json["scheme"].as_str().is_some_and(|scheme| scheme.trim().eq_ignore_ascii_case("xyz"));
        let counts_from_north =
            says_xyz && !fits_only_from_south(&database, highest, stated.bounds);
        let remark =
            says_xyz.then_some(if counts_from_north { XYZ_REMARK } else { NOT_XYZ_REMARK });
        let found = if stated.bounds.is_none() {
            survey_extent(&database, &levels, counts_from_north)
        } else {
            None
        };
        let info = with_tile_format(
            &sample,
            SourceInfo { levels: lowest..=highest, found, has_index: true, remark, ..stated },
        );
        Ok(Self { table: TileTable::new(file, database, "tiles"), info, counts_from_north })
    }
}

impl Backend for MbTiles {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(self.info.clone()))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let address = [id.z.into(), id.x.into(), other_row(id, self.counts_from_north).into()];
        self.table.tile(address, &self.info.declared, policy)
    }

    fn list(&self, listing: Listing, policy: &CachePolicy) -> Result<Answer<Listed>, FetchError> {
        let Listing { within, z, limit } = listing;
        let flipped = |id| TileId { y: other_row(id, self.counts_from_north), ..id };
        let [columns, rows] = flipped(within).spans_at(z);
        let spans = [columns, rows].map(|span| span.start.into()..span.end.into());
        let tile_at = |[x, y]: [i64; 2]| flipped(TileId { z, x: x as u32, y: y as u32 });
        let found = self.table.list(z.into(), spans, limit, policy)?;
        Ok(found.map(|found| Some(found.into_iter().map(tile_at).collect())))
    }

    fn host(&self) -> Option<Host> {
        self.table.host()
    }
}
