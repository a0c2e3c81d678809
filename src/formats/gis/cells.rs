//! Helps readers to make cells that borrow from a record's bytes wherever they can.

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::features::{Cell, Time};

/// Holds the text of one cell if that is not in the record as it is, so that the cell can borrow it.
/// A reader has one for each column, and clears them for each row.
#[derive(Clone, Default)]
pub(super) struct Spare(OnceCell<String>);

impl Spare {
    pub fn clear(&mut self) {
        self.0.take();
    }

    pub fn keep<'a>(&'a self, text: Cow<'a, str>) -> &'a str {
        match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.0.get_or_init(|| text),
        }
    }

    /// Reads UTF-8, with a replacement character for each invalid sequence.
    pub fn text<'a>(&'a self, bytes: &'a [u8]) -> &'a str {
        str::from_utf8(bytes).unwrap_or_else(|_| self.keep(String::from_utf8_lossy(bytes)))
    }
}

/// A value of a column of dates or times, which stays text unless it is in ISO 8601.
pub(super) fn time_cell(text: &str) -> Cell<'_> {
    match Time::parse(text) {
        Some(time) => Cell::Time(time),
        None if text.is_empty() => Cell::Null,
        None => Cell::Text(text),
    }
}
