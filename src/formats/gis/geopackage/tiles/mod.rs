//! Opens each table of tiles in a GeoPackage as a layer.
//!
//! Tiles on the web's grid are drawn as they are. Those on any other grid, and the numbers of a
//! gridded coverage, are read as a raster.

mod blocks;
mod grid;
mod pixels;

use rusqlite::Connection;

use self::blocks::TileBlocks;
use self::grid::Grid;
use self::pixels::Pixels;
use super::crs::crs_of;
use super::package::{Room, failed};
use crate::formats::error::{ContentError, ReadError};
use crate::formats::format::{Dataset, OpenOptions};
use crate::formats::input::Input;
use crate::formats::limits::{Limit, MAX_LAYERS};
use crate::formats::{rasters::embedded, tile_sets};
use crate::io::sqlite::Database;
use crate::text::clean;
use crate::tiles::{Source, TileFile, is_on_web_grid};

/// A row of `gpkg_contents` that is neither features nor plain attributes.
pub(super) struct TileEntry {
    pub name: String,
    data_type: String,
}

#[derive(Debug, thiserror::Error)]
enum TilesError {
    #[error("its data is of the type \"{0:.40}\", which mapglass does not read")]
    UnknownType(String),
    #[error("its vector tiles are not on the web's grid; ogr2ogr can make features of them")]
    VectorOffGrid,
}

impl ContentError for TilesError {}

pub(super) fn list(database: &Connection, room: &mut Room) -> Result<Vec<TileEntry>, ReadError> {
    if !database.table_exists(None, "gpkg_contents").map_err(failed)? {
        return Ok(Vec::new());
    }
    // Early versions of GDAL called a table of attributes "aspatial".
    let sql = "SELECT table_name, lower(data_type) FROM gpkg_contents \
               WHERE lower(data_type) NOT IN ('features', 'attributes', 'aspatial') ORDER BY rowid";
    // A table that lacks the column has no tiles, and its features can be read all the same.
    let Ok(mut statement) = database.prepare(sql) else { return Ok(Vec::new()) };
    let mut rows = statement.raw_query();
    let mut entries = Vec::new();
    while let Some(row) = rows.next().map_err(failed)? {
        room.add(row, 2)?;
        if entries.len() == MAX_LAYERS {
            return Err(Limit::Layers.into());
        }
        let (name, data_type) = row.try_into().map_err(failed)?;
        entries.push(TileEntry { name, data_type });
    }
    Ok(entries)
}

/// Opens one table. `connection` is for its description, and `database` for its tiles. If the table
/// is all that its package holds, `whole_file` is that package.
pub(super) fn open(
    connection: &Connection,
    database: &Database,
    entry: &TileEntry,
    whole_file: Option<&Input>,
    options: &OpenOptions,
) -> Result<Dataset, ReadError> {
    let table = &entry.name;
    let is_vector = entry.data_type == "vector-tiles";
    if (is_vector || !options.wants_values) && is_on_web_grid(connection, table) {
        let tiles = TileFile::GeoPackage(database.clone(), Some(table.clone()));
        return match whole_file {
            Some(input) if !options.part.is_layer(table) => {
                tile_sets::dataset(input, tiles, options)
            }
            _ => {
                let source = Source::from_file(table, None, tiles, &options.catalog.options)?;
                Ok(Dataset { name: clean(table), ..Dataset::from_tiles(source) })
            }
        };
    }
    let pixels = match entry.data_type.as_str() {
        "tiles" => Pixels::of_pictures(connection, table),
        "2d-gridded-coverage" => Pixels::of_coverage(connection, table)?,
        _ if is_vector => return Err(TilesError::VectorOffGrid.into()),
        other => return Err(TilesError::UnknownType(other.into()).into()),
    };
    let Grid { srs_id, to_world, levels } = Grid::read(connection, table)?;
    let crs = crs_of(connection, srs_id).map_err(failed)?;
    let note = pixels.note();
    let layouts = levels.iter().map(grid::Level::layout).collect();
    let samples = pixels.samples();
    let blocks = TileBlocks::new(database.clone(), table, levels, pixels);
    let image = embedded::image_of(layouts, samples, blocks);
    let mut dataset = embedded::place(table, image, to_world, &crs, options)?;
    dataset.notes.extend(note);
    Ok(dataset)
}
