//! Reads a GeoPackage, which is an SQLite database. Each feature table becomes a layer, and any
//! tiles become one more.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, OptionalExtension};

use super::bytes::array_at;
use super::collector::{Collector, Column, Envelope, LayerSchema, envelope_of};
use super::error::ShapeError;
use crate::formats::error::{ContentError, ReadError};
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::Input;
use crate::formats::limits::{Budget, Limit, MAX_LAYERS};
use crate::formats::system::StatedCrs;
use crate::formats::tracer::Tracer;
use crate::formats::{foreign, tile_sets, wkb};
use crate::io::sqlite::{self, Database, QueryLimit};
use crate::io::{Access, IoError, Location};
use crate::tiles::{GeoPackageTiles, TileFile};

pub(in crate::formats) const FORMAT: Format = Format {
    name: "geopackage",
    title: "a GeoPackage",
    extensions: &["gpkg"],
    recognises: tile_sets::GEOPACKAGE.recognises,
    opener: Opener::Datasets(open),
};

/// A file may yield this many rows, plus one for each of its bytes. Only a view can come near that.
const BASE_ROWS: u64 = 250_000;

/// A feature table, as the GeoPackage's metadata tables describe it.
struct FeatureTable {
    name: String,
    geometry_column: String,
    srs_id: i64,
    envelope: Option<Envelope>,
}

#[derive(Debug, thiserror::Error)]
enum PackageError {
    #[error("it is a damaged GeoPackage: {0}")]
    Damaged(#[source] rusqlite::Error),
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

/// What the tables of one file may still expand to.
struct Room {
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

    /// Accounts for a row with this many columns, before any of its values is copied.
    fn add(&mut self, row: &rusqlite::Row, column_count: usize) -> Result<(), Limit> {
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
fn is_damage(error: &rusqlite::Error) -> bool {
    QueryLimit::behind(error).is_none()
        && error.sqlite_error_code() != Some(ErrorCode::SystemIoFailure)
}

fn failed(error: rusqlite::Error) -> ReadError {
    match QueryLimit::behind(&error) {
        Some(limit) => IoError::from(limit).into(),
        None if is_damage(&error) => PackageError::Damaged(error).into(),
        None => PackageError::Unreadable(error).into(),
    }
}

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let beside = input.without_bytes();
    let database = input.into_database(Access::Scan)?;
    let outcomes = read_feature_tables(&database, options);
    let tiles = GeoPackageTiles::of(&database);
    if let Some(failure) = database.take_failure() {
        return Err(failure.into());
    }
    let mut outcomes = outcomes?;
    if options.part.layer.is_none() || outcomes.is_empty() {
        match tiles {
            GeoPackageTiles::OnWebGrid => match open_tiles(&beside, database, options) {
                // The tiles go first, so that the features are drawn over them.
                Ok(tiles) => outcomes.insert(0, Ok(tiles)),
                Err(cause) => outcomes.push(Err(cause)),
            },
            GeoPackageTiles::OnOtherGrid => {
                outcomes
                    .push(Err(foreign::RASTER_GEOPACKAGE.refusal(&beside.path_or_name()).into()));
            }
            GeoPackageTiles::None => {}
        }
    }
    Dataset::keep_successful(outcomes)
}

/// `input` is only for its name and its location, since `database` has taken its bytes.
fn open_tiles(
    input: &Input,
    database: Database,
    options: &OpenOptions,
) -> Result<Dataset, ReadError> {
    // The tiles on a server are fetched as they come into view, and are kept in the cache.
    let database = match input.location() {
        Some(url @ Location::Remote(_)) if database.server().is_some() => {
            input.part(url.clone()).into_database(Access::View)?
        }
        _ => database,
    };
    tile_sets::dataset(input, TileFile::GeoPackage(database), options)
}

/// Reads the requested feature tables. Each has its own result, so that one can fail alone.
fn read_feature_tables(
    database: &Database,
    options: &OpenOptions,
) -> Result<Vec<Result<Dataset, ReadError>>, ReadError> {
    let mut room = Room::for_file(database.bytes());
    let database = database.connect().map_err(failed)?;
    let tables = tables(&database, &mut room)?;
    if tables.is_empty() {
        return Ok(Vec::new());
    }
    let tables = options.part.select_layers(tables, |table| &table.name)?;
    let mut outcomes = Vec::new();
    for table in &tables {
        outcomes.push(match read(&database, table, options, &mut room) {
            Err(cause) if room.is_exceeded => return Err(cause),
            Err(cause) if tables.len() > 1 => {
                Err(PackageError::InTable { table: table.name.clone(), cause }.into())
            }
            outcome => outcome,
        });
    }
    Ok(outcomes)
}

fn tables(database: &Connection, room: &mut Room) -> Result<Vec<FeatureTable>, ReadError> {
    if !database.table_exists(None, "gpkg_geometry_columns").map_err(failed)? {
        return Ok(Vec::new());
    }
    let sql = "SELECT c.table_name, column_name, g.srs_id, min_x, min_y, max_x, max_y \
               FROM gpkg_contents c JOIN gpkg_geometry_columns g USING (table_name) ORDER BY c.rowid";
    let table = |row: &rusqlite::Row| {
        let corner = |index| Some([row.get(index).ok()?, row.get(index + 1).ok()?]);
        let envelope = corner(3).zip(corner(5)).and_then(|(min, max)| envelope_of(&[min, max]));
        Ok(FeatureTable {
            name: row.get(0)?,
            geometry_column: row.get(1)?,
            srs_id: row.get(2)?,
            envelope,
        })
    };
    let mut statement = database.prepare(sql).map_err(failed)?;
    let column_count = statement.column_count();
    let mut rows = statement.raw_query();
    let mut tables = Vec::new();
    while let Some(row) = rows.next().map_err(failed)? {
        room.add(row, column_count)?;
        if tables.len() == MAX_LAYERS {
            return Err(Limit::Layers.into());
        }
        tables.push(table(row).map_err(failed)?);
    }
    Ok(tables)
}

/// Looks up a CRS in `gpkg_spatial_ref_sys`, whose row may have a code, WKT 1 and WKT 2.
fn crs_of(database: &Connection, srs_id: i64) -> rusqlite::Result<StatedCrs> {
    // The specification reserves 0 for an undefined geographic CRS, and -1 for a Cartesian one.
    if srs_id == 0 || srs_id == -1 {
        return Ok(StatedCrs::NONE);
    }
    let read_row = |row: &rusqlite::Row| {
        let text = |column: &str| row.get::<_, String>(column).ok();
        let organization = text("organization").unwrap_or_default().to_uppercase();
        let number: Option<i64> = row.get("organization_coordsys_id").ok();
        let code = match number {
            Some(number) if !["", "NONE"].contains(&organization.as_str()) => {
                Some(format!("{organization}:{number}"))
            }
            _ => None,
        };
        // The first of these columns exists only with the extension for WKT 2.
        let [wkt2, wkt1] = ["definition_12_063", "definition"]
            .map(|column| text(column).filter(|wkt| !is_undefined(wkt)));
        // As in GDAL, a row with an id of its own may be a variant of the CRS that its code names.
        let is_plain_code = organization == "EPSG" && number == Some(srs_id);
        let forms = if is_plain_code { [code, wkt2, wkt1] } else { [wkt2, wkt1, code] };
        Ok(StatedCrs::first_of(forms, StatedCrs::NONE))
    };
    let sql = "SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?";
    Ok(database.query_row(sql, [srs_id], read_row).optional()?.unwrap_or(StatedCrs::NONE))
}

/// Whether a definition is the specification's `undefined`, or one of the stand-ins that GDAL
/// writes for it, such as `LOCAL_CS["Undefined SRS", …]`.
fn is_undefined(definition: &str) -> bool {
    let name = definition.split('"').nth(1).unwrap_or(definition).trim().to_lowercase();
    let stand_ins = ["undefined srs", "undefined cartesian srs", "undefined geographic srs"];
    definition.trim().eq_ignore_ascii_case("undefined") || stand_ins.contains(&name.as_str())
}

/// Lists the attribute columns, which exclude the geometry and the primary key. Each comes with
/// whether it is a boolean, since SQLite stores those as integers.
fn columns_of(
    database: &Connection,
    table: &FeatureTable,
) -> rusqlite::Result<Vec<(Column, bool)>> {
    let sql = "SELECT name, upper(type) FROM pragma_table_info(?) WHERE NOT pk AND name != ? COLLATE NOCASE";
    let column = |row: &rusqlite::Row| {
        let kind: String = row.get(1)?;
        Ok((Column { name: row.get(0)?, is_text: kind.starts_with("TEXT") }, kind == "BOOLEAN"))
    };
    database.prepare(sql)?.query_map([&table.name, &table.geometry_column], column)?.collect()
}

/// The WHERE clause that selects the rows in `window` through the table's R-tree, if it has one.
fn window_clause(database: &Connection, table: &FeatureTable, window: Envelope) -> Option<String> {
    let rtree = format!("rtree_{}_{}", table.name, table.geometry_column);
    if database.table_exists(None, rtree.as_str()) != Ok(true) {
        return None;
    }
    let Envelope { min, max } = window;
    Some(format!(
        " WHERE rowid IN (SELECT id FROM {} WHERE maxx >= {} AND maxy >= {} AND minx <= {} AND miny <= {})",
        sqlite::quoted(&rtree),
        min.x,
        min.y,
        max.x,
        max.y
    ))
}

fn read(
    database: &Connection,
    table: &FeatureTable,
    options: &OpenOptions,
    room: &mut Room,
) -> Result<Dataset, ReadError> {
    let (columns, are_booleans): (Vec<_>, Vec<_>) =
        columns_of(database, table).map_err(failed)?.into_iter().unzip();
    let names =
        [&table.geometry_column].into_iter().chain(columns.iter().map(|column| &column.name));
    let names: Vec<_> = names.map(|name| sqlite::quoted(name)).collect();
    let mut sql = format!("SELECT {} FROM {}", names.join(", "), sqlite::quoted(&table.name));
    let crs = crs_of(database, table.srs_id).map_err(failed)?;
    let mut collector =
        Collector::new(LayerSchema { crs, envelope: table.envelope, columns }, options)?;
    if let Some(window) = collector.window()
        && let Some(clause) = window_clause(database, table, window)
    {
        sql += &clause;
    }
    // Progress is counted in rows. The highest rowid is a quick estimate of their number.
    let last_row = format!("SELECT max(rowid) FROM {}", sqlite::quoted(&table.name));
    let total = database.query_row(&last_row, [], |row| row.get::<_, i64>(0)).ok();
    let mut progress = options
        .progress
        .as_ref()
        .zip(total)
        .map(|(hook, total)| hook(&table.name, Some(total.unsigned_abs())));

    let mut statement = database.prepare(&sql).map_err(failed)?;
    let mut rows = statement.raw_query();
    for number in 1.. {
        let row = match rows.next() {
            Ok(Some(row)) => row,
            Ok(None) => break,
            Err(error) if !is_damage(&error) => return Err(failed(error)),
            Err(error) => {
                collector.report_fatal_error(number, error);
                break;
            }
        };
        room.add(row, names.len())?;
        let value = |index| row.get_ref(index).unwrap_or(ValueRef::Null);
        let cells: Vec<_> = (1..)
            .zip(&are_booleans)
            .map(|(index, &is_boolean)| cell_text(value(index), is_boolean))
            .collect();
        collector.add(number, &cells, |tracer| trace(value(0), tracer));
        if let Some(report) = &mut progress {
            report(1);
        }
    }
    collector.finish(&table.name)
}

fn cell_text(value: ValueRef, is_boolean: bool) -> String {
    match value {
        ValueRef::Null => String::new(),
        ValueRef::Integer(number) if is_boolean => (number != 0).to_string(),
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => number.to_string(),
        ValueRef::Text(text) => String::from_utf8_lossy(text).into(),
        ValueRef::Blob(bytes) => format!("{} bytes", bytes.len()),
    }
}

/// Reads a GeoPackage geometry blob: an 8-byte header, an optional envelope, and then WKB. Bits 1
/// to 3 of the header's flags give the size of the envelope.
fn trace(value: ValueRef, tracer: &mut Tracer) -> Result<(), ShapeError> {
    const DAMAGED: ShapeError = ShapeError::Damaged;
    let Some(blob) = value.as_blob_or_null().map_err(|_| DAMAGED)? else { return Ok(()) };
    let Some([b'G', b'P', _, flags]) = array_at(blob, 0) else { return Err(DAMAGED) };
    let envelope_bytes = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7)).ok_or(DAMAGED)?;
    Ok(wkb::trace(blob.get(8 + envelope_bytes..).ok_or(DAMAGED)?, tracer)?)
}
