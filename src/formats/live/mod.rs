//! Lines that each tell where something is, read as they come.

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
use self::json::Indented;
pub(crate) use self::lines::Lines;
use self::receiver::Receiver;
pub(crate) use self::report::Report;
use self::report::Reports;
use super::format::{Format, TableOptions};
use super::input::Input;
use super::registry::format_of;
use super::table::{self, LiveTable};
use super::{geojson, nmea};
use crate::coords::System;

/// Whether it is a pipe, or a file that lines may be added to.
pub(crate) fn may_grow(path: &Path) -> bool {
    let Ok(about) = path.metadata() else { return false };
    if !about.is_file() {
        return !about.is_dir();
    }
    let Ok(probe) = Input::open(path, None).and_then(|mut input| input.probe()) else {
        return false;
    };
    let is = |format: Format| format.name == format_of(&probe).name;
    let is_json_lines = is(geojson::FORMAT) && geojson::is_one_to_a_line(&probe.text);
    probe.is_empty()
        || is_json_lines
        || [table::FORMAT, table::WKT, nmea::FORMAT].into_iter().any(is)
}

/// Each line may be of another kind. Only a table's header, indented JSON and NMEA carry over to the next.
pub(crate) struct LineReader {
    options: TableOptions,
    system: Option<Arc<System>>,
    table: LiveTable,
    receiver: Receiver,
    indented: Indented,
    reports: Reports,
}

impl LineReader {
    /// The id is the field `id`, unless another is named.
    pub fn new(options: TableOptions, id_field: Option<String>) -> Result<Self, String> {
        let (table, receiver, indented) = Default::default();
        Ok(Self {
            system: options.system()?,
            options,
            table,
            receiver,
            indented,
            reports: Reports::new(id_field),
        })
    }

    /// A line with several records may give reports and an error.
    pub fn read(&mut self, line: &str, take: impl FnMut(Report)) -> Result<(), String> {
        let line = without_colors(line);
        let outcome = match self.indented.gather(&line) {
            Some((text, is_after_break)) => {
                let outcome =
                    self.read_trimmed(text.trim_matches(['\u{feff}', '\u{1e}', '\0', ' ']));
                outcome.and(if is_after_break {
                    Err("the JSON before it breaks off".into())
                } else {
                    Ok(())
                })
            }
            None => Ok(()),
        };
        self.table.has_begun |= self.reports.has_position();
        self.reports.drain().for_each(take);
        outcome
    }

    fn read_trimmed(&mut self, line: &str) -> Result<(), String> {
        let Self { options, system, table, receiver, reports, .. } = self;
        let system = system.as_deref();
        if line.trim().is_empty() {
            Ok(())
        } else if line.starts_with("==> ") && line.ends_with(" <==") {
            // As tail names each of several files.
            Ok(())
        } else if line.starts_with('{') || line.starts_with("[{") || line == "[]" {
            json::read(line, options, system, reports)
        } else if let Some(row) = table.read(line, options) {
            row.and_then(|row| reports.add_row(row))
        } else if line.starts_with('#') {
            Ok(())
        } else if let Some((sentence, kind)) = nmea::sentence_in(line) {
            let name = plain::name_among(&line[..line.len() - sentence.len()]);
            receiver.read(name, sentence, kind, reports)
        } else if let Some(start) = line.find("{\"") {
            // After a log's time, or an MQTT topic.
            json::read(&line[start..], options, system, reports)
        } else if let Some(object) = pairs::as_object(line) {
            json::add(&object, options, system, reports)
        } else {
            plain::read(line, system, reports)
        }
    }

    /// What follows may start with a header.
    pub fn start_over(&mut self) {
        self.table.has_begun = false;
    }
}

/// As jq and many loggers write.
fn without_colors(line: &str) -> Cow<'_, str> {
    let Some((first, rest)) = line.split_once("\x1b[") else { return line.into() };
    let is_parameter = |c: char| c.is_ascii_digit() || c == ';';
    let texts = rest
        .split("\x1b[")
        .map(|it| it.trim_start_matches(is_parameter).strip_prefix('m').unwrap_or(it));
    String::from_iter([first].into_iter().chain(texts)).into()
}

#[cfg(test)]
mod tests;
