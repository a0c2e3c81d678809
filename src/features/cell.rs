//! `Cell`, one value of a column whose type the file declares.

use super::number::{Number, Repr};
use super::time::Time;
use super::value::Value;

/// A value as a reader has decoded it. Unlike a [`Value`], it borrows its text from the reader's
/// buffer.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Cell<'a> {
    #[default]
    Null,
    Boolean(bool),
    Integer(i64),
    Unsigned(u64),
    Float(f64),
    /// A value of a column of reals that is shown without its decimals, because they are all zero.
    WholeReal(i64),
    /// It is shown with the digits that it has, so that 0.1 does not become 0.10000000149011612.
    Float32(f32),
    /// A decimal number, whose digits are all kept.
    Decimal(&'a str),
    Text(&'a str),
    /// A list, a map or an object, written as JSON.
    Json(&'a str),
    Time(Time),
    /// It is shown by its size.
    Binary(&'a [u8]),
}

impl From<&Number> for Cell<'_> {
    fn from(number: &Number) -> Self {
        match number.repr {
            Repr::Signed(number) => Self::Integer(number),
            Repr::Unsigned(number) => Self::Unsigned(number),
            Repr::Float(number) => Self::Float(number),
        }
    }
}

impl From<Cell<'_>> for Value {
    fn from(cell: Cell) -> Self {
        match cell {
            Cell::Null => Self::Null,
            Cell::Boolean(boolean) => boolean.into(),
            Cell::Integer(number) | Cell::WholeReal(number) => number.into(),
            Cell::Unsigned(number) => number.into(),
            Cell::Float(number) => number.into(),
            Cell::Float32(number) => number.into(),
            Cell::Decimal(digits) => {
                Number::read(digits, false).map_or(digits.into(), Self::Number)
            }
            Cell::Text(text) | Cell::Json(text) => text.into(),
            Cell::Time(time) => time.into(),
            Cell::Binary(bytes) => format!("{} bytes", bytes.len()).into(),
        }
    }
}
