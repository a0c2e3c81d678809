//! MBTiles: tiles in an SQLite file, with rows counted from the south.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use reqwest::Url;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, OptionalExtension};
use serde_json::{Map, Value};

use super::amended_by_tile;
use super::metadata;
use crate::coords::Bounds;
use crate::net::Trouble;
use crate::text::clean;
use crate::tiles::backend::{Answer, Backend, Reach};
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{SourceInfo, Tile, TileId};

/// The extent is taken from the deepest level with fewer tiles than this.
const TILES_SURVEYED: u32 = 20_000;

pub(super) struct MbTiles {
    database: Mutex<Connection>,
    info: SourceInfo,
}

fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let open = |path: &Path, flags| {
        let database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY | flags)?;
        database.prepare("SELECT zoom_level, tile_column, tile_row, tile_data FROM tiles")?;
        Ok(database)
    };
    // A database in WAL mode opens on a read-only disk only if it is declared immutable.
    open(path, OpenFlags::empty()).or_else(|error| {
        let url = path.canonicalize().ok().and_then(|path| Url::from_file_path(path).ok());
        let immutable = url
            .map(|url| open(Path::new(&format!("{url}?immutable=1")), OpenFlags::SQLITE_OPEN_URI));
        immutable.and_then(Result::ok).ok_or(error)
    })
}

fn read_metadata(database: &Connection) -> rusqlite::Result<Value> {
    let mut query =
        database.prepare("SELECT name, substr(value, 1, 9999) FROM metadata LIMIT 999")?;
    let rows = query.query_map([], |row| Ok((row.get(0)?, Value::String(row.get(1)?))))?;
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
        let (mut levels, mut sample) = (Vec::new(), Vec::new());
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
        let info =
            amended_by_tile(&sample, SourceInfo { levels: lowest..=highest, found, ..stated });
        Ok(Self { database: Mutex::new(database), info })
    }
}

fn bytes_of(value: ValueRef) -> Vec<u8> {
    value.as_bytes().unwrap_or_default().to_vec()
}

impl Backend for MbTiles {
    fn describe(&self, _: &Reach) -> Result<Answer<SourceInfo>, Trouble> {
        Ok(Answer::Fresh(self.info.clone()))
    }

    fn tile(&self, id: TileId, _: &Reach) -> Result<Answer<Option<Tile>>, Trouble> {
        // SQLite knows a blob's length without reading it.
        let sql = "SELECT length(tile_data) > ?1, iif(length(tile_data) > ?1, NULL, tile_data) FROM tiles \
                   WHERE zoom_level = ?2 AND tile_column = ?3 AND tile_row = ?4";
        let found = self
            .database
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .prepare_cached(sql)
            .and_then(|mut query| {
                let read = |row: &rusqlite::Row| {
                    Ok((row.get::<_, Option<bool>>(0)?, bytes_of(row.get_ref(1)?)))
                };
                query
                    .query_row((MAX_TILE_BYTES as u32, id.z, id.x, id.flipped_y()), read)
                    .optional()
            });
        match found
            .map_err(|error| Trouble::Damaged(clean(&error.to_string())))?
            .unwrap_or_default()
        {
            (Some(true), _) => Err(Tile::too_big()),
            (_, bytes) => Tile::decode(&bytes).map(Answer::Fresh),
        }
    }
}
