//! Reads tiles from an SQLite database, which MBTiles and GeoPackage both are.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OptionalExtension};

use crate::io::sqlite::{Database, QueryLimit, quoted};
use crate::io::{Answer, CachePolicy, FetchError, Host, IoError};
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::fault::TileFault;
use crate::tiles::{DeclaredLayers, Tile};

/// Why a database cannot be opened as a set of tiles.
#[derive(Debug, thiserror::Error)]
pub(crate) enum DatabaseError {
    #[error(transparent)]
    Io(IoError),
    #[error("not readable as MBTiles: {0}")]
    NotMbTiles(#[source] rusqlite::Error),
    #[error("an MBTiles file with no tiles")]
    EmptyMbTiles,
    #[error("a damaged GeoPackage")]
    DamagedGeoPackage(#[source] rusqlite::Error),
    #[error("a GeoPackage with no tiles on the web's grid; give it as a file, without --source")]
    NotOnWebGrid,
}

/// Runs `read`, which opens the database. If pages could not be fetched or a limit was met, that is
/// the error, whatever `read` made of them.
pub(super) fn unless_unreadable<T>(
    database: &Database,
    read: impl FnOnce() -> Result<T, DatabaseError>,
) -> Result<T, DatabaseError> {
    let outcome = read();
    let limit = match &outcome {
        Err(DatabaseError::NotMbTiles(error)) => QueryLimit::behind(error),
        _ => None,
    };
    database
        .take_failure()
        .or(limit.map(IoError::from))
        .map_or(outcome, |failure| Err(DatabaseError::Io(failure)))
}

/// The bytes of a blob or text value. Any other value gives no bytes.
pub(super) fn bytes_of(value: ValueRef) -> Vec<u8> {
    value.as_bytes().unwrap_or_default().to_vec()
}

/// A table of tiles. Both formats name its columns `zoom_level`, `tile_column`, `tile_row` and
/// `tile_data`.
pub(super) struct TileTable {
    database: Database,
    connection: Mutex<Connection>,
    query: String,
    listing_query: String,
}

impl TileTable {
    pub fn new(database: Database, connection: Connection, name: &str) -> Self {
        // SQLite knows a blob's length without reading it, so an oversized tile is never loaded.
        let query = format!(
            "SELECT length(tile_data) > ?1, iif(length(tile_data) > ?1, NULL, tile_data) FROM {} \
             WHERE zoom_level = ?2 AND tile_column = ?3 AND tile_row = ?4",
            quoted(name)
        );
        let listing_query = format!(
            "SELECT tile_column, tile_row FROM {} WHERE zoom_level = ? \
             AND tile_column >= ? AND tile_column < ? AND tile_row >= ? AND tile_row < ? LIMIT ?",
            quoted(name)
        );
        Self { database, connection: Mutex::new(connection), query, listing_query }
    }

    pub fn host(&self) -> Option<Host> {
        self.database.server().map(|server| server.host)
    }

    /// Reads and decodes a tile. The level, column and row are in the table's own numbering.
    pub fn tile(
        &self,
        [level, column, row]: [i64; 3],
        declared: &DeclaredLayers,
        policy: &CachePolicy,
    ) -> Result<Answer<Option<Tile>>, FetchError> {
        let read =
            |row: &rusqlite::Row| Ok((row.get::<_, Option<bool>>(0)?, bytes_of(row.get_ref(1)?)));
        let found = self.ask(policy, |connection| {
            let mut query = connection.prepare_cached(&self.query)?;
            query.query_row((MAX_TILE_BYTES as u32, level, column, row), read).optional()
        })?;
        let decode = |(is_too_big, bytes): (Option<bool>, Vec<u8>)| {
            if is_too_big == Some(true) {
                Err(Tile::too_big())
            } else {
                Tile::decode(&bytes, declared)
            }
        };
        found.map(|found| found.map(decode).transpose()).transpose()
    }

    /// The column and the row of up to `limit` tiles, all in the table's own numbering.
    pub fn list(
        &self,
        level: i64,
        [columns, rows]: [Range<i64>; 2],
        limit: usize,
        policy: &CachePolicy,
    ) -> Result<Answer<Vec<[i64; 2]>>, FetchError> {
        let values = (level, columns.start, columns.end, rows.start, rows.end, limit as u32);
        self.ask(policy, |connection| {
            let mut query = connection.prepare_cached(&self.listing_query)?;
            query.query_map(values, |row| Ok([row.get(0)?, row.get(1)?]))?.collect()
        })
    }

    /// Runs a query within the limits of the database.
    fn ask<T>(
        &self,
        policy: &CachePolicy,
        query: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<Answer<T>, FetchError> {
        if self.database.server().is_some_and(|server| server.must_wait_for_network(policy)) {
            return Ok(Answer::Remote);
        }
        let mut connection = self.connection.lock().unwrap_or_else(PoisonError::into_inner);
        let found =
            self.database.renew_allowance(&mut connection).and_then(|()| query(&connection));
        let limit = found.as_ref().err().and_then(QueryLimit::behind);
        let failure = self.database.take_failure().or(limit.map(IoError::from));
        drop(connection);
        match (found, failure) {
            (_, Some(IoError::Offline)) => Ok(Answer::Remote),
            (_, Some(failure)) => Err(failure.into_fetch_error()),
            (Err(error), None) => Err(TileFault::UnreadableRow(error).into()),
            (Ok(found), None) => Ok(Answer::Fresh(found)),
        }
    }
}
