//! Tells what a line of a stream or a log holds, and decodes it. Each line may be in another
//! format: JSON, a table's row, an NMEA sentence, `key=value` pairs or a position in any notation.

use std::borrow::Cow;

use super::decoder::Decoder;
use super::error::RecordError;
use super::multiline::{MultilineJson, ReadyText};
use super::receiver::Receiver;
use super::sink::{Origin, Record, Sink};
use super::{pairs, plain, sentence};
use crate::formats::error::ReadError;
use crate::formats::format::TableOptions;
use crate::formats::json::JsonError;
use crate::formats::limits::{Limit, MAX_LINE_BYTES};
use crate::formats::table::{LiveRow, LiveTable};

/// A line's meaning can depend on a table's header, an unfinished JSON value or the values from
/// earlier NMEA sentences.
pub(in crate::formats) struct LineDecoder {
    pub json: Decoder,
    table: LiveTable,
    receiver: Receiver,
    multiline_json: MultilineJson,
}

impl LineDecoder {
    pub fn new(json: Decoder) -> Self {
        Self {
            json,
            table: LiveTable::default(),
            receiver: Receiver::default(),
            multiline_json: MultilineJson::default(),
        }
    }

    /// Decodes one line. An error is a limit or a CRS that cannot be used, for which a file is
    /// refused. Any other fault goes to the sink.
    pub fn read(&mut self, line: &str, sink: &mut dyn Sink) -> Result<(), ReadError> {
        let line = without_colors(line);
        let Some(ReadyText { text, interrupts_value }) = self.multiline_json.push_line(&line)
        else {
            return Ok(());
        };
        let mut watched = Watched { sink, has_position: false };
        let outcome = self.read_trimmed(text.trim_matches(PADDING), &mut watched);
        self.table.has_read_position |= watched.has_position;
        if interrupts_value {
            sink.problem(RecordError::Interrupted.into(), &line);
        }
        outcome
    }

    /// Reports a value that the end of the input has cut short.
    pub fn finish(&mut self, sink: &mut dyn Sink) {
        if std::mem::take(&mut self.multiline_json).is_collecting() {
            sink.problem(JsonError::EndsEarly.into(), "");
        }
    }

    /// Prepares for the start of a new file, which may begin with a table header.
    pub fn start_over(&mut self) {
        self.table.has_read_position = false;
    }

    fn read_trimmed(&mut self, line: &str, sink: &mut dyn Sink) -> Result<(), ReadError> {
        if starts_as_json(line) {
            return self.json.read(line, sink).map(|_| ());
        }
        if is_decoration(line) {
            return Ok(());
        }
        if line.len() > MAX_LINE_BYTES {
            sink.problem(Limit::Line.into(), line);
        } else if let Some(row) = self.table.read(line, &self.json.finder.options) {
            match row {
                Ok(row) => add_row(row, line, sink)?,
                Err(cause) => sink.problem(cause.into(), line),
            }
        } else if line.starts_with('#') {
            // A comment. This is tested after the table, whose rows may start with `#` too.
        } else if let Some(start) = sentence::start_in(line) {
            self.receiver.read(plain::extract_name(&line[..start]), &line[start..], sink)?;
        } else if !read_fields(line, &mut self.json, sink)? {
            match plain::read(line, &self.json.finder, sink) {
                Ok(record) => sink.record(record, line)?,
                Err(cause) => sink.problem(cause, line),
            }
        }
        Ok(())
    }
}

/// What may stand around the content of a line. U+001E starts a record of a GeoJSON text sequence.
pub(super) const PADDING: [char; 4] = ['\u{feff}', '\u{1e}', '\0', ' '];

/// An array is JSON only if it holds objects, because a log's timestamp may be in brackets too.
fn starts_as_json(line: &str) -> bool {
    let line = line.trim_start();
    let inside = line.strip_prefix('[').map(str::trim_start);
    line.starts_with('{') || inside.is_some_and(|inside| inside.starts_with('{') || inside == "]")
}

/// Whether a line is blank, a comment, a Markdown code fence, or the heading that `tail` prints for
/// each of several files.
pub(super) fn is_decoration(line: &str) -> bool {
    line.trim().is_empty()
        || line.starts_with("//")
        || line.starts_with("```")
        || line.starts_with("==> ") && line.ends_with(" <==")
}

/// The JSON in a line. It may follow a prefix, such as a log's timestamp or an MQTT topic.
fn json_in(line: &str) -> Option<&str> {
    if starts_as_json(line) {
        return Some(line);
    }
    let opens_object =
        |&(start, _): &(usize, &str)| line[start + 1..].trim_start().starts_with(['"', '\'']);
    let (start, _) = line.match_indices('{').find(opens_object)?;
    Some(&line[line[..start].strip_suffix('[').map_or(start, str::len)..])
}

/// Decodes the JSON or the `key=value` pairs in a line. Returns false if it has neither, or has
/// pairs that give no position.
pub(super) fn read_fields(
    line: &str,
    json: &mut Decoder,
    sink: &mut dyn Sink,
) -> Result<bool, ReadError> {
    let text = json_in(line);
    // JSON after an equals sign is only the value of one pair.
    let is_value = text.is_some_and(|text| line[..line.len() - text.len()].ends_with('='));
    if (text.is_none() || is_value)
        && let Some(object) = pairs::as_object(line)
        && json.read_object(&object, line, sink)?
    {
        return Ok(true);
    }
    text.map_or(Ok(false), |text| json.read(text, sink).map(|_| true))
}

fn add_row(row: LiveRow, line: &str, sink: &mut dyn Sink) -> Result<(), ReadError> {
    for note in row.notes {
        sink.note(note);
    }
    let Some(feature) = row.feature else { return Ok(()) };
    sink.record(Record::new(feature, row.system, Origin::TableRow), line)
}

/// Whether the start of a text is a log of JSON or of `key=value` pairs, rather than a table or
/// plain lines, which may hold some of those too.
pub(in crate::formats) fn holds_records(start: &str) -> bool {
    const SAMPLE_LINES: usize = 100;
    let lines = || start.split(['\r', '\n']).filter(|line| !line.is_empty()).take(SAMPLE_LINES);
    let has_fields = |line: &&str| {
        let line = without_colors(line);
        match json_in(&line) {
            Some(text) => !is_geometry_cell(&line[..line.len() - text.len()], text),
            None => pairs::as_object(&line).is_some(),
        }
    };
    let lines_with_fields = lines().filter(has_fields).count();
    if lines_with_fields == 0 {
        return false;
    }
    let Ok(json) = Decoder::new(TableOptions::default()) else { return false };
    let mut decoder = LineDecoder::new(json);
    let mut tally = Tally::default();
    for line in lines() {
        _ = decoder.read(line, &mut tally);
    }
    // Without any position, the records may be waiting for `--from` or `--lat-column`.
    tally.records > tally.others || tally.others == 0 && lines_with_fields * 2 > lines().count()
}

/// Whether JSON after this prefix is a cell of a table: a GeoJSON geometry, or anything in quotes.
fn is_geometry_cell(prefix: &str, json: &str) -> bool {
    prefix.ends_with('"')
        || prefix.ends_with(['\t', ';', '|', ',']) && json.contains("\"coordinates\"")
}

/// Counts the positions that come from JSON or pairs, and all others.
#[derive(Default)]
struct Tally {
    records: usize,
    others: usize,
}

impl Sink for Tally {
    fn record(&mut self, record: Record, _: &str) -> Result<(), ReadError> {
        if record.origin != Origin::Fields {
            self.others += 1;
        } else if !record.traced.parts.is_empty() {
            self.records += 1;
        }
        Ok(())
    }

    fn problem(&mut self, _: ReadError, _: &str) {}

    fn note(&mut self, _: String) {}
}

/// Passes everything on, and notices whether a record has a position.
struct Watched<'s> {
    sink: &'s mut dyn Sink,
    has_position: bool,
}

impl Sink for Watched<'_> {
    fn record(&mut self, record: Record, at: &str) -> Result<(), ReadError> {
        self.has_position |= !record.traced.parts.is_empty();
        self.sink.record(record, at)
    }

    fn problem(&mut self, cause: ReadError, at: &str) {
        self.sink.problem(cause, at);
    }

    fn note(&mut self, note: String) {
        self.sink.note(note);
    }
}

/// Removes ANSI colour codes, which jq and many loggers write.
pub(super) fn without_colors(line: &str) -> Cow<'_, str> {
    if memchr::memchr(b'\x1b', line.as_bytes()).is_none() {
        return line.into();
    }
    let mut pieces = line.split("\x1b[");
    let first = pieces.next();
    let is_parameter = |c: char| c.is_ascii_digit() || c == ';';
    let texts = pieces
        .map(|piece| piece.trim_start_matches(is_parameter).strip_prefix('m').unwrap_or(piece));
    first.into_iter().chain(texts).collect::<String>().into()
}
