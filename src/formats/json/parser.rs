//! Builds [`Json`] values from text, and counts what they hold against the limits of one feature.

use std::borrow::Cow;

use super::error::JsonError;
use super::scanner::{blank_length, bracketed_length, number_length, quoted, unescaped};
use super::value::{Json, Member, Path, Position};
use crate::formats::limits::{
    Limit, MAX_DEPTH, MAX_FEATURE_TEXT_BYTES, MAX_FEATURE_VALUES, MAX_FEATURE_VERTICES,
};

/// Where and why a text stops being JSON.
#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct Broken<'a> {
    pub cause: JsonError,
    /// The text from the fault on.
    pub rest: &'a str,
}

/// How the arrays within a value are stored. That depends on the keys above the value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Plain,
    /// An array of objects is a `List`.
    Records,
    /// Any array is a `List`.
    Features,
    /// Arrays of numbers are `Position`s, and arrays of those are `Path`s.
    Coordinates,
    /// The items of the array are coordinates.
    Paths,
    /// The array is parsed at once, because its objects are the parts of one feature.
    Geometries,
    /// Like `Records`, but `arcs` is an array of paths, and `objects` holds geometries.
    Topology,
    /// The geometries of a topology. Each is a feature, so an array of them is a `List`.
    Objects,
}

impl Mode {
    fn of_member(self, key: &str) -> Self {
        match (self, key) {
            (Self::Plain, _) | (_, "properties" | "attributes") => Self::Plain,
            (Self::Topology, "arcs") | (_, "paths" | "rings") => Self::Paths,
            (Self::Topology, "objects") | (Self::Objects, _) if key != "coordinates" => {
                Self::Objects
            }
            (_, "geometries") => Self::Geometries,
            (_, "coordinates") => Self::Coordinates,
            (_, "features") => Self::Features,
            _ => Self::Records,
        }
    }
}

pub(super) struct Parser<'a> {
    text: &'a str,
    offset: usize,
    depth: usize,
    values: usize,
    vertices: usize,
    text_bytes: usize,
    /// Once there is a `List`, a later fault no longer discards what has been parsed.
    has_list: bool,
    broken: Option<Broken<'a>>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            offset: 0,
            depth: 0,
            values: 0,
            vertices: 0,
            text_bytes: 0,
            has_list: false,
            broken: None,
        }
    }

    /// Parses one value, and returns it with the text after it.
    pub fn finish(mut self, mode: Mode) -> (Json<'a>, Result<&'a str, Broken<'a>>) {
        let value = self.value(mode).unwrap_or_else(|cause| {
            self.give_up(cause);
            Json::Null
        });
        (value, self.broken.map_or(Ok(self.rest()), Err))
    }

    /// Records the first fault and moves to the end of the text.
    fn give_up(&mut self, cause: JsonError) {
        let is_at_end = cause == JsonError::EndsEarly;
        let offset = if is_at_end { self.text.trim_end().len() } else { self.offset };
        self.broken.get_or_insert(Broken { cause, rest: &self.text[offset..] });
        self.offset = self.text.len();
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn bytes(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }

    /// Moves past any blanks, and returns the byte after them.
    pub fn peek(&mut self) -> Option<u8> {
        let byte = *self.text.as_bytes().get(self.offset)?;
        if byte > b' ' && byte != b'/' && byte != b'`' {
            return Some(byte);
        }
        self.offset += blank_length(self.bytes());
        self.bytes().first().copied()
    }

    /// Moves past this byte if it comes next.
    pub fn skip(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.offset += usize::from(is_next);
        is_next
    }

    /// Returns `cause`, unless the fault is only that the text ends here.
    fn unexpected(&self, cause: JsonError) -> JsonError {
        if self.bytes().is_empty() { JsonError::EndsEarly } else { cause }
    }

    fn count_value(&mut self) -> Result<(), JsonError> {
        self.values += 1;
        if self.values > MAX_FEATURE_VALUES { Err(Limit::FeatureValues.into()) } else { Ok(()) }
    }

    pub fn value(&mut self, mode: Mode) -> Result<Json<'a>, JsonError> {
        self.count_value()?;
        match self.peek().ok_or(JsonError::EndsEarly)? {
            b'"' | b'\'' => self.string().map(Json::Text),
            b'0'..=b'9' => self.number(),
            b'-' if self.bytes().get(1) != Some(&b'I') => self.number(),
            b'{' | b'[' | b'(' if self.depth == MAX_DEPTH => Err(Limit::Depth.into()),
            b'[' if self.starts_list(mode) => self.list(),
            opener @ (b'{' | b'[' | b'(') => {
                self.offset += 1;
                self.depth += 1;
                let value = match opener {
                    b'{' => self.object(mode),
                    b'[' => self.array(b']', mode),
                    _ => self.array(b')', mode),
                };
                self.depth -= 1;
                value
            }
            _ => self.word(mode),
        }
    }

    fn word(&mut self, mode: Mode) -> Result<Json<'a>, JsonError> {
        let is_part = |byte: &&u8| byte.is_ascii_alphabetic() || **byte == b'-';
        let length = self.bytes().iter().take_while(is_part).count();
        let value = match &self.text[self.offset..self.offset + length] {
            word @ ("NaN" | "Infinity" | "-Infinity")
                if matches!(mode, Mode::Plain | Mode::Records) =>
            {
                Json::NotFinite(word)
            }
            "null" | "None" | "NaN" | "nan" | "Infinity" | "-Infinity" => Json::Null,
            "true" | "True" => Json::Boolean(true),
            "false" | "False" => Json::Boolean(false),
            _ if length == self.bytes().len() => return Err(JsonError::EndsEarly),
            _ => return Err(JsonError::NoValue),
        };
        self.offset += length;
        Ok(value)
    }

    fn number(&mut self) -> Result<Json<'a>, JsonError> {
        let length = number_length(self.bytes()).ok_or(JsonError::Number)?;
        if length > MAX_FEATURE_TEXT_BYTES {
            return Err(Limit::FeatureText.into());
        }
        let text = &self.text[self.offset..self.offset + length];
        self.offset += length;
        Ok(Json::Number(text.parse().map_err(|_| JsonError::Number)?, text))
    }

    fn string(&mut self) -> Result<Cow<'a, str>, JsonError> {
        let found = quoted(self.bytes());
        self.text_bytes += found.length;
        if self.text_bytes > MAX_FEATURE_TEXT_BYTES {
            return Err(Limit::FeatureText.into());
        }
        if !found.is_closed {
            let is_at_end = self.bytes()[found.length..].trim_ascii_start().is_empty();
            return Err(if is_at_end { JsonError::EndsEarly } else { JsonError::OpenString });
        }
        let content = &self.text[self.offset + 1..self.offset + found.length - 1];
        let content = if found.has_escapes { unescaped(content)? } else { content.into() };
        self.offset += found.length;
        Ok(content)
    }

    /// Moves past the comma after an item. Returns false at the end of the array or object.
    fn has_more(&mut self, closer: u8) -> Result<bool, JsonError> {
        let has_comma = self.skip(b',');
        if self.skip(closer) {
            Ok(false)
        } else if has_comma {
            Ok(true)
        } else {
            Err(self.unexpected(JsonError::NoComma { closer: closer.into() }))
        }
    }

    fn object(&mut self, mode: Mode) -> Result<Json<'a>, JsonError> {
        let mut members = Vec::new();
        match self.push_members(mode, &mut members) {
            Err(cause) if self.has_list => self.give_up(cause),
            outcome => outcome?,
        }
        Ok(Json::Object(members))
    }

    fn push_members(&mut self, mode: Mode, members: &mut Vec<Member<'a>>) -> Result<(), JsonError> {
        let mut has_more = !self.skip(b'}');
        while has_more {
            if !matches!(self.peek(), Some(b'"' | b'\'')) {
                return Err(self.unexpected(JsonError::NoKey));
            }
            let key = self.string()?;
            if !self.skip(b':') {
                return Err(self.unexpected(JsonError::NoColon));
            }
            let value = self.value(mode.of_member(&key))?;
            members.push((key, value));
            has_more = self.has_more(b'}')?;
        }
        Ok(())
    }

    fn starts_list(&self, mode: Mode) -> bool {
        if matches!(mode, Mode::Plain | Mode::Geometries | Mode::Features) {
            return mode == Mode::Features;
        }
        let inside = &self.bytes()[1..];
        inside.get(blank_length(inside)) == Some(&b'{')
    }

    fn list(&mut self) -> Result<Json<'a>, JsonError> {
        let rest = self.rest();
        self.has_list = true;
        match bracketed_length(self.bytes(), self.depth) {
            Ok(length) => {
                self.offset += length;
                Ok(Json::List(&rest[..length]))
            }
            Err(JsonError::EndsEarly) => {
                self.give_up(JsonError::EndsEarly);
                Ok(Json::List(rest))
            }
            Err(cause) => Err(cause),
        }
    }

    fn array(&mut self, closer: u8, mode: Mode) -> Result<Json<'a>, JsonError> {
        if self.skip(closer) {
            return Ok(Json::Array(Vec::new()));
        }
        let item_mode = if mode == Mode::Paths { Mode::Coordinates } else { mode };
        let first = self.value(item_mode)?;
        if mode == Mode::Coordinates {
            match first {
                Json::Position(position) => return self.path(position, closer),
                Json::Null => return self.position(f64::NAN, closer),
                _ if let Some(x) = first.as_f64() => return self.position(x, closer),
                _ => {}
            }
        }
        let mut items = vec![first];
        while self.has_more(closer)? {
            items.push(self.value(item_mode)?);
        }
        Ok(Json::Array(items))
    }

    /// Parses the rest of a position whose first number is `x`.
    fn position(&mut self, x: f64, closer: u8) -> Result<Json<'a>, JsonError> {
        let mut y = None;
        let mut height = None;
        let mut count = 1;
        while self.has_more(closer)? {
            let number = self.value(Mode::Plain)?.as_f64();
            count += 1;
            match count {
                2 => y = number,
                3 => height = number,
                _ => {}
            }
        }
        let [y, height] = [y, height].map(|number| number.unwrap_or(f64::NAN));
        Ok(Json::Position(Position { point: [x, y], height, has_measure: count > 3 }))
    }

    /// Parses the rest of a path. Its items count as vertices, of which many more are allowed.
    fn path(&mut self, first: Position, closer: u8) -> Result<Json<'a>, JsonError> {
        /// A position with a height and a measure is an array and four numbers.
        const VALUES_PER_VERTEX: usize = 5;
        let has_heights = !first.height.is_nan();
        let heights = if has_heights { vec![first.height] } else { Vec::new() };
        let mut path = Path { points: vec![first.point], heights, has_measures: first.has_measure };
        // The first position was parsed before it was known to be a vertex.
        self.values -= 2 + usize::from(first.point[1].is_finite()) + usize::from(has_heights);
        while self.has_more(closer)? {
            let values_before = self.values;
            let (point, height) = match self.value(Mode::Coordinates)? {
                Json::Position(position) => {
                    path.has_measures |= position.has_measure;
                    (position.point, position.height)
                }
                _ => ([f64::NAN; 2], f64::NAN),
            };
            self.values = values_before.max(self.values.saturating_sub(VALUES_PER_VERTEX));
            self.vertices += 1;
            if self.vertices >= MAX_FEATURE_VERTICES {
                return Err(Limit::FeatureVertices.into());
            }
            if !height.is_nan() {
                path.heights.resize(path.points.len(), f64::NAN);
                path.heights.push(height);
            }
            path.points.push(point);
        }
        Ok(Json::Path(path.into()))
    }
}
