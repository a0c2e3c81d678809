//! `Id`, which identifies a feature within its set.

use std::fmt;

use super::cell::Cell;
use super::value::Value;
use crate::text::clean;

/// A feature's id, which is an integer or a string. `7` and `"7"` are different ids.
///
/// ```
/// use mapglass::features::Id;
/// assert_eq!(Id::from(7_u8), Id::from(7_i64));
/// assert_eq!(Id::from("N628TS").to_string(), "N628TS");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Id(Key);

/// Each integer has only one representation here, so equal numbers of different types are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Key {
    NonNegative(u64),
    Negative(i64),
    /// Control characters are removed only for display, because removing them could make two ids
    /// equal.
    Text(Box<str>),
}

impl Id {
    /// The length of the id in bytes if it is a text, and otherwise zero.
    pub(crate) fn text_len(&self) -> usize {
        if let Key::Text(text) = &self.0 { text.len() } else { 0 }
    }

    /// The id exactly as it is, without cleaning.
    pub(crate) fn to_cell(&self) -> Cell<'_> {
        match &self.0 {
            Key::NonNegative(number) => Cell::Unsigned(*number),
            Key::Negative(number) => Cell::Integer(*number),
            Key::Text(text) => Cell::Text(text),
        }
    }

    /// Returns the id as a number or a text value.
    pub fn to_value(&self) -> Value {
        match &self.0 {
            Key::NonNegative(number) => (*number).into(),
            Key::Negative(number) => (*number).into(),
            Key::Text(text) => clean(text).into(),
        }
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_value().fmt(f)
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Id {
            fn from(number: $integer) -> Self {
                Self(u64::try_from(number).map_or(Key::Negative(number as i64), Key::NonNegative))
            }
        }
    )*};
}

from_integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

impl From<&str> for Id {
    fn from(text: &str) -> Self {
        Self(Key::Text(text.into()))
    }
}

impl From<&String> for Id {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Id {
    fn from(text: String) -> Self {
        Self(Key::Text(text.into()))
    }
}

impl From<&Id> for Id {
    fn from(id: &Id) -> Self {
        id.clone()
    }
}
