//! Finds the slice of text that each feature occupies. This lets features be parsed one at a time,
//! which saves memory, and gives each a line number.

use serde::de::IgnoredAny;
use serde_json::Deserializer;

/// The parts of one top-level JSON value, as slices of the text.
#[derive(Default)]
pub(super) struct Spans<'a> {
    /// The features of a collection, the items of an array, or else the value itself.
    pub items: Vec<&'a str>,
    /// The text of the `crs` member.
    pub crs: Option<&'a str>,
    /// The text after the value. `None` if the value is broken, in which case `items` holds what
    /// came before the error.
    pub rest: Option<&'a str>,
}

/// Splits the JSON value at the start of `text`.
pub(super) fn split(text: &str) -> Spans<'_> {
    let mut spans = Spans::default();
    spans.rest =
        if text.starts_with('[') { spans.split_array(text) } else { spans.split_object(text) };
    spans
}

impl<'a> Spans<'a> {
    fn split_array(&mut self, text: &'a str) -> Option<&'a str> {
        let mut rest = skip_char('[', text)?;
        while !rest.starts_with(']') {
            let (item, following) = split_value(rest)?;
            self.items.push(item);
            rest = skip_char(',', following).unwrap_or(following);
        }
        skip_char(']', rest)
    }

    fn split_object(&mut self, text: &'a str) -> Option<&'a str> {
        let mut rest = skip_char('{', text)?;
        let mut is_collection = false;
        while !rest.starts_with('}') {
            let (key, following) = split_value(rest)?;
            rest = skip_char(':', following)?;
            if key == "\"features\"" && rest.starts_with('[') {
                is_collection = true;
                rest = self.split_array(rest)?;
            } else {
                let (member, following) = split_value(rest)?;
                if key == "\"crs\"" && self.crs.is_none() {
                    self.crs = Some(member);
                }
                rest = following;
            }
            rest = skip_char(',', rest).unwrap_or(rest);
        }
        if !is_collection {
            self.items.push(text.get(..=text.len() - rest.len())?);
        }
        skip_char('}', rest)
    }
}

fn skip_char(expected: char, text: &str) -> Option<&str> {
    text.strip_prefix(expected).map(str::trim_start)
}

/// Splits `text` into the JSON value at its start and the text after it.
fn split_value(text: &str) -> Option<(&str, &str)> {
    let mut values = Deserializer::from_str(text).into_iter::<IgnoredAny>();
    values.next()?.ok()?;
    let (first, rest) = text.split_at_checked(values.byte_offset())?;
    Some((first, rest.trim_start()))
}

/// Finds the line numbers of slices of one text. It counts from the previous slice rather than from
/// the start, so a whole file takes linear time.
pub(super) struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: u64,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    /// The line on which `slice` starts. `slice` must be a part of this counter's text.
    pub fn line_of(&mut self, slice: &str) -> u64 {
        let offset = slice.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        let between = self.text.get(offset.min(self.offset)..offset.max(self.offset));
        let breaks = between.unwrap_or_default().bytes().filter(|&b| b == b'\n').count() as u64;
        self.line = if offset < self.offset { self.line - breaks } else { self.line + breaks };
        self.offset = offset;
        self.line
    }
}
