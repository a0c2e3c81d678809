//! Reads the one position in a line of JSON or of `key=value` pairs, for `mapglass convert`.

use std::sync::Arc;

use super::decoder::Decoder;
use super::error::RecordError;
use super::line::{PADDING, holds_records, is_decoration, read_fields, without_colors};
use super::plain;
use super::sink::{Record, Sink};
use crate::coords::{LatLon, System};
use crate::features::Geometry;
use crate::formats::error::ReadError;
use crate::formats::format::TableOptions;
use crate::formats::input::Input;

/// A clone remembers what the lines so far have decided, such as the order in an array.
#[derive(Clone)]
pub(crate) struct PointReader {
    decoder: Decoder,
    /// The CRS in which the first position was read. `None` means degrees on WGS84.
    pub first_system: Option<Arc<System>>,
    /// Says that `--from` does not apply to the first position.
    pub note: Option<String>,
}

pub(crate) struct Point {
    pub position: LatLon,
    /// What had to be assumed.
    pub doubt: Option<String>,
    system: Option<Arc<System>>,
}

impl PointReader {
    /// Returns `None` unless the input's lines are records. Only its start is looked at.
    pub fn for_input(input: &mut Input, options: &TableOptions) -> Result<Option<Self>, ReadError> {
        let start = input.probe_first_line()?.text;
        if !options.place_columns.is_empty() || !holds_records(&start) {
            return Ok(None);
        }
        let mut reader =
            Self { decoder: Decoder::new(options.clone())?, first_system: None, note: None };
        if let Some(first) = start.split(['\r', '\n']).find_map(|line| reader.read(line).ok()?) {
            reader.note = options.crs.note_on_unused_from(first.system.as_deref());
            reader.first_system = first.system;
        }
        Ok(Some(reader))
    }

    /// Returns `None` for a line that is not meant to have a position, such as a comment or gpsd's
    /// list of satellites.
    pub fn read(&mut self, line: &str) -> Result<Option<Point>, ReadError> {
        let line = without_colors(line);
        let line = line.trim_matches(PADDING);
        if is_decoration(line) || line.starts_with('#') {
            return Ok(None);
        }
        let mut sink = OnePoint { outcome: Ok(None), doubt: None };
        if !read_fields(line, &mut self.decoder, &mut sink)? {
            let record = plain::read(line, &self.decoder.finder, &mut sink)?;
            sink.record(record, line)?;
        }
        Ok(sink.outcome?.map(|point| Point { doubt: sink.doubt, ..point }))
    }
}

struct OnePoint {
    outcome: Result<Option<Point>, ReadError>,
    doubt: Option<String>,
}

impl Sink for OnePoint {
    fn record(&mut self, Record { traced, system, .. }: Record, _: &str) -> Result<(), ReadError> {
        match (&traced.into_result()?.parts[..], &self.outcome) {
            (&[Geometry::Point(position)], Ok(None)) => {
                self.outcome = Ok(Some(Point { position, doubt: None, system }));
                Ok(())
            }
            _ => Err(RecordError::NotOnePoint.into()),
        }
    }

    fn problem(&mut self, cause: ReadError, _: &str) {
        self.outcome = Err(cause);
    }

    fn note(&mut self, note: String) {
        self.doubt.get_or_insert(note);
    }

    fn needs_fields(&self) -> bool {
        false
    }
}
