//! Reads a GeoPackage, which is an SQLite database. Each feature table becomes a layer, and any
//! tiles become one more.

mod blob;
mod columns;
mod contents;
mod crs;
mod keys;
mod package;
mod rows;
mod rtree;
mod table;

use std::sync::Arc;

use self::package::{Package, PackageError};
use super::bytes::array_at;
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::Input;
use crate::formats::{foreign, tile_sets};
use crate::io::sqlite::{Database, QueryLimit};
use crate::io::{Access, IoError, Location};
use crate::tiles::{GeoPackageTiles, TileFile};

pub(in crate::formats) const FORMAT: Format = Format {
    name: "geopackage",
    title: "a GeoPackage",
    extensions: &["gpkg"],
    recognises: tile_sets::GEOPACKAGE.recognises,
    opener: Opener::Datasets(open),
};

fn open(mut input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let beside = input.without_bytes();
    let stated_length = stated_length(&input.probe()?.bytes);
    let database = input.into_database(Access::Scan)?;
    if stated_length.is_some_and(|length| length > database.bytes()) {
        return Err(PackageError::CutShort.into());
    }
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

/// The length that an SQLite header states for its file. Old writers do not keep it up to date.
fn stated_length(header: &[u8]) -> Option<u64> {
    const PAGE_SIZE: usize = 16;
    const CHANGE_COUNT: usize = 24;
    const PAGE_COUNT: usize = 28;
    /// The count of changes at which the count of pages was written.
    const VALID_FOR: usize = 92;
    let number = |offset| array_at(header, offset).map(u32::from_be_bytes);
    let page_size = match u16::from_be_bytes(array_at(header, PAGE_SIZE)?) {
        1 => 1 << 16,
        size => u64::from(size),
    };
    let length = page_size * u64::from(number(PAGE_COUNT)?);
    (number(CHANGE_COUNT)? == number(VALID_FOR)?).then_some(length)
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

/// Opens the requested feature tables. Each has its own result, so that one can fail alone.
fn read_feature_tables(
    database: &Database,
    options: &OpenOptions,
) -> Result<Vec<Result<Dataset, ReadError>>, ReadError> {
    let package = Arc::new(Package::new(database));
    let entries = package.read(false, contents::list)?;
    if entries.is_empty() {
        return Ok(Vec::new());
    }
    let entries = options.part.select_layers(entries, |entry| &entry.name)?;
    let mut outcomes = Vec::new();
    for entry in &entries {
        outcomes.push(match table::open(&package, entry, options) {
            Err(
                cause @ ReadError::Io(
                    IoError::Fetch(_) | IoError::Changed | IoError::Query(QueryLimit::Work),
                ),
            ) => return Err(cause),
            Err(cause) if package.is_exceeded() => return Err(cause),
            Err(cause) if entries.len() > 1 => {
                Err(PackageError::InTable { table: entry.name.clone(), cause }.into())
            }
            outcome => outcome,
        });
    }
    package.finish_opening();
    Ok(outcomes)
}
