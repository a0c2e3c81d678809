//! Decodes a text of one JSON document, or of several one after another.

use super::position::Finder;
use super::sink::Sink;
use super::walk::{History, Walk};
use super::{esri, fields};
use crate::formats::error::ReadError;
use crate::formats::format::TableOptions;
use crate::formats::json::{Document, Json, is_near_end, skip_blanks};

/// What may stand between two values. U+001E starts each record of a GeoJSON text sequence.
const SEPARATORS: [char; 5] = [',', ';', '\u{1e}', '\0', '\u{feff}'];
/// Members of a collection that say nothing about how its features are to be read.
#[rustfmt::skip]
const REMARKS: [&str; 9] = [
    "bbox", "name", "metadata", "links", "numberMatched", "numberReturned", "totalFeatures",
    "timeStamp", "exceededTransferLimit",
];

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
    /// It cannot be judged without the text that follows.
    Incomplete(&'a str),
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
        self.read_window(text, true, sink)
    }

    /// Like `read`, but more text follows unless this `is_last`.
    pub fn read_window<'a>(
        &mut self,
        text: &'a str,
        is_last: bool,
        sink: &mut dyn Sink,
    ) -> Result<Rest<'a>, ReadError> {
        let mut after = text;
        loop {
            let rest = skip_separators(after);
            if !rest.starts_with(['{', '[']) {
                let is_complete = is_last || !is_near_end(rest);
                return Ok(if is_complete { Rest::After(rest) } else { Rest::Incomplete(after) });
            }
            let document = Document::parse(rest);
            if !is_last && document.may_go_on() {
                return Ok(Rest::Incomplete(rest));
            }
            self.read_parsed(&document, rest, sink)?;
            match document.rest {
                Ok(rest) => after = rest,
                Err(broken) => return Ok(Rest::AtFault(broken.rest)),
            }
        }
    }

    /// Decodes the document that starts at `at`, or as much of a broken one as is safe.
    pub fn read_parsed(
        &mut self,
        document: &Document,
        at: &str,
        sink: &mut dyn Sink,
    ) -> Result<(), ReadError> {
        let mut walk = Walk::new(&mut self.finder, &mut self.history, sink);
        match document.rest {
            Ok(_) => walk.document(&document.value, at),
            Err(broken) => walk.salvage(&document.value, broken, at),
        }
    }

    /// Whether the members that a whole document has beyond those of its `start` leave its records
    /// as they are. In doubt, the answer is no.
    pub fn ignores_end(&mut self, start: &Document, whole: &Document) -> bool {
        let mut known = start.value.members();
        let mut all = whole.value.members();
        if let Some((key, Json::List(_))) = known.last()
            && key == "features"
        {
            return all.iter().skip(known.len()).all(|(key, value)| match &**key {
                "type" => value.as_str() == Some("FeatureCollection"),
                "crs" => self.finder.systems.stated_by(key, value).is_none(),
                _ => REMARKS.contains(&&**key),
            });
        }
        while let (Some((_, known_last)), Some((_, last))) = (known.last(), all.last()) {
            if known.len() != all.len() {
                return false;
            }
            known = known_last.members();
            all = last.members();
        }
        true
    }

    /// Ends a document whose start has been given to `read_object`.
    pub fn read_end(&mut self, whole: &Document, sink: &mut dyn Sink) -> Result<(), ReadError> {
        if whole.value.get("features").is_some() {
            self.history.lacks_features = esri::lacks_features(&whole.value);
        }
        if let Some(members) = fields::of_collection(&whole.value) {
            sink.collection(members);
        }
        let mut walk = Walk::new(&mut self.finder, &mut self.history, sink);
        whole.rest.map_or_else(|broken| walk.report_broken(broken), |_| Ok(()))
    }

    /// Decodes an object that was made from the text `at`. Returns whether it holds a record.
    pub fn read_object(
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
