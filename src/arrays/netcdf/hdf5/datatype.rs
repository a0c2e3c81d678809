//! [`Datatype`]: what the elements of a dataset or an attribute are.

use hdf5_reader::io::Cursor;

use super::file::File;
use crate::arrays::ArrayError;
use crate::arrays::netcdf::elements::{Bits, Encoding, text_of};
use crate::raster::NumberType;

const INTEGER: u8 = 0;
const FLOAT: u8 = 1;
const STRING: u8 = 3;
const BIT_FIELD: u8 = 4;
const COMPOUND: u8 = 6;
const ENUMERATION: u8 = 8;
const VARIABLE_LENGTH: u8 = 9;
const PREFIX_BYTES: usize = 8;

// The flags of a type, whose meaning depends on its class.
const BIG_ENDIAN: u8 = 0x01;
const SIGNED: u8 = 0x08;
const VAX_ORDER: u8 = 0x40;
const VARIANT_BITS: u8 = 0x0f;
const SPACE_PADDED: u8 = 2;
const VARIABLE_STRING: u8 = 1;

#[derive(Clone, Copy)]
pub(super) struct Datatype {
    pub class: Class,
    /// The size of one stored element.
    pub bytes: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Class {
    Number(Encoding),
    FixedText {
        is_space_padded: bool,
    },
    VariableText,
    /// The text names the type for a refusal.
    Other(&'static str),
}

impl Datatype {
    pub fn parse(mut message: &[u8]) -> Result<Self, ArrayError> {
        let class_of = |message: &[u8]| message.first().map_or(0, |first| first & 0x0f);
        // An enumeration is read as the integers that it is based on.
        if class_of(message) == ENUMERATION {
            message = message.get(PREFIX_BYTES..).unwrap_or_default();
        }
        let mut cursor = Cursor::new(message);
        let flags = cursor.read_bytes(4)?[1];
        let bytes = cursor.read_u32_le()? as usize;
        if bytes == 0 {
            return Err(ArrayError::damaged("a type has a size of zero"));
        }
        let variant = flags & VARIANT_BITS;
        let class = match class_of(message) {
            INTEGER | BIT_FIELD => integer(&mut cursor, flags, bytes)?,
            FLOAT => float(&mut cursor, flags, bytes)?,
            STRING => Class::FixedText { is_space_padded: variant == SPACE_PADDED },
            VARIABLE_LENGTH if variant == VARIABLE_STRING => Class::VariableText,
            VARIABLE_LENGTH => Class::Other("lists of varying length"),
            COMPOUND => Class::Other("a compound type"),
            _ => Class::Other("a type that is neither a real number nor a text"),
        };
        Ok(Self { class, bytes })
    }

    /// The text in one stored element, or in a run of characters.
    pub fn text(self, file: &File, stored: &[u8]) -> Result<String, ArrayError> {
        Ok(match self.class {
            Class::VariableText => text_of(&file.variable_length(stored)?),
            Class::FixedText { is_space_padded: true } => text_of(stored.trim_ascii_end()),
            _ => text_of(stored),
        })
    }
}

fn integer(cursor: &mut Cursor, flags: u8, bytes: usize) -> Result<Class, ArrayError> {
    let is_signed = flags & SIGNED != 0;
    let (signed, unsigned) = match bytes {
        1 => (NumberType::I8, NumberType::U8),
        2 => (NumberType::I16, NumberType::U16),
        4 => (NumberType::I32, NumberType::U32),
        8 => (NumberType::I64, NumberType::U64),
        _ => return Ok(Class::Other("integers of an unusual size")),
    };
    let first = u32::from(cursor.read_u16_le()?);
    let count = u32::from(cursor.read_u16_le()?);
    let all = 8 * bytes as u32;
    if count == 0 || first + count > all {
        return Err(ArrayError::damaged("an integer has an impossible number of bits"));
    }
    Ok(Class::Number(Encoding {
        number_type: if is_signed { signed } else { unsigned },
        is_big_endian: flags & BIG_ENDIAN != 0,
        bits: if count == all { Bits::All } else { Bits::Field { first, count, is_signed } },
    }))
}

fn float(cursor: &mut Cursor, flags: u8, bytes: usize) -> Result<Class, ArrayError> {
    const OTHER: Class = Class::Other("floating-point numbers of an unusual form");
    if flags & VAX_ORDER != 0 {
        return Ok(OTHER);
    }
    cursor.skip(4)?;
    // These are the first bit and the number of bits of the exponent, and then of the mantissa.
    let fields = cursor.read_bytes(4)?;
    let exponent_bias = cursor.read_u32_le()?;
    let (number_type, bits) = match (bytes, fields, exponent_bias) {
        (2, [10, 5, 0, 10], 15) => (NumberType::F32, Bits::Half),
        (4, [23, 8, 0, 23], 127) => (NumberType::F32, Bits::All),
        (8, [52, 11, 0, 52], 1023) => (NumberType::F64, Bits::All),
        _ => return Ok(OTHER),
    };
    Ok(Class::Number(Encoding { number_type, is_big_endian: flags & BIG_ENDIAN != 0, bits }))
}
