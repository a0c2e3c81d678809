//! Reads Thrift's compact protocol, in which Parquet writes its footer, page headers and page index.
//!
//! Every function returns `None` if the bytes are damaged or end too early.

use super::integers::{varint, zigzag};
use crate::formats::limits::MAX_DEPTH;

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

pub(super) struct Thrift<'a> {
    pub rest: &'a [u8],
}

/// The header of one field of a struct.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    pub number: i64,
    kind: u8,
}

impl Field {
    /// The value of a boolean field, which is part of its header.
    pub fn is_true(self) -> bool {
        self.kind == TRUE
    }

    pub fn is_list(self) -> bool {
        self.kind == LIST
    }

    /// Whether this marks the end of the struct.
    pub fn is_end(self) -> bool {
        self.kind == STOP
    }
}

impl<'a> Thrift<'a> {
    /// Passes each field of a struct to `visit`, which must read or skip its value.
    pub fn fields(&mut self, mut visit: impl FnMut(&mut Self, Field) -> Option<()>) -> Option<()> {
        let mut field = self.field_after(Field::default())?;
        while !field.is_end() {
            visit(self, field)?;
            field = self.field_after(field)?;
        }
        Some(())
    }

    pub fn field_after(&mut self, previous: Field) -> Option<Field> {
        let header = *self.rest.split_off_first()?;
        let kind = header & 0xf;
        let number = match header >> 4 {
            _ if kind == STOP => 0,
            0 => zigzag(&mut self.rest)?,
            step => previous.number.checked_add(step.into())?,
        };
        Some(Field { number, kind })
    }

    pub fn integer<T: TryFrom<i64>>(&mut self) -> Option<T> {
        zigzag(&mut self.rest)?.try_into().ok()
    }

    pub fn binary(&mut self) -> Option<&'a [u8]> {
        let length = varint(&mut self.rest)?.try_into().ok()?;
        self.rest.split_off(..length)
    }

    /// Reads up to `max_count` items of a list.
    pub fn list<T>(
        &mut self,
        max_count: usize,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let (_, count) = self.list_header()?;
        (0..count).take(max_count).map(|_| item(self)).collect()
    }

    pub fn skip(&mut self, field: Field) -> Option<()> {
        self.skip_value(field.kind, 0)
    }

    /// Returns the type and the number of a list's items.
    fn list_header(&mut self) -> Option<(u8, u64)> {
        let header = *self.rest.split_off_first()?;
        let count = match header >> 4 {
            LONG_LIST => varint(&mut self.rest)?,
            count => count.into(),
        };
        Some((header & 0xf, count))
    }

    fn skip_value(&mut self, kind: u8, depth: usize) -> Option<()> {
        match kind {
            _ if depth > MAX_DEPTH => return None,
            TRUE | FALSE => {}
            BYTE => _ = self.rest.split_off_first()?,
            I16 | I32 | I64 => _ = varint(&mut self.rest)?,
            DOUBLE => _ = self.rest.split_off(..size_of::<f64>())?,
            BINARY => _ = self.binary()?,
            LIST | SET => {
                let (item, count) = self.list_header()?;
                // A boolean is part of a field's header, but takes a byte in a list.
                let item = if matches!(item, TRUE | FALSE) { BYTE } else { item };
                (0..count).try_for_each(|_| self.skip_value(item, depth + 1))?;
            }
            STRUCT => self.fields(|thrift, member| thrift.skip_value(member.kind, depth + 1))?,
            _ => return None,
        }
        Some(())
    }
}
