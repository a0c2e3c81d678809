//! Reads the `.shx` file, which says where each row's record is in the `.shp` file.
//!
//! An editor appends a shape that has grown, and leaves the old record in place. Only the `.shx` file
//! then tells which records count.

use std::ops::Range;

use super::shapes::{
    HEADER_BYTES, RECORD_HEADER_BYTES, SIGNATURE, record_header, stated_length, words_to_bytes,
};
use crate::formats::gis::error::{Damage, RecordError};
use crate::formats::gis::pieces::{Pieces, RecordFile};

/// An entry is a record's offset and the length of its content, both counted in 16-bit words.
const ENTRY_BYTES: u64 = 8;

pub(super) struct Offsets {
    pub file: RecordFile,
    pub count: u64,
}

impl Offsets {
    /// Fails unless the file is whole and belongs to these shapes. `table_rows` is the number of
    /// rows in the `.dbf` file.
    pub fn open(
        file: RecordFile,
        shapes: &RecordFile,
        table_rows: u64,
    ) -> Result<Self, RecordError> {
        let count = file.length().saturating_sub(HEADER_BYTES) / ENTRY_BYTES;
        let offsets = Self { file, count };
        let mut entries = offsets.file.scan();
        let header = entries.get(0, HEADER_BYTES as usize)?;
        if !header.starts_with(SIGNATURE) || stated_length(header) > offsets.file.length() {
            return Err(Damage::Index.into());
        }
        if count == 0 {
            let has_shapes = shapes.length() > HEADER_BYTES;
            return if has_shapes { Err(Damage::Index.into()) } else { Ok(offsets) };
        }
        let mut last_entry = offsets.file.lookups();
        // The file is out of date if shapes and rows have been added since it was written.
        let is_sound = leads_to_its_record(0, &mut entries, &mut shapes.scan())?
            && leads_to_its_record(count - 1, &mut last_entry, &mut shapes.lookups())?
            && (table_rows <= count
                || record_of(&mut last_entry, count - 1)?.end >= shapes.length());
        if is_sound { Ok(offsets) } else { Err(Damage::Index.into()) }
    }

    /// How many records end within a `.shp` file of this length.
    pub fn count_within(&self, length: u64) -> Result<u64, RecordError> {
        let mut entries = self.file.scan();
        (0..self.count).map(|row| Ok(u64::from(record_of(&mut entries, row)?.end <= length))).sum()
    }
}

/// Where a row's entry is in the `.shx` file.
pub(super) fn entry_of(row: u64) -> Range<u64> {
    let start = HEADER_BYTES + row * ENTRY_BYTES;
    start..start + ENTRY_BYTES
}

/// Where a row's record is in the `.shp` file, with its header. It is empty for a row without one.
pub(super) fn record_of(entries: &mut Pieces, row: u64) -> Result<Range<u64>, RecordError> {
    let entry = entry_of(row).start;
    let start = words_to_bytes(entries.array(entry)?);
    let length = words_to_bytes(entries.array(entry + ENTRY_BYTES / 2)?);
    Ok(if start < HEADER_BYTES { 0..0 } else { start..start + RECORD_HEADER_BYTES + length })
}

/// Whether the record that a row's entry leads to has that row's number or the entry's length.
fn leads_to_its_record(
    row: u64,
    entries: &mut Pieces,
    shapes: &mut Pieces,
) -> Result<bool, RecordError> {
    let record = record_of(entries, row)?;
    if record.is_empty() {
        return Ok(true);
    }
    match record_header(shapes, record.start) {
        Ok((number, length)) => {
            Ok(number == row + 1 || record.start + RECORD_HEADER_BYTES + length == record.end)
        }
        // It is the `.shp` file that is cut short.
        Err(RecordError::Damaged(_)) => Ok(true),
        Err(failure) => Err(failure),
    }
}
