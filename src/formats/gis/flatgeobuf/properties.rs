//! Reads the properties of FlatGeobuf features. They are stored as a sequence of column index and
//! value, in which a missing column is null.

use std::ops::Range;

use crate::features::{Cell, FieldType};
use crate::formats::gis::bytes::{array_at, u32_at};
use crate::formats::gis::cells::{Spare, time_cell};

// The column types, from FlatGeobuf's `header.fbs`.
const BYTE: u8 = 0;
const UNSIGNED_BYTE: u8 = 1;
const BOOLEAN: u8 = 2;
const SHORT: u8 = 3;
const UNSIGNED_SHORT: u8 = 4;
const INT: u8 = 5;
const UNSIGNED_INT: u8 = 6;
const LONG: u8 = 7;
const UNSIGNED_LONG: u8 = 8;
const FLOAT: u8 = 9;
const DOUBLE: u8 = 10;
const STRING: u8 = 11;
const JSON: u8 = 12;
const DATE_TIME: u8 = 13;

pub(super) fn field_type(column_type: u8) -> FieldType {
    match column_type {
        BOOLEAN => FieldType::Boolean,
        BYTE..=DOUBLE => FieldType::Number,
        DATE_TIME => FieldType::Time,
        _ => FieldType::Text,
    }
}

/// Decodes the wanted columns of one feature after another.
pub(super) struct Properties {
    columns: Vec<Column>,
    wants_any: bool,
}

struct Column {
    column_type: u8,
    is_wanted: bool,
    /// Where the value is among the properties of the current feature.
    value: Option<Range<usize>>,
    spare: Spare,
}

impl Properties {
    pub fn new(column_types: &[u8], wanted: &[bool]) -> Self {
        let column = |(&column_type, &is_wanted)| Column {
            column_type,
            is_wanted,
            value: None,
            spare: Spare::default(),
        };
        let columns = column_types.iter().zip(wanted).map(column).collect();
        Self { columns, wants_any: wanted.contains(&true) }
    }

    /// Finds the values in `bytes`. Returns `false` if they are damaged, and the rest are then null.
    pub fn locate(&mut self, bytes: &[u8]) -> bool {
        if !self.wants_any {
            return true;
        }
        for column in &mut self.columns {
            column.value = None;
            column.spare.clear();
        }
        let mut position = 0;
        // Some writers pad the properties with a byte.
        while let Some(index) = array_at(bytes, position).map(u16::from_le_bytes) {
            let Some(column) = self.columns.get_mut(usize::from(index)) else { return false };
            let Some(value) = value_at(bytes, position + 2, column.column_type) else {
                return false;
            };
            position = value.end;
            if column.is_wanted {
                column.value = Some(value);
            }
        }
        true
    }

    /// One cell for each column. `bytes` must be those that `locate` was given last.
    pub fn cells<'a>(&'a self, bytes: &'a [u8]) -> impl Iterator<Item = Cell<'a>> {
        self.columns.iter().map(|column| column.cell(bytes).unwrap_or_default())
    }
}

/// The range of the value that starts at `start`. Values of varying size start with their length.
fn value_at(bytes: &[u8], start: usize, column_type: u8) -> Option<Range<usize>> {
    let value = match column_type {
        BYTE | UNSIGNED_BYTE | BOOLEAN => start..start + 1,
        SHORT | UNSIGNED_SHORT => start..start + 2,
        INT | UNSIGNED_INT | FLOAT => start..start + 4,
        LONG | UNSIGNED_LONG | DOUBLE => start..start + 8,
        _ => start + 4..u32_at(bytes, start)?.checked_add(start + 4)?,
    };
    (value.end <= bytes.len()).then_some(value)
}

impl Column {
    fn cell<'a>(&'a self, properties: &'a [u8]) -> Option<Cell<'a>> {
        let bytes = properties.get(self.value.clone()?)?;
        Some(match self.column_type {
            BYTE => Cell::Integer(i8::from_le_bytes(array_at(bytes, 0)?).into()),
            UNSIGNED_BYTE => Cell::Integer(u8::from_le_bytes(array_at(bytes, 0)?).into()),
            BOOLEAN => Cell::Boolean(bytes != [0]),
            SHORT => Cell::Integer(i16::from_le_bytes(array_at(bytes, 0)?).into()),
            UNSIGNED_SHORT => Cell::Integer(u16::from_le_bytes(array_at(bytes, 0)?).into()),
            INT => Cell::Integer(i32::from_le_bytes(array_at(bytes, 0)?).into()),
            UNSIGNED_INT => Cell::Integer(u32::from_le_bytes(array_at(bytes, 0)?).into()),
            LONG => Cell::Integer(i64::from_le_bytes(array_at(bytes, 0)?)),
            UNSIGNED_LONG => Cell::Unsigned(u64::from_le_bytes(array_at(bytes, 0)?)),
            FLOAT => Cell::Float32(f32::from_le_bytes(array_at(bytes, 0)?)),
            DOUBLE => Cell::Float(f64::from_le_bytes(array_at(bytes, 0)?)),
            STRING => Cell::Text(self.spare.text(bytes)),
            JSON => Cell::Json(self.spare.text(bytes)),
            DATE_TIME => time_cell(self.spare.text(bytes)),
            _ => Cell::Binary(bytes),
        })
    }
}
