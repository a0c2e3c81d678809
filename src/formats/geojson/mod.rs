//! Reads GeoJSON: a single document, one feature per line, or an RFC 8142 text sequence.
//!
//! `lenient` repairs the text, `spans` splits it into features, and each feature is then parsed on
//! its own, so that one bad feature does not spoil the rest.

mod lenient;
pub(super) mod properties;
mod spans;
pub(super) mod topology;

use std::sync::Arc;

use serde_json::Value;

use self::spans::LineCounter;
use super::format::{Format, Opener, TableOptions, read_feature_set};
use super::geojson_geometry::{Object, stated_system};
use super::input::Probe;
use super::table;
use super::tracer::Tracer;
use crate::coords::System;
use crate::features::{Builder, Geometry};

/// Precedes each record in a GeoJSON text sequence.
const RECORD_SEPARATOR: char = '\u{1e}';

pub(super) const FORMAT: Format = Format {
    name: "geojson",
    title: "GeoJSON",
    extensions: &["geojson", "geojsonl", "geojsons", "ndjson", "jsonl", "json"],
    recognises,
    opener: Opener::Datasets(|input, options| {
        read_feature_set(input, |input, builder| read(&input.into_text()?, &options.table, builder))
    }),
};

fn recognises(probe: &Probe) -> bool {
    let mut characters =
        lenient::skip_preamble(&probe.text).chars().filter(|c| !c.is_ascii_whitespace());
    matches!(
        (characters.next(), characters.next()),
        (Some('{' | RECORD_SEPARATOR), _) | (Some('['), Some('{' | ']'))
    )
}

fn read(text: &str, options: &TableOptions, builder: &mut Builder) -> Result<(), String> {
    let text = &*lenient::to_strict_json(text)?;
    let is_sequence = text.contains(RECORD_SEPARATOR);
    let is_lines = !is_sequence && is_json_lines(text);
    if is_lines && !first_objects(text).any(|object| object.is_geojson()) {
        // Lines such as `{"lat": 48.1, "lon": 11.5}` are read as one position per line.
        let read = table::read(text.as_bytes(), options, &Default::default(), builder);
        return read
            .map_err(|_| "it is JSON, but neither GeoJSON nor a position on each line".into());
    }
    let records = || -> Box<dyn Iterator<Item = &str>> {
        if is_lines { Box::new(text.lines()) } else { Box::new(text.split(RECORD_SEPARATOR)) }
    };
    let from_flag = options.system()?;
    // The first pass assumes degrees. If the coordinates turn out too large for that, start again
    // with the `--from` system.
    if Reader::new(text, from_flag.clone(), builder).read_records(records())?
        == Outcome::NeedsSystem
    {
        *builder = Builder::default();
        let mut reader =
            Reader { default_system: from_flag.clone(), ..Reader::new(text, from_flag, builder) };
        reader.read_records(records())?;
    } else if from_flag.is_some_and(|from_flag| from_flag.is_geographic()) && builder.crs.is_none()
    {
        builder.note("--from was not applied, since degrees in GeoJSON are on WGS84".into());
    }
    Ok(())
}

/// Those of the first few lines that are complete JSON objects.
fn first_objects(text: &str) -> impl Iterator<Item = Object> {
    let lines = text.lines().filter(|line| !line.trim().is_empty()).take(5);
    lines.filter_map(|line| serde_json::from_str(line).ok())
}

/// Whether the text has one JSON object per line. The first line may be broken, so it only has to
/// look unlike the start of a collection.
pub(super) fn is_json_lines(text: &str) -> bool {
    /// A longer line is not tested. That would parse it twice, and the result is the same either
    /// way.
    const MAX_TESTED_BYTES: usize = 1 << 20;
    let first = text.trim_start().lines().next().unwrap_or_default().trim_end();
    let opens_collection = first.starts_with('[') || first.ends_with(['{', '[', ',']);
    !opens_collection
        && first.len() < MAX_TESTED_BYTES
        && !first.contains("\"features\"")
        && first_objects(text).next().is_some()
}

/// Whether the text has one point per line, so that it can also be read as a table of positions.
/// Only the first line is checked for other kinds of geometry.
pub(super) fn is_lines_of_points(start: &str) -> bool {
    let first = start.lines().next().unwrap_or_default();
    is_json_lines(start)
        && !["LineString", "Polygon", "Multi"].iter().any(|kind| first.contains(kind))
}

#[derive(PartialEq)]
enum Outcome {
    Read,
    /// The file states no CRS and its coordinates are not degrees, but the user gave `--from`.
    NeedsSystem,
}

/// One pass over the text of a file.
struct Reader<'a, 'b> {
    lines: LineCounter<'a>,
    /// The system named by `--from`.
    from_flag: Option<Arc<System>>,
    /// The system for values that do not state their own. `None` means degrees on WGS84.
    default_system: Option<Arc<System>>,
    outcome: Outcome,
    builder: &'b mut Builder,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(text: &'a str, from_flag: Option<Arc<System>>, builder: &'b mut Builder) -> Self {
        Self {
            lines: LineCounter::new(text),
            from_flag,
            default_system: None,
            outcome: Outcome::Read,
            builder,
        }
    }

    fn read_records(&mut self, records: impl Iterator<Item = &'a str>) -> Result<Outcome, String> {
        for record in records {
            let mut rest = record.trim_start();
            while !rest.is_empty() && self.outcome == Outcome::Read {
                rest = self.read_value(rest)?.trim_start_matches([' ', ',', '\t', '\r', '\n']);
            }
        }
        Ok(std::mem::replace(&mut self.outcome, Outcome::Read))
    }

    /// Reads the JSON value at the start of `text` and returns the text after it. If the value is
    /// broken its end is unknown, so the result is empty.
    fn read_value(&mut self, text: &'a str) -> Result<&'a str, String> {
        let found = spans::split(text);
        let member = found.crs.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
        let system = self.system(&member, self.default_system.clone())?;
        for item in found.items {
            let line = self.lines.line_of(item);
            match serde_json::from_str(item) {
                _ if self.outcome == Outcome::NeedsSystem => break,
                Ok(object) => self.add(object, system.as_deref(), line),
                Err(error) => self.report_json_error(item, &error),
            }
        }
        let Some(rest) = found.rest else {
            // Parse the value again with serde_json, which can say what is wrong and where.
            match serde_json::from_str::<serde::de::IgnoredAny>(text) {
                Err(error) => self.report_json_error(text, &error),
                Ok(_) => self.builder.problem(self.lines.line_of(text), "this is not GeoJSON"),
            }
            return Ok("");
        };
        Ok(rest)
    }

    /// Chooses the system for a value with this `crs` member. A stated CRS wins, unless it is plain
    /// WGS84: programs write that by default, so it is treated as if no CRS were stated.
    fn system(
        &self,
        member: &Value,
        fallback: Option<Arc<System>>,
    ) -> Result<Option<Arc<System>>, String> {
        match stated_system(member) {
            Ok(stated) => Ok(stated.flatten().map(Arc::new).or(fallback)),
            Err(unknown) => self.from_flag.clone().ok_or(unknown).map(Some),
        }
    }

    fn add(&mut self, object: Object, system: Option<&System>, line: u64) {
        if let Some(features) = object.features {
            for feature in features {
                self.add(feature, system, line);
            }
            return;
        }
        let mut tracer = Tracer::new(system);
        object.trace(&mut tracer);
        let mut traced = tracer.finish();
        if traced.needs_system && self.from_flag.is_some() {
            self.outcome = Outcome::NeedsSystem;
        }
        if let Some(system) = system {
            note_system(system, &traced.parts, self.builder);
        }
        let profile = traced.profiler.take().and_then(|profiler| profiler.finish());
        let geometry = traced.into_geometry(line, self.builder);
        let mut feature = properties::feature(&object.properties, &object.id, geometry);
        feature.profile = profile.filter(|profile| profile.heights.is_some()).map(Into::into);
        self.builder.add(feature);
    }

    fn report_json_error(&mut self, text: &str, error: &serde_json::Error) {
        let message = error.to_string();
        // The parser counts lines from the start of `text`, not of the file.
        let cause = message.split(" at line ").next().unwrap_or_default();
        let cause = if error.is_eof() { "it ends too early" } else { cause };
        let line = self.lines.line_of(text) + error.line().saturating_sub(1) as u64;
        self.builder.problem(line, format_args!("the JSON cannot be read: {cause}"));
    }
}

/// Records the CRS of the set, and adds a note if the conversion is inexact at this feature.
fn note_system(system: &System, parts: &[Geometry], builder: &mut Builder) {
    builder.crs.get_or_insert_with(|| system.code().into());
    let first = parts.first().and_then(Geometry::first_position);
    if let Some(caveat) = first.and_then(|position| system.caveat(position)) {
        builder.note(format!("approximate: {caveat}"));
    }
}
