//! Read-only access to SQLite files, which MBTiles and GeoPackage share.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use reqwest::Url;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, OptionalExtension};

use crate::io::FetchError;
use crate::text::clean;
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::{DeclaredLayers, Tile};

/// Opens a database without writing anything beside it.
///
/// Even to read a database in WAL mode, SQLite creates `-wal` and `-shm` files and leaves them
/// there. If there is no log to read, the database is opened as immutable instead, which avoids
/// that. This is also the fallback when a normal open fails, as it may on a read-only disk.
pub(crate) fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let open = |path: &Path, flags| {
        let database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY | flags)?;
        // Opening is lazy, so run a query to find out whether the file is readable.
        database.query_row("SELECT count(*) FROM sqlite_master", [], |_| Ok(()))?;
        Ok(database)
    };
    let real_path = path.canonicalize().unwrap_or(path.into());
    let immutable = || {
        let url = Url::from_file_path(&real_path).ok()?;
        open(Path::new(&format!("{url}?immutable=1")), OpenFlags::SQLITE_OPEN_URI).ok()
    };
    let mut log_path = real_path.clone().into_os_string();
    log_path.push("-wal");
    if is_in_wal_mode(path)
        && !Path::new(&log_path).exists()
        && let Some(database) = immutable()
    {
        return Ok(database);
    }
    open(path, OpenFlags::empty()).or_else(|error| immutable().ok_or(error))
}

fn is_in_wal_mode(path: &Path) -> bool {
    /// The header byte with the "read version", which is 2 in WAL mode.
    const READ_VERSION_AT: usize = 19;
    let mut header = [0; READ_VERSION_AT + 1];
    File::open(path).and_then(|mut file| file.read_exact(&mut header)).is_ok()
        && header[READ_VERSION_AT] == 2
}

/// The bytes of a blob or text value. Any other value gives no bytes.
pub(super) fn bytes_of(value: ValueRef) -> Vec<u8> {
    value.as_bytes().unwrap_or_default().to_vec()
}

/// A table of tiles. Both formats name its columns `zoom_level`, `tile_column`, `tile_row` and
/// `tile_data`.
pub(super) struct TileTable {
    database: Mutex<Connection>,
    query: String,
}

impl TileTable {
    pub fn new(database: Connection, name: &str) -> Self {
        // SQLite knows a blob's length without reading it, so an oversized tile is never loaded.
        let query = format!(
            "SELECT length(tile_data) > ?1, iif(length(tile_data) > ?1, NULL, tile_data) FROM {} \
             WHERE zoom_level = ?2 AND tile_column = ?3 AND tile_row = ?4",
            quoted(name)
        );
        Self { database: Mutex::new(database), query }
    }

    /// Reads and decodes a tile. The level, column and row are in the table's own numbering.
    pub fn tile(
        &self,
        [level, column, row]: [i64; 3],
        declared: &DeclaredLayers,
    ) -> Result<Option<Tile>, FetchError> {
        let read =
            |row: &rusqlite::Row| Ok((row.get::<_, Option<bool>>(0)?, bytes_of(row.get_ref(1)?)));
        let database = self.database.lock().unwrap_or_else(PoisonError::into_inner);
        let found = database.prepare_cached(&self.query).and_then(|mut query| {
            query.query_row((MAX_TILE_BYTES as u32, level, column, row), read).optional()
        });
        drop(database);
        let found = found.map_err(|error| FetchError::Damaged(clean(&error.to_string())))?;
        let Some((is_too_big, bytes)) = found else { return Ok(None) };
        if is_too_big == Some(true) {
            return Err(Tile::too_big());
        }
        Tile::decode(&bytes, declared)
    }
}

/// Quotes a table or column name for use in SQL.
pub(crate) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
