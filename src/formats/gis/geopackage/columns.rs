//! Finds the attribute columns of a GeoPackage's table with their types, and decodes their values.

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::contents::Entry;
use crate::features::{Cell, FieldType};
use crate::formats::gis::cells::{Spare, time_cell};
use crate::io::sqlite::quoted;

/// A column without a declared type takes that of its first value in this many rows.
const ROWS_FOR_TYPES: usize = 1000;

pub(super) struct Column {
    pub name: String,
    pub kind: Kind,
    /// Whether it is the primary key, or a part of it.
    pub is_in_key: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Boolean,
    Integer,
    /// `FLOAT` has four bytes in a GeoPackage, although SQLite stores it in eight.
    Float32,
    Real,
    Text,
    Json,
    Time,
    /// A column that a view computes has no type.
    Undeclared,
}

impl Kind {
    /// Beyond the types of the specification, this follows SQLite's rules of affinity.
    fn of(declared: &str) -> Self {
        let has = |words: &[&str]| words.iter().any(|word| declared.contains(word));
        match declared {
            "" | "ANY" => Self::Undeclared,
            "BOOLEAN" | "BOOL" => Self::Boolean,
            "FLOAT" => Self::Float32,
            "DATE" | "DATETIME" | "TIMESTAMP" => Self::Time,
            "JSON" => Self::Json,
            // These are further geometries, and the "INT" in their names means nothing.
            "POINT" | "MULTIPOINT" => Self::Text,
            _ if has(&["INT"]) => Self::Integer,
            _ if has(&["CHAR", "CLOB", "TEXT", "BLOB"]) => Self::Text,
            _ if has(&["REAL", "FLOA", "DOUB", "NUM", "DEC"]) => Self::Real,
            _ => Self::Undeclared,
        }
    }

    pub fn field_type(self) -> FieldType {
        match self {
            Self::Boolean => FieldType::Boolean,
            Self::Integer | Self::Float32 | Self::Real => FieldType::Number,
            Self::Time => FieldType::Time,
            Self::Text | Self::Json | Self::Undeclared => FieldType::Text,
        }
    }

    /// SQLite lets any column hold any value. One that does not fit its column stays as it is.
    pub fn cell<'a>(self, value: ValueRef<'a>, spare: &'a Spare) -> Cell<'a> {
        match (value, self) {
            (ValueRef::Null, _) => Cell::Null,
            (ValueRef::Integer(number), Self::Boolean) => Cell::Boolean(number != 0),
            (ValueRef::Integer(number), _) => Cell::Integer(number),
            (ValueRef::Real(number), Self::Float32) if f64::from(number as f32) == number => {
                Cell::Float32(number as f32)
            }
            (ValueRef::Real(number), _) => Cell::Float(number),
            (ValueRef::Text(bytes), Self::Json) => Cell::Json(spare.text(bytes)),
            (ValueRef::Text(bytes), Self::Time) => time_cell(spare.text(bytes)),
            (ValueRef::Text(bytes), _) => Cell::Text(spare.text(bytes)),
            (ValueRef::Blob(bytes), _) => Cell::Binary(bytes),
        }
    }
}

/// Lists all columns but that of the geometry.
pub(super) fn list(database: &Connection, entry: &Entry) -> rusqlite::Result<Vec<Column>> {
    // Generated columns count as hidden, with 2 or 3. The hidden ones of a virtual table have 1.
    let sql = "SELECT name, upper(type), pk > 0 FROM pragma_table_xinfo(?) \
               WHERE hidden != 1 AND name != ? COLLATE NOCASE";
    let column = |row: &rusqlite::Row| {
        let declared: String = row.get(1)?;
        Ok(Column { name: row.get(0)?, kind: Kind::of(&declared), is_in_key: row.get(2)? })
    };
    let mut statement = database.prepare_cached(sql)?;
    let columns = statement.query_map([&entry.name, &entry.geometry_column], column)?;
    let mut columns = columns.collect::<rusqlite::Result<Vec<_>>>()?;
    mark_json(database, entry, &mut columns)?;
    find_undeclared_types(database, entry, &mut columns)?;
    Ok(columns)
}

/// The schema extension says which columns of text hold JSON.
fn mark_json(database: &Connection, entry: &Entry, columns: &mut [Column]) -> rusqlite::Result<()> {
    let sql = "SELECT 1 FROM gpkg_data_columns WHERE table_name = ? COLLATE NOCASE \
               AND column_name = ? COLLATE NOCASE AND mime_type = 'application/json'";
    // Most files do not have the table.
    let Ok(mut statement) = database.prepare_cached(sql) else { return Ok(()) };
    for column in columns {
        if column.kind == Kind::Text && statement.exists([&entry.name, &column.name])? {
            column.kind = Kind::Json;
        }
    }
    Ok(())
}

fn find_undeclared_types(
    database: &Connection,
    entry: &Entry,
    columns: &mut [Column],
) -> rusqlite::Result<()> {
    let mut columns: Vec<_> =
        columns.iter_mut().filter(|column| column.kind == Kind::Undeclared).collect();
    if columns.is_empty() {
        return Ok(());
    }
    let names: Vec<_> = columns.iter().map(|column| quoted(&column.name)).collect();
    let mut statement =
        database.prepare(&format!("SELECT {} FROM {}", names.join(", "), quoted(&entry.name)))?;
    let mut rows = statement.raw_query();
    for _ in 0..ROWS_FOR_TYPES {
        let Some(row) = rows.next()? else { break };
        for (index, column) in columns.iter_mut().enumerate() {
            column.kind = match (column.kind, row.get_ref(index)?) {
                (Kind::Undeclared, ValueRef::Integer(_) | ValueRef::Real(_)) => Kind::Real,
                (Kind::Undeclared, ValueRef::Text(_) | ValueRef::Blob(_)) => Kind::Text,
                (kind, _) => kind,
            };
        }
        if columns.iter().all(|column| column.kind != Kind::Undeclared) {
            break;
        }
    }
    Ok(())
}
