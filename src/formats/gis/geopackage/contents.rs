//! Lists the feature tables of a GeoPackage.

use rusqlite::Connection;

use super::package::{Room, failed};
use crate::features::Envelope;
use crate::formats::error::ReadError;
use crate::formats::gis::source::envelope_of;
use crate::formats::limits::{Limit, MAX_LAYERS};

/// A feature table, as the GeoPackage's metadata tables describe it.
#[derive(Clone)]
pub(super) struct Entry {
    pub name: String,
    pub geometry_column: String,
    pub has_only_points: bool,
    pub srs_id: i64,
    pub envelope: Option<Envelope>,
}

pub(super) fn list(database: &Connection, room: &mut Room) -> Result<Vec<Entry>, ReadError> {
    if !database.table_exists(None, "gpkg_geometry_columns").map_err(failed)? {
        return Ok(Vec::new());
    }
    let sql = "SELECT c.table_name, column_name, g.srs_id, min_x, min_y, max_x, max_y, g.* \
               FROM gpkg_contents c JOIN gpkg_geometry_columns g USING (table_name) ORDER BY c.rowid";
    let entry = |row: &rusqlite::Row| {
        let corner = |index| Some([row.get(index).ok()?, row.get(index + 1).ok()?]);
        let geometry_type: String = row.get("geometry_type_name").unwrap_or_default();
        Ok(Entry {
            name: row.get(0)?,
            geometry_column: row.get(1)?,
            has_only_points: geometry_type.eq_ignore_ascii_case("POINT"),
            srs_id: row.get(2)?,
            envelope: corner(3).zip(corner(5)).and_then(|(min, max)| envelope_of(&[min, max])),
        })
    };
    let mut statement = database.prepare(sql).map_err(failed)?;
    let column_count = statement.column_count();
    let mut rows = statement.raw_query();
    let mut entries = Vec::new();
    while let Some(row) = rows.next().map_err(failed)? {
        room.add(row, column_count)?;
        if entries.len() == MAX_LAYERS {
            return Err(Limit::Layers.into());
        }
        entries.push(entry(row).map_err(failed)?);
    }
    Ok(entries)
}
