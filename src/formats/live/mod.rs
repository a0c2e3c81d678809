//! Reads live positions line by line, from a pipe or a growing file.
//!
//! [`Lines`] splits the bytes into lines. [`LineReader`] has `records` decode each line, exactly as
//! for a file, and turns the records into [`Report`]s that place or remove a feature.

mod growing;
mod report;

use std::path::Path;

pub(crate) use self::growing::{GrowingFile, Growth};
pub(crate) use self::report::Report;
use self::report::Reports;
use super::error::ReadError;
use super::format::{Format, TableOptions};
use super::input::Input;
pub(crate) use super::records::Lines;
use super::records::{Decoder, LineDecoder};
use super::registry::format_of;
use super::{geojson, nmea, table};

/// Whether the path can be followed: it is a pipe, or a file in a line-based format.
pub(crate) fn may_grow(path: &Path) -> bool {
    let Ok(metadata) = path.metadata() else { return false };
    if !metadata.is_file() {
        return !metadata.is_dir();
    }
    let Ok(probe) = Input::open(path, None).and_then(|mut input| input.probe()) else {
        return false;
    };
    let is = |format: Format| format.name == format_of(&probe).name;
    let is_ndjson =
        (is(geojson::FORMAT) || is(geojson::ESRI)) && geojson::is_json_lines(&probe.text);
    probe.is_empty()
        || is_ndjson
        || [table::FORMAT, table::WKT, nmea::FORMAT, geojson::LOG].into_iter().any(is)
}

pub(crate) struct LineReader {
    decoder: LineDecoder,
    reports: Reports,
}

impl LineReader {
    /// `id_field` names the field that identifies a feature. It defaults to `id`.
    pub fn new(options: TableOptions, id_field: Option<String>) -> Result<Self, ReadError> {
        let reports = Reports::new(id_field, options.crs.clone());
        Ok(Self { decoder: LineDecoder::new(Decoder::new(options)?), reports })
    }

    /// Reads one line and calls `on_report` with each report. A line with several records may
    /// produce both reports and an error.
    pub fn read(&mut self, line: &str, on_report: impl FnMut(Report)) -> Result<(), ReadError> {
        let outcome = self.decoder.read(line, &mut self.reports);
        outcome.and(self.reports.drain(on_report))
    }

    /// Fails if the stream has ended in the middle of an indented JSON value.
    pub fn finish(&mut self) -> Result<(), ReadError> {
        self.decoder.finish(&mut self.reports);
        self.reports.drain(|_| {})
    }

    /// Prepares for the start of a new file, which may begin with a table header.
    pub fn start_over(&mut self) {
        self.decoder.start_over();
    }
}

#[cfg(test)]
mod same_as_file;
#[cfg(test)]
mod tests;
