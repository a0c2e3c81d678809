//! A minimal FlatBuffers reader. A field that would lie outside the buffer counts as absent, so
//! damaged data cannot cause a panic.
//!
//! A table starts with the signed distance back to its vtable. The vtable holds 16-bit numbers: its
//! own size, the table's size, and then each field's offset in the table, or 0 if the field is
//! absent. A field that holds a vector, a string or another table stores a relative offset to it.

use crate::formats::gis::bytes::{array_at, u32_at};

#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    bytes: &'a [u8],
    start: usize,
}

impl<'a> Table<'a> {
    pub fn root(bytes: &'a [u8]) -> Option<Self> {
        Some(Self { bytes, start: u32_at(bytes, 0)? })
    }

    /// The size of the whole buffer that the table is in.
    pub fn buffer_bytes(self) -> usize {
        self.bytes.len()
    }

    /// The position of a field in the buffer, given the field's number in the schema.
    fn field_position(self, field: usize) -> Option<usize> {
        let back = i32::from_le_bytes(array_at(self.bytes, self.start)?);
        let vtable = self.start.checked_add_signed(-(back as isize))?;
        let read_entry = |position| {
            array_at(self.bytes, vtable + position)
                .map(|bytes| usize::from(u16::from_le_bytes(bytes)))
        };
        let vtable_size = read_entry(0)?;
        let entry = 4 + 2 * field;
        let offset = read_entry(entry)?;
        if entry < vtable_size && offset > 0 { Some(self.start + offset) } else { None }
    }

    /// Follows the relative offset that is stored at this position.
    fn follow_offset(self, position: usize) -> Option<usize> {
        position.checked_add(u32_at(self.bytes, position)?)
    }

    pub fn scalar<const N: usize>(self, field: usize) -> Option<[u8; N]> {
        array_at(self.bytes, self.field_position(field)?)
    }

    /// The bytes of a vector whose items are `item_bytes` long.
    pub fn vector(self, field: usize, item_bytes: usize) -> Option<&'a [u8]> {
        let start = self.follow_offset(self.field_position(field)?)?;
        let count = u32_at(self.bytes, start)?;
        self.bytes.get(start + 4..)?.get(..count.checked_mul(item_bytes)?)
    }

    pub fn text(self, field: usize) -> Option<String> {
        self.vector(field, 1).map(|text| String::from_utf8_lossy(text).into())
    }

    pub fn table(self, field: usize) -> Option<Self> {
        Some(Self { start: self.follow_offset(self.field_position(field)?)?, ..self })
    }

    /// The tables in a vector of tables.
    pub fn tables(self, field: usize) -> impl Iterator<Item = Self> {
        let count = self.vector(field, 4).map_or(0, |offsets| offsets.len() / 4);
        let first = self
            .field_position(field)
            .and_then(|position| self.follow_offset(position))
            .unwrap_or(0)
            + 4;
        (0..count).filter_map(move |index| {
            Some(Self { start: self.follow_offset(first + 4 * index)?, ..self })
        })
    }
}
