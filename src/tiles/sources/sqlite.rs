//! What MBTiles and GeoPackage share: an SQLite file that is only read.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use reqwest::Url;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, OptionalExtension};

use crate::net::FetchError;
use crate::text::clean;
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::{Declared, Tile};

/// Even to read a database in WAL mode, SQLite makes two files beside it, and leaves them there.
/// With no log to read, it can be declared immutable instead. That also suits a read-only disk.
pub(crate) fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let open = |path: &Path, flags| {
        let database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY | flags)?;
        database.query_row("SELECT count(*) FROM sqlite_master", [], |_| Ok(()))?;
        Ok(database)
    };
    let real = path.canonicalize().unwrap_or(path.into());
    let immutable = || {
        let url = Url::from_file_path(&real).ok()?;
        open(Path::new(&format!("{url}?immutable=1")), OpenFlags::SQLITE_OPEN_URI).ok()
    };
    let mut log = real.clone().into_os_string();
    log.push("-wal");
    if is_in_wal_mode(path)
        && !Path::new(&log).exists()
        && let Some(database) = immutable()
    {
        return Ok(database);
    }
    open(path, OpenFlags::empty()).or_else(|error| immutable().ok_or(error))
}

fn is_in_wal_mode(path: &Path) -> bool {
    let mut header = [0; 20];
    File::open(path).and_then(|mut file| file.read_exact(&mut header)).is_ok() && header[19] == 2
}

pub(super) fn bytes_of(value: ValueRef) -> Vec<u8> {
    value.as_bytes().unwrap_or_default().to_vec()
}

/// A table with the four columns that both formats give their tiles.
pub(super) struct TileTable {
    database: Mutex<Connection>,
    query: String,
}

impl TileTable {
    pub fn new(database: Connection, name: &str) -> Self {
        // SQLite knows a blob's length without reading it.
        let query = format!(
            "SELECT length(tile_data) > ?1, iif(length(tile_data) > ?1, NULL, tile_data) FROM {} \
             WHERE zoom_level = ?2 AND tile_column = ?3 AND tile_row = ?4",
            quoted(name)
        );
        Self { database: Mutex::new(database), query }
    }

    /// By the table's own level, column and row.
    pub fn tile(
        &self,
        [level, column, row]: [i64; 3],
        declared: &Declared,
    ) -> Result<Option<Tile>, FetchError> {
        let read =
            |row: &rusqlite::Row| Ok((row.get::<_, Option<bool>>(0)?, bytes_of(row.get_ref(1)?)));
        let database = self.database.lock().unwrap_or_else(PoisonError::into_inner);
        let found = database.prepare_cached(&self.query).and_then(|mut query| {
            query.query_row((MAX_TILE_BYTES as u32, level, column, row), read).optional()
        });
        drop(database);
        match found
            .map_err(|error| FetchError::Damaged(clean(&error.to_string())))?
            .unwrap_or_default()
        {
            (Some(true), _) => Err(Tile::too_big()),
            (_, bytes) => Tile::decode(&bytes, declared),
        }
    }
}

pub(crate) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
