//! The value of an attribute, and its type.

use std::fmt;
use std::time::SystemTime;

use super::number::Number;
use super::time::Time;
use crate::text::clean;

/// The value of an attribute. A float that is not finite becomes `Null`, as does `None`.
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
    /// No value. It is displayed as nothing.
    #[default]
    Null,
    /// True or false.
    Boolean(bool),
    /// An integer or a float.
    Number(Number),
    /// Within a feature, it is one line without control characters.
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

impl Value {
    /// The nearest float, if it is a number.
    pub fn as_f64(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number.as_f64()) } else { None }
    }

    /// The number, if it is a whole one that fits.
    pub fn as_i64(&self) -> Option<i64> {
        if let Self::Number(number) = self { number.as_i64() } else { None }
    }

    /// The text, if it is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The boolean, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Boolean(truth) = self { Some(*truth) } else { None }
    }

    /// What numbers and times are put in order by.
    pub(super) fn amount(&self) -> Option<f64> {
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

    /// A file's text as the type that it should have. What does not fit the type stays text.
    pub(crate) fn read(text: &str, field_type: FieldType) -> Self {
        let typed = match field_type {
            _ if text.is_empty() => Some(Self::Null),
            FieldType::Number => Number::read(text, true).map(Self::Number),
            FieldType::Boolean => boolean(text).map(Self::Boolean),
            FieldType::Time => Time::parse(text).map(Self::Time),
            FieldType::Text => None,
        };
        typed.unwrap_or_else(|| text.into())
    }

    pub(super) fn cleaned(self) -> Self {
        if let Self::Text(text) = &self { Self::Text(clean(text)) } else { self }
    }
}

impl FieldType {
    /// The type that a text has when nothing declares one.
    pub(crate) fn of_text(text: &str, has_decimal_comma: bool) -> Self {
        if Number::is_in(text, has_decimal_comma) {
            Self::Number
        } else if boolean(text).is_some() {
            Self::Boolean
        } else if Time::is_in(text) {
            Self::Time
        } else {
            Self::Text
        }
    }
}

fn boolean(text: &str) -> Option<bool> {
    let is_true = text.eq_ignore_ascii_case("true");
    (is_true || text.eq_ignore_ascii_case("false")).then_some(is_true)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.pad(""),
            Self::Boolean(truth) => truth.fmt(f),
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

macro_rules! from {
    ($($source:ty),* => |$given:ident| $value:expr) => {$(
        impl From<$source> for Value {
            fn from($given: $source) -> Self {
                $value
            }
        }
    )*};
}

from!(bool => |truth| Self::Boolean(truth));
from!(i8, i16, i32, i64, isize => |number| Self::Number(Number::signed(number as i64)));
from!(u8, u16, u32, u64, usize => |number| Self::Number(Number::unsigned(number as u64)));
from!(f64 => |number| Number::float(number).into());
// Through its digits, so that 0.1 does not become 0.10000000149011612.
from!(f32 => |number| number.to_string().parse::<f64>().ok().into());
from!(Number => |number| Self::Number(number));
from!(&str, &String => |text| Self::Text(text.into()));
from!(String => |text| Self::Text(text));
from!(Time => |time| Self::Time(time));
from!(SystemTime => |time| Time::of(time).into());

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, T::into)
    }
}
