//! Where rows and cells end. Rows stay slices of the input, so they can be written back unchanged.

use std::borrow::Cow;

use crate::formats::wkt;
use crate::text::{clean, shortened};

/// What parts the cells. `None` for plain lines; a space stands for any run of blanks.
pub(super) type Delimiter = Option<u8>;

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// Of its start, from 1.
    pub line: u64,
    pub text: &'a str,
    /// Empty at the end of a file that lacks one.
    pub line_ending: &'a str,
}

/// The whole rows at the start of a text.
pub(super) struct Rows<'a> {
    pub rest: &'a str,
    pub line: u64,
    pub delimiter: Delimiter,
    /// Whether no more text will follow.
    pub is_last: bool,
}

impl<'a> Iterator for Rows<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        let first_end = line_end(self.rest, 0);
        let end = match self.delimiter {
            Some(delimiter) if self.rest[..first_end].contains('"') => {
                self.quoted_end(delimiter)?
            }
            None if !self.rest[..first_end].trim().is_empty() && wkt::begins(self.rest) => {
                self.geometry_end()?
            }
            _ => first_end,
        };
        let (text, after) = self.rest.split_at(end);
        let (line_ending, rest) = after.split_at(match after.as_bytes() {
            [] | [b'\r'] if !self.is_last => return None,
            [] if text.is_empty() => return None,
            [b'\r', b'\n', ..] => 2,
            _ => after.len().min(1),
        });
        let row = Row { line: self.line, text, line_ending };
        self.line += 1;
        if end > first_end {
            self.line += (text.matches(['\r', '\n']).count() - text.matches("\r\n").count()) as u64;
        }
        self.rest = rest;
        Some(row)
    }
}

impl Rows<'_> {
    /// A quoted cell may hold line breaks, but a stray quote must not swallow the rows after it.
    fn quoted_end(&self, delimiter: u8) -> Option<usize> {
        let bytes = self.rest.as_bytes();
        let ends_cell = |byte: &u8| [delimiter, b'\r', b'\n'].contains(byte);
        let mut at = 0;
        loop {
            at += bytes[at..].iter().take_while(|&&byte| byte == b' ').count();
            if bytes.get(at) == Some(&b'"') {
                match closing_quote(&self.rest[at..]).map(|length| at + length + 1) {
                    Some(end) if bytes.get(end).is_none_or(ends_cell) => at = end,
                    None if !self.is_last => return None,
                    _ => return Some(line_end(self.rest, at)),
                }
            }
            at += bytes[at..].iter().take_while(|byte| !ends_cell(byte)).count();
            if bytes.get(at) != Some(&delimiter) {
                return Some(at);
            }
            at += 1;
        }
    }

    /// WKT runs on until its brackets close, or until the next geometry starts.
    fn geometry_end(&self) -> Option<usize> {
        let text = self.rest;
        let mut end = line_end(text, 0);
        let is_collection = text[..end].to_ascii_uppercase().contains("COLLECTION");
        let mut start = 0;
        let mut opened = 0;
        let mut closed = 0;
        loop {
            let line = &text[start..end];
            opened += line.matches('(').count();
            closed += line.matches(')').count();
            if opened <= closed && (opened > 0 || line.to_ascii_uppercase().contains("EMPTY")) {
                return Some(end);
            }
            start = text.len() - text[end..].trim_start().len();
            if start == text.len() {
                return self.is_last.then_some(end);
            }
            let next_end = line_end(text, start);
            // No sound collection has so many brackets open, and each broken line would add one.
            if (!is_collection || opened > closed + 32) && wkt::begins(&text[start..next_end]) {
                return Some(end);
            }
            end = next_end;
        }
    }
}

fn line_end(text: &str, from: usize) -> usize {
    let found = text.as_bytes()[from..].iter().position(|byte| matches!(byte, b'\r' | b'\n'));
    found.map_or(text.len(), |length| from + length)
}

/// In a text that starts with a quote.
fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}

/// Replaces `cells` with those of `row`, unquoted and trimmed. There is always one at least.
pub(super) fn split<'a>(row: &'a str, delimiter: Delimiter, cells: &mut Vec<Cow<'a, str>>) {
    /// Far more than a spreadsheet has. The last cell takes the rest.
    const MOST_CELLS: usize = 100_000;
    cells.clear();
    let Some(delimiter) = delimiter else { return cells.push(row.trim().into()) };
    let mut rest = if delimiter == b' ' { row.trim() } else { row };
    while cells.len() < MOST_CELLS {
        rest = rest.trim_start_matches(' ');
        let quote = rest.starts_with('"').then(|| closing_quote(rest)).flatten();
        let from = quote.unwrap_or(0);
        let end = rest.as_bytes()[from..].iter().position(|&byte| byte == delimiter);
        let end = end.map_or(rest.len(), |length| from + length);
        let cell = trimmed(&rest[..end]);
        cells.push(match quote.filter(|&quote| quote + 1 == cell.len()) {
            Some(quote) if cell[1..quote].contains('"') => {
                cell[1..quote].replace("\"\"", "\"").into()
            }
            Some(quote) => cell[1..quote].trim().into(),
            None => cell.into(),
        });
        let Some(next) = rest.get(end + 1..) else { return };
        rest = next;
    }
    cells.push(rest.into());
}

/// Most cells have nothing to trim, which their end bytes show without any decoding.
fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => cell,
        _ => cell.trim(),
    }
}

/// With a decimal point or a decimal comma.
pub(super) fn number(cell: &str) -> Option<f64> {
    let value = cell.parse().or_else(|_| cell.replacen(',', ".", 1).parse());
    value.ok().filter(|value: &f64| value.is_finite())
}

/// From the `sep=;` that spreadsheets take as a first line.
pub(super) fn declared_delimiter(text: &str) -> Option<u8> {
    let rest = text.trim_start_matches('"').strip_prefix("sep=")?;
    rest.bytes().next().filter(|&byte| byte == b'\t' || byte.is_ascii_punctuation() && byte != b'"')
}

/// For a message. Binary data is no help to its reader.
pub(super) fn quoted(cell: &str) -> String {
    let start: String = cell.chars().take(80).collect();
    if start.matches(|c: char| c.is_control() && !"\t\r\n\x1b\x07".contains(c)).count() > 2 {
        return "binary data".into();
    }
    format!("\"{}\"", shortened(&clean(&start), 40))
}

pub(super) fn about(cell: &str, cause: impl std::fmt::Display) -> String {
    format!("{}: {cause}", quoted(cell))
}

pub(in crate::formats) fn push_row(text: &mut String, cells: &[String]) {
    for (at, cell) in cells.iter().enumerate() {
        text.extend((at > 0).then_some(','));
        push_cell(text, cell);
    }
    text.push('\n');
}

/// Writes a cell of CSV on one line, so that no delimiter can be taken to be in it.
pub(in crate::formats) fn push_cell(text: &mut String, cell: &str) {
    if cell.contains([',', ';', '|', '"', '\t', '\n', '\r']) {
        text.extend(["\"", &cell.replace('"', "\"\"").replace(['\n', '\r'], " "), "\""]);
    } else {
        text.push_str(cell);
    }
}
