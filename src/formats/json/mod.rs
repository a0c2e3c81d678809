//! Parses JSON that holds positions. `serde_json` is not enough for that, for four reasons:
//!
//! - A list of records stays text until it is read, so that a file needs the memory of only one
//!   record at a time, each record has a line number, and a bad record does not spoil the others.
//! - Coordinates are stored as plain numbers. A tree of values would take many times the memory.
//! - What is decoded is counted, so that one huge record is refused before it fills the memory.
//! - Files hold the almost-JSON that Python and JavaScript write: comments, trailing commas, `NaN`,
//!   `None`, single quotes and tuples.

mod document;
mod error;
mod parser;
mod scanner;
mod value;
mod writer;

pub(super) use self::document::{Document, Items, is_near_end};
pub(super) use self::error::JsonError;
pub(super) use self::parser::Broken;
pub(super) use self::scanner::{skip_blanks, skip_preamble, whole_items};
pub(super) use self::value::{Json, Member};
pub(super) use self::writer::to_text;

#[cfg(test)]
mod tests;
