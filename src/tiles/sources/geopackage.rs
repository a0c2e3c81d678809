//! A backend for the tiles in a GeoPackage, if they are aligned with the Web Mercator tile grid.
//!
//! A package numbers its own zoom levels, and counts columns and rows from the north-west corner of
//! its own extent. So each level is stored here with its offset in the global grid.

use std::collections::BTreeMap;
use std::ops::Range;

use rusqlite::Connection;

use super::sqlite::{DatabaseError, TileTable, bytes_of, unless_unreadable};
use super::with_tile_format;
use crate::coords::{Bounds, EQUATOR_M, MercatorBox, MercatorPoint};
use crate::io::sqlite::{Database, quoted};
use crate::io::{Answer, CachePolicy, FetchError, Host};
use crate::tiles::backend::{Backend, Listed, Listing};
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{SourceInfo, Tile, TileId};

/// How far a level may be from the global grid and still count as aligned: in tiles for its corner,
/// and in zoom levels for its scale.
const TOLERANCE: f64 = 1e-3;

/// What to say of a package that is opened as one source, although it has several.
const FIRST_TABLE_CAUTION: &str =
    "showing the first of its tables of tiles; open it as a file to see them all";

/// Whether a table of a GeoPackage holds tiles that can be drawn as they are.
pub(crate) fn is_on_web_grid(database: &Connection, table: &str) -> bool {
    find_pyramid(database, table).is_some()
}

/// The names of the first tables that hold tiles on any grid.
fn tile_tables(database: &Connection) -> rusqlite::Result<Vec<String>> {
    let sql = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('tiles', 'vector-tiles') \
               ORDER BY rowid LIMIT 99";
    database.prepare(sql)?.query_map([], |row| row.get(0))?.collect()
}

/// How one of the package's levels maps to the global grid.
#[derive(Clone, Copy)]
struct Level {
    /// The package's own number for the level.
    zoom_level: i64,
    /// The global column and row of the package's tile (0, 0).
    first_column: i64,
    first_row: i64,
}

/// A table of tiles that is aligned with the global grid.
struct Pyramid {
    table: String,
    /// By global zoom level.
    levels: BTreeMap<u8, Level>,
    bounds: Option<Bounds>,
}

/// Converts EPSG:3857 metres to the unit square that tiles are addressed in.
fn metres_to_mercator(x: f64, y: f64) -> MercatorPoint {
    MercatorPoint::new(0.5 + x / EQUATOR_M, 0.5 - y / EQUATOR_M)
}

/// Describes a table of tiles, with those of its levels that have tiles. Returns `None` if it is not
/// in EPSG:3857, or if any level is not aligned with the global grid.
fn find_pyramid(database: &Connection, table: &str) -> Option<Pyramid> {
    let sql = "SELECT table_name, s.min_x, s.max_y, c.min_x, c.max_y, c.max_x, c.min_y \
               FROM gpkg_contents c JOIN gpkg_tile_matrix_set s USING (table_name) \
               JOIN gpkg_spatial_ref_sys r ON r.srs_id = s.srs_id \
               WHERE data_type IN ('tiles', 'vector-tiles') AND organization_coordsys_id = 3857 \
               AND table_name = ?";
    let read = |row: &rusqlite::Row| {
        // Reads x and y from two adjacent columns.
        let point = |column: usize| {
            rusqlite::Result::<_>::Ok(metres_to_mercator(row.get(column)?, row.get(column + 1)?))
        };
        // The columns are the table's name, the north-west corner of its grid, and the north-west
        // and south-east corners of its contents, which may be NULL.
        let extent = point(3).and_then(|min| Ok(MercatorBox::new(min, point(5)?))).ok();
        Ok((row.get::<_, String>(0)?, point(1)?, extent.map(Bounds::from_mercator)))
    };
    let (table, corner, bounds) = database.query_row(sql, [table], read).ok()?;
    let levels = aligned_levels(database, &table, corner)?;
    (!levels.is_empty()).then_some(Pyramid { table, levels, bounds })
}

/// Maps the levels of `table` that have tiles to the global grid. `corner` is the north-west corner
/// of the table's grid. Returns `None` if any level is not aligned.
fn aligned_levels(
    database: &Connection,
    table: &str,
    corner: MercatorPoint,
) -> Option<BTreeMap<u8, Level>> {
    let sql = format!(
        "SELECT zoom_level, tile_width * pixel_x_size, tile_height * pixel_y_size \
         FROM gpkg_tile_matrix m WHERE table_name = ? \
         AND EXISTS (SELECT 1 FROM {} WHERE zoom_level = m.zoom_level) LIMIT 99",
        quoted(table)
    );
    let mut levels = BTreeMap::new();
    let mut query = database.prepare(&sql).ok()?;
    for row in query.query_map([table], |row| <(i64, f64, f64)>::try_from(row)).ok()? {
        let (zoom_level, tile_width_m, tile_height_m) = row.ok()?;
        if (tile_height_m / tile_width_m - 1.0).abs() > TOLERANCE {
            return None;
        }
        let as_integer = |value: f64| {
            ((value - value.round()).abs() < TOLERANCE).then_some(value.round() as i64)
        };
        let tiles_across = EQUATOR_M / tile_width_m;
        let z = u8::try_from(as_integer(tiles_across.log2())?).ok().filter(|&z| z <= MAX_LEVEL)?;
        let tiles_per_side = f64::from(z).exp2();
        let first_column = as_integer(corner.x * tiles_per_side)?;
        let first_row = as_integer(corner.y * tiles_per_side)?;
        levels.insert(z, Level { zoom_level, first_column, first_row });
    }
    Some(levels)
}

pub(super) struct GeoPackage {
    table: TileTable,
    levels: BTreeMap<u8, Level>,
    info: SourceInfo,
}

impl GeoPackage {
    pub fn open(file: Database, table: Option<String>) -> Result<Self, DatabaseError> {
        unless_unreadable(&file, || Self::read(file.clone(), table))
    }

    fn read(file: Database, table: Option<String>) -> Result<Self, DatabaseError> {
        let database = file.connect().map_err(DatabaseError::DamagedGeoPackage)?;
        let tables =
            table.map_or_else(|| tile_tables(&database).unwrap_or_default(), |name| vec![name]);
        let Pyramid { table, levels, bounds } = tables
            .iter()
            .find_map(|table| find_pyramid(&database, table))
            .ok_or(DatabaseError::NotOnWebGrid)?;
        // The start of one tile is enough to tell the format and the tile size.
        let sql = format!("SELECT substr(tile_data, 1, 65536) FROM {} LIMIT 1", quoted(&table));
        let sample = database.query_row(&sql, [], |row| Ok(bytes_of(row.get_ref(0)?)));
        let (lowest, highest) = levels
            .keys()
            .next()
            .zip(levels.keys().next_back())
            .ok_or(DatabaseError::NotOnWebGrid)?;
        let info = SourceInfo {
            levels: *lowest..=*highest,
            bounds,
            has_index: true,
            caution: (tables.len() > 1).then_some(FIRST_TABLE_CAUTION),
            ..SourceInfo::default()
        };
        let info = with_tile_format(&sample.unwrap_or_default(), info);
        Ok(Self { table: TileTable::new(file, database, &table), levels, info })
    }
}

impl Backend for GeoPackage {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(self.info.clone()))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let Some(level) = self.levels.get(&id.z) else { return Ok(Answer::Fresh(None)) };
        let column = i64::from(id.x).saturating_sub(level.first_column);
        let row = i64::from(id.y).saturating_sub(level.first_row);
        let address = [level.zoom_level, column, row];
        self.table.tile(address, &self.info.declared, policy)
    }

    fn list(&self, listing: Listing, policy: &CachePolicy) -> Result<Answer<Listed>, FetchError> {
        let Listing { within, z, limit } = listing;
        let Some(level) = self.levels.get(&z) else { return Ok(Answer::Fresh(Some(Vec::new()))) };
        let [columns, rows] = within.spans_at(z);
        let own = |span: Range<u32>, first: i64| {
            i64::from(span.start).saturating_sub(first)..i64::from(span.end).saturating_sub(first)
        };
        let spans = [own(columns, level.first_column), own(rows, level.first_row)];
        let tile_at = |[column, row]: [i64; 2]| TileId {
            z,
            x: (column + level.first_column) as u32,
            y: (row + level.first_row) as u32,
        };
        let found = self.table.list(level.zoom_level, spans, limit, policy)?;
        Ok(found.map(|found| Some(found.into_iter().map(tile_at).collect())))
    }

    fn host(&self) -> Option<Host> {
        self.table.host()
    }
}
