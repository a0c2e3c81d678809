//! Opens an SQLite database for reading, wherever its bytes are.

mod limits;
mod vfs;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use reqwest::Url;
use rusqlite::{Connection, OpenFlags};

use self::limits::Allowance;
pub(crate) use self::limits::{limit_memory, off_the_clock};
use self::vfs::READING;
use super::error::IoError;
use super::failure_log::FailureLog;
pub(crate) use super::query_limit::QueryLimit;
use super::random_access::{Server, SharedBytes};

/// A database that can be connected to. Clones share the record of what has failed.
#[derive(Clone)]
pub(crate) struct Database {
    place: Place,
    bytes: u64,
    /// Keeps the cause when a read fails or a query is stopped.
    failures: FailureLog,
    /// Once one query has run into the limit on work, no other gets the time to do so again.
    is_exhausted: Arc<AtomicBool>,
}

#[derive(Clone)]
enum Place {
    /// SQLite opens a file itself, so that it also reads the write-ahead log beside it.
    File(PathBuf),
    Bytes(SharedBytes),
}

impl Database {
    pub fn from_file(path: &Path) -> Self {
        let size = |path: &Path| path.metadata().map_or(0, |metadata| metadata.len());
        Self {
            place: Place::File(path.into()),
            bytes: size(path) + size(&log_path(path)),
            failures: FailureLog::default(),
            is_exhausted: Arc::default(),
        }
    }

    pub fn from_bytes(bytes: SharedBytes) -> Self {
        let failures = FailureLog::default();
        Self {
            bytes: bytes.length(),
            place: Place::Bytes(failures.watch_bytes(bytes)),
            failures,
            is_exhausted: Arc::default(),
        }
    }

    /// The same database, set up for looking up a few rows here and there. `None` unless it is on a
    /// server.
    pub fn for_lookups(&self) -> Option<Self> {
        /// Rows that are close in space often follow each other in their table.
        const MAX_BYTES_AHEAD: u64 = 64 << 10;
        let Place::Bytes(bytes) = &self.place else { return None };
        Some(Self { place: Place::Bytes(bytes.for_lookups(MAX_BYTES_AHEAD)?), ..self.clone() })
    }

    /// The size of the database, including any write-ahead log.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Opens the database without writing anything beside it. All queries on the connection share
    /// one allowance of work.
    pub fn connect(&self) -> rusqlite::Result<Connection> {
        let mut connection = match &self.place {
            Place::File(path) => connect_to_file(path)?,
            Place::Bytes(bytes) => checked(vfs::connect(bytes.clone())?)?,
        };
        limits::limit_sizes(&connection, self.bytes)?;
        self.renew_allowance(&mut connection)?;
        Ok(connection)
    }

    /// Gives a connection that stays open a new allowance of work, for queries on this thread.
    pub fn renew_allowance(&self, connection: &mut Connection) -> rusqlite::Result<()> {
        let mut allowance = Allowance::for_file(self.bytes);
        let failures = self.failures.clone();
        let is_exhausted = self.is_exhausted.clone();
        let must_stop = move || {
            let must_stop = is_exhausted.load(Relaxed) || allowance.check();
            if must_stop {
                is_exhausted.store(true, Relaxed);
                failures.record(QueryLimit::Work.into());
            }
            must_stop
        };
        connection.progress_handler(limits::STEPS_PER_CHECK.into(), Some(must_stop))
    }

    /// Why the latest query failed, if its pages could not be read or it was stopped.
    pub fn take_failure(&self) -> Option<IoError> {
        self.failures.take()
    }

    pub fn server(&self) -> Option<Server> {
        if let Place::Bytes(bytes) = &self.place { bytes.server() } else { None }
    }
}

/// Where the write-ahead log of a database is, if it has one.
fn log_path(database: &Path) -> PathBuf {
    let mut path = database.canonicalize().unwrap_or(database.into()).into_os_string();
    path.push("-wal");
    path.into()
}

/// Opening is lazy, so this runs a query to find out whether the database is readable.
fn checked(database: Connection) -> rusqlite::Result<Connection> {
    database.query_row("SELECT count(*) FROM sqlite_master", [], |_| Ok(()))?;
    Ok(database)
}

/// Even to read a database in WAL mode, SQLite creates `-wal` and `-shm` files and leaves them
/// there. If there is no log to read, the database is opened as immutable instead, which avoids
/// that. This is also the fallback when a normal open fails, as it may on a read-only disk.
fn connect_to_file(path: &Path) -> rusqlite::Result<Connection> {
    let open = |path: &Path, flags| checked(Connection::open_with_flags(path, READING | flags)?);
    let real_path = path.canonicalize().unwrap_or(path.into());
    let immutable = || {
        let url = Url::from_file_path(&real_path).ok()?;
        open(Path::new(&format!("{url}?immutable=1")), OpenFlags::SQLITE_OPEN_URI).ok()
    };
    if is_in_wal_mode(path)
        && !log_path(path).exists()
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

/// Quotes a table or column name for use in SQL.
pub(crate) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::random_access::RandomAccess;

    /// A database in WAL mode with the numbers up to 50,000 and no index.
    fn numbers() -> Vec<u8> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("numbers");
        let sql = "PRAGMA journal_mode = WAL; CREATE TABLE t AS WITH RECURSIVE c(n) AS \
                   (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT 50000) \
                   SELECT n, printf('%0200d', n) wide FROM c";
        Connection::open(&path).unwrap().execute_batch(sql).unwrap();
        std::fs::read(path).unwrap()
    }

    #[test]
    fn a_database_in_memory_is_read_even_by_a_query_that_needs_temporary_files() {
        let database = Database::from_bytes(Arc::new(numbers())).connect().unwrap();
        let sql = "SELECT sum(n) FROM (SELECT n, wide FROM t GROUP BY wide ORDER BY wide DESC)";
        assert_eq!(database.query_row(sql, [], |row| row.get(0)), Ok(50_000 * 50_001_i64 / 2));
        assert!(database.execute("DELETE FROM t", []).is_err());
    }

    #[test]
    fn a_failed_read_keeps_its_cause() {
        struct Failing(Vec<u8>);
        impl RandomAccess for Failing {
            fn length(&self) -> u64 {
                self.0.length()
            }

            fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), IoError> {
                if offset > 100_000 {
                    Err(IoError::Changed)
                } else {
                    self.0.read_at(offset, buffer)
                }
            }
        }
        let database = Database::from_bytes(Arc::new(Failing(numbers())));
        let sum = database.connect().unwrap().query_row("SELECT sum(n) FROM t", [], |_| Ok(()));
        assert!(sum.is_err() && matches!(database.take_failure(), Some(IoError::Changed)));
    }
}
