//! Reads the shapes of a Shapefile that one query wants, each with its row of attributes.

use std::ops::Range;

use super::dbf::{Rows, Table};
use super::offsets::{Offsets, entry_of, record_of};
use super::quadtree::Quadtree;
use super::shapes::{self, HEADER_BYTES};
use crate::formats::error::ReadError;
use crate::formats::gis::error::Damage;
use crate::formats::gis::pieces::{Pieces, RecordFile};
use crate::formats::gis::source::{
    Collector, Node, Pass, Records, RowReader, Stop, Windows, cut_short_note, look_up,
};

/// The reads for this many rows are planned together.
const ROWS_AT_ONCE: usize = 4096;

pub(super) struct Shapefile {
    pub shapes: RecordFile,
    pub has_only_points: bool,
    /// Whether the `.shp` file is shorter than its header says.
    pub is_cut_short: bool,
    pub table: Option<Table>,
    /// Without a sound `.shx` file, the records are read one after another.
    pub offsets: Option<Offsets>,
    pub tree: Option<Quadtree>,
}

impl Records for Shapefile {
    fn read(&self, collector: &mut Collector) -> Result<(), Stop> {
        let query = collector.query();
        let skips_rows = query.thinning.level > 0 || query.rows.is_some();
        let uses_tree = self.tree.is_some() && !collector.windows().are_everywhere();
        let is_scan = self.offsets.is_none() || !(skips_rows || uses_tree);
        let wanted = collector.wanted_fields();
        let mut rows = self.table.as_ref().map(|table| Rows::new(table, &wanted, is_scan));
        let Some(offsets) = &self.offsets else { return self.read_in_order(collector, &mut rows) };
        let mut reader = Reader {
            file: self,
            row_count: offsets.count,
            is_scan,
            entries: offsets.file.reader(is_scan),
            shapes: self.shapes.reader(is_scan),
            rows,
            bytes_left: 0,
        };
        match &self.tree {
            Some(tree) => look_up(collector, &mut tree.search(), &mut reader, self.has_only_points),
            None => reader.read_picked(collector, Pass::WithoutIndex),
        }
    }

    fn nodes(&self, windows: &Windows, limit: usize) -> Result<Option<Vec<Node>>, ReadError> {
        Ok(self.tree.as_ref().map(|tree| tree.search().nodes(windows, limit)).transpose()?)
    }
}

impl Shapefile {
    fn read_in_order(
        &self,
        collector: &mut Collector,
        rows: &mut Option<Rows>,
    ) -> Result<(), Stop> {
        let mut shapes = self.shapes.scan();
        let mut offset = HEADER_BYTES;
        for row in 0..collector.rows(u64::MAX).end {
            if offset >= self.shapes.length() {
                if self.is_cut_short {
                    let expected = self.table.as_ref().map_or(0, Table::row_count);
                    match cut_short_note("its .shp file", row, expected) {
                        Some(note) => collector.note(note),
                        None => collector.report_fatal_error(row, Damage::CutShort),
                    }
                }
                break;
            }
            let record;
            (record, offset) = match shapes::record_at(&mut shapes, offset) {
                Ok(found) => found,
                Err(cause) => {
                    collector.report_fatal_error(row, cause.into_damage()?);
                    break;
                }
            };
            add(collector, Pass::WithoutIndex, row, record, rows)?;
        }
        Ok(())
    }
}

/// Passes on a record with its attributes, if it is wanted and has not been deleted.
fn add(
    collector: &mut Collector,
    pass: Pass,
    row: u64,
    record: &[u8],
    rows: &mut Option<Rows>,
) -> Result<(), Stop> {
    let is_wanted = pass.wants(collector, row, shapes::envelope(record))
        && rows.as_mut().map_or(Ok(true), |rows| rows.load(collector, row))?;
    if !is_wanted {
        return collector.pass_over(1);
    }
    let cells = rows.iter().flat_map(|rows| rows.cells());
    collector.add(row, |tracer| shapes::trace(record, tracer), cells)
}

/// Finds records through the `.shx` file.
struct Reader<'a> {
    file: &'a Shapefile,
    row_count: u64,
    /// Whether all records are read, so that reading ahead serves better than a plan.
    is_scan: bool,
    entries: Pieces<'a>,
    shapes: Pieces<'a>,
    rows: Option<Rows<'a>>,
    /// Only entries that lead to the same bytes again and again can use up the size of the file.
    bytes_left: u64,
}

impl Reader<'_> {
    /// Makes one pass through these rows.
    fn read(
        &mut self,
        collector: &mut Collector,
        mut rows: impl Iterator<Item = u64>,
        pass: Pass,
    ) -> Result<(), Stop> {
        self.bytes_left = self.file.shapes.length();
        loop {
            let some: Vec<_> = rows.by_ref().take(ROWS_AT_ONCE).collect();
            if some.is_empty() {
                return Ok(());
            }
            if !self.is_scan {
                self.entries.plan(some.iter().map(|&row| entry_of(row)));
            }
            let records = some.iter().map(|&row| record_of(&mut self.entries, row));
            let records = records.collect::<Result<Vec<_>, _>>()?;
            if !self.is_scan {
                self.shapes.plan(records.iter().cloned());
                if let Some(rows) = &mut self.rows {
                    rows.plan(&some);
                }
            }
            for (row, record) in some.into_iter().zip(records) {
                self.read_one(collector, row, record, pass)?;
            }
        }
    }

    fn read_one(
        &mut self,
        collector: &mut Collector,
        row: u64,
        place: Range<u64>,
        pass: Pass,
    ) -> Result<(), Stop> {
        /// The content of a record without a shape.
        const NULL_SHAPE: &[u8] = &[0; 4];
        if place.is_empty() {
            return add(collector, pass, row, NULL_SHAPE, &mut self.rows);
        }
        match shapes::record_at(&mut self.shapes, place.start) {
            Ok((record, end)) => {
                self.bytes_left =
                    self.bytes_left.checked_sub(end - place.start).ok_or(Damage::Index)?;
                add(collector, pass, row, record, &mut self.rows)
            }
            Err(cause) => {
                let damage = cause.into_damage()?;
                // A note has said how many features are cut off.
                let is_noted = self.file.is_cut_short && place.end > self.file.shapes.length();
                if !is_noted && pass.wants(collector, row, None) {
                    collector.report(row, damage);
                }
                collector.pass_over(1)
            }
        }
    }
}

impl RowReader for Reader<'_> {
    fn read_listed(
        &mut self,
        collector: &mut Collector,
        rows: &[u64],
        pass: Pass,
    ) -> Result<(), Stop> {
        self.read(collector, rows.iter().copied(), pass)
    }

    fn read_picked(&mut self, collector: &mut Collector, pass: Pass) -> Result<(), Stop> {
        let rows = collector.query().thinning.rows_in(collector.rows(self.row_count));
        self.read(collector, rows, pass)
    }
}
