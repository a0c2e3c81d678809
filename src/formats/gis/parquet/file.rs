//! A file's footer, and its rows group by group. Damage costs only the rest of its group.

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
use crate::formats::archive::Seekable;
use crate::formats::gis::bytes::{count_at, read_record};
use crate::formats::input::Input;
use crate::formats::limits::MAX_BYTES;
use crate::guard::guarded;

const TAIL_BYTES: i64 = 8;
const DAMAGED: &str = "they are damaged";

pub(super) struct Damage {
    /// Those that it costs, as in "rows 7 to 100".
    pub rows: String,
    pub cause: String,
}

pub(super) struct ParquetFile {
    input: Box<dyn Seekable>,
    metadata: ParquetMetaData,
    /// Of the columns that are read.
    schema: SchemaDescPtr,
    /// Those still to be read, each with the number of rows before it.
    groups: VecDeque<(usize, u64)>,
    rows: Option<ReaderIter>,
    /// Of the row that was read last, from 1.
    number: u64,
    last_of_group: u64,
}

impl ParquetFile {
    pub fn open(input: Input) -> Result<Self, String> {
        let mut input = input.into_seekable().map_err(|error| error.to_string())?;
        let footer = footer_of(&mut input)
            .ok_or("it is cut short: Parquet cannot be read without its end")?;
        let metadata = guarded(|| ParquetMetaDataReader::decode_metadata(&footer).ok());
        let metadata = metadata
            .flatten()
            .filter(|it| it.file_metadata().schema().is_group())
            .ok_or("its Parquet footer is damaged")?;
        let mut groups = VecDeque::new();
        let mut before = 0_u64;
        for (index, group) in metadata.row_groups().iter().enumerate() {
            groups.push_back((index, before));
            before = before.saturating_add(group.num_rows().unsigned_abs());
        }
        let schema = schema_of(metadata.file_metadata().schema(), is_readable)?;
        Ok(Self { input, metadata, schema, groups, rows: None, number: 0, last_of_group: 0 })
    }

    pub fn metadata(&self) -> &FileMetaData {
        self.metadata.file_metadata()
    }

    pub fn schema(&self) -> &Type {
        self.schema.root_schema()
    }

    pub fn leave_out(&mut self, names: &[String]) -> Result<(), String> {
        self.schema =
            schema_of(self.schema(), |field| !names.iter().any(|name| name == field.name()))?;
        Ok(())
    }

    pub fn keep_groups(&mut self, is_kept: impl Fn(&RowGroupMetaData) -> bool) {
        self.groups.retain(|&(index, _)| is_kept(self.metadata.row_group(index)));
    }

    /// With its number.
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
            let Some((index, before)) = self.groups.pop_front() else { return Ok(None) };
            let group = self.metadata.row_group(index);
            self.number = before.saturating_add(1);
            self.last_of_group = before.saturating_add(group.num_rows().unsigned_abs());
            self.rows = None;
            if group.num_rows() > 0 {
                let chunks = chunks_of(group, &mut self.input)?;
                let rows = TreeBuilder::new()
                    .as_iter(self.schema.clone(), &Group { metadata: group, chunks });
                self.rows = Some(rows.map_err(cause_of)?);
            }
        }
    }
}

fn schema_of(whole: &Type, is_kept: impl Fn(&Type) -> bool) -> Result<SchemaDescPtr, String> {
    let fields = whole.get_fields().iter().filter(|field| is_kept(field)).cloned().collect();
    let schema =
        Type::group_type_builder(whole.name()).with_fields(fields).build().map_err(cause_of)?;
    Ok(SchemaDescriptor::new(schema.into()).into())
}

/// The crate has no value for an interval of time.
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

fn footer_of(input: &mut Box<dyn Seekable>) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    input.seek(SeekFrom::End(-TAIL_BYTES)).ok()?;
    read_record(input, TAIL_BYTES as usize, &mut bytes).ok()?;
    let length = count_at(&bytes, 0).filter(|_| bytes.ends_with(b"PAR1"))?;
    input.seek(SeekFrom::End(-TAIL_BYTES - length as i64)).ok()?;
    read_record(input, length, &mut bytes).ok().map(|()| bytes)
}

fn chunks_of(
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
