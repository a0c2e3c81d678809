//! Decodes a text of one JSON document, or of several one after another.

use super::position::Finder;
use super::sink::Sink;
use super::walk::{History, Walk};
use crate::formats::error::ReadError;
use crate::formats::format::TableOptions;
use crate::formats::json::{Document, Json, skip_blanks};

/// What may stand between two values. U+001E starts each record of a GeoJSON text sequence.
const SEPARATORS: [char; 5] = [',', ';', '\u{1e}', '\0', '\u{feff}'];

#[derive(Clone)]
pub(in crate::formats) struct Decoder {
    pub(super) finder: Finder,
    history: History,
}

/// The text that is left when the decoder stops.
pub(in crate::formats) enum Rest<'a> {
    /// It is empty, or does not start as JSON does.
    After(&'a str),
    /// It starts at a fault, which has been reported.
    AtFault(&'a str),
}

impl Decoder {
    pub fn new(options: TableOptions) -> Result<Self, ReadError> {
        Ok(Self { finder: Finder::new(options)?, history: History::default() })
    }

    /// Whether the text should be decoded again, because `--from` turned out to apply only after
    /// some features had been read as degrees.
    pub fn needs_second_pass(&self) -> bool {
        self.history.has_read_degrees && self.finder.systems.needs_given
    }

    /// Whether the last collection said that its server has more features.
    pub fn lacks_features(&self) -> bool {
        self.history.lacks_features
    }

    /// Decodes the JSON values at the start of `text`. An error, such as a limit or a CRS that
    /// cannot be used, makes the whole text unusable.
    pub fn read<'a>(&mut self, text: &'a str, sink: &mut dyn Sink) -> Result<Rest<'a>, ReadError> {
        let mut walk = Walk::new(&mut self.finder, &mut self.history, sink);
        let mut rest = skip_separators(text);
        while rest.starts_with(['{', '[']) {
            let document = Document::parse(rest);
            match document.rest {
                Ok(after) => {
                    walk.document(&document.value, rest)?;
                    rest = skip_separators(after);
                }
                Err(broken) => {
                    walk.salvage(&document.value, broken, rest)?;
                    return Ok(Rest::AtFault(broken.rest));
                }
            }
        }
        Ok(Rest::After(rest))
    }

    /// Decodes an object that was made from the text `at`. Returns whether it holds a record.
    pub(super) fn read_object(
        &mut self,
        object: &Json,
        at: &str,
        sink: &mut dyn Sink,
    ) -> Result<bool, ReadError> {
        Walk::new(&mut self.finder, &mut self.history, sink).quietly(object, at)
    }
}

fn skip_separators(mut text: &str) -> &str {
    loop {
        text = skip_blanks(text);
        let Some(rest) = text.strip_prefix(SEPARATORS) else { return text };
        text = rest;
    }
}
