//! The one decoder of records, for files, live streams and `mapglass convert` alike.
//!
//! A record is a JSON object, a line of `key=value` pairs or an NMEA sentence. [`LineDecoder`] tells
//! which of these a line holds, and [`Decoder`] walks through JSON: `position` finds where an object
//! is, and `fields` gives its attributes. `esri` and `gpsd` know those two dialects. Whoever reads
//! supplies a [`Sink`], which receives the records, the notes and the problems.

mod decoder;
mod error;
mod esri;
pub(super) mod fields;
pub(crate) mod gpsd;
mod line;
mod lines;
mod located;
mod members;
mod multiline;
mod pairs;
mod plain;
mod point;
mod position;
mod receiver;
mod scope;
pub(super) mod sentence;
mod sink;
mod systems;
mod walk;
mod whole_member;

pub(super) use self::decoder::{Decoder, Rest};
pub(super) use self::line::{LineDecoder, holds_records};
pub(crate) use self::lines::Lines;
pub(crate) use self::point::PointReader;
pub(super) use self::sink::{LongLists, Origin, Record, Sink};
pub(super) use self::systems::stated_system;
