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

    /// Whether the value may be broken only because the text stops too soon.
    pub fn may_go_on(&self) -> bool {
        self.rest.is_err_and(|broken| match broken.cause {
            JsonError::EndsEarly => true,
            JsonError::Limit(_) => false,
            _ => is_near_end(broken.rest),
        })
    }

    /// The text of the list that is the value, or else its last member at any depth.
    pub fn last_list(&self) -> Option<&'a str> {
        let mut value = &self.value;
        while let Some((_, last)) = value.members().last() {
            value = last;
        }
        if let Json::List(list) = value { Some(list) } else { None }
    }

    fn read(parser: Parser<'a>, mode: Mode) -> Self {
        let (value, rest) = parser.finish(mode);
        Self { value, rest }
    }
}

/// Whether the rest of a text is so short that it may be half of a number, a word or a character.
pub(in crate::formats) fn is_near_end(rest: &str) -> bool {
    const MAX_TOKEN_BYTES: usize = 400;
    rest.len() <= MAX_TOKEN_BYTES
}

/// Parses the value at the start of a text, including all of its arrays.
pub(super) fn parse_whole(text: &str) -> Result<Json<'_>, JsonError> {
    Parser::new(text).value(Mode::Plain)
}

/// Parses the items of a `List` one at a time. Each comes with the text at which it starts.
pub(in crate::formats) struct Items<'a> {
    rest: &'a str,
    has_given_up: bool,
}

impl<'a> Items<'a> {
    pub fn of(list: &'a str) -> Self {
        Self::within(list.strip_prefix('[').unwrap_or_default())
    }

    /// The items in a piece of a list, which starts after the opening bracket or after an item.
    pub fn within(piece: &'a str) -> Self {
        Self { rest: piece, has_given_up: false }
    }

    /// Whether a fault has hidden where the next item starts.
    pub fn has_given_up(&self) -> bool {
        self.has_given_up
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
        } else {
            self.has_given_up = true;
        }
        // The document around a list that is cut short has reported that already.
        (broken.cause != JsonError::EndsEarly).then_some(Err(broken))
    }
}
