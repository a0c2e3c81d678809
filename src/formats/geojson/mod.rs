//! The formats of files that hold records: GeoJSON, Esri's JSON, any other JSON with positions, and
//! logs with a record on each line. They differ in how they are recognised. `records` decodes all.

mod file;
mod long_document;
mod sink;
mod skeleton;
pub(super) mod topology;
mod window;

use self::file::Layout;
use self::window::Window;
use super::error::ReadError;
use super::format::{Dataset, Format, OpenOptions, Opener, read_feature_set};
use super::input::{Input, Probe};
use super::json::{Document, skip_blanks, skip_preamble};
use super::records::holds_records;
use super::replay::Replay;

/// Precedes each record in a GeoJSON text sequence.
const RECORD_SEPARATOR: char = '\u{1e}';
/// How much of a text is in memory at a time.
const WINDOW_BYTES: usize = 1 << 20;
const LINE_ENDS: [char; 2] = ['\r', '\n'];

pub(super) const FORMAT: Format = Format {
    name: "geojson",
    title: "GeoJSON",
    extensions: &["geojson", "geojsonl", "geojsons", "ndjson", "jsonl", "json"],
    recognises: is_json,
    opener: Opener::Datasets(open_json),
};

pub(super) const ESRI: Format = Format {
    name: "esrijson",
    title: "Esri JSON",
    extensions: &["esrijson"],
    recognises: |probe| {
        let has = |word| probe.text.contains(word);
        is_json(probe)
            && (has("\"esriGeometry") || has("\"spatialReference\""))
            && !has("\"coordinates\"")
    },
    opener: Opener::Datasets(open_json),
};

/// Lines of `key=value` pairs, or of JSON after a prefix such as a timestamp.
pub(super) const LOG: Format = Format {
    name: "log",
    title: "a log of records",
    extensions: &[],
    recognises: |probe| holds_records(&probe.text),
    opener: Opener::Datasets(|input, options| open(input, options, |_| Layout::Lines)),
};

fn is_json(probe: &Probe) -> bool {
    let text = skip_preamble(&probe.text);
    let inside_array = text.strip_prefix('[').map(skip_blanks);
    text.starts_with(['{', RECORD_SEPARATOR])
        || inside_array.is_some_and(|inside| inside.starts_with(['{', ']']))
}

fn open_json(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    open(input, options, |text| if is_json_lines(text) { Layout::Lines } else { Layout::Documents })
}

fn open(
    input: Input,
    options: &OpenOptions,
    layout_of: fn(&str) -> Layout,
) -> Result<Vec<Dataset>, ReadError> {
    read_feature_set(input, |input, builder| {
        let allowance = input.allowance().clone();
        let window = Window::new(Replay::new(input)?, WINDOW_BYTES)?;
        let layout = layout_of(window.text());
        file::read(window, layout, &options.table, &allowance, builder)
    })
}

/// Whether the text has one JSON object per line. The first line may be broken, so it only has to
/// look unlike the start of a longer document.
pub(super) fn is_json_lines(text: &str) -> bool {
    /// A longer line is not tested, because that would parse it twice. It is read as a document.
    const MAX_TESTED_BYTES: usize = 1 << 20;
    const TESTED_LINES: usize = 5;
    let start = text[..text.floor_char_boundary(MAX_TESTED_BYTES)].trim_start();
    let lines =
        start.split(LINE_ENDS).map(|line| line.trim_start_matches(RECORD_SEPARATOR).trim_end());
    let mut lines =
        lines.filter(|line| !skip_blanks(line).is_empty()).take(TESTED_LINES).peekable();
    let first = lines.peek().copied().unwrap_or_default();
    let is_object = |line: &str| line.starts_with('{') && Document::parse(line).rest.is_ok();
    first.starts_with('{')
        && !first.contains("\"features\"")
        && (is_object(first) || !first.ends_with(['{', '[', ',']) && lines.any(is_object))
}

/// Whether the text has one point per line, so that `mapglass convert` can append to each line.
/// Only the first line is checked for other kinds of geometry.
pub(super) fn is_lines_of_points(start: &str) -> bool {
    let first = start.split(LINE_ENDS).next().unwrap_or_default();
    let shapes = [
        "\"LineString\"",
        "\"Polygon\"",
        "\"MultiPoint\"",
        "\"MultiLineString\"",
        "\"MultiPolygon\"",
    ];
    is_json_lines(start) && !shapes.iter().any(|kind| first.contains(kind))
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod window_tests;
