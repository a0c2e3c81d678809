//! Reads a Parquet file's footer, and checks the shape of its schema before the `parquet` crate
//! builds that. The crate recurses for each level, trusts the stated numbers of children, and copies
//! the name of a group for every column in it.

use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};

use super::error::FileFault;
use super::thrift::{Field, Thrift};
use crate::formats::error::ReadError;
use crate::formats::gis::bytes::u32_at;
use crate::formats::limits::{Limit, MAX_BYTES, MAX_COLUMNS, MAX_DEPTH, MAX_NAME_BYTES};
use crate::guard::guarded;
use crate::io::SharedBytes;

/// A file ends with the length of its footer and the signature `PAR1`.
const TAIL_BYTES: usize = 8;
/// This much of the end is read at once, so that most footers take a single request.
const FIRST_READ_BYTES: u64 = 64 << 10;

// The fields that matter here: one of `FileMetaData`, and two of `SchemaElement`.
const SCHEMA: i64 = 2;
const NAME: i64 = 4;
const CHILD_COUNT: i64 = 5;

/// A group or a column. The schema lists them depth first.
#[derive(Default)]
struct Element {
    name_bytes: usize,
    child_count: usize,
}

pub(super) fn read(file: &SharedBytes) -> Result<ParquetMetaData, ReadError> {
    let read_before = |end: u64, length: u64| {
        let start = end.checked_sub(length).ok_or(FileFault::CutShort)?;
        let mut bytes = vec![0; length as usize];
        file.read_only(start, &mut bytes)?;
        Ok::<_, ReadError>(bytes)
    };
    let tail = read_before(file.length(), FIRST_READ_BYTES.min(file.length()))?;
    let (known, last) = tail.split_last_chunk::<TAIL_BYTES>().ok_or(FileFault::CutShort)?;
    if !last.ends_with(b"PAR1") {
        return Err(FileFault::CutShort.into());
    }
    let length = u32_at(last, 0).unwrap_or(0);
    if length as u64 > MAX_BYTES {
        return Err(FileFault::CutShort.into());
    }
    let mut bytes = Vec::new();
    if length > known.len() {
        bytes = read_before(file.length() - tail.len() as u64, (length - known.len()) as u64)?;
    }
    bytes.extend(known);
    let footer = &bytes[bytes.len() - length..];
    check_schema(&schema_elements(footer).ok_or(FileFault::Footer)?)?;
    let metadata = guarded(|| ParquetMetaDataReader::decode_metadata(footer).ok()).flatten();
    let has_columns = |metadata: &ParquetMetaData| metadata.file_metadata().schema().is_group();
    Ok(metadata.filter(has_columns).ok_or(FileFault::Footer)?)
}

fn check_schema(elements: &[Element]) -> Result<(), ReadError> {
    if elements.len() > MAX_COLUMNS {
        return Err(Limit::Columns.into());
    }
    // The groups that are still open, with their full names and their children still to come.
    let mut parents = Vec::<Element>::new();
    for element in elements {
        while parents.pop_if(|parent| parent.child_count == 0).is_some() {}
        let mut name_bytes = element.name_bytes;
        if let Some(parent) = parents.last_mut() {
            parent.child_count -= 1;
            name_bytes += parent.name_bytes;
        }
        if element.child_count > elements.len() {
            return Err(FileFault::Footer.into());
        } else if name_bytes > MAX_NAME_BYTES {
            return Err(Limit::Name.into());
        } else if parents.len() > MAX_DEPTH {
            return Err(Limit::Depth.into());
        }
        parents.push(Element { name_bytes, ..*element });
    }
    Ok(())
}

/// Lists the schema's elements, up to one more than is allowed. The crate reads only the first
/// schema in a footer.
fn schema_elements(footer: &[u8]) -> Option<Vec<Element>> {
    let mut thrift = Thrift { rest: footer };
    let mut field = thrift.field_after(Field::default())?;
    while field.number != SCHEMA {
        thrift.skip(field)?;
        field = thrift.field_after(field)?;
    }
    if field.is_list() { thrift.list(MAX_COLUMNS + 1, read_element) } else { None }
}

fn read_element(thrift: &mut Thrift) -> Option<Element> {
    let mut element = Element::default();
    thrift.fields(|thrift, field| {
        match field.number {
            NAME => element.name_bytes = thrift.binary()?.len(),
            CHILD_COUNT => element.child_count = thrift.integer()?,
            _ => thrift.skip(field)?,
        }
        Some(())
    })?;
    Some(element)
}
