//! Reads the rows of a GeoPackage's table that one query wants, with only the columns that it wants.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row};

use super::blob;
use super::columns::{Column, Kind};
use super::contents::Entry;
use super::keys::Keys;
use super::package::{Package, Room, failed, is_damage};
use crate::features::Cell;
use crate::formats::gis::cells::Spare;
use crate::formats::gis::source::{Collector, Pass, RowReader, Stop};
use crate::io::sqlite::{off_the_clock, quoted};

// The first columns of the query.
const KEY: usize = 0;
const GEOMETRY: usize = 1;
/// A wanted row that is further ahead than this is sought, rather than stepped to.
const MAX_STEPS: u64 = 4;
/// On a server, one row is looked up in advance for about this many bytes of the file.
const BYTES_PER_PREFETCH: u64 = 8 << 10;
const PREFETCHES_AT_ONCE: usize = 256;

pub(super) struct Reader<'a> {
    package: &'a Package,
    database: &'a Connection,
    room: &'a mut Room,
    keys: Option<&'a Keys>,
    /// With keys, it takes the key of the first row to read.
    sql: String,
    column_count: usize,
    fields: Vec<Field>,
}

struct Field {
    kind: Kind,
    /// The index of its column in the query, if its values are wanted.
    index: Option<usize>,
    spare: Spare,
}

impl<'a> Reader<'a> {
    pub fn new(
        package: &'a Package,
        database: &'a Connection,
        room: &'a mut Room,
        entry: &Entry,
        keys: Option<&'a Keys>,
        columns: &[Column],
        collector: &Collector,
    ) -> Self {
        let key = keys.map_or("NULL", |keys| &keys.column);
        let mut names = vec![key.to_owned(), quoted(&entry.geometry_column)];
        let mut fields = Vec::new();
        for (column, is_wanted) in columns.iter().zip(collector.wanted_fields()) {
            let index = is_wanted.then_some(names.len());
            fields.push(Field { kind: column.kind, index, spare: Spare::default() });
            // For other columns, SQLite might give the rows of a view in another order.
            if is_wanted || keys.is_none() {
                names.push(quoted(&column.name));
            }
        }
        let mut sql = format!("SELECT {} FROM {}", names.join(", "), quoted(&entry.name));
        if keys.is_some() {
            sql += &format!(" WHERE {key} >= ? ORDER BY {key}");
        }
        Self { package, database, room, keys, sql, column_count: names.len(), fields }
    }

    /// Reads the rows that `next_wanted` leads to. It returns the first wanted row from a given one on.
    fn read(
        &mut self,
        collector: &mut Collector,
        pass: Pass,
        mut next_wanted: impl FnMut(u64) -> Option<u64>,
    ) -> Result<(), Stop> {
        let Some(mut wanted) = next_wanted(0) else { return Ok(()) };
        let database = self.database;
        let mut statement = database.prepare_cached(&self.sql).map_err(failed)?;
        let mut position = 0;
        'seeking: loop {
            if let Some(keys) = self.keys {
                statement.raw_bind_parameter(1, keys.key_of(wanted)).map_err(failed)?;
            }
            let mut rows = statement.raw_query();
            loop {
                let row = match rows.next() {
                    Ok(Some(row)) => row,
                    Ok(None) => return Ok(()),
                    Err(error) if !is_damage(&error) => return Err(failed(error).into()),
                    Err(error) => {
                        collector.report_fatal_error(wanted, error);
                        return Ok(());
                    }
                };
                self.room.add(row, self.column_count)?;
                let number = match (self.keys, value(row, KEY)) {
                    (None, _) => Some(position),
                    (Some(keys), ValueRef::Integer(key)) => keys.row_of(key),
                    (Some(_), _) => None,
                };
                position += 1;
                let Some(number) = number else {
                    collector.report_skipped("a feature", "its key is not an integer");
                    continue;
                };
                if number >= wanted && next_wanted(number) == Some(number) {
                    self.add(collector, pass, number, row)?;
                } else {
                    collector.pass_over(1)?;
                }
                let Some(next) = next_wanted(wanted.max(number.saturating_add(1))) else {
                    return Ok(());
                };
                wanted = next;
                if self.keys.is_some() && wanted - number > MAX_STEPS {
                    continue 'seeking;
                }
            }
        }
    }

    fn add(
        &mut self,
        collector: &mut Collector,
        pass: Pass,
        number: u64,
        row: &Row,
    ) -> Result<(), Stop> {
        let geometry = value(row, GEOMETRY);
        if !pass.wants(collector, number, blob::envelope(geometry)) {
            return collector.pass_over(1);
        }
        for field in &mut self.fields {
            field.spare.clear();
        }
        let cells = self.fields.iter().map(|Field { kind, index, spare }| {
            index.map_or(Cell::Null, |index| kind.cell(value(row, index), spare))
        });
        // Converting a geometry can take long, which is not the fault of the file's queries.
        off_the_clock(|| collector.add(number, |tracer| blob::trace(geometry, tracer), cells))
    }

    /// On a server, fetches the pages of the first of these rows. Returns how many rows that covers.
    fn prefetch(&self, rows: &[u64], row_count: u64) -> usize {
        let Some(keys) = self.keys else { return rows.len() };
        if !self.package.is_remote() {
            return rows.len();
        }
        let rows_per_prefetch = BYTES_PER_PREFETCH.saturating_mul(row_count) / self.package.bytes();
        let mut looked_up = Vec::new();
        let mut covered = 0;
        while looked_up.len() < PREFETCHES_AT_ONCE
            && let Some(&first) = rows.get(covered)
        {
            looked_up.push(keys.key_of(first));
            covered += rows[covered..].partition_point(|row| row - first <= rows_per_prefetch);
        }
        self.package.prefetch(&self.sql, &looked_up);
        covered
    }
}

fn value<'a>(row: &'a Row, index: usize) -> ValueRef<'a> {
    row.get_ref(index).unwrap_or(ValueRef::Null)
}

impl RowReader for Reader<'_> {
    fn read_listed(
        &mut self,
        collector: &mut Collector,
        mut rows: &[u64],
        pass: Pass,
    ) -> Result<(), Stop> {
        while !rows.is_empty() {
            let mut listed;
            (listed, rows) = rows.split_at(self.prefetch(rows, collector.count()));
            self.read(collector, pass, |first| {
                while listed.first().is_some_and(|&row| row < first) {
                    listed = &listed[1..];
                }
                listed.first().copied()
            })?;
        }
        Ok(())
    }

    fn read_picked(&mut self, collector: &mut Collector, pass: Pass) -> Result<(), Stop> {
        let rows = collector.rows(self.keys.map_or(u64::MAX, Keys::end));
        let thinning = collector.query().thinning;
        let mut latest = None;
        self.read(collector, pass, |first| {
            if latest.is_none_or(|row| row < first) {
                latest = thinning.rows_in(first.max(rows.start)..rows.end).next();
            }
            latest
        })
    }
}
