//! The ways to parse JSON: a document that holds records, the items of a list, or a whole value.

use super::error::JsonError;
use super::parser::{Broken, Mode, Parser};
use super::scanner::bracketed_length;
use super::value::Json;

/// The value at the start of a text.
pub(in crate::formats) struct Document<'a> {
    /// If the value is broken, this is null, or what came before the fault if that has a `List`.
    pub value: Json<'a>,
    /// The text after the value.
    pub rest: Result<&'a str, Broken<'a>>,
}

impl<'a> Document<'a> {
    /// Parses a value that may hold records. Its arrays of objects become `List`s.
    pub fn parse(text: &'a str) -> Self {
        Self::read(Parser::new(text), Mode::Records)
    }

    /// Parses a TopoJSON topology, whose arcs become `Path`s.
    pub fn parse_topology(text: &'a str) -> Self {
        Self::read(Parser::new(text), Mode::Topology)
    }

    fn read(parser: Parser<'a>, mode: Mode) -> Self {
        let (value, rest) = parser.finish(mode);
        Self { value, rest }
    }
}

/// Parses the value at the start of a text, including all of its arrays.
pub(super) fn parse_whole(text: &str) -> Result<Json<'_>, JsonError> {
    Parser::new(text).value(Mode::Plain)
}

/// Parses the items of a `List` one at a time. Each comes with the text at which it starts.
pub(in crate::formats) struct Items<'a> {
    rest: &'a str,
}

impl<'a> Items<'a> {
    pub fn of(list: &'a str) -> Self {
        Self { rest: list.strip_prefix('[').unwrap_or_default() }
    }

    /// The text after the items that have been read.
    pub fn rest(&self) -> &'a str {
        self.rest
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Result<(Json<'a>, &'a str), Broken<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut parser = Parser::new(self.rest);
        parser.skip(b',');
        if let None | Some(b']') = parser.peek() {
            return None;
        }
        let start = parser.rest();
        let (value, rest) = parser.finish(Mode::Records);
        let broken = match rest {
            Ok(rest) => {
                self.rest = rest;
                return Some(Ok((value, start)));
            }
            Err(broken) => broken,
        };
        // The next item can still be found if the brackets of this one are balanced.
        self.rest = "";
        if start.starts_with(['{', '['])
            && let Ok(length) = bracketed_length(start.as_bytes(), 0)
        {
            self.rest = &start[length..];
        }
        // The document around a list that is cut short has reported that already.
        (broken.cause != JsonError::EndsEarly).then_some(Err(broken))
    }
}
