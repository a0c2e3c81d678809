//! Finds the text of each feature, so that only one at a time is held as a tree of values
//! and each has a line number.

use serde::de::IgnoredAny;
use serde_json::Deserializer;

#[derive(Default)]
pub(super) struct Spans<'a> {
    /// The features of a collection, the items of an array, or else the value itself.
    pub items: Vec<&'a str>,
    pub crs: Option<&'a str>,
    /// What follows the value. None if it is broken; `items` then ends before the fault.
    pub rest: Option<&'a str>,
}

/// Takes apart the value that `text` starts with.
pub(super) fn split(text: &str) -> Spans<'_> {
    let mut spans = Spans::default();
    spans.rest = if text.starts_with('[') { spans.array(text) } else { spans.object(text) };
    spans
}

impl<'a> Spans<'a> {
    fn array(&mut self, text: &'a str) -> Option<&'a str> {
        let mut rest = after('[', text)?;
        while !rest.starts_with(']') {
            let (item, following) = value(rest)?;
            self.items.push(item);
            rest = after(',', following).unwrap_or(following);
        }
        after(']', rest)
    }

    fn object(&mut self, text: &'a str) -> Option<&'a str> {
        let mut rest = after('{', text)?;
        let mut is_collection = false;
        while !rest.starts_with('}') {
            let (key, following) = value(rest)?;
            rest = after(':', following)?;
            if key == "\"features\"" && rest.starts_with('[') {
                is_collection = true;
                rest = self.array(rest)?;
            } else {
                let (member, following) = value(rest)?;
                self.crs = self.crs.or((key == "\"crs\"").then_some(member));
                rest = following;
            }
            rest = after(',', rest).unwrap_or(rest);
        }
        if !is_collection {
            self.items.push(text.get(..=text.len() - rest.len())?);
        }
        after('}', rest)
    }
}

fn after(mark: char, text: &str) -> Option<&str> {
    text.strip_prefix(mark).map(str::trim_start)
}

fn value(text: &str) -> Option<(&str, &str)> {
    let mut values = Deserializer::from_str(text).into_iter::<IgnoredAny>();
    values.next()?.ok()?;
    let (value, rest) = text.split_at_checked(values.byte_offset())?;
    Some((value, rest.trim_start()))
}

/// Line numbers for slices of one text, counted from the slice asked about before.
pub(super) struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: u64,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    pub fn of(&mut self, slice: &str) -> u64 {
        let offset = slice.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        let between = self.text.get(offset.min(self.offset)..offset.max(self.offset));
        let breaks = between.unwrap_or_default().bytes().filter(|&b| b == b'\n').count() as u64;
        self.line = if offset < self.offset { self.line - breaks } else { self.line + breaks };
        self.offset = offset;
        self.line
    }
}
