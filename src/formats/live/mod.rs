//! Reads live positions line by line, from a pipe or a growing file.
//!
//! [`Lines`] splits the bytes into lines, and [`LineReader`] turns each line into [`Report`]s that
//! place or remove a feature. A line may be JSON, a table row, an NMEA sentence, `key=value` pairs
//! or a position in any notation.

mod growing;
mod json;
mod lines;
mod pairs;
mod plain;
mod receiver;
mod report;

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

pub(crate) use self::growing::{GrowingFile, Growth};
use self::json::{MultilineJson, ReadyText};
pub(crate) use self::lines::Lines;
use self::receiver::Receiver;
pub(crate) use self::report::Report;
use self::report::Reports;
use super::format::{Format, TableOptions};
use super::given_crs::GivenCrs;
use super::input::Input;
use super::registry::format_of;
use super::table::{self, LiveTable};
use super::{geojson, nmea};
use crate::coords::System;
use crate::features::CaveatFinder;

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
    let is_ndjson = is(geojson::FORMAT) && geojson::is_json_lines(&probe.text);
    probe.is_empty() || is_ndjson || [table::FORMAT, table::WKT, nmea::FORMAT].into_iter().any(is)
}

/// Parses live lines. Each line may be in a different format. A line's meaning can depend on a
/// table's header, an unfinished JSON object or the values from earlier NMEA sentences.
pub(crate) struct LineReader {
    options: TableOptions,
    system: Option<Arc<System>>,
    table: LiveTable,
    receiver: Receiver,
    multiline_json: MultilineJson,
    reports: Reports,
    caveats: CaveatFinder,
    /// The note for the first NMEA sentence, if a flag names a CRS that NMEA cannot have.
    note_on_nmea: Option<String>,
}

impl LineReader {
    /// `id_field` names the field that identifies a feature. It defaults to `id`.
    pub fn new(options: TableOptions, id_field: Option<String>) -> Result<Self, String> {
        Ok(Self {
            system: options.crs.system()?,
            note_on_nmea: options.crs.note_on_fixed_format("NMEA"),
            caveats: CaveatFinder::default(),
            options,
            table: LiveTable::default(),
            receiver: Receiver::default(),
            multiline_json: MultilineJson::default(),
            reports: Reports::new(id_field),
        })
    }

    /// Reads one line and calls `on_report` with each report. A line with several records may
    /// produce both reports and an error.
    pub fn read(&mut self, line: &str, mut on_report: impl FnMut(Report)) -> Result<(), String> {
        let line = without_colors(line);
        let mut outcome = Ok(());
        if let Some(ReadyText { text, interrupts_object }) = self.multiline_json.push_line(&line) {
            outcome = self.read_trimmed(text.trim_matches(['\u{feff}', '\u{1e}', '\0', ' ']));
            if interrupts_object && outcome.is_ok() {
                outcome = Err("the JSON object before this line is incomplete".into());
            }
        }
        self.table.has_read_position |= self.reports.has_position();
        for report in self.reports.drain() {
            if let (Report::Place(feature), Some(system)) = (&report, &self.system)
                && let Some(note) = self.caveats.note_for(system, &feature.parts)
            {
                on_report(Report::Note(note));
            }
            on_report(report);
        }
        outcome
    }

    /// Detects the format of a line and passes the line to the matching parser.
    fn read_trimmed(&mut self, line: &str) -> Result<(), String> {
        let Self { options, system, table, receiver, reports, note_on_nmea, .. } = self;
        let crs = GivenCrs { system: system.as_deref(), is_override: options.crs.is_override() };
        if line.trim().is_empty() {
            Ok(())
        } else if line.starts_with("==> ") && line.ends_with(" <==") {
            // `tail` prints such a heading for each file when it follows several.
            Ok(())
        } else if line.starts_with('{') || line.starts_with("[{") || line == "[]" {
            json::read(line, options, crs, reports)
        } else if let Some(row) = table.read(line, options) {
            row.and_then(|row| reports.add_row(row))
        } else if line.starts_with('#') {
            // A comment. This is tested after the table, whose rows may start with `#` too.
            Ok(())
        } else if let Some((sentence, kind)) = nmea::sentence_in(line) {
            let name = plain::extract_name(&line[..line.len() - sentence.len()]);
            if let Some(note) = note_on_nmea.take() {
                reports.note(note);
            }
            receiver.read(name, sentence, kind, reports)
        } else if let Some(start) = line.find("{\"") {
            // The JSON follows a prefix, such as a log's timestamp or an MQTT topic.
            json::read(&line[start..], options, crs, reports)
        } else if let Some(object) = pairs::as_object(line) {
            json::add(&object, options, crs, reports)
        } else {
            plain::read(line, crs, reports)
        }
    }

    /// Prepares for the start of a new file, which may begin with a table header.
    pub fn start_over(&mut self) {
        self.table.has_read_position = false;
    }
}

/// Removes ANSI colour codes, which jq and many loggers write.
fn without_colors(line: &str) -> Cow<'_, str> {
    let Some((first, rest)) = line.split_once("\x1b[") else { return line.into() };
    let is_parameter = |c: char| c.is_ascii_digit() || c == ';';
    let texts = rest
        .split("\x1b[")
        .map(|piece| piece.trim_start_matches(is_parameter).strip_prefix('m').unwrap_or(piece));
    [first].into_iter().chain(texts).collect::<String>().into()
}

#[cfg(test)]
mod tests;
