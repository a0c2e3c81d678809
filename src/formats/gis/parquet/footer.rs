//! Reads a Parquet file's footer, and checks the shape of its schema before the `parquet` crate
//! builds that. The crate recurses for each level, trusts the stated numbers of children, and copies
//! the name of a group for every column in it.
//!
//! The footer is a Thrift struct in the compact protocol.

use std::io::{Read, Seek, SeekFrom};

use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};

use super::error::FileFault;
use super::integers::{varint, zigzag};
use crate::formats::error::ReadError;
use crate::formats::gis::bytes::{read_record, u32_at};
use crate::formats::limits::{Limit, MAX_COLUMNS, MAX_DEPTH, MAX_NAME_BYTES};
use crate::guard::guarded;

/// A file ends with the length of its footer and the signature `PAR1`.
const TAIL_BYTES: usize = 8;

// Thrift's types.
const STOP: u8 = 0;
const TRUE: u8 = 1;
const FALSE: u8 = 2;
const BYTE: u8 = 3;
const I16: u8 = 4;
const I32: u8 = 5;
const I64: u8 = 6;
const DOUBLE: u8 = 7;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const SET: u8 = 10;
const STRUCT: u8 = 12;
/// A list states this as its length if the real length follows.
const LONG_LIST: u8 = 15;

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

pub(super) fn read(
    input: &mut (impl Read + Seek),
    file_bytes: u64,
) -> Result<ParquetMetaData, ReadError> {
    let mut read_last = |length: usize| {
        let start = file_bytes.checked_sub(length as u64).ok_or(FileFault::CutShort)?;
        input.seek(SeekFrom::Start(start))?;
        let mut bytes = Vec::new();
        read_record(input, length, &mut bytes)
            .map_err(|error| error.or_fault(FileFault::CutShort))?;
        Ok::<_, ReadError>(bytes)
    };
    let tail = read_last(TAIL_BYTES)?;
    if !tail.ends_with(b"PAR1") {
        return Err(FileFault::CutShort.into());
    }
    let length = u32_at(&tail, 0).unwrap_or(0);
    let footer = &read_last(length.saturating_add(TAIL_BYTES))?[..length];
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
fn schema_elements(mut footer: &[u8]) -> Option<Vec<Element>> {
    let rest = &mut footer;
    let mut field = 0;
    loop {
        match next_field(rest, &mut field)? {
            LIST if field == SCHEMA => break,
            _ if field == SCHEMA => return None,
            kind => skip(rest, kind, 0)?,
        }
    }
    let (_, count) = list_header(rest)?;
    (0..count).take(MAX_COLUMNS + 1).map(|_| read_element(rest)).collect()
}

fn read_element(rest: &mut &[u8]) -> Option<Element> {
    let mut element = Element::default();
    let mut field = 0;
    loop {
        let kind = next_field(rest, &mut field)?;
        match (field, kind) {
            (_, STOP) => return Some(element),
            (NAME, _) => element.name_bytes = binary(rest)?.len(),
            (CHILD_COUNT, _) => element.child_count = zigzag(rest)?.try_into().ok()?,
            _ => skip(rest, kind, 0)?,
        }
    }
}

/// Reads the header of a struct's next field. Updates the field's number, and returns its type.
fn next_field(rest: &mut &[u8], field: &mut i64) -> Option<u8> {
    let header = *rest.split_off_first()?;
    let kind = header & 0xf;
    match header >> 4 {
        _ if kind == STOP => {}
        0 => *field = zigzag(rest)?,
        step => *field = field.checked_add(step.into())?,
    }
    Some(kind)
}

/// Returns the type and the number of a list's items.
fn list_header(rest: &mut &[u8]) -> Option<(u8, u64)> {
    let header = *rest.split_off_first()?;
    let count = if header >> 4 == LONG_LIST { varint(rest)? } else { (header >> 4).into() };
    Some((header & 0xf, count))
}

fn binary<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = varint(rest)?.try_into().ok()?;
    rest.split_off(..length)
}

fn skip(rest: &mut &[u8], kind: u8, depth: usize) -> Option<()> {
    match kind {
        _ if depth > MAX_DEPTH => return None,
        TRUE | FALSE => {}
        BYTE => _ = rest.split_off_first()?,
        I16 | I32 | I64 => _ = varint(rest)?,
        DOUBLE => _ = rest.split_off(..size_of::<f64>())?,
        BINARY => _ = binary(rest)?,
        LIST | SET => {
            let (item, count) = list_header(rest)?;
            // A boolean is part of a field's header, but takes a byte in a list.
            let item = if matches!(item, TRUE | FALSE) { BYTE } else { item };
            (0..count).try_for_each(|_| skip(rest, item, depth + 1))?;
        }
        STRUCT => {
            while let member = next_field(rest, &mut 0)?
                && member != STOP
            {
                skip(rest, member, depth + 1)?;
            }
        }
        _ => return None,
    }
    Some(())
}
