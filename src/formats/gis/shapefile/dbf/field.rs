//! The fields of a `.dbf` file: how their descriptors are laid out, and how their values are stored.
//! This covers dBase III to 7 and Visual FoxPro.

use std::ops::Range;

use crate::features::{Cell, FieldType, Time, date_after_epoch};
use crate::formats::gis::bytes::array_at;
use crate::formats::gis::cells::Spare;

const END_OF_FIELDS: u8 = 0x0d;
/// The Julian day number of 1 January 1970, and those of the years 1 to 9999.
const JULIAN_DAY_OF_EPOCH: i64 = 2_440_588;
const JULIAN_DAYS: Range<i64> = 1_721_426..5_373_485;
const CURRENCY_UNITS: u64 = 10_000;

/// Where the parts of the header are, in one generation of the format.
struct Layout {
    first_descriptor: usize,
    descriptor_bytes: usize,
    /// The type follows the name.
    name_bytes: usize,
    /// The number of decimals follows the width, and in Visual FoxPro the flags follow that.
    width_offset: usize,
}

const CLASSIC: Layout =
    Layout { first_descriptor: 32, descriptor_bytes: 32, name_bytes: 11, width_offset: 16 };
const LEVEL_7: Layout =
    Layout { first_descriptor: 68, descriptor_bytes: 48, name_bytes: 32, width_offset: 33 };

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Text,
    /// A number in digits.
    Numeral,
    /// Eight digits, as in `20240501`.
    Date,
    Logical,
    Integer,
    Double,
    /// dBase 7 stores its binary numbers so that they sort as bytes.
    SortedInteger,
    SortedDouble,
    /// An integer that counts ten-thousandths.
    Currency,
    /// A Julian day number, and the milliseconds since midnight.
    DateTime,
    /// The number of a block in the memo file, which holds text.
    Memo,
    /// The same for binary data.
    BinaryMemo,
    Binary,
    /// Visual FoxPro's hidden field with a bit for each field that may be null or short.
    NullFlags,
}

pub(super) struct Field {
    pub name: Vec<u8>,
    pub kind: Kind,
    /// Where its value is in a row.
    pub range: Range<usize>,
    /// Its bit in the null flags that says that its last byte holds the length of its value.
    pub length_bit: Option<usize>,
    pub null_bit: Option<usize>,
}

/// Reads the descriptors in a file's whole header. Returns `None` if they do not fit a row.
pub(super) fn read_fields(header: &[u8], row_bytes: usize) -> Option<Vec<Field>> {
    const NULLABLE_FLAG: u8 = 2;
    let is_level_7 = header.first()? & 7 == 4;
    let is_visual_foxpro = (0x30..=0x32).contains(&header[0]);
    let layout = if is_level_7 { &LEVEL_7 } else { &CLASSIC };
    let descriptors = header.get(layout.first_descriptor..)?.chunks_exact(layout.descriptor_bytes);
    let descriptors = descriptors.take_while(|descriptor| descriptor[0] != END_OF_FIELDS);
    let width_of = |descriptor: &[u8], has_long_texts: bool| {
        let is_long = has_long_texts && descriptor[layout.name_bytes] == b'C';
        let high_byte = if is_long { descriptor[layout.width_offset + 1] } else { 0 };
        usize::from(u16::from_le_bytes([descriptor[layout.width_offset], high_byte]))
    };
    // Clipper stores the high byte of a long text's width in place of the number of decimals.
    let long_widths: usize = descriptors.clone().map(|descriptor| width_of(descriptor, true)).sum();
    let has_long_texts = long_widths + 1 == row_bytes;
    let mut fields = Vec::new();
    // A row starts with the byte that marks it as deleted.
    let mut end = 1;
    let mut bits = 0..;
    for descriptor in descriptors {
        let range = end..end + width_of(descriptor, has_long_texts);
        end = range.end;
        let letter = descriptor[layout.name_bytes];
        let is_nullable = descriptor[layout.width_offset + 2] & NULLABLE_FLAG != 0;
        let mut bit_if = |has_bit| if is_visual_foxpro && has_bit { bits.next() } else { None };
        fields.push(Field {
            name: before_nul(&descriptor[..layout.name_bytes]).trim_ascii().into(),
            kind: Kind::of(letter, range.len(), is_level_7),
            range,
            length_bit: bit_if(b"VQ".contains(&letter)),
            null_bit: bit_if(is_nullable),
        });
    }
    (end <= row_bytes).then_some(fields)
}

pub(super) fn before_nul(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]
}

impl Kind {
    fn of(letter: u8, width: usize, is_level_7: bool) -> Self {
        match (letter, width) {
            (b'N' | b'F', _) => Self::Numeral,
            (b'D', _) => Self::Date,
            (b'L', _) => Self::Logical,
            (b'I' | b'+', 4) if is_level_7 => Self::SortedInteger,
            (b'I' | b'+', 4) => Self::Integer,
            (b'O', 8) if is_level_7 => Self::SortedDouble,
            (b'O' | b'B', 8) => Self::Double,
            (b'Y', 8) => Self::Currency,
            (b'T' | b'@', 8) => Self::DateTime,
            (b'M', _) => Self::Memo,
            (b'B' | b'G' | b'P' | b'W', _) => Self::BinaryMemo,
            (b'Q', _) => Self::Binary,
            (b'0', _) => Self::NullFlags,
            _ => Self::Text,
        }
    }

    pub fn field_type(self) -> FieldType {
        match self {
            Self::Text | Self::Memo | Self::BinaryMemo | Self::Binary | Self::NullFlags => {
                FieldType::Text
            }
            Self::Date | Self::DateTime => FieldType::Time,
            Self::Logical => FieldType::Boolean,
            _ => FieldType::Number,
        }
    }

    /// Decodes a value that needs neither the encoding nor the memo file. `None` stands for null.
    pub fn cell<'a>(self, bytes: &'a [u8], spare: &'a Spare) -> Option<Cell<'a>> {
        const SIGN_BIT: u64 = 1 << 63;
        let text = || str::from_utf8(before_nul(bytes).trim_ascii()).ok();
        match self {
            Self::Numeral => numeral(text()?),
            Self::Date => date(text()?),
            Self::Logical => match text()?.as_bytes() {
                [b'T' | b't' | b'Y' | b'y', ..] => Some(Cell::Boolean(true)),
                [b'F' | b'f' | b'N' | b'n', ..] => Some(Cell::Boolean(false)),
                _ => None,
            },
            Self::Integer => Some(Cell::Integer(i32::from_le_bytes(array_at(bytes, 0)?).into())),
            Self::Double => Some(Cell::Float(f64::from_le_bytes(array_at(bytes, 0)?))),
            Self::SortedInteger | Self::SortedDouble if bytes.iter().all(|&byte| byte == 0) => None,
            Self::SortedInteger => {
                Some(Cell::Integer((i32::from_be_bytes(array_at(bytes, 0)?) ^ i32::MIN).into()))
            }
            Self::SortedDouble => {
                let bits = u64::from_be_bytes(array_at(bytes, 0)?);
                let bits = if bits & SIGN_BIT == 0 { !bits } else { bits ^ SIGN_BIT };
                Some(Cell::Float(f64::from_bits(bits)))
            }
            Self::Currency => {
                let amount = i64::from_le_bytes(array_at(bytes, 0)?);
                let sign = if amount < 0 { "-" } else { "" };
                let whole = amount.unsigned_abs() / CURRENCY_UNITS;
                let fraction = amount.unsigned_abs() % CURRENCY_UNITS;
                Some(Cell::Decimal(spare.keep(format!("{sign}{whole}.{fraction:04}").into())))
            }
            Self::DateTime if bytes.iter().all(|byte| b" \0".contains(byte)) => None,
            Self::DateTime => Some(date_time(bytes).map_or(Cell::Binary(bytes), Cell::Time)),
            _ => Some(Cell::Binary(bytes)),
        }
    }
}

/// A blank field or one of asterisks has no value.
fn numeral(text: &str) -> Option<Cell<'_>> {
    let whole =
        text.split_once('.').filter(|(_, decimals)| decimals.bytes().all(|digit| digit == b'0'));
    let whole = whole.map_or(text, |(whole, _)| whole);
    if let Ok(number) = whole.parse() {
        let cell = if whole.len() < text.len() { Cell::WholeReal } else { Cell::Integer };
        return Some(cell(number));
    }
    if let Ok(number) = whole.parse() {
        return Some(Cell::Unsigned(number));
    }
    // Some programs write a decimal comma, as their locale does.
    text.parse().or_else(|_| text.replace(',', ".").parse()).ok().map(Cell::Float)
}

fn date(text: &str) -> Option<Cell<'_>> {
    if text.bytes().all(|byte| b"0 *".contains(&byte)) {
        return None;
    }
    let time = match *text.as_bytes() {
        [y1, y2, y3, y4, m1, m2, d1, d2] => {
            str::from_utf8(&[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2]).ok().and_then(Time::parse)
        }
        _ => Time::parse(text),
    };
    Some(time.map_or(Cell::Text(text), Cell::Time))
}

fn date_time(bytes: &[u8]) -> Option<Time> {
    let julian_day = i64::from(i32::from_le_bytes(array_at(bytes, 0)?));
    let milliseconds = u32::from_le_bytes(array_at(bytes, 4)?);
    if !JULIAN_DAYS.contains(&julian_day) {
        return None;
    }
    let [year, month, day] = date_after_epoch(julian_day - JULIAN_DAY_OF_EPOCH)?;
    let seconds = milliseconds / 1000;
    let [hour, minute, second] = [seconds / 3600, seconds / 60 % 60, seconds % 60];
    let mut text = format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}");
    if milliseconds % 1000 > 0 {
        text += &format!(".{:03}", milliseconds % 1000);
    }
    Time::parse(&text)
}
