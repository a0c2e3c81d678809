//! GeoJSON: one document, or one feature to a line.

mod lenient;
pub(super) mod properties;
mod spans;
pub(super) mod topology;

use std::sync::Arc;

use serde_json::Value;

use self::spans::Lines;
use super::format::{Format, Opener, TableOptions, one_set};
use super::geojson_geometry::{Object, stated_system};
use super::input::Probe;
use super::table;
use super::tracer::Tracer;
use crate::coords::System;
use crate::features::{Builder, Geometry};

const RECORD_SEPARATOR: char = '\u{1e}';

pub(super) const FORMAT: Format = Format {
    name: "geojson",
    title: "GeoJSON",
    extensions: &["geojson", "geojsonl", "geojsons", "ndjson", "jsonl", "json"],
    recognises,
    opener: Opener::Datasets(|input, options| {
        one_set(input, |input, builder| read(&input.into_text()?, &options.table, builder))
    }),
};

fn recognises(probe: &Probe) -> bool {
    let mut marks = lenient::start_of(&probe.text).chars().filter(|c| !c.is_ascii_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{' | RECORD_SEPARATOR), _) | (Some('['), Some('{' | ']'))
    )
}

fn read(text: &str, options: &TableOptions, builder: &mut Builder) -> Result<(), String> {
    let text = &*lenient::strict(text)?;
    let is_sequence = text.contains(RECORD_SEPARATOR);
    let is_lines = !is_sequence && is_one_to_a_line(text);
    if is_lines && !first_objects(text).any(|object| object.is_geojson()) {
        let read = table::read(text.as_bytes(), options, &Default::default(), builder);
        return read
            .map_err(|_| "it is JSON, but neither GeoJSON nor a position on each line".into());
    }
    let records = || -> Box<dyn Iterator<Item = &str>> {
        if is_lines { Box::new(text.lines()) } else { Box::new(text.split(RECORD_SEPARATOR)) }
    };
    let given = options.system()?;
    if Reader::new(text, given.clone(), builder).read_records(records())? == Outcome::NeedsSystem {
        *builder = Builder::default();
        let mut reader = Reader { unstated: given.clone(), ..Reader::new(text, given, builder) };
        reader.read_records(records())?;
    } else if given.is_some_and(|given| given.is_geographic()) && builder.crs.is_none() {
        builder.note("--from was not applied, since degrees in GeoJSON are on WGS84".into());
    }
    Ok(())
}

fn first_objects(text: &str) -> impl Iterator<Item = Object> {
    let lines = text.lines().filter(|line| !line.trim().is_empty()).take(5);
    lines.filter_map(|line| serde_json::from_str(line).ok())
}

/// The first line may be a bad one, so it is enough that it opens no collection.
pub(super) fn is_one_to_a_line(text: &str) -> bool {
    /// Telling would mean reading so long a line twice, and it reads alike either way.
    const LONGEST_TRIED: usize = 1 << 20;
    let first = text.trim_start().lines().next().unwrap_or_default().trim_end();
    let opens = first.starts_with('[') || first.ends_with(['{', '[', ',']);
    !opens
        && first.len() < LONGEST_TRIED
        && !first.contains("\"features\"")
        && first_objects(text).next().is_some()
}

/// Such a file is also lines of positions.
pub(super) fn is_lines_of_points(start: &str) -> bool {
    let first = start.lines().next().unwrap_or_default();
    is_one_to_a_line(start)
        && !["LineString", "Polygon", "Multi"].iter().any(|kind| first.contains(kind))
}

#[derive(PartialEq)]
enum Outcome {
    Read,
    /// It states no system, its numbers are not degrees, and the user has named one.
    NeedsSystem,
}

struct Reader<'a, 'b> {
    lines: Lines<'a>,
    /// By `--from`.
    given: Option<Arc<System>>,
    /// For what states no system of its own.
    unstated: Option<Arc<System>>,
    outcome: Outcome,
    builder: &'b mut Builder,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(text: &'a str, given: Option<Arc<System>>, builder: &'b mut Builder) -> Self {
        Self { lines: Lines::new(text), given, unstated: None, outcome: Outcome::Read, builder }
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

    /// Reads the value that `text` starts with. Returns what follows, if that can be told.
    fn read_value(&mut self, text: &'a str) -> Result<&'a str, String> {
        let found = spans::split(text);
        let member = found.crs.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
        let system = self.system(&member, self.unstated.clone())?;
        for item in found.items {
            let line = self.lines.of(item);
            match serde_json::from_str(item) {
                _ if self.outcome == Outcome::NeedsSystem => break,
                Ok(object) => self.add(object, system.as_deref(), line),
                Err(error) => self.fault(item, &error),
            }
        }
        let Some(rest) = found.rest else {
            // Read again by a parser that can say what is wrong, and where.
            match serde_json::from_str::<serde::de::IgnoredAny>(text) {
                Err(error) => self.fault(text, &error),
                Ok(_) => self.builder.problem(self.lines.of(text), "this is not GeoJSON"),
            }
            return Ok("");
        };
        Ok(rest)
    }

    /// A stated system that is not degrees holds. One that says degrees is so often there by
    /// default that the numbers decide, as they do without it.
    fn system(
        &self,
        member: &Value,
        otherwise: Option<Arc<System>>,
    ) -> Result<Option<Arc<System>>, String> {
        match stated_system(member) {
            Ok(stated) => Ok(stated.flatten().map(Arc::new).or(otherwise)),
            Err(unknown) => self.given.clone().ok_or(unknown).map(Some),
        }
    }

    fn add(&mut self, object: Object, system: Option<&System>, line: u64) {
        if let Some(features) = object.features {
            return features.into_iter().for_each(|feature| self.add(feature, system, line));
        }
        let mut tracer = Tracer::new(system);
        object.trace(&mut tracer);
        let mut traced = tracer.finish();
        if traced.needs_system && self.given.is_some() {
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

    fn fault(&mut self, text: &str, error: &serde_json::Error) {
        let message = error.to_string();
        // The parser counts lines from the start of `text`, not of the file.
        let cause = message.split(" at line ").next().unwrap_or_default();
        let cause = if error.is_eof() { "it ends too early" } else { cause };
        let line = self.lines.of(text) + error.line().saturating_sub(1) as u64;
        self.builder.problem(line, format_args!("the JSON cannot be read: {cause}"));
    }
}

fn note_system(system: &System, parts: &[Geometry], builder: &mut Builder) {
    builder.crs.get_or_insert_with(|| system.code().into());
    let first = parts.first().and_then(Geometry::first_position);
    if let Some(caveat) = first.and_then(|position| system.caveat(position)) {
        builder.note(format!("approximate: {caveat}"));
    }
}
