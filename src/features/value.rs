//! `Value`, the typed value of an attribute, and `FieldType`, which names its type.

use std::fmt;
use std::time::SystemTime;

use super::number::Number;
use super::time::Time;
use super::wire::wire_enum;
use crate::text::clean;

/// The value of an attribute.
///
/// It converts from Rust's numbers, strings and booleans, from `SystemTime`, and from an `Option`
/// of any of them. `None`, NaN and infinity become [`Value::Null`].
///
/// ```
/// use mapglass::features::Value;
/// assert_eq!(Value::from(4.5).as_f64(), Some(4.5));
/// assert_eq!(Value::from("02139").as_f64(), None);
/// assert_eq!(Value::from(u64::MAX).to_string(), "18446744073709551615");
/// assert_eq!(Value::from(None::<bool>), Value::Null);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A missing value. It is displayed as an empty string.
    #[default]
    Null,
    /// True or false.
    Boolean(bool),
    /// An integer or a float.
    Number(Number),
    /// Text. When it is added to a feature, it is put on one line without control characters.
    Text(String),
    /// A date, or a date and a time.
    Time(Time),
}

/// The type of a field's values. It is displayed in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FieldType {
    /// Integers and floats.
    Number,
    /// Text, or values of several types.
    Text,
    /// True and false.
    Boolean,
    /// Dates and times.
    Time,
}

wire_enum!(FieldType, FieldType::ALL);

impl Value {
    /// Returns the nearest `f64` if the value is a number. Text is not parsed.
    pub fn as_f64(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number.as_f64()) } else { None }
    }

    /// Returns the value as an `i64`, if it is a whole number in that range.
    pub fn as_i64(&self) -> Option<i64> {
        if let Self::Number(number) = self { number.as_i64() } else { None }
    }

    /// Returns the string if the value is text.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Returns the boolean if the value is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Boolean(boolean) = self { Some(*boolean) } else { None }
    }

    /// The number by which a value is sorted and classified. For a time, it is the Unix time.
    pub(super) fn ordinal(&self) -> Option<f64> {
        if let Self::Time(time) = self { Some(time.seconds()) } else { self.as_f64() }
    }

    pub(super) fn field_type(&self) -> Option<FieldType> {
        match self {
            Self::Null => None,
            Self::Boolean(_) => Some(FieldType::Boolean),
            Self::Number(_) => Some(FieldType::Number),
            Self::Text(_) => Some(FieldType::Text),
            Self::Time(_) => Some(FieldType::Time),
        }
    }

    /// Parses text from a file as the given type. Empty text is null, and text that does not fit
    /// the type stays text. A number may have a decimal comma.
    pub(crate) fn read(text: &str, field_type: FieldType) -> Self {
        if text.is_empty() {
            return Self::Null;
        }
        let typed = match field_type {
            FieldType::Number => Number::read(text, true).map(Self::Number),
            FieldType::Boolean => parse_boolean(text).map(Self::Boolean),
            FieldType::Time => Time::parse(text).map(Self::Time),
            FieldType::Text => None,
        };
        typed.unwrap_or_else(|| text.into())
    }

    /// Removes control characters from a text value.
    pub(super) fn cleaned(self) -> Self {
        if let Self::Text(text) = &self { Self::Text(clean(text)) } else { self }
    }
}

impl FieldType {
    /// In the order of declaration, so that `field_type as usize` is an index into this array.
    pub(super) const ALL: [Self; 4] = [Self::Number, Self::Text, Self::Boolean, Self::Time];

    /// Infers the type of a text from a file that does not declare types.
    pub(crate) fn infer(text: &str, has_decimal_comma: bool) -> Self {
        if Number::can_read(text, has_decimal_comma) {
            Self::Number
        } else if parse_boolean(text).is_some() {
            Self::Boolean
        } else if Time::can_parse(text) {
            Self::Time
        } else {
            Self::Text
        }
    }
}

fn parse_boolean(text: &str) -> Option<bool> {
    let is_true = text.eq_ignore_ascii_case("true");
    (is_true || text.eq_ignore_ascii_case("false")).then_some(is_true)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.pad(""),
            Self::Boolean(boolean) => boolean.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::Time(time) => time.fmt(f),
        }
    }
}

impl fmt::Display for FieldType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Number => "number",
            Self::Text => "text",
            Self::Boolean => "boolean",
            Self::Time => "time",
        })
    }
}

/// Implements `From` for each of the listed types, with the closure as its body.
macro_rules! from {
    ($($source:ty),* => |$input:ident| $value:expr) => {$(
        impl From<$source> for Value {
            fn from($input: $source) -> Self {
                $value
            }
        }
    )*};
}

from!(bool => |boolean| Self::Boolean(boolean));
from!(i8, i16, i32, i64, isize => |number| Self::Number(Number::signed(number as i64)));
from!(u8, u16, u32, u64, usize => |number| Self::Number(Number::unsigned(number as u64)));
from!(f64 => |number| Number::float(number).into());
// Convert through decimal text, so that 0.1 does not become 0.10000000149011612.
from!(f32 => |number| number.to_string().parse::<f64>().ok().into());
from!(Number => |number| Self::Number(number));
from!(&str, &String => |text| Self::Text(text.into()));
from!(String => |text| Self::Text(text));
from!(Time => |time| Self::Time(time));
from!(SystemTime => |time| Time::from_system_time(time).into());

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, T::into)
    }
}
