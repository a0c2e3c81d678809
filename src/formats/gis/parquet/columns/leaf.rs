//! Decodes chosen rows of one of the file's stored columns, which are the leaves of its schema.
//!
//! Besides its values, a leaf stores two levels for each entry. The definition level says how many
//! of the optional or repeated fields above the value are present, so the entry has a value only at
//! the highest level. The repetition level says which list the entry continues, or 0 for a new row.

use std::ops::Range;

use parquet::column::page::PageReader;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::Result;
use parquet::schema::types::ColumnDescPtr;

use super::scalar::Stored;
use crate::formats::gis::parquet::error::GroupFault;

pub(in crate::formats::gis::parquet) struct Leaf {
    decoder: Box<dyn Decoder>,
    column: ColumnDescPtr,
    /// The row of the group that the decoder has reached.
    next_row: u64,
    levels: Levels,
    /// Where each loaded row starts. It is empty if each row is one value.
    starts: Vec<Position>,
    /// The position after the last loaded row.
    end: Position,
}

/// Either list is empty if its level is always 0.
#[derive(Default)]
struct Levels {
    definition: Vec<i16>,
    repetition: Vec<i16>,
}

#[derive(Clone, Copy, Default)]
struct Position {
    entry: usize,
    value: usize,
}

/// Goes through the entries of one row.
pub(in crate::formats::gis::parquet) struct Entries<'a> {
    leaf: &'a Leaf,
    next: Position,
    end: usize,
}

#[derive(Clone, Copy)]
pub(in crate::formats::gis::parquet) struct Entry<'a> {
    pub definition: i16,
    pub repetition: i16,
    pub value: Option<Stored<'a>>,
}

/// One of the `parquet` crate's readers, with the values that it has decoded.
trait Decoder {
    /// Appends rows. Returns how many rows, values and entries there were.
    fn read(&mut self, rows: usize, levels: &mut Levels) -> Result<(usize, usize, usize)>;
    fn skip(&mut self, rows: usize) -> Result<usize>;
    fn clear(&mut self);
    fn value(&self, index: usize) -> Option<Stored<'_>>;
}

struct Typed<T: DataType> {
    reader: ColumnReaderImpl<T>,
    values: Vec<T::T>,
    to_stored: fn(&T::T) -> Stored,
}

impl<T: DataType> Decoder for Typed<T> {
    fn read(&mut self, rows: usize, levels: &mut Levels) -> Result<(usize, usize, usize)> {
        let Levels { definition, repetition } = levels;
        self.reader.read_records(rows, Some(definition), Some(repetition), &mut self.values)
    }

    fn skip(&mut self, rows: usize) -> Result<usize> {
        self.reader.skip_records(rows)
    }

    fn clear(&mut self) {
        self.values.clear();
    }

    fn value(&self, index: usize) -> Option<Stored<'_>> {
        self.values.get(index).map(self.to_stored)
    }
}

fn decoder_of(reader: ColumnReader) -> Box<dyn Decoder> {
    fn typed<T: DataType>(
        reader: ColumnReaderImpl<T>,
        to_stored: fn(&T::T) -> Stored,
    ) -> Box<dyn Decoder> {
        Box::new(Typed { reader, values: Vec::new(), to_stored })
    }
    use ColumnReader::*;
    match reader {
        BoolColumnReader(reader) => typed(reader, |&value| Stored::Boolean(value)),
        Int32ColumnReader(reader) => typed(reader, |&value| Stored::Int32(value)),
        Int64ColumnReader(reader) => typed(reader, |&value| Stored::Int64(value)),
        Int96ColumnReader(reader) => typed(reader, |value| Stored::Int96(value.data())),
        FloatColumnReader(reader) => typed(reader, |&value| Stored::Float(value)),
        DoubleColumnReader(reader) => typed(reader, |&value| Stored::Double(value)),
        ByteArrayColumnReader(reader) => typed(reader, |value| Stored::Bytes(value.data())),
        FixedLenByteArrayColumnReader(reader) => typed(reader, |value| Stored::Bytes(value.data())),
    }
}

impl Leaf {
    pub(super) fn new(column: ColumnDescPtr, pages: Box<dyn PageReader>) -> Self {
        Self {
            decoder: decoder_of(get_column_reader(column.clone(), pages)),
            column,
            next_row: 0,
            levels: Levels::default(),
            starts: Vec::new(),
            end: Position::default(),
        }
    }

    /// Whether the decoder is beyond this row. It cannot go back.
    pub(super) fn has_passed(&self, row: u64) -> bool {
        self.next_row > row
    }

    /// Replaces the loaded rows by these runs of rows, which must be in order.
    pub(super) fn load(&mut self, runs: &[Range<u64>]) -> Result<(), GroupFault> {
        self.decoder.clear();
        self.levels.definition.clear();
        self.levels.repetition.clear();
        self.end = Position::default();
        let mut row_count = 0;
        for run in runs {
            let unwanted = (run.start - self.next_row) as usize;
            let wanted = (run.end - run.start) as usize;
            let skipped = self.decoder.skip(unwanted)?;
            let (rows, values, entries) = self.decoder.read(wanted, &mut self.levels)?;
            if skipped != unwanted || rows != wanted {
                return Err(GroupFault::Page);
            }
            self.next_row = run.end;
            self.end.value += values;
            self.end.entry += entries;
            row_count += rows;
        }
        self.starts.clear();
        if self.end.entry != row_count || self.end.value != row_count {
            self.find_starts();
            if self.starts.len() != row_count {
                return Err(GroupFault::Page);
            }
        }
        Ok(())
    }

    fn find_starts(&mut self) {
        let max_level = self.column.max_def_level();
        let mut value = 0;
        for (entry, &level) in self.levels.definition.iter().enumerate() {
            if self.repetition_at(entry) == 0 {
                self.starts.push(Position { entry, value });
            }
            value += usize::from(level == max_level);
        }
    }

    /// How many lists the column lies in.
    pub fn depth(&self) -> i16 {
        self.column.max_rep_level()
    }

    /// The value of a loaded row, in a column that lies in no list.
    pub fn value(&self, index: usize) -> Option<Stored<'_>> {
        if self.starts.is_empty() {
            return self.decoder.value(index);
        }
        self.entries(index).next()?.value
    }

    /// The entries of a loaded row.
    pub fn entries(&self, index: usize) -> Entries<'_> {
        let Some(&next) = self.starts.get(index) else {
            return Entries {
                leaf: self,
                next: Position { entry: index, value: index },
                end: index + 1,
            };
        };
        let end = self.starts.get(index + 1).unwrap_or(&self.end).entry;
        Entries { leaf: self, next, end }
    }

    fn repetition_at(&self, entry: usize) -> i16 {
        self.levels.repetition.get(entry).copied().unwrap_or(0)
    }
}

impl<'a> Entries<'a> {
    /// The next entry, without going past it.
    pub fn peek(&self) -> Option<Entry<'a>> {
        let Self { leaf, next, end } = *self;
        if next.entry >= end {
            return None;
        }
        let definition = leaf.levels.definition.get(next.entry).copied().unwrap_or(0);
        let has_value = definition == leaf.column.max_def_level();
        let value = if has_value { leaf.decoder.value(next.value) } else { None };
        Some(Entry { definition, repetition: leaf.repetition_at(next.entry), value })
    }
}

impl<'a> Iterator for Entries<'a> {
    type Item = Entry<'a>;

    fn next(&mut self) -> Option<Entry<'a>> {
        let entry = self.peek()?;
        self.next.entry += 1;
        self.next.value += usize::from(entry.value.is_some());
        Some(entry)
    }
}
