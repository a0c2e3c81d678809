//! `Skeleton`: a JSON document that is too long to hold, with its long lists left out.

use std::io;

use super::window::{Place, Window, offset_in};
use crate::formats::error::ReadError;
use crate::formats::json::{Document, whole_items};
use crate::formats::limits::MAX_BYTES;
use crate::io::IoError;

/// Stands for a long list. It is not valid JSON, so that it can never become the value of a field.
const PLACEHOLDER: &str = "[{}…]";

pub(super) struct Skeleton {
    pub text: String,
    pub start: Place,
    /// The offset at which the document ends, or at which it is broken.
    pub end: u64,
    pub gaps: Vec<Gap>,
}

/// A list that has been left out.
pub(super) struct Gap {
    /// Where its placeholder is in the skeleton.
    pub at: usize,
    /// Where its items start in the file.
    pub start: Place,
    pub line_breaks: u64,
    pub item_count: usize,
}

/// How far a long list has been read.
#[derive(Default)]
pub(super) struct ListCursor {
    item_count: usize,
    has_ended: bool,
    is_cut_short: bool,
}

impl ListCursor {
    /// Passes the next whole items in the window to `read`, and moves the window past them. Returns
    /// `None` after the last.
    pub fn next_piece<T>(
        &mut self,
        window: &mut Window,
        read: impl FnOnce(&str, Place) -> T,
    ) -> Result<Option<T>, ReadError> {
        if self.has_ended {
            return Ok(None);
        }
        let mut items = whole_items(window.text())?;
        while items.length == 0 && !window.has_ended() {
            window.grow()?;
            items = whole_items(window.text())?;
        }
        self.item_count += items.count;
        self.is_cut_short = items.length == 0;
        self.has_ended = items.ends_list || self.is_cut_short;
        let text = window.text();
        let piece = if self.is_cut_short { text.trim_end() } else { &text[..items.length] };
        let result = read(piece, window.place());
        window.advance(piece.len());
        Ok(Some(result))
    }
}

impl Skeleton {
    /// Starts on the document in the window, if that ends within a long list. The window is then at
    /// the first item of the list.
    pub fn up_to_long_list(window: &mut Window) -> Option<Self> {
        let text = window.text();
        let list_start = long_list_in(&Document::parse(text), text, window)?;
        let start = window.place();
        let mut skeleton =
            Self { text: text[..list_start].into(), start, end: start.offset, gaps: Vec::new() };
        skeleton.open_gap(window, list_start);
        Some(skeleton)
    }

    fn open_gap(&mut self, window: &mut Window, list_start: usize) {
        window.advance(list_start + "[".len());
        let at = self.text.len();
        self.gaps.push(Gap { at, start: window.place(), line_breaks: 0, item_count: 0 });
        self.text += PLACEHOLDER;
    }

    /// Skips what is left of the current list, and reads the rest of the document.
    pub fn complete(&mut self, window: &mut Window, mut list: ListCursor) -> Result<(), ReadError> {
        loop {
            while list.next_piece(window, |_, _| ())?.is_some() {}
            if let Some(gap) = self.gaps.last_mut() {
                gap.line_breaks = window.place().line - gap.start.line;
                gap.item_count = list.item_count;
            }
            if list.is_cut_short {
                self.text.pop();
            }
            if !self.read_up_to_next_list(window)? {
                self.end = window.place().offset;
                return Ok(());
            }
            list = ListCursor::default();
        }
    }

    /// Returns false if the document ends without another long list.
    fn read_up_to_next_list(&mut self, window: &mut Window) -> io::Result<bool> {
        let known = self.text.len();
        if known as u64 > MAX_BYTES {
            return Err(IoError::TOO_LARGE.into());
        }
        loop {
            self.text += window.text();
            let document = Document::parse(&self.text);
            if window.has_ended() || !document.may_go_on() {
                let is_whole = document.rest.is_ok();
                let rest = document.rest.unwrap_or_else(|broken| broken.rest);
                let length = self.text.len() - rest.len();
                window.advance(length.saturating_sub(known));
                // A fault is kept, so that parsing the skeleton finds it again.
                if is_whole {
                    self.text.truncate(length);
                    self.text.shrink_to_fit();
                }
                return Ok(false);
            }
            match long_list_in(&document, &self.text, window) {
                Some(list_start) if list_start >= known => {
                    self.text.truncate(list_start);
                    self.open_gap(window, list_start - known);
                    return Ok(true);
                }
                _ => {
                    self.text.truncate(known);
                    window.grow()?;
                }
            }
        }
    }

    /// The list that a part of the skeleton stands for, if it is a placeholder.
    pub fn gap_at(&self, list: &str) -> Option<&Gap> {
        let offset = offset_in(&self.text, list)?;
        self.gaps.iter().find(|gap| gap.at == offset)
    }

    /// How many line breaks have been left out before a part of the skeleton.
    pub fn line_breaks_before(&self, part: &str) -> u64 {
        let offset = offset_in(&self.text, part).unwrap_or(0);
        self.gaps.iter().filter(|gap| gap.at < offset).map(|gap| gap.line_breaks).sum()
    }
}

/// Where the list starts within which `text` ends, if that list fills much of a window.
fn long_list_in(document: &Document, text: &str, window: &Window) -> Option<usize> {
    let list = document.last_list()?;
    let start = offset_in(text, list)?;
    (start + list.len() == text.len() && list.len() >= window.usual_bytes / 2).then_some(start)
}
