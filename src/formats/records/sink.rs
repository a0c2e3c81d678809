//! What the decoder hands to whoever reads the records.

use std::rc::Rc;
use std::sync::Arc;

use crate::coords::System;
use crate::features::Feature;
use crate::formats::error::ReadError;
use crate::formats::tracer::Traced;

pub(in crate::formats) struct Record {
    /// The name, the id, the attributes and the style. The geometry is in `traced`.
    pub feature: Feature,
    /// It has neither parts nor a fault if the record states that it has no position.
    pub traced: Traced,
    /// The CRS in which the coordinates were read. `None` means degrees on WGS84.
    pub system: Option<Arc<System>>,
    pub origin: Origin,
}

/// The kind of text that a record was read from.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum Origin {
    /// JSON, or `key=value` pairs.
    Fields,
    TableRow,
    /// A name and a position.
    PlainLine,
    Nmea,
}

impl Record {
    /// Wraps a feature whose geometry has been converted already.
    pub(super) fn new(mut feature: Feature, system: Option<Arc<System>>, origin: Origin) -> Self {
        let mut traced = Traced::default();
        traced.parts = std::mem::take(&mut feature.parts).into();
        Self { feature, traced, system, origin }
    }
}

/// Receives what is decoded. `at` is the part of the decoded text at which the record or the fault
/// starts, from which a file's reader works out the line.
pub(in crate::formats) trait Sink {
    /// An error stops the decoding.
    fn record(&mut self, record: Record, at: &str) -> Result<(), ReadError>;

    /// A record has been left out.
    fn problem(&mut self, cause: ReadError, at: &str);

    /// An assumption has been made. The same note may come many times.
    fn note(&mut self, note: String);

    /// The records are those of a GeoJSON collection, which has these other members.
    fn collection(&mut self, _members: Vec<(String, String)>) {}

    /// Whether the records need their attributes, which take most of the time to decode.
    fn needs_fields(&self) -> bool {
        true
    }

    /// What supplies the lists that have been left out of the decoded text, if any have.
    fn long_lists(&mut self) -> Option<&mut dyn LongLists> {
        None
    }
}

/// Supplies the items of lists that are too long to hold. The decoded text has a placeholder for each.
pub(in crate::formats) trait LongLists {
    /// Starts on the list that `list` stands for. Returns false if `list` is no placeholder.
    fn start(&mut self, list: &str) -> Result<bool, ReadError>;

    /// The text of the next few items.
    fn next_piece(&mut self) -> Result<Option<Rc<str>>, ReadError>;

    /// Remembers an item of the current piece, which may turn out to be a problem.
    fn set_aside(&mut self, item: &str);

    /// Reports each item that has been set aside as a problem.
    fn report_set_aside(&mut self, cause: ReadError);
}
