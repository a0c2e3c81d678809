//! GeoJSON: one document, or one feature to a line.

mod geometry;
mod properties;
mod spans;

use serde_json::Value;

use self::geometry::Source;
use self::spans::Lines;
use super::format::{Format, Opener, TableOptions, one_set};
use super::input::Probe;
use super::limits::{self, MAX_DEPTH};
use super::table;
use crate::features::Builder;

const RECORD_SEPARATOR: char = '\u{1e}';

pub(super) const FORMAT: Format = Format {
    name: "geojson",
    endings: &["geojson", "geojsonl", "json"],
    recognises,
    opener: Opener::Datasets(|input, options| {
        one_set(input, |input, builder| read(&input.into_text()?, &options.table, builder))
    }),
};

fn recognises(probe: &Probe) -> bool {
    let mut marks = probe.text.chars().filter(|mark| !mark.is_ascii_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{' | RECORD_SEPARATOR), _) | (Some('['), Some('{' | ']'))
    )
}

fn read(text: &str, options: &TableOptions, builder: &mut Builder) -> Result<(), String> {
    let records: Box<dyn Iterator<Item = &str>> = if text.contains(RECORD_SEPARATOR) {
        Box::new(text.split(RECORD_SEPARATOR))
    } else if is_one_to_a_line(text) {
        if !first_objects(text).any(|object| geometry::is_geojson(&object)) {
            return table::read(text.as_bytes(), options, &[], builder);
        }
        Box::new(text.lines())
    } else {
        Box::new([text].into_iter())
    };
    let given = options.from.clone().map(Source::new);
    let mut reader = Reader { lines: Lines::new(text), given, builder };
    for record in records {
        let mut rest = record.trim_start();
        while !rest.is_empty() {
            rest = reader.read_value(rest)?.trim_start_matches([' ', ',', '\t', '\r', '\n']);
        }
    }
    Ok(())
}

fn first_objects(text: &str) -> impl Iterator<Item = Value> {
    let lines = text.lines().filter(|line| !line.trim().is_empty()).take(5);
    lines.filter_map(|line| serde_json::from_str(line).ok()).filter(Value::is_object)
}

/// The first line may be a bad one, so it is enough that it opens no collection.
fn is_one_to_a_line(text: &str) -> bool {
    let first = text.trim_start().lines().next().unwrap_or_default().trim_end();
    let opens = first.starts_with('[') || first.ends_with(['{', '[', ',']);
    !opens && !first.contains("\"features\"") && first_objects(text).next().is_some()
}

struct Reader<'a> {
    lines: Lines<'a>,
    /// The user's word on the coordinates, which counts for more than the file's.
    given: Option<Source>,
    builder: &'a mut Builder,
}

impl Reader<'_> {
    /// Reads the value that `text` starts with. Returns what follows, if that can be told.
    fn read_value<'t>(&mut self, text: &'t str) -> Result<&'t str, String> {
        let found = spans::split(text);
        let source = match &self.given {
            Some(given) => given.clone(),
            None => Source::named(found.crs)?,
        };
        for item in found.items {
            let line = self.lines.of(item);
            match serde_json::from_str(item) {
                Ok(value) if is_deeper(&value, MAX_DEPTH) => return Err(limits::too_deep()),
                Ok(value) => self.add(&value, &source, line),
                Err(error) => self.fault(item, &error)?,
            }
        }
        let Some(rest) = found.rest else {
            // Read again by a parser that can say what is wrong, and where.
            match serde_json::from_str::<serde::de::IgnoredAny>(text) {
                Err(error) => self.fault(text, &error)?,
                Ok(_) => self.builder.problem(self.lines.of(text), "this is not GeoJSON"),
            }
            return Ok("");
        };
        Ok(rest)
    }

    fn add(&mut self, value: &Value, source: &Source, line: u64) {
        if let Some(features) = value["features"].as_array() {
            return features.iter().for_each(|feature| self.add(feature, source, line));
        }
        let geometry = value.get("geometry").unwrap_or(value);
        let problems_before = self.builder.problem_count;
        let parts = geometry::parts(geometry, source, line, self.builder);
        if parts.is_empty() && self.builder.problem_count == problems_before {
            self.builder.problem(line, "a feature has no position");
        }
        self.builder.add(properties::feature(value, parts));
    }

    fn fault(&mut self, text: &str, error: &serde_json::Error) -> Result<(), String> {
        let message = error.to_string();
        if message.starts_with("recursion limit") {
            return Err(limits::too_deep());
        }
        // The parser counts lines from the start of `text`, not of the file.
        let cause = message.split(" at line ").next().unwrap_or_default();
        let cause = if error.is_eof() { "it ends too early" } else { cause };
        let line = self.lines.of(text) + error.line().saturating_sub(1) as u64;
        self.builder.problem(line, format_args!("the JSON cannot be read: {cause}"));
        Ok(())
    }
}

fn is_deeper(value: &Value, levels: usize) -> bool {
    match value {
        Value::Array(items) => levels == 0 || items.iter().any(|v| is_deeper(v, levels - 1)),
        Value::Object(members) => levels == 0 || members.values().any(|v| is_deeper(v, levels - 1)),
        _ => false,
    }
}
