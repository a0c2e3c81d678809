//! One value as a few bytes: a head that holds its kind and its length, and then its payload.

use crate::features::cell::Cell;
use crate::features::feature::Original;
use crate::features::number::Number;
use crate::features::time::Time;
use crate::features::value::Value;
use crate::text::clean;

/// How many of the head's low bits hold the kind.
const KIND_BITS: u32 = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Null,
    Boolean,
    /// Zigzag-encoded, so that a small negative number is short too.
    Integer,
    Unsigned,
    Float,
    Float32,
    Decimal,
    /// A number, followed by the text that the file wrote it as.
    WrittenNumber,
    Text,
    Json,
    Time,
    /// A cell of a table of text, whose type is that of its column.
    Untyped,
    WholeReal,
    Binary,
    /// A value, followed by an original from which that value does not follow.
    WithOriginal,
}

/// In the order of declaration, so that `kind as usize` is an index into this array.
const KINDS: [Kind; 15] = [
    Kind::Null,
    Kind::Boolean,
    Kind::Integer,
    Kind::Unsigned,
    Kind::Float,
    Kind::Float32,
    Kind::Decimal,
    Kind::WrittenNumber,
    Kind::Text,
    Kind::Json,
    Kind::Time,
    Kind::Untyped,
    Kind::WholeReal,
    Kind::Binary,
    Kind::WithOriginal,
];

/// Appends a number in groups of seven bits, the lowest first. The top bit says that more follow.
pub(super) fn write_varint(out: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

pub(super) fn read_varint(input: &mut &[u8]) -> Option<usize> {
    let mut number = 0;
    for shift in (0..usize::BITS).step_by(7) {
        let byte = *input.split_off_first()?;
        number |= usize::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

fn write_head(out: &mut Vec<u8>, kind: Kind, length: usize) {
    write_varint(out, length << KIND_BITS | kind as usize);
}

pub(super) fn write_text(out: &mut Vec<u8>, kind: Kind, text: &str) {
    write_bytes(out, kind, text.as_bytes());
}

pub(super) fn write_bytes(out: &mut Vec<u8>, kind: Kind, bytes: &[u8]) {
    write_head(out, kind, bytes.len());
    out.extend_from_slice(bytes);
}

fn zigzag(number: i64) -> u64 {
    (number << 1 ^ number >> 63).cast_unsigned()
}

/// Leaves out the high bytes that are zero.
fn write_bits(out: &mut Vec<u8>, kind: Kind, bits: u64) {
    let unused = (bits.leading_zeros() / u8::BITS) as usize;
    write_head(out, kind, size_of::<u64>() - unused);
    out.extend_from_slice(&bits.to_le_bytes());
    out.truncate(out.len() - unused);
}

fn write_with_text(out: &mut Vec<u8>, kind: Kind, bytes: &[u8], text: &str) {
    write_head(out, kind, bytes.len() + text.len());
    out.extend_from_slice(bytes);
    out.extend_from_slice(text.as_bytes());
}

pub(super) fn write_cell(out: &mut Vec<u8>, cell: &Cell) {
    match *cell {
        Cell::Null => write_head(out, Kind::Null, 0),
        Cell::Boolean(boolean) => write_bits(out, Kind::Boolean, boolean.into()),
        Cell::Integer(number) => write_bits(out, Kind::Integer, zigzag(number)),
        Cell::WholeReal(number) => write_bits(out, Kind::WholeReal, zigzag(number)),
        Cell::Binary(bytes) => write_bytes(out, Kind::Binary, bytes),
        Cell::Unsigned(number) => write_bits(out, Kind::Unsigned, number),
        Cell::Float(number) => write_bits(out, Kind::Float, number.to_bits()),
        Cell::Float32(number) => write_bits(out, Kind::Float32, number.to_bits().into()),
        Cell::Decimal(digits) => write_text(out, Kind::Decimal, digits),
        Cell::Text(text) => write_text(out, Kind::Text, text),
        Cell::Json(text) => write_text(out, Kind::Json, text),
        Cell::Time(ref time) => write_time(out, time),
    }
}

fn write_time(out: &mut Vec<u8>, time: &Time) {
    write_with_text(out, Kind::Time, &time.moment_bytes(), time.written());
}

pub(super) fn write_value(out: &mut Vec<u8>, value: &Value) {
    match value {
        Value::Null => write_cell(out, &Cell::Null),
        Value::Boolean(boolean) => write_cell(out, &Cell::Boolean(*boolean)),
        Value::Number(number) => {
            let cell = Cell::from(number);
            let Some(text) = number.written() else { return write_cell(out, &cell) };
            let mut plain = Vec::new();
            write_cell(&mut plain, &cell);
            write_with_text(out, Kind::WrittenNumber, &plain, text);
        }
        Value::Text(text) => write_text(out, Kind::Text, text),
        Value::Time(time) => write_time(out, time),
    }
}

/// Writes what a file had. The value that is shown is written too, unless it follows from that.
pub(super) fn write_original(out: &mut Vec<u8>, original: &Original, value: &Value) {
    let (kind, text) = match (original, value) {
        (Original::Bytes(bytes), _) => return write_bytes(out, Kind::Binary, bytes),
        (Original::Json(text), _) => return write_text(out, Kind::Json, text),
        (Original::Text(text), Value::Text(_)) => return write_text(out, Kind::Text, text),
        (Original::Text(text) | Original::Markup(text), _) => (Kind::Text, text),
        (Original::Digits(text), _) => (Kind::Decimal, text),
    };
    let mut pair = Vec::new();
    write_value(&mut pair, value);
    write_text(&mut pair, kind, text);
    write_bytes(out, Kind::WithOriginal, &pair);
}

/// A value that has been found but not decoded. Damaged bytes read as null.
#[derive(Clone, Copy)]
pub(super) struct PackedValue<'a> {
    pub kind: Kind,
    pub payload: &'a [u8],
}

impl<'a> PackedValue<'a> {
    /// Takes a value from the front of `input`.
    pub fn read(input: &mut &'a [u8]) -> Option<Self> {
        let head = read_varint(input)?;
        let kind = *KINDS.get(head % (1 << KIND_BITS))?;
        Some(Self { kind, payload: input.split_off(..head >> KIND_BITS)? })
    }

    /// The payload of a kind that holds only text, as the file had it.
    pub fn text(self) -> &'a str {
        str::from_utf8(self.payload).unwrap_or_default()
    }

    pub fn bits(self) -> u64 {
        self.payload.iter().rev().fold(0, |bits, &byte| bits << u8::BITS | u64::from(byte))
    }

    /// The value, with any text made safe to show.
    pub fn value(self) -> Value {
        match self.kind {
            Kind::Null => Value::Null,
            Kind::Boolean => (self.bits() != 0).into(),
            Kind::Text | Kind::Json | Kind::Untyped => clean(self.text()).into(),
            Kind::Decimal => Value::from(Cell::Decimal(self.text())).cleaned(),
            Kind::Float32 => f32::from_bits(self.bits() as u32).into(),
            Kind::Integer | Kind::WholeReal | Kind::Unsigned | Kind::Float => {
                self.plain_number().into()
            }
            Kind::Binary => Cell::Binary(self.payload).into(),
            Kind::WithOriginal => self.pair().map_or(Value::Null, |[value, _]| value.value()),
            Kind::WrittenNumber => self.written_number().into(),
            Kind::Time => self.time().into(),
        }
    }

    /// What the file had, if `value`, which these bytes have been read as, is not the same.
    pub fn original(self, value: &Value) -> Option<Original> {
        match (self.kind, value) {
            (Kind::Json, Value::Text(_)) => Some(Original::Json(self.text().into())),
            (Kind::Binary, _) => Some(Original::Bytes(self.payload.into())),
            (Kind::WholeReal, _) => Some(Original::Digits(format!("{value}.0").into())),
            (Kind::Decimal, Value::Text(_)) => Some(Original::Digits(self.text().into())),
            (Kind::Float, Value::Null) => {
                Some(Original::Digits(f64::from_bits(self.bits()).to_string().into()))
            }
            (Kind::Float32, Value::Null) => {
                Some(Original::Digits(f32::from_bits(self.bits() as u32).to_string().into()))
            }
            (Kind::WithOriginal, _) => {
                let [_, original] = self.pair()?;
                let text = original.text().into();
                let is_number = original.kind == Kind::Decimal;
                Some(if is_number { Original::Digits(text) } else { Original::Markup(text) })
            }
            (Kind::Text | Kind::Untyped, Value::Text(_) | Value::Null) => {
                let is_changed = value.as_str().unwrap_or_default() != self.text();
                is_changed.then(|| Original::Text(self.text().into()))
            }
            _ => None,
        }
    }

    fn pair(self) -> Option<[Self; 2]> {
        let mut rest = self.payload;
        let value = Self::read(&mut rest).filter(|value| value.kind != Kind::WithOriginal)?;
        Some([value, Self::read(&mut rest)?])
    }

    fn plain_number(self) -> Option<Number> {
        let bits = self.bits();
        match self.kind {
            Kind::Integer | Kind::WholeReal => {
                Some(Number::signed((bits >> 1) as i64 ^ -((bits & 1) as i64)))
            }
            Kind::Unsigned => Some(Number::unsigned(bits)),
            Kind::Float => Number::float(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn written_number(self) -> Option<Number> {
        let mut rest = self.payload;
        let number = Self::read(&mut rest)?.plain_number()?;
        Some(number.written_as(str::from_utf8(rest).ok()?))
    }

    fn time(self) -> Option<Time> {
        let (moment, text) = self.payload.split_first_chunk()?;
        Time::from_moment_bytes(moment, str::from_utf8(text).ok()?)
    }
}
