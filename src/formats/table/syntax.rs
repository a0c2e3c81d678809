//! CSV syntax: splitting text into rows and cells, and writing cells. Rows are slices of the input,
//! so `mapglass convert` can write them back unchanged.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memchr3, memchr3_iter};

use crate::formats::wkt;
use crate::text::{clean, shortened};

/// The byte that separates cells, or `None` for plain lines. A space stands for any run of spaces.
pub(super) type Delimiter = Option<u8>;

/// Stands for a line break within a cell, in the CSV that a sheet of a workbook is converted to. Each
/// line is then one row of the sheet. This is a form feed, which XML does not allow.
pub(in crate::formats) const SHEET_LINE_BREAK: char = '\u{c}';

/// One row of a table. It spans several lines if a quoted cell or a WKT geometry does.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// The line on which the row starts, counted from 1.
    pub line: u64,
    pub text: &'a str,
    /// The line ending as written. It is empty for a last row that has none.
    pub line_ending: &'a str,
}

/// An iterator over the complete rows at the start of a text. An incomplete row stays in `rest`.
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
        // Most rows have no quote, and one search finds both that and the end of the line.
        let bytes = self.rest.as_bytes();
        let stop = memchr3(b'\r', b'\n', b'"', bytes).unwrap_or(bytes.len());
        let has_quote = bytes.get(stop) == Some(&b'"');
        let first_end = if has_quote { line_end(self.rest, stop) } else { stop };
        let end = match self.delimiter {
            Some(delimiter) if has_quote => self.quoted_end(delimiter)?,
            None if !self.rest[..first_end].trim().is_empty() && wkt::begins(self.rest) => {
                self.geometry_end()?
            }
            _ => first_end,
        };
        let (text, after) = self.rest.split_at(end);
        let (line_ending, rest) = after.split_at(match after.as_bytes() {
            // The row is incomplete, or its CR may turn out to be half of a CRLF.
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
    /// Finds the end of a row that contains quotes, or returns `None` if more text is needed. A
    /// quoted cell may hold line breaks, but a stray quote must not swallow the following rows.
    fn quoted_end(&self, delimiter: u8) -> Option<usize> {
        let bytes = self.rest.as_bytes();
        let ends_cell = |byte: &u8| [delimiter, b'\r', b'\n'].contains(byte);
        let mut offset = 0;
        loop {
            offset += bytes[offset..].iter().take_while(|&&byte| byte == b' ').count();
            if bytes.get(offset) == Some(&b'"') {
                match closing_quote(&self.rest[offset..]).map(|length| offset + length + 1) {
                    Some(end) if bytes.get(end).is_none_or(ends_cell) => offset = end,
                    None if !self.is_last => return None,
                    _ => return Some(line_end(self.rest, offset)),
                }
            }
            offset += bytes[offset..].iter().take_while(|byte| !ends_cell(byte)).count();
            if bytes.get(offset) != Some(&delimiter) {
                return Some(offset);
            }
            offset += 1;
        }
    }

    /// Finds the end of a WKT geometry, or returns `None` if more text is needed. A geometry
    /// continues over lines until its brackets close or the next geometry starts.
    fn geometry_end(&self) -> Option<usize> {
        const MAX_OPEN_BRACKETS: usize = 32;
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
            // Within a collection, a line that starts a geometry is normally a member. But each
            // broken line leaves a bracket open, and no valid collection has this many.
            if (!is_collection || opened > closed + MAX_OPEN_BRACKETS)
                && wkt::begins(&text[start..next_end])
            {
                return Some(end);
            }
            end = next_end;
        }
    }
}

fn line_end(text: &str, from: usize) -> usize {
    let found = memchr2(b'\r', b'\n', &text.as_bytes()[from..]);
    found.map_or(text.len(), |length| from + length)
}

/// Finds the quote that closes the one at the start of `text`. A doubled quote is an escape.
fn closing_quote(text: &str) -> Option<usize> {
    let mut offset = 1;
    loop {
        offset += text[offset..].find('"')?;
        if !text[offset + 1..].starts_with('"') {
            return Some(offset);
        }
        offset += 2;
    }
}

/// Replaces `cells` with the cells of `row`, unquoted and trimmed. There is always at least one.
pub(super) fn split<'a>(row: &'a str, delimiter: Delimiter, cells: &mut Vec<Cow<'a, str>>) {
    match delimiter {
        Some(b' ') => split_with(row.trim(), b' ', Trimming::All, cells),
        Some(delimiter) => split_with(row, delimiter, Trimming::All, cells),
        None => {
            cells.clear();
            cells.push(row.trim().into());
        }
    }
}

/// Like `split`, but several spaces in a row are several delimiters.
pub(super) fn split_at_each_delimiter<'a>(
    row: &'a str,
    delimiter: u8,
    cells: &mut Vec<Cow<'a, str>>,
) {
    split_with(row, delimiter, Trimming::AfterSplitting, cells);
}

/// Which spaces do not belong to a cell.
#[derive(Clone, Copy, PartialEq)]
enum Trimming {
    All,
    /// All, but a space at the start of a cell may be its delimiter.
    AfterSplitting,
    OutsideQuotes,
    /// Those outside quotes, and those around a number.
    AroundNumbers,
}

fn split_with<'a>(row: &'a str, delimiter: u8, trimming: Trimming, cells: &mut Vec<Cow<'a, str>>) {
    /// Far more columns than any spreadsheet has. One last cell holds the remainder of the row.
    const MAX_CELLS: usize = 100_000;
    cells.clear();
    let mut rest = row;
    while cells.len() < MAX_CELLS {
        let padded = rest;
        if trimming != Trimming::AfterSplitting {
            rest = rest.trim_start_matches(' ');
        }
        let quote = if rest.starts_with('"') { closing_quote(rest) } else { None };
        let from = quote.unwrap_or(0);
        let end = memchr(delimiter, &rest.as_bytes()[from..]);
        let end = end.map_or(rest.len(), |length| from + length);
        let cell = trimmed(&rest[..end]);
        cells.push(match quote.filter(|&quote| quote + 1 == cell.len()) {
            Some(quote) if cell[1..quote].contains('"') => {
                cell[1..quote].replace("\"\"", "\"").into()
            }
            Some(quote) if matches!(trimming, Trimming::All | Trimming::AfterSplitting) => {
                cell[1..quote].trim().into()
            }
            Some(quote) => cell[1..quote].into(),
            None if trimming == Trimming::AroundNumbers && cell.contains(char::is_alphabetic) => {
                padded[..padded.len() - rest.len() + end].trim_end_matches('\r').into()
            }
            None => cell.into(),
        });
        let Some(next) = rest.get(end + 1..) else { return };
        rest = next;
    }
    cells.push(rest.into());
}

/// Like `split`, but text keeps the spaces around it. If the table `is_padded` to be easier to
/// read, that is true only of the spaces inside quotes.
pub(super) fn split_keeping_spaces<'a>(
    row: &'a str,
    delimiter: u8,
    is_padded: bool,
    cells: &mut Vec<Cow<'a, str>>,
) {
    let trimming = if is_padded { Trimming::OutsideQuotes } else { Trimming::AroundNumbers };
    split_with(row, delimiter, trimming, cells);
}

/// Whether a row may have a cell that starts or ends with a space, inside or outside quotes.
pub(super) fn may_have_padding(row: &str, delimiter: u8) -> bool {
    let bytes = row.as_bytes();
    let is_edge_at =
        |index: usize| bytes.get(index).is_none_or(|&byte| byte == delimiter || byte == b'"');
    memchr3_iter(b' ', b'\n', if delimiter == b'\t' { b' ' } else { b'\t' }, bytes)
        .any(|space| is_edge_at(space + 1) || is_edge_at(space.wrapping_sub(1)))
}

/// A faster `str::trim`. Most cells have nothing to trim, which their first and last bytes show
/// without decoding any UTF-8.
fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => cell,
        _ => cell.trim(),
    }
}

/// Parses a finite number with a decimal point or a decimal comma.
pub(super) fn number(cell: &str) -> Option<f64> {
    if let Some(value) = short_decimal(cell) {
        return Some(value);
    }
    let value = cell.parse().or_else(|_| cell.replacen(',', ".", 1).parse());
    value.ok().filter(|value: &f64| value.is_finite())
}

/// Parses a number such as `-104.984536`, which is what nearly every coordinate looks like, faster
/// than `str::parse` and with the same result. Returns `None` for any other text.
fn short_decimal(cell: &str) -> Option<f64> {
    /// With no more digits than this, both the digits and the power of ten are exact in an `f64`.
    /// Their quotient is then rounded only once, and so correctly.
    const MAX_DIGITS: usize = 15;
    let (sign, unsigned) = cell.strip_prefix('-').map_or((1.0, cell), |rest| (-1.0, rest));
    if !(2..=MAX_DIGITS).contains(&unsigned.len()) {
        return None;
    }
    let mut digits = 0_i64;
    let mut power_of_ten = 1_i64;
    let mut is_after_point = false;
    for byte in unsigned.bytes() {
        match byte {
            b'0'..=b'9' => {
                digits = digits * 10 + i64::from(byte - b'0');
                power_of_ten *= if is_after_point { 10 } else { 1 };
            }
            b'.' if !is_after_point => is_after_point = true,
            _ => return None,
        }
    }
    Some(sign * digits as f64 / power_of_ten as f64)
}

/// Reads the delimiter from a first line such as `sep=;`, which spreadsheets understand.
pub(super) fn declared_delimiter(text: &str) -> Option<u8> {
    let rest = text.trim_start_matches('"').strip_prefix("sep=")?;
    rest.bytes().next().filter(|&byte| byte == b'\t' || byte.is_ascii_punctuation() && byte != b'"')
}

/// Quotes and shortens a cell for a message. Binary data is described rather than shown.
pub(super) fn quoted(cell: &str) -> String {
    let start: String = cell.chars().take(80).collect();
    if start.matches(|c: char| c.is_control() && !"\t\r\n\x1b\x07".contains(c)).count() > 2 {
        return "binary data".into();
    }
    format!("\"{}\"", shortened(&clean(&start), 40))
}

/// Appends a row of comma-separated cells and a newline.
pub(in crate::formats) fn push_row(text: &mut String, cells: &[String]) {
    for (index, cell) in cells.iter().enumerate() {
        if index > 0 {
            text.push(',');
        }
        push_cell(text, cell, ' ');
    }
    text.push('\n');
}

/// Appends one CSV cell, with `for_line_break` in the place of each line break. The cell is quoted
/// if it holds a quote, a line break or a comma, or has spaces around it. It is also quoted if it
/// holds a tab, a semicolon or a bar, so that delimiter detection is not misled.
pub(in crate::formats) fn push_cell(text: &mut String, cell: &str, for_line_break: char) {
    let bytes = cell.as_bytes();
    let special = memchr3(b',', b';', b'|', bytes).or(memchr2(b'"', b'\t', bytes));
    let is_padded = cell.starts_with(' ') || cell.ends_with(' ');
    if special.or(memchr2(b'\n', b'\r', bytes)).is_some() || is_padded {
        text.push('"');
        let mut start = 0;
        for end in memchr3_iter(b'"', b'\n', b'\r', bytes) {
            text.push_str(&cell[start..end]);
            match bytes[end..] {
                [b'"', ..] => text.push_str("\"\""),
                [b'\r', b'\n', ..] if for_line_break != ' ' => {}
                _ => text.push(for_line_break),
            }
            start = end + 1;
        }
        text.push_str(&cell[start..]);
        text.push('"');
    } else {
        text.push_str(cell);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(1500))]

        #[test]
        fn a_number_is_read_to_the_last_bit_as_the_standard_library_reads_it(
            cell in "[-+]?[0-9]{0,9}\\.{0,2}[0-9]{0,12}",
        ) {
            let expected = cell.parse::<f64>().ok();
            prop_assert_eq!(number(&cell).map(f64::to_bits), expected.map(f64::to_bits));
        }
    }
}
