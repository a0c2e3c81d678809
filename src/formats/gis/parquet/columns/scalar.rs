//! Turns a stored value into a `Cell`, by the rules of Parquet's "Logical Types" document.

use std::fmt::Write;

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::schema::types::Type;

use super::{decimal, temporal};
use crate::features::{Cell, FieldType};

const NANOS_PER_MILLI: i64 = 1_000_000;
const NANOS_PER_MICRO: i64 = 1_000;
const UUID_BYTES: usize = 16;
/// A UUID has a hyphen before the bytes with these indexes.
const UUID_GROUP_STARTS: [usize; 4] = [4, 6, 8, 10];

/// A value of one of Parquet's physical types.
#[derive(Clone, Copy)]
pub(in crate::formats::gis::parquet) enum Stored<'a> {
    Boolean(bool),
    Int32(i32),
    Int64(i64),
    /// Three words, of which the lowest comes first.
    Int96(&'a [u32]),
    Float(f32),
    Double(f64),
    Bytes(&'a [u8]),
}

/// What the stored values of a column stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Boolean,
    Integer,
    Float,
    Unsigned,
    Float16,
    Decimal { scale: i32 },
    Text,
    Json,
    Uuid,
    Bytes,
    Date,
    TimeOfDay { nanos_per_unit: i64, is_utc: bool },
    Timestamp { nanos_per_unit: i64, is_utc: bool },
    Interval,
}

impl Stored<'_> {
    /// The value as a coordinate, if it is a number.
    pub fn as_f64(self) -> Option<f64> {
        match self {
            Self::Float(number) => Some(number.into()),
            Self::Double(number) => Some(number),
            other => other.as_i64().map(|number| number as f64),
        }
    }

    fn as_i64(self) -> Option<i64> {
        match self {
            Self::Int32(number) => Some(number.into()),
            Self::Int64(number) => Some(number),
            _ => None,
        }
    }
}

impl Meaning {
    pub fn of(leaf: &Type) -> Self {
        let nanos_in = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => NANOS_PER_MILLI,
            TimeUnit::MICROS => NANOS_PER_MICRO,
            TimeUnit::NANOS => 1,
        };
        match leaf.get_basic_info().logical_type_ref() {
            Some(LogicalType::Time(time)) => Self::TimeOfDay {
                nanos_per_unit: nanos_in(&time.unit),
                is_utc: time.is_adjusted_to_u_t_c,
            },
            Some(LogicalType::Timestamp(time)) => Self::Timestamp {
                nanos_per_unit: nanos_in(&time.unit),
                is_utc: time.is_adjusted_to_u_t_c,
            },
            Some(LogicalType::Uuid) => Self::Uuid,
            Some(LogicalType::Float16) => Self::Float16,
            // The crate gives every other logical type its older equivalent.
            _ => Self::of_converted_type(leaf),
        }
    }

    fn of_converted_type(leaf: &Type) -> Self {
        use ConvertedType::*;
        let time = |nanos_per_unit| Self::TimeOfDay { nanos_per_unit, is_utc: true };
        let timestamp = |nanos_per_unit| Self::Timestamp { nanos_per_unit, is_utc: true };
        match (leaf.get_basic_info().converted_type(), leaf.get_physical_type()) {
            (UTF8 | ENUM, _) => Self::Text,
            (JSON, _) => Self::Json,
            (DECIMAL, _) => Self::Decimal { scale: leaf.get_scale() },
            (UINT_8 | UINT_16 | UINT_32 | UINT_64, _) => Self::Unsigned,
            (DATE, _) => Self::Date,
            (TIME_MILLIS, _) => time(NANOS_PER_MILLI),
            (TIME_MICROS, _) => time(NANOS_PER_MICRO),
            (TIMESTAMP_MILLIS, _) => timestamp(NANOS_PER_MILLI),
            (TIMESTAMP_MICROS, _) => timestamp(NANOS_PER_MICRO),
            (INTERVAL, _) => Self::Interval,
            (_, Physical::INT96) => Self::Timestamp { nanos_per_unit: 1, is_utc: false },
            (_, Physical::BOOLEAN) => Self::Boolean,
            (_, Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY) => Self::Bytes,
            (_, Physical::INT32 | Physical::INT64) => Self::Integer,
            (_, Physical::FLOAT | Physical::DOUBLE) => Self::Float,
        }
    }

    pub fn field_type(self) -> FieldType {
        match self {
            Self::Boolean => FieldType::Boolean,
            Self::Integer | Self::Float | Self::Unsigned | Self::Float16 | Self::Decimal { .. } => {
                FieldType::Number
            }
            Self::Date | Self::Timestamp { .. } => FieldType::Time,
            _ => FieldType::Text,
        }
    }

    /// `text` is a buffer for the values that have to be written out.
    pub fn cell<'a>(self, stored: Stored<'a>, text: &'a mut String) -> Cell<'a> {
        text.clear();
        match (self, stored, stored.as_i64()) {
            (Self::Unsigned, Stored::Int32(bits), _) => Cell::Unsigned(bits.cast_unsigned().into()),
            (Self::Unsigned, Stored::Int64(bits), _) => Cell::Unsigned(bits.cast_unsigned()),
            (Self::Decimal { scale }, _, Some(number)) => {
                decimal::cell(&number.to_be_bytes(), scale, text)
            }
            (Self::Date, _, Some(days)) => temporal::date(days, text),
            (Self::TimeOfDay { nanos_per_unit, is_utc }, _, Some(count)) => {
                temporal::time_of_day(count.saturating_mul(nanos_per_unit), is_utc, text)
            }
            (Self::Timestamp { nanos_per_unit, is_utc }, _, Some(count)) => {
                temporal::timestamp(count, nanos_per_unit, is_utc, text)
            }
            (_, Stored::Boolean(boolean), _) => Cell::Boolean(boolean),
            (_, Stored::Int32(number), _) => Cell::Integer(number.into()),
            (_, Stored::Int64(number), _) => Cell::Integer(number),
            (_, Stored::Int96(words), _) => temporal::int96(words, text),
            (_, Stored::Float(number), _) => Cell::Float32(number),
            (_, Stored::Double(number), _) => Cell::Float(number),
            (_, Stored::Bytes(bytes), _) => self.cell_of_bytes(bytes, text),
        }
    }

    fn cell_of_bytes<'a>(self, bytes: &'a [u8], text: &'a mut String) -> Cell<'a> {
        match (self, bytes) {
            (Self::Decimal { scale }, _) => return decimal::cell(bytes, scale, text),
            (Self::Float16, &[low, high]) => return float16(u16::from_le_bytes([low, high])),
            (Self::Interval, _) => return temporal::interval(bytes, text),
            _ => {}
        }
        match (self, str::from_utf8(bytes)) {
            (Self::Text, Ok(string)) => return Cell::Text(string),
            (Self::Json, Ok(json)) => return Cell::Json(json),
            // Old writers do not mark their texts as such.
            (Self::Bytes, Ok(string)) if !string.contains(is_binary) => return Cell::Text(string),
            (Self::Text | Self::Json, Err(_)) => text.push_str(&String::from_utf8_lossy(bytes)),
            // Sixteen unmarked bytes are most likely an id too, so they are worth showing.
            _ if bytes.len() == UUID_BYTES => {
                for (index, byte) in bytes.iter().enumerate() {
                    if self == Self::Uuid && UUID_GROUP_STARTS.contains(&index) {
                        text.push('-');
                    }
                    _ = write!(text, "{byte:02x}");
                }
            }
            _ => return Cell::Binary(bytes),
        }
        Cell::Text(text)
    }
}

fn is_binary(character: char) -> bool {
    character.is_control() && !character.is_ascii_whitespace()
}

/// Decodes IEEE 754's half precision: a sign, five bits of exponent and ten of fraction.
fn float16(bits: u16) -> Cell<'static> {
    const FRACTION_BITS: i32 = 10;
    const EXPONENT_BIAS: i32 = 15;
    const NOT_FINITE: u16 = 0x1f;
    let fraction = bits % (1 << FRACTION_BITS);
    let (significand, exponent) = match bits >> FRACTION_BITS & NOT_FINITE {
        NOT_FINITE => return Cell::Null,
        0 => (fraction, 1),
        exponent => (fraction + (1 << FRACTION_BITS), exponent.into()),
    };
    let size = f64::from(significand) * 2_f64.powi(exponent - EXPONENT_BIAS - FRACTION_BITS);
    Cell::Float(if bits.cast_signed() < 0 { -size } else { size })
}
