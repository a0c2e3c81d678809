//! Finds the integer key by which the rows of a GeoPackage's table are numbered, and counts them.

use rusqlite::Connection;

use super::columns::{Column, Kind};
use super::package::is_damage;
use crate::io::sqlite::quoted;

/// Counting reads the whole table, which takes too long in a larger file.
const MAX_COUNTED_BYTES: u64 = 256 << 20;
const MAX_COUNTED_REMOTE_BYTES: u64 = 2 << 20;
/// No row with a geometry takes fewer bytes of the file.
const MIN_ROW_BYTES: u64 = 32;

/// A row's number is its key. If some keys are negative, all are shifted so that the lowest is 0.
pub(super) struct Keys {
    /// The name of the column, quoted for SQL.
    pub column: String,
    /// Whether it is the table's primary key, rather than SQLite's hidden row id.
    pub is_primary: bool,
    lowest: i64,
    highest: i64,
}

impl Keys {
    /// Returns `None` for an empty table, and for one with neither integer keys nor row ids.
    pub fn find(
        database: &Connection,
        table: &str,
        primary: Option<&Column>,
    ) -> rusqlite::Result<Option<Self>> {
        let primary = primary.filter(|column| column.kind == Kind::Integer);
        let primary = primary.map(|column| (quoted(&column.name), true));
        for (column, is_primary) in primary.into_iter().chain([("_rowid_".into(), false)]) {
            let table = quoted(table);
            let sql = format!(
                "SELECT (SELECT min({column}) FROM {table}), (SELECT max({column}) FROM {table}) \
                 WHERE NOT EXISTS (SELECT 1 FROM {table} WHERE {column} IS NULL)"
            );
            match database.query_row(&sql, [], |row| row.try_into()) {
                Ok((lowest, highest)) => {
                    return Ok(Some(Self { column, is_primary, lowest, highest }));
                }
                Err(error) if is_damage(&error) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    /// Returns `None` for a key that is lower than any in the table.
    pub fn row_of(&self, key: i64) -> Option<u64> {
        (key >= self.lowest).then(|| key.abs_diff(self.lowest.min(0)))
    }

    pub fn key_of(&self, row: u64) -> i64 {
        self.lowest.min(0).saturating_add_unsigned(row)
    }

    /// The row number after the last.
    pub fn end(&self) -> u64 {
        self.highest.abs_diff(self.lowest.min(0)).saturating_add(1)
    }

    /// How many rows there would be if no key were missing.
    pub fn span(&self) -> u64 {
        self.highest.abs_diff(self.lowest).saturating_add(1)
    }
}

/// The number of rows in a table. Where counting would take long, the span of its keys stands in.
pub(super) fn count_rows(
    database: &Connection,
    table: &str,
    keys: Option<&Keys>,
    file_bytes: u64,
    is_remote: bool,
) -> rusqlite::Result<u64> {
    let max_bytes = if is_remote { MAX_COUNTED_REMOTE_BYTES } else { MAX_COUNTED_BYTES };
    let number = |row: &rusqlite::Row| row.get(0).map(i64::unsigned_abs);
    if let Some(span) = keys.map(Keys::span) {
        // GDAL keeps this count. Other programs may leave it behind when they change the table.
        let sql = "SELECT feature_count FROM gpkg_ogr_contents WHERE table_name = ? COLLATE NOCASE";
        let stated = database.query_row(sql, [table], number).ok();
        let stated = stated.filter(|count| (1..=span).contains(count));
        let is_large = file_bytes > max_bytes;
        match stated {
            Some(count) if count == span || is_large => return Ok(count),
            None if is_large && span <= file_bytes / MIN_ROW_BYTES => return Ok(span),
            _ => {}
        }
    }
    match database.query_row(&format!("SELECT count(*) FROM {}", quoted(table)), [], number) {
        // The rows before the damage can still be read, and reading them reports it.
        Err(error) if is_damage(&error) => {
            Ok(keys.map_or(0, Keys::span).min(file_bytes / MIN_ROW_BYTES))
        }
        outcome => outcome,
    }
}
