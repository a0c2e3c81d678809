//! The layout of a table, from a sample of its text.

use std::borrow::Cow;
use std::sync::Arc;

use super::headers::{self, WAY_OUT};
use super::layout::{Columns, Layout, declared_delimiter, number, quoted};
use super::sample::Sample;
use super::syntax::{Rows, split};
use super::unnamed;
use crate::coords::System;
use crate::formats::format::TableOptions;
use crate::formats::wkt;

pub(super) const SAMPLE_ROWS: usize = 100;

/// The comma comes late, since it also marks decimals.
const DELIMITERS: [u8; 5] = *b"\t;|, ";

/// `is_whole` says that `text` is the entire input, so that its last line is complete.
pub(crate) fn sniff(text: &str, is_whole: bool, options: &TableOptions) -> Result<Layout, String> {
    let from = source_system(options)?;
    let sample = |delimiter| {
        let rows = Rows { rest: text, line: 1, delimiter, is_last: is_whole };
        let rows = rows.filter(|row| declared_delimiter(row.text).is_none()).map(|row| {
            let mut cells = Vec::new();
            split(row.text, delimiter, &mut cells);
            (row, cells)
        });
        let rows = rows.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
        Sample { delimiter, rows: rows.take(SAMPLE_ROWS).collect(), from: from.clone() }
    };
    let lines = sample(None);
    let first = text.lines().find(|line| !line.starts_with('#') && !line.trim().is_empty());
    if first.is_some_and(wkt::begins) {
        return Ok(lines.layout(None, Columns::One(0), 1));
    }
    if lines.rows.is_empty() {
        return Err("it is empty".into());
    }
    let delimiters = declared_delimiter(text).map_or(DELIMITERS.to_vec(), |byte| vec![byte]);
    let samples: Vec<_> = delimiters.into_iter().map(|byte| sample(Some(byte))).collect();
    let flags = [&options.lat_column, &options.lon_column];
    if let [Some(lat), Some(lon)] = flags.map(|flag| flag.as_deref().and_then(headers::numbered)) {
        return unnamed::by_numbers(&samples, lat, lon);
    }
    if let Some(result) = by_headers(&samples, options) {
        return result;
    }
    if flags.iter().any(|flag| flag.is_some()) {
        let rows = || samples.iter().flat_map(|sample| &sample.rows);
        let is_missing = |name: &&String| rows().all(|(_, c)| headers::chosen(c, name).is_none());
        return Err(match flags.into_iter().flatten().find(is_missing) {
            Some(name) => {
                format!("it has no column {}; give a name or a number from 1", quoted(name))
            }
            None => format!("found only one of the two coordinates; {WAY_OUT}"),
        });
    }
    unnamed::by_content(&samples, &lines)
}

fn source_system(options: &TableOptions) -> Result<Option<Arc<System>>, String> {
    match &options.from {
        Some(crs) if crs.fixed_projection(None).is_none() => Err(format!(
            "--from {crs} is not one fixed system; use a form such as utm:33N or EPSG:3857"
        )),
        Some(crs) => Ok(Some(Arc::new(System::parse(&crs.to_string())?))),
        None => Ok(None),
    }
}

/// A title may use the same words as a header, so the rows below decide between them.
fn by_headers(samples: &[Sample], options: &TableOptions) -> Option<Result<Layout, String>> {
    let mut found = Vec::new();
    for sample in samples {
        for (index, (_, cells)) in sample.rows.iter().enumerate() {
            let is_spaced = sample.delimiter == Some(b' ');
            for (columns, refusal) in headers::candidates(cells, options) {
                let (first, second) = match columns {
                    Columns::Pair { lat, lon } => (lat, lon),
                    Columns::One(column) => (column, column),
                };
                // "lat=48.85 lon=2.35" is a position, and prose has spaces without being a table.
                let holds_value = |cell: &Cow<str>| {
                    number(cell).is_some()
                        || cell.split(['.', '=', ':']).skip(1).any(|s| {
                            s.trim_start_matches([' ', '-'])
                                .starts_with(|c: char| c.is_ascii_digit())
                        })
                };
                let is_data = holds_value(&cells[first])
                    || holds_value(&cells[second])
                    || wkt::begins(&cells[first]);
                if is_data || is_spaced && (first == second || cells.iter().any(holds_value)) {
                    continue;
                }
                let layout = sample.layout(Some(index), columns, cells.len());
                if layout.good_rows > 0 || first != second && !is_spaced || refusal.is_some() {
                    found.push((layout, refusal, sample));
                }
            }
            // A header comes before the data.
            if found.len() > 16
                || cells.iter().filter_map(|cell| number(cell)).count() * 2 > cells.len().max(2)
            {
                break;
            }
        }
    }
    let (mut layout, refusal, sample) = found.into_iter().rev().max_by_key(|(layout, ..)| {
        let is_pair = matches!(layout.columns, Columns::Pair { .. });
        (
            layout.good_rows > 0,
            is_pair,
            layout.good_rows,
            layout.delimiter != Some(b' '),
            layout.width,
            layout.header_line,
        )
    })?;
    if let (Columns::Pair { lat, lon }, 0, None) = (layout.columns, layout.good_rows, &layout.from)
    {
        let is_large = |cells: &[Cow<str>], column: usize| {
            cells.get(column).and_then(|cell| number(cell)).is_some_and(|value| value.abs() > 360.0)
        };
        if sample.rows.iter().any(|(_, cells)| is_large(cells, lat) && is_large(cells, lon)) {
            return Some(Err(unnamed::NOT_DEGREES.into()));
        }
    }
    // Some programs end each row but the header with a delimiter.
    let mut below = sample.rows.iter().filter(|(row, _)| row.line > layout.header_line).peekable();
    let trails =
        |cells: &[Cow<str>]| cells.len() == layout.width + 1 && cells[layout.width].is_empty();
    if below.peek().is_some() && below.all(|(_, cells)| trails(cells)) {
        layout.width += 1;
    }
    Some(refusal.map_or(Ok(layout), Err))
}
