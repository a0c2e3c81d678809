//! Reads a GeoPackage, which is an SQLite database. Each table of features or of tiles becomes a
//! layer.

mod blob;
mod columns;
mod contents;
mod crs;
mod keys;
mod package;
mod rows;
mod rtree;
mod table;
mod tiles;

use std::sync::Arc;

use self::contents::Entry;
use self::package::{Package, PackageError};
use self::tiles::TileEntry;
use super::bytes::array_at;
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::Input;
use crate::formats::tile_sets;
use crate::io::sqlite::{Database, QueryLimit};
use crate::io::{Access, IoError, Location};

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
    let outcomes = read_tables(&beside, &database, options);
    if let Some(failure) = database.take_failure() {
        return Err(failure.into());
    }
    Dataset::keep_successful(outcomes?)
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

/// The tiles on a server are fetched as they come into view, and are kept in the cache.
fn for_viewing(input: &Input, database: &Database) -> Result<Database, IoError> {
    match input.location() {
        Some(url @ Location::Remote(_)) if database.server().is_some() => {
            input.part(url.clone()).into_database(Access::View)
        }
        _ => Ok(database.clone()),
    }
}

enum Table {
    Tiles(TileEntry),
    Features(Entry),
}

impl Table {
    fn name(&self) -> &str {
        match self {
            Self::Tiles(entry) => &entry.name,
            Self::Features(entry) => &entry.name,
        }
    }
}

/// Opens the requested tables. Each has its own result, so that one can fail alone. `input` is only
/// for its name and its location, since `database` has taken its bytes.
fn read_tables(
    input: &Input,
    database: &Database,
    options: &OpenOptions,
) -> Result<Vec<Result<Dataset, ReadError>>, ReadError> {
    let package = Arc::new(Package::new(database));
    // The tiles go first, so that the features are drawn over them.
    let mut tables: Vec<_> =
        package.read(false, tiles::list)?.into_iter().map(Table::Tiles).collect();
    tables.extend(package.read(false, contents::list)?.into_iter().map(Table::Features));
    // A lone set of tiles may go by the name of its file, so `--layer` is applied to it later.
    let whole_file = matches!(tables[..], [] | [Table::Tiles(_)]).then_some(input);
    if whole_file.is_none() {
        tables = options.part.select_layers(tables, Table::name)?;
    }
    let has_tiles = matches!(tables.first(), Some(Table::Tiles(_)));
    let viewed = if has_tiles { for_viewing(input, database)? } else { database.clone() };
    let mut outcomes = Vec::new();
    for table in &tables {
        let outcome = match table {
            Table::Features(entry) => table::open(&package, entry, options),
            Table::Tiles(entry) => package.read(false, |connection, _| {
                tiles::open(connection, &viewed, entry, whole_file, options)
            }),
        };
        outcomes.push(match outcome {
            Err(
                cause @ ReadError::Io(
                    IoError::Fetch(_) | IoError::Changed | IoError::Query(QueryLimit::Work),
                ),
            ) => return Err(cause),
            Err(cause) if package.is_exceeded() => return Err(cause),
            Err(cause) if tables.len() > 1 => {
                Err(PackageError::InTable { table: table.name().into(), cause }.into())
            }
            outcome => outcome,
        });
    }
    package.finish_opening();
    Ok(outcomes)
}
