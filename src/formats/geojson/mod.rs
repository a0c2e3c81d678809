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
use super::geojson_geometry::{Object, crs_name};
use super::input::Probe;
use super::strays::Strays;
use super::system::{CrsOptions, ResolvedSystem, StatedCrs, system_from_code};
use super::table;
use super::tracer::Tracer;
use crate::coords::System;
use crate::features::Builder;

/// Precedes each record in a GeoJSON text sequence.
const RECORD_SEPARATOR: char = '\u{1e}';

pub(super) const FORMAT: Format = Format {
    name: "geojson",
    title: "GeoJSON",
    extensions: &["geojson", "geojsonl", "geojsons", "ndjson", "jsonl", "json"],
    recognises,
    opener: Opener::Datasets(|input, options| {
        read_feature_set(input, |input, builder| {
            Ok(read(&input.into_text()?, &options.table, builder)?)
        })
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
    // The first pass assumes degrees. If the coordinates turn out too large for that, start again
    // with the `--from` system.
    let flags = &options.crs;
    if Reader::new(text, flags, builder)?.read_records(records())? == Outcome::NeedsSystem {
        *builder = Builder::default();
        let reader = Reader::new(text, flags, builder)?;
        Reader { default_system: flags.system()?, ..reader }.read_records(records())?;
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
    flags: &'a CrsOptions,
    /// Whether `--from` can take over if the coordinates are too large for degrees.
    has_from_flag: bool,
    /// The system for values that do not state their own. `None` means degrees on WGS84.
    default_system: Option<Arc<System>>,
    outcome: Outcome,
    builder: &'b mut Builder,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(text: &'a str, flags: &'a CrsOptions, builder: &'b mut Builder) -> Result<Self, String> {
        Ok(Self {
            lines: LineCounter::new(text),
            flags,
            has_from_flag: flags.system()?.is_some() && !flags.is_override(),
            default_system: None,
            outcome: Outcome::Read,
            builder,
        })
    }

    fn read_records(mut self, records: impl Iterator<Item = &'a str>) -> Result<Outcome, String> {
        for record in records {
            let mut rest = record.trim_start();
            while !rest.is_empty() && self.outcome == Outcome::Read {
                rest = self.read_value(rest)?.trim_start_matches([' ', ',', '\t', '\r', '\n']);
            }
        }
        Ok(self.outcome)
    }

    /// Reads the JSON value at the start of `text` and returns the text after it. If the value is
    /// broken its end is unknown, so the result is empty.
    fn read_value(&mut self, text: &'a str) -> Result<&'a str, String> {
        let found = spans::split(text);
        let member = found.crs.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
        let resolved = settled_system(&member, self.flags)?;
        let is_settled = resolved.is_some();
        if let Some(note) = resolved.as_ref().and_then(|resolved| resolved.assumption.clone()) {
            self.builder.note(note);
        }
        let system = resolved.map_or(self.default_system.clone(), |resolved| resolved.system);
        self.builder.native.use_system(system.clone());
        let mut strays = Strays::default();
        // A single feature is only one line of its file, and must not fail the others.
        let is_collection = found.items.len() > 1;
        for item in found.items {
            let line = self.lines.line_of(item);
            match serde_json::from_str(item) {
                _ if self.outcome == Outcome::NeedsSystem => break,
                Ok(object) => self.add(object, system.as_deref(), line, &mut strays),
                Err(error) => self.report_json_error(item, &error),
            }
        }
        if is_settled && is_collection {
            strays.check(system.as_deref())?;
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

    fn add(&mut self, object: Object, system: Option<&System>, line: u64, strays: &mut Strays) {
        if let Some(features) = object.features {
            for feature in features {
                self.add(feature, system, line, strays);
            }
            return;
        }
        let mut tracer = Tracer::new(system);
        object.trace(&mut tracer);
        let mut traced = tracer.finish();
        if traced.needs_system && self.has_from_flag {
            self.outcome = Outcome::NeedsSystem;
        }
        strays.add(system, &traced);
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

/// Chooses the system for a value with this `crs` member. Returns `None` if neither the member nor
/// `--override-crs` decides it. A member that names plain WGS84 does not, because programs write
/// that by default.
fn settled_system(member: &Value, flags: &CrsOptions) -> Result<Option<ResolvedSystem>, String> {
    let stated = match crs_name(member).map(|name| system_from_code(&name)) {
        _ if flags.is_override() => StatedCrs::FormatDefault,
        None | Some(Ok(None)) => return Ok(None),
        Some(Ok(system)) => {
            return Ok(Some(ResolvedSystem { system, assumption: None, is_settled: true }));
        }
        Some(Err(cause)) => StatedCrs::Unreadable(cause.into()),
    };
    Ok(Some(flags.resolve(&stated, None)?))
}
