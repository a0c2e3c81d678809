//! `Package`: an open GeoPackage, with the connections and the limits that its tables share.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode};

use crate::formats::error::{ContentError, ReadError};
use crate::formats::limits::{Budget, Limit};
use crate::io::IoError;
use crate::io::sqlite::{Database, QueryLimit, off_the_clock};

/// A file may yield this many rows, plus one for each of its bytes. Only a view can come near that.
const BASE_ROWS: u64 = 250_000;
/// A smaller file on a server is soon fetched whole, so it is not worth reading in small pages.
const MIN_BYTES_FOR_LOOKUPS: u64 = 1 << 20;
/// How many lookups wait for a server at once.
const PARALLEL_LOOKUPS: usize = 8;

#[derive(Debug, thiserror::Error)]
pub(super) enum PackageError {
    #[error("it is a damaged GeoPackage: {0}")]
    Damaged(#[source] rusqlite::Error),
    #[error("the file is cut short, and SQLite cannot read a part of a database")]
    CutShort,
    #[error("SQLite cannot read it: {0}")]
    Unreadable(#[source] rusqlite::Error),
    #[error("{table}: {cause}")]
    InTable {
        table: String,
        #[source]
        cause: ReadError,
    },
}

impl ContentError for PackageError {}

pub(super) struct Package {
    for_scans: Pool,
    /// A large file on a server is fetched differently where an index is used.
    for_lookups: Option<Pool>,
    /// While the file is being opened, all its tables draw on this room and on one allowance of work.
    /// Afterwards each query has its own.
    opening_room: Mutex<Option<Room>>,
}

/// The connections that are not in use. A new one would have to parse the file's schema again.
struct Pool {
    database: Database,
    idle: Mutex<Vec<Connection>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Package {
    pub fn new(database: &Database) -> Self {
        let pool = |database| Pool { database, idle: Mutex::default() };
        let is_large = database.bytes() >= MIN_BYTES_FOR_LOOKUPS;
        Self {
            for_scans: pool(database.clone()),
            for_lookups: if is_large { database.for_lookups().map(pool) } else { None },
            opening_room: Mutex::new(Some(Room::for_file(database.bytes()))),
        }
    }

    pub fn bytes(&self) -> u64 {
        self.for_scans.database.bytes()
    }

    pub fn is_remote(&self) -> bool {
        self.for_scans.database.server().is_some()
    }

    /// Whether a table has exceeded a limit while the file was being opened.
    pub fn is_exceeded(&self) -> bool {
        locked(&self.opening_room).as_ref().is_some_and(|room| room.is_exceeded)
    }

    pub fn finish_opening(&self) {
        locked(&self.opening_room).take();
    }

    /// Runs queries in one transaction, which spares SQLite from locking the file for each of them.
    /// `is_scan` says that they go through a whole table.
    pub fn read<T, E: From<ReadError>>(
        &self,
        is_scan: bool,
        queries: impl FnOnce(&Connection, &mut Room) -> Result<T, E>,
    ) -> Result<T, E> {
        let pool = match &self.for_lookups {
            Some(pool) if !is_scan => pool,
            _ => &self.for_scans,
        };
        let opening_room = locked(&self.opening_room).take();
        let is_opening = opening_room.is_some();
        let mut room = opening_room.unwrap_or_else(|| Room::for_file(self.bytes()));
        let outcome = pool.with_connection(!is_opening, |connection| {
            let transaction = connection.unchecked_transaction().map_err(failed)?;
            queries(&transaction, &mut room)
        });
        if is_opening {
            *locked(&self.opening_room) = Some(room);
        }
        // SQLite reduces every failure to read to "disk I/O error".
        pool.database.take_failure().map_or(outcome, |failure| Err(ReadError::from(failure).into()))
    }

    /// Fetches the pages that a query is going to need for each of these keys, several at once.
    /// SQLite itself would wait for one page after another. A failure shows when the query is run.
    pub fn prefetch(&self, sql: &str, keys: &[i64]) {
        let (Some(pool), [first, rest @ ..]) = (&self.for_lookups, keys) else { return };
        let look_up = |keys: &[i64]| {
            _ = pool.with_connection(true, |connection| {
                let mut statement = connection.prepare_cached(sql).map_err(failed)?;
                keys.iter().try_for_each(|key| statement.exists([key]).map(drop)).map_err(failed)
            });
        };
        if rest.is_empty() {
            return;
        }
        off_the_clock(|| {
            // The first lookup fetches the upper pages of the table's tree, which all need.
            look_up(&[*first]);
            thread::scope(|scope| {
                for share in rest.chunks(rest.len().div_ceil(PARALLEL_LOOKUPS)) {
                    _ = thread::Builder::new().spawn_scoped(scope, || look_up(share));
                }
            });
        });
    }
}

impl Pool {
    fn with_connection<T, E: From<ReadError>>(
        &self,
        renews_allowance: bool,
        queries: impl FnOnce(&Connection) -> Result<T, E>,
    ) -> Result<T, E> {
        let idle = locked(&self.idle).pop();
        let mut connection = idle.map_or_else(|| self.database.connect(), Ok).map_err(failed)?;
        if renews_allowance {
            self.database.renew_allowance(&mut connection).map_err(failed)?;
        }
        let outcome = queries(&connection);
        locked(&self.idle).push(connection);
        outcome
    }
}

/// What the tables of one file may still expand to.
pub(super) struct Room {
    budget: Budget,
    row_count: u64,
    max_rows: u64,
    /// Whether a table has exceeded a limit. Unlike damage, that ends the whole file.
    is_exceeded: bool,
}

impl Room {
    fn for_file(bytes: u64) -> Self {
        let max_rows = BASE_ROWS.saturating_add(bytes);
        Self { budget: Budget::for_file(bytes), row_count: 0, max_rows, is_exceeded: false }
    }

    /// Refuses a table that has more rows than the file may yield.
    pub fn check_count(&mut self, count: u64) -> Result<(), Limit> {
        self.is_exceeded |= count > self.max_rows;
        if count > self.max_rows { Err(Limit::Rows { limit: self.max_rows }) } else { Ok(()) }
    }

    /// Accounts for a row with this many columns, before any of its values is copied.
    pub fn add(&mut self, row: &rusqlite::Row, column_count: usize) -> Result<(), Limit> {
        let length = |index| match row.get_ref(index) {
            Ok(ValueRef::Text(bytes) | ValueRef::Blob(bytes)) => bytes.len() + 1,
            Ok(ValueRef::Null) => 1,
            _ => size_of::<f64>(),
        };
        self.row_count += 1;
        let outcome = if self.row_count > self.max_rows {
            Err(Limit::Rows { limit: self.max_rows })
        } else {
            self.budget.spend_on_row((0..column_count).map(length).sum())
        };
        self.is_exceeded |= outcome.is_err();
        outcome
    }
}

/// Whether SQLite has failed because of what is in the file, rather than a limit or the disk.
pub(super) fn is_damage(error: &rusqlite::Error) -> bool {
    QueryLimit::behind(error).is_none()
        && error.sqlite_error_code() != Some(ErrorCode::SystemIoFailure)
}

pub(super) fn failed(error: rusqlite::Error) -> ReadError {
    match QueryLimit::behind(&error) {
        Some(limit) => IoError::from(limit).into(),
        None if is_damage(&error) => PackageError::Damaged(error).into(),
        None => PackageError::Unreadable(error).into(),
    }
}
