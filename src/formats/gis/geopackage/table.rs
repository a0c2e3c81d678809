//! Opens one feature table or view of a GeoPackage as a source.

use std::sync::Arc;

use rusqlite::Connection;

use super::columns::{self, Column, Kind};
use super::contents::Entry;
use super::crs::crs_of;
use super::keys::{Keys, count_rows};
use super::package::{Package, failed};
use super::rows::Reader;
use super::rtree::{RTree, Search};
use crate::features::source::Description;
use crate::features::{Id, Provenance};
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, OpenOptions};
use crate::formats::gis::source::{
    Collector, GisSource, LayerHeader, Node, Pass, Records, RowReader, Stop, Windows, look_up,
    schema_of,
};
use crate::text::clean;

/// If fewer than one in this many keys is in use, a sample has to look at most rows.
const MAX_KEYS_PER_ROW: u64 = 16;
/// GDAL and QGIS give every table a key of this name, which only numbers the rows.
const SERIAL_KEY: &str = "fid";

struct Table {
    package: Arc<Package>,
    entry: Entry,
    columns: Vec<Column>,
    /// Without keys, rows are numbered in the order in which SQLite gives them.
    keys: Option<Keys>,
    /// Whether the primary key is only the features' id, and not one of `columns`.
    has_hidden_key: bool,
    tree: Option<RTree>,
}

pub(super) fn open(
    package: &Arc<Package>,
    entry: &Entry,
    options: &OpenOptions,
) -> Result<Dataset, ReadError> {
    let (header, table) = package.read(false, |database, room| {
        let (header, table) = describe(package, entry, database).map_err(failed)?;
        room.check_count(header.description.count)?;
        Ok::<_, ReadError>((header, table))
    })?;
    GisSource::open(header, table, options)?.into_dataset(package.bytes(), options)
}

fn describe(
    package: &Arc<Package>,
    entry: &Entry,
    database: &Connection,
) -> rusqlite::Result<(LayerHeader, Table)> {
    let mut columns = columns::list(database, entry)?;
    let sql = "SELECT 1 FROM sqlite_master WHERE type = 'view' AND name = ? COLLATE NOCASE";
    let is_view = database.prepare_cached(sql)?.exists([&entry.name])?;
    let in_key: Vec<_> = (0..columns.len()).filter(|&index| columns[index].is_in_key).collect();
    let mut id_field = match (&in_key[..], columns.first()) {
        (&[only], _) => Some(only),
        // The specification lets the first column of a view stand for its key.
        (_, Some(Column { kind: Kind::Integer, .. })) if is_view => Some(0),
        _ => None,
    };
    let primary = id_field.map(|index| &columns[index]);
    let keys = if is_view { None } else { Keys::find(database, &entry.name, primary)? };
    let has_hidden_key = keys.as_ref().is_some_and(|keys| keys.is_primary)
        && primary.is_some_and(|column| column.name.eq_ignore_ascii_case(SERIAL_KEY));
    if has_hidden_key && let Some(index) = id_field.take() {
        columns.remove(index);
    }
    let is_remote = package.is_remote();
    let count = count_rows(database, &entry.name, keys.as_ref(), package.bytes(), is_remote)?;
    let tree = if keys.is_some() { RTree::open(database, entry, count)? } else { None };
    let fields = columns.iter().map(|column| (column.name.clone(), column.kind.field_type()));
    let has_dense_keys = keys.as_ref().is_some_and(|keys| keys.span() / MAX_KEYS_PER_ROW <= count);
    let description = Description {
        schema: schema_of(&fields.collect::<Vec<_>>(), id_field),
        provenance: Provenance { name: clean(&entry.name), ..Provenance::default() },
        count,
        native_extent: entry.envelope.or_else(|| tree.as_ref()?.envelope()),
        has_index: tree.is_some(),
        is_remote,
        is_thinning_slow: is_remote || !has_dense_keys,
        ..Description::default()
    };
    let header = LayerHeader { crs: crs_of(database, entry.srs_id)?, description };
    let package = package.clone();
    Ok((header, Table { package, entry: entry.clone(), columns, keys, has_hidden_key, tree }))
}

impl Table {
    fn search<'a>(&'a self, database: &'a Connection) -> Option<Search<'a>> {
        let tree = self.tree.as_ref()?;
        Some(Search { tree, keys: self.keys.as_ref()?, package: &self.package, database })
    }
}

impl Records for Table {
    fn read(&self, collector: &mut Collector) -> Result<(), Stop> {
        let query = collector.query();
        let is_unindexed = self.tree.is_none() && query.rows.is_none();
        let is_scan = collector.wants_all_rows() || is_unindexed || self.keys.is_none();
        self.package.read(is_scan && !collector.is_first_look(), |database, room| {
            let Self { package, entry, columns, .. } = self;
            let keys = self.keys.as_ref();
            let mut reader = Reader::new(package, database, room, entry, keys, columns, collector);
            match self.search(database) {
                Some(mut tree) => look_up(collector, &mut tree, &mut reader, entry.has_only_points),
                None => reader.read_picked(collector, Pass::WithoutIndex),
            }
        })
    }

    fn nodes(&self, windows: &Windows, limit: usize) -> Result<Option<Vec<Node>>, ReadError> {
        self.package.read(false, |database, _| {
            self.search(database).map(|tree| tree.nodes(windows, limit)).transpose()
        })
    }

    fn number_of(&self, row: u64) -> i64 {
        self.keys.as_ref().map_or((row as i64).saturating_add(1), |keys| keys.key_of(row))
    }

    fn id_of(&self, row: u64) -> Option<Id> {
        self.has_hidden_key.then(|| self.number_of(row).into())
    }

    fn row_with_id(&self, id: &Id) -> Option<u64> {
        let keys = self.keys.as_ref().filter(|keys| keys.is_primary)?;
        // No row has the highest number, so a key that is too low finds none.
        Some(keys.row_of(id.to_value().as_i64()?).unwrap_or(u64::MAX))
    }
}
