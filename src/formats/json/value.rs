//! A parsed JSON value, which borrows from the text.

use std::borrow::Cow;

use crate::formats::tracer::Xy;

pub(in crate::formats) type Member<'a> = (Cow<'a, str>, Json<'a>);

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::formats) enum Json<'a> {
    #[default]
    Null,
    Boolean(bool),
    /// A number, and its text, which has all the digits of a large integer.
    Number(f64, &'a str),
    Text(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    Object(Vec<Member<'a>>),
    /// The text of an array of objects, which has not been parsed. `Items` reads it.
    List(&'a str),
    /// `NaN` or an infinity, as Python and GDAL write them. It counts as null.
    NotFinite(&'a str),
    /// The numbers of one vertex, among coordinates.
    Position(Position),
    /// An array of positions, among coordinates.
    Path(Box<Path>),
}

/// What is missing or is not a number is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formats) struct Position {
    pub point: Xy,
    pub height: f64,
    /// Whether a fourth number follows, which is not kept.
    pub has_measure: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::formats) struct Path {
    pub points: Vec<Xy>,
    /// The third number of each position. It ends with the last position that has one, and holds NaN
    /// for an earlier one that has none.
    pub heights: Vec<f64>,
    pub has_measures: bool,
}

impl<'a> Json<'a> {
    /// The member with this key. If the key is repeated, the last one counts, as in JavaScript.
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.members().iter().rfind(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// Like `get`, but a missing member is null.
    pub fn at(&self, key: &str) -> &Self {
        const NULL: &Json = &Json::Null;
        self.get(key).unwrap_or(NULL)
    }

    /// The members of an object. Any other value has none.
    pub fn members(&self) -> &[Member<'a>] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    /// The items of a parsed array. Any other value has none.
    pub fn items(&self) -> &[Self] {
        if let Self::Array(items) = self { items } else { &[] }
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null | Self::NotFinite(_))
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::Boolean(true))
    }

    pub fn is_object(&self) -> bool {
        matches!(self, Self::Object(_))
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// A number, or a string that holds one.
    pub fn as_f64(&self) -> Option<f64> {
        match self {
            Self::Number(number, _) => Some(*number),
            Self::Text(text) => text.trim().parse().ok(),
            _ => None,
        }
    }

    /// A string's content, or a number as it was written.
    pub fn as_written(&self) -> Option<&str> {
        if let Self::Number(_, text) = self { Some(text) } else { self.as_str() }
    }

    /// Whether any position among these coordinates has a fourth number.
    pub fn has_measures(&self) -> bool {
        match self {
            Self::Position(position) => position.has_measure,
            Self::Path(path) => path.has_measures,
            _ => self.items().iter().any(Self::has_measures),
        }
    }

    /// The number at this index of an array or a position.
    pub fn number_at(&self, index: usize) -> Option<f64> {
        match self {
            Self::Position(Position { height, .. }) if index == 2 => {
                Some(*height).filter(|height| !height.is_nan())
            }
            Self::Position(Position { point, .. }) => point.get(index).copied(),
            _ => self.items().get(index)?.as_f64(),
        }
    }
}
