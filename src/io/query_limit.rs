//! The limits that stop a query of an SQLite database. `sqlite/limits.rs` enforces them.

use rusqlite::ErrorCode;

/// The most memory that SQLite may take in the command.
pub(super) const MAX_MEMORY_BYTES: u64 = 400 << 20;

/// A limit that a query exceeds.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum QueryLimit {
    #[error("reading its tables and views passes the limit on work for a file of its size")]
    Work,
    #[error("it makes a value that is longer than the limit of twice the file's size")]
    Length,
    #[error("reading it takes more than SQLite's limit of {} MB", MAX_MEMORY_BYTES >> 20)]
    Memory,
}

impl QueryLimit {
    /// The limit that has made a query fail, if one has.
    pub fn behind(error: &rusqlite::Error) -> Option<Self> {
        match error.sqlite_error_code()? {
            ErrorCode::OperationInterrupted => Some(Self::Work),
            ErrorCode::TooBig => Some(Self::Length),
            ErrorCode::OutOfMemory => Some(Self::Memory),
            _ => None,
        }
    }
}
