//! Reads a Parquet file's rows, one row group at a time. If a group is damaged, only the rest of
//! that group is lost. A failure to read, or a limit, ends the whole file.

use std::collections::VecDeque;
use std::io::{Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use parquet::basic::ConvertedType;
use parquet::file::metadata::{FileMetaData, ParquetMetaData, RowGroupMetaData};
use parquet::record::Row;
use parquet::record::reader::{ReaderIter, TreeBuilder};
use parquet::schema::types::{SchemaDescPtr, SchemaDescriptor, Type};

use super::error::{GroupFault, LostRows};
use super::footer;
use super::pages::{Chunk, Group};
use crate::formats::error::ReadError;
use crate::formats::gis::bytes::read_record;
use crate::formats::gis::error::{Damage, RecordError};
use crate::formats::input::Input;
use crate::formats::limits::{Budget, FREE_BYTES_PER_ROW, Limit, MAX_BYTES};
use crate::guard::guarded;
use crate::io::Seekable;

/// A file may have this many rows, plus `ROWS_PER_BYTE` for each of its bytes. A regular grid of
/// points compresses to almost nothing, so even a tiny file can rightly have millions.
const BASE_ROWS: u64 = 12_000_000;
const ROWS_PER_BYTE: u64 = 20;
/// Rows are decoded in batches of at most this many rows, and this many cells.
const MAX_BATCH_ROWS: usize = 1024;
const MAX_BATCH_CELLS: usize = 1 << 17;

/// A row with its number, counted from 1, or the rows that were lost in its place.
pub(super) type Entry = Result<(u64, Row), Box<LostRows>>;

pub(super) struct ParquetFile {
    input: Box<dyn Seekable>,
    file_bytes: u64,
    metadata: ParquetMetaData,
    /// The schema of the columns that are read.
    schema: SchemaDescPtr,
    /// Shared with the readers of pages, which the `parquet` crate owns.
    budget: Arc<Mutex<Budget>>,
    /// The row groups still to be read: each group's index, and the number of rows before it.
    groups: VecDeque<(usize, u64)>,
    /// The remaining rows of the current group.
    rows: Option<ReaderIter>,
    /// The number of the row that was read last, counted from 1.
    number: u64,
    /// The number of the last row in the current group.
    last_of_group: u64,
}

impl ParquetFile {
    pub fn open(input: Input) -> Result<Self, ReadError> {
        let mut input = input.into_seekable()?;
        let file_bytes = input.seek(SeekFrom::End(0))?;
        let metadata = footer::read(&mut input, file_bytes)?;
        let mut groups = VecDeque::new();
        let mut rows_before = 0_u64;
        for (index, group) in metadata.row_groups().iter().enumerate() {
            groups.push_back((index, rows_before));
            rows_before = rows_before.saturating_add(group.num_rows().unsigned_abs());
        }
        let schema = select_columns(metadata.file_metadata().schema(), is_readable)?;
        Ok(Self {
            input,
            file_bytes,
            metadata,
            schema,
            budget: Arc::new(Budget::for_file(file_bytes).into()),
            groups,
            rows: None,
            number: 0,
            last_of_group: 0,
        })
    }

    pub fn metadata(&self) -> &FileMetaData {
        self.metadata.file_metadata()
    }

    pub fn schema(&self) -> &Type {
        self.schema.root_schema()
    }

    /// Excludes these top-level columns from decoding.
    pub fn leave_out(&mut self, names: &[String]) -> Result<(), ReadError> {
        self.schema =
            select_columns(self.schema(), |field| !names.iter().any(|name| name == field.name()))?;
        Ok(())
    }

    pub fn keep_groups(&mut self, is_kept: impl Fn(&RowGroupMetaData) -> bool) {
        self.groups.retain(|&(index, _)| is_kept(self.metadata.row_group(index)));
    }

    /// Fails if the footer alone shows that the groups and columns to be read exceed a limit.
    pub fn check_size(&self) -> Result<(), Limit> {
        let counts =
            self.groups.iter().map(|&(index, _)| self.metadata.row_group(index).num_rows());
        let rows = counts.map(|count| count.max(0).unsigned_abs()).fold(0, u64::saturating_add);
        let limit = BASE_ROWS.saturating_add(self.file_bytes.saturating_mul(ROWS_PER_BYTE));
        if rows > limit {
            return Err(Limit::Rows { limit });
        }
        // Every cell counts for at least a byte, even if it is null.
        let excess = (cell_count(self.schema()) as u64).saturating_sub(FREE_BYTES_PER_ROW);
        Budget::for_file(self.file_bytes).spend(rows.saturating_mul(excess))
    }

    /// How many rows may be held at a time.
    pub fn batch_rows(&self) -> usize {
        (MAX_BATCH_CELLS / cell_count(self.schema())).clamp(1, MAX_BATCH_ROWS)
    }

    /// Returns `None` at the end of the file. The `parquet` crate may panic on damaged data, and
    /// that is reported as damage too.
    pub fn next_row(&mut self) -> Result<Option<Entry>, ReadError> {
        let cause = match guarded(|| self.advance()).unwrap_or(Err(GroupFault::Rows)) {
            Ok(row) => return Ok(row.map(|row| Ok((self.number, row)))),
            Err(cause) => cause,
        };
        self.rows = None;
        match cause {
            GroupFault::Limit(limit) => Err(limit.into()),
            GroupFault::Record(RecordError::Io(error)) => Err(error.into()),
            cause => {
                let lost = LostRows { first: self.number, last: self.last_of_group, cause };
                Ok(Some(Err(lost.into())))
            }
        }
    }

    fn advance(&mut self) -> Result<Option<Row>, GroupFault> {
        self.number = self.number.saturating_add(1);
        loop {
            if let Some(row) = self.rows.as_mut().and_then(Iterator::next) {
                return Ok(Some(row?));
            }
            let Some((index, rows_before)) = self.groups.pop_front() else { return Ok(None) };
            let row_count = self.metadata.row_group(index).num_rows();
            self.number = rows_before.saturating_add(1);
            self.last_of_group = rows_before.saturating_add(row_count.unsigned_abs());
            self.rows = None;
            if row_count > 0 {
                let group = Group {
                    chunks: self.read_chunks(index)?,
                    metadata: self.metadata.row_group(index),
                    budget: &self.budget,
                };
                let builder = TreeBuilder::new().with_batch_size(self.batch_rows());
                self.rows = Some(builder.as_iter(self.schema.clone(), &group)?);
            }
        }
    }

    /// Reads the column chunks of a row group into memory, within the size limit.
    fn read_chunks(&mut self, group: usize) -> Result<Vec<Chunk>, GroupFault> {
        let mut chunks = Vec::new();
        let mut bytes_left = MAX_BYTES;
        for column in self.metadata.row_group(group).columns() {
            let (start, length) = column.byte_range();
            bytes_left = bytes_left.checked_sub(length).ok_or(GroupFault::TooLarge)?;
            if start.saturating_add(length) > self.file_bytes {
                return Err(RecordError::from(Damage::CutShort).into());
            }
            // Any number of chunks may name the same bytes.
            self.budget.lock().unwrap_or_else(PoisonError::into_inner).spend(length)?;
            self.input.seek(SeekFrom::Start(start)).map_err(RecordError::Io)?;
            let mut bytes = Vec::new();
            read_record(&mut self.input, length as usize, &mut bytes)?;
            chunks.push(Chunk { start, bytes: bytes.into() });
        }
        Ok(chunks)
    }
}

fn select_columns(
    whole: &Type,
    is_kept: impl Fn(&Type) -> bool,
) -> Result<SchemaDescPtr, GroupFault> {
    let fields = whole.get_fields().iter().filter(|field| is_kept(field)).cloned().collect();
    let schema = Type::group_type_builder(whole.name()).with_fields(fields).build()?;
    Ok(SchemaDescriptor::new(schema.into()).into())
}

/// Whether the crate can read this field. It has no value type for time intervals.
fn is_readable(field: &Type) -> bool {
    if field.is_group() {
        field.get_fields().iter().all(|member| is_readable(member))
    } else {
        field.get_basic_info().converted_type() != ConvertedType::INTERVAL
    }
}

/// Counts the field and everything inside it.
fn cell_count(field: &Type) -> usize {
    let members = if field.is_group() { field.get_fields() } else { &[] };
    1 + members.iter().map(|member| cell_count(member)).sum::<usize>()
}
