//! Reads the rows of a `.dbf` file that one query wants, and decodes the fields that it wants.

use super::field::{Field, Kind, before_nul};
use super::table::Table;
use crate::features::Cell;
use crate::formats::gis::cells::Spare;
use crate::formats::gis::error::RecordError;
use crate::formats::gis::pieces::Pieces;
use crate::formats::gis::source::{Collector, Stop};
use crate::formats::limits::Budget;

const DELETED: u8 = b'*';

pub(in crate::formats::gis::shapefile) struct Rows<'a> {
    table: &'a Table,
    file: Pieces<'a>,
    memo_file: Option<Pieces<'a>>,
    /// Any number of rows may lead to one memo.
    memo_budget: Budget,
    columns: Vec<Column<'a>>,
    wants_text: bool,
    /// The current row. It is empty if the table has none for the current shape.
    row: Vec<u8>,
    has_noted_guess: bool,
}

struct Column<'a> {
    field: &'a Field,
    is_wanted: bool,
    memo: Vec<u8>,
    spare: Spare,
}

impl<'a> Rows<'a> {
    pub fn new(table: &'a Table, wanted: &[bool], is_scan: bool) -> Self {
        let column = |(field, &is_wanted)| Column {
            field,
            is_wanted,
            memo: Vec::new(),
            spare: Spare::default(),
        };
        let columns: Vec<_> = table.rows.fields.iter().zip(wanted).map(column).collect();
        let is_text = |column: &Column| matches!(column.field.kind, Kind::Text | Kind::Memo);
        Self {
            table,
            file: table.rows.file.reader(is_scan),
            memo_file: table.memos.as_ref().map(|memos| memos.file.reader(is_scan)),
            memo_budget: Budget::for_file(table.file_bytes()),
            wants_text: columns.iter().any(|column| column.is_wanted && is_text(column)),
            columns,
            row: Vec::new(),
            has_noted_guess: false,
        }
    }

    /// Announces the rows that are going to be loaded.
    pub fn plan(&mut self, rows: &[u64]) {
        self.file.plan(rows.iter().map(|&row| self.table.rows.range_of(row)));
    }

    /// Makes a row the current one. Returns `false` if it is marked as deleted.
    pub fn load(&mut self, collector: &mut Collector, row: u64) -> Result<bool, Stop> {
        let table = self.table;
        self.row.clear();
        match self.file.get(table.rows.range_of(row).start, table.rows.row_bytes) {
            Ok([DELETED, ..]) => return Ok(false),
            Ok(bytes) => self.row.extend_from_slice(bytes),
            Err(RecordError::Damaged(_)) => {
                if let Some(note) = table.shortage_note(row + 1) {
                    collector.note(note);
                }
                return Ok(true);
            }
            Err(failure) => return Err(failure.into()),
        }
        for column in &mut self.columns {
            column.spare.clear();
        }
        self.load_memos(collector)?;
        if self.wants_text {
            self.check_encoding(collector, row)?;
        }
        Ok(true)
    }

    fn load_memos(&mut self, collector: &mut Collector) -> Result<(), Stop> {
        let (Some(memos), Some(file)) = (&self.table.memos, &mut self.memo_file) else {
            return Ok(());
        };
        for Column { field, is_wanted, memo, .. } in &mut self.columns {
            if !(*is_wanted && matches!(field.kind, Kind::Memo | Kind::BinaryMemo)) {
                continue;
            }
            memo.clear();
            match memos.read(file, &self.row[field.range.clone()]) {
                Ok(bytes) => {
                    self.memo_budget.spend_on_row(bytes.len())?;
                    memo.extend_from_slice(bytes);
                }
                Err(RecordError::Damaged(_)) => {
                    collector.note("its memo file is damaged, so some texts are missing".into());
                }
                Err(failure) => return Err(failure.into()),
            }
        }
        Ok(())
    }

    /// The first text that is not UTF-8 may come long after the rows that were sampled on opening.
    fn check_encoding(&mut self, collector: &mut Collector, row: u64) -> Result<(), Stop> {
        let Table { charset, rows, .. } = self.table;
        if charset.is_undecided() {
            let memos = self.columns.iter().filter(|column| column.field.kind == Kind::Memo);
            let mut texts = rows.texts(&self.row).chain(memos.map(|column| &column.memo[..]));
            let Some(text) = texts.find(|text| str::from_utf8(text).is_err()) else {
                return Ok(());
            };
            charset.decide(&[text, b"\n", &rows.text_from(row + 1, &mut self.file)?].concat());
        }
        if !std::mem::replace(&mut self.has_noted_guess, true)
            && let Some(note) = charset.note()
        {
            collector.note(note);
        }
        Ok(())
    }

    /// The values of the current row, one for each field.
    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.columns.iter().map(|column| self.cell(column).unwrap_or_default())
    }

    fn cell<'row>(&'row self, column: &'row Column) -> Option<Cell<'row>> {
        let Column { field, is_wanted, memo, spare } = column;
        let is_set = |bit: usize| {
            let flags = self.row.get(self.table.null_flags.clone()).unwrap_or_default();
            flags.get(bit / 8).is_some_and(|byte| byte >> (bit % 8) & 1 == 1)
        };
        if !is_wanted || field.null_bit.is_some_and(is_set) {
            return None;
        }
        let mut bytes = self.row.get(field.range.clone())?;
        if field.length_bit.is_some_and(is_set) {
            bytes = bytes.get(..usize::from(*bytes.last()?))?;
        }
        // The format cannot tell an empty text from a missing one.
        let text = |bytes: &'row [u8]| {
            (!bytes.is_empty()).then(|| Cell::Text(spare.keep(self.table.charset.decode(bytes))))
        };
        match field.kind {
            Kind::Text => text(before_nul(bytes).trim_ascii()),
            Kind::Memo => text(memo),
            Kind::BinaryMemo => (!memo.is_empty()).then_some(Cell::Binary(memo)),
            kind => kind.cell(bytes, spare),
        }
    }
}
