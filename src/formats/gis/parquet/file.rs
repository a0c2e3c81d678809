//! Reads a Parquet file's footer, and then its rows one row group at a time. If a group is damaged,
//! only the rest of that group is lost.

use std::collections::VecDeque;
use std::io::{Seek, SeekFrom};

use parquet::basic::ConvertedType;
use parquet::errors::ParquetError;
use parquet::file::metadata::{
    FileMetaData, ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData,
};
use parquet::record::Row;
use parquet::record::reader::{ReaderIter, TreeBuilder};
use parquet::schema::types::{SchemaDescPtr, SchemaDescriptor, Type};

use super::pages::{Chunk, Group};
use crate::formats::gis::bytes::{read_record, u32_at};
use crate::formats::input::Input;
use crate::formats::limits::MAX_BYTES;
use crate::guard::guarded;
use crate::io::Seekable;

/// A file ends with the length of its footer and the signature `PAR1`.
const TAIL_BYTES: i64 = 8;
const DAMAGED: &str = "they are damaged";

/// A run of rows that could not be read.
pub(super) struct Damage {
    /// The rows that were lost, as in "rows 7 to 100".
    pub rows: String,
    pub cause: String,
}

pub(super) struct ParquetFile {
    input: Box<dyn Seekable>,
    metadata: ParquetMetaData,
    /// The schema of the columns that are read.
    schema: SchemaDescPtr,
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
    pub fn open(input: Input) -> Result<Self, String> {
        let mut input = input.into_seekable().map_err(|error| error.to_string())?;
        let footer = read_footer(&mut input)
            .ok_or("the file is cut short, and Parquet cannot be read without its footer")?;
        let metadata = guarded(|| ParquetMetaDataReader::decode_metadata(&footer).ok());
        let metadata = metadata
            .flatten()
            .filter(|metadata| metadata.file_metadata().schema().is_group())
            .ok_or("its Parquet footer is damaged")?;
        let mut groups = VecDeque::new();
        let mut rows_before = 0_u64;
        for (index, group) in metadata.row_groups().iter().enumerate() {
            groups.push_back((index, rows_before));
            rows_before = rows_before.saturating_add(group.num_rows().unsigned_abs());
        }
        let schema = select_columns(metadata.file_metadata().schema(), is_readable)?;
        Ok(Self { input, metadata, schema, groups, rows: None, number: 0, last_of_group: 0 })
    }

    pub fn metadata(&self) -> &FileMetaData {
        self.metadata.file_metadata()
    }

    pub fn schema(&self) -> &Type {
        self.schema.root_schema()
    }

    /// Excludes these top-level columns from decoding.
    pub fn leave_out(&mut self, names: &[String]) -> Result<(), String> {
        self.schema =
            select_columns(self.schema(), |field| !names.iter().any(|name| name == field.name()))?;
        Ok(())
    }

    pub fn keep_groups(&mut self, is_kept: impl Fn(&RowGroupMetaData) -> bool) {
        self.groups.retain(|&(index, _)| is_kept(self.metadata.row_group(index)));
    }

    /// Returns the next row and its number, or `None` at the end of the file. The `parquet` crate
    /// may panic on damaged data, and that is reported as damage too.
    pub fn next_row(&mut self) -> Option<(u64, Result<Row, Damage>)> {
        let cause = match guarded(|| self.advance()) {
            Some(Ok(row)) => return row.map(|row| (self.number, Ok(row))),
            Some(Err(cause)) => cause,
            None => DAMAGED.into(),
        };
        self.rows = None;
        let rows = format!("rows {} to {}", self.number, self.last_of_group);
        Some((self.number, Err(Damage { rows, cause })))
    }

    fn advance(&mut self) -> Result<Option<Row>, String> {
        self.number = self.number.saturating_add(1);
        loop {
            if let Some(row) = self.rows.as_mut().and_then(Iterator::next) {
                return row.map(Some).map_err(cause_of);
            }
            let Some((index, rows_before)) = self.groups.pop_front() else { return Ok(None) };
            let group = self.metadata.row_group(index);
            self.number = rows_before.saturating_add(1);
            self.last_of_group = rows_before.saturating_add(group.num_rows().unsigned_abs());
            self.rows = None;
            if group.num_rows() > 0 {
                let chunks = read_chunks(group, &mut self.input)?;
                let rows = TreeBuilder::new()
                    .as_iter(self.schema.clone(), &Group { metadata: group, chunks });
                self.rows = Some(rows.map_err(cause_of)?);
            }
        }
    }
}

fn select_columns(whole: &Type, is_kept: impl Fn(&Type) -> bool) -> Result<SchemaDescPtr, String> {
    let fields = whole.get_fields().iter().filter(|field| is_kept(field)).cloned().collect();
    let schema =
        Type::group_type_builder(whole.name()).with_fields(fields).build().map_err(cause_of)?;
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

fn cause_of(error: ParquetError) -> String {
    if let ParquetError::General(cause) = error { cause } else { error.to_string() }
}

fn read_footer(input: &mut Box<dyn Seekable>) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    input.seek(SeekFrom::End(-TAIL_BYTES)).ok()?;
    read_record(input, TAIL_BYTES as usize, &mut bytes).ok()?;
    if !bytes.ends_with(b"PAR1") {
        return None;
    }
    let length = u32_at(&bytes, 0)?;
    input.seek(SeekFrom::End(-TAIL_BYTES - length as i64)).ok()?;
    read_record(input, length, &mut bytes).ok().map(|()| bytes)
}

/// Reads the column chunks of a row group into memory, within the size limit.
fn read_chunks(
    group: &RowGroupMetaData,
    input: &mut Box<dyn Seekable>,
) -> Result<Vec<Chunk>, String> {
    let mut chunks = Vec::new();
    let mut bytes_left = MAX_BYTES;
    for column in group.columns() {
        let (start, length) = column.byte_range();
        let mut bytes = Vec::new();
        let too_large =
            || format!("their group is larger than the limit of {} MB", MAX_BYTES >> 20);
        bytes_left = bytes_left.checked_sub(length).ok_or_else(too_large)?;
        input.seek(SeekFrom::Start(start)).map_err(|error| error.to_string())?;
        read_record(input, length as usize, &mut bytes)?;
        chunks.push(Chunk { start, bytes: bytes.into() });
    }
    Ok(chunks)
}
