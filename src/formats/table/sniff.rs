//! The layout of a table, from a sample of its text.

use std::borrow::Cow;
use std::sync::Arc;

use super::cell::{self, Content};
use super::columns::Columns;
use super::headers::{self, WAY_OUT};
use super::layout::Layout;
use super::sample::Sample;
use super::stated::is_unit;
use super::syntax::{Rows, declared_delimiter, number, quoted, split};
use super::unnamed;
use super::vocabulary::{self as names, Words};
use crate::coords::System;
use crate::formats::format::TableOptions;
use crate::formats::tracer::NOT_DEGREES;
use crate::formats::wkt;

pub(super) const SAMPLE_ROWS: usize = 100;

/// The comma comes late, since it also marks decimals.
pub(super) const DELIMITERS: [u8; 5] = *b"\t;|, ";

/// `is_whole` says that `text` is the entire input, so that its last line is complete.
pub(super) fn sniff(text: &str, is_whole: bool, options: &TableOptions) -> Result<Layout, String> {
    let in_system = |system| sniff_in(text, is_whole, options, system);
    let Some(given) = options.system()? else { return in_system(None) };
    // Degrees on another datum look like any others, so only the user can tell.
    if given.is_geographic() {
        return in_system(Some(given));
    }
    let projected = in_system(Some(given));
    let Some(mut degrees) = in_system(None).ok().filter(|layout| layout.good_rows > 0) else {
        return projected;
    };
    let is_named = degrees.headers.get(degrees.columns.both()[0]);
    let is_named = is_named.is_some_and(|header| Words::of(header).has(names::LATITUDE));
    let is_meant_for_it = options.is_only_input || options.lat_column.is_some();
    match projected {
        Ok(projected)
            if projected.good_rows > degrees.good_rows
                || projected.columns != degrees.columns
                    && !projected.is_guessed
                    && projected.good_rows > 0
                || is_meant_for_it && !is_named && projected.good_rows > 0 =>
        {
            Ok(projected)
        }
        _ => {
            if degrees.system.is_none() && (options.is_only_input || !is_named) {
                degrees.notes.push("--from was not applied, since its numbers are degrees".into());
            }
            Ok(degrees)
        }
    }
}

fn sniff_in(
    text: &str,
    is_whole: bool,
    options: &TableOptions,
    system: Option<Arc<System>>,
) -> Result<Layout, String> {
    let flags = [&options.lat_column, &options.lon_column];
    let is_chosen = flags.iter().any(|flag| flag.is_some());
    let sample = |delimiter| {
        let rows = Rows { rest: text, line: 1, delimiter, is_last: is_whole };
        let rows = rows.filter(|row| declared_delimiter(row.text).is_none()).map(|row| {
            let mut cells = Vec::new();
            split(row.text, delimiter, &mut cells);
            (row, cells)
        });
        let rows = rows.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
        Sample {
            delimiter,
            rows: rows.take(SAMPLE_ROWS).collect(),
            system: system.clone(),
            is_chosen,
        }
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
    if let [Some(lat), Some(lon)] = flags.map(|flag| flag.as_deref().and_then(headers::numbered)) {
        return unnamed::by_numbers(&samples, lat, lon);
    }
    if let Some(result) = by_headers(&samples, options) {
        return result;
    }
    if let Some(layout) = in_only_chosen_column(&samples, options) {
        return Ok(layout);
    }
    if is_chosen {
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

/// One flag will do for a column of whole positions.
fn in_only_chosen_column(samples: &[Sample], options: &TableOptions) -> Option<Layout> {
    let column = options.lat_column.clone().xor(options.lon_column.clone())?;
    let lat_column = Some(column.clone());
    let lon_column = Some(column);
    let both = TableOptions { lat_column, lon_column, ..options.clone() };
    let layout = by_headers(samples, &both)?.ok().filter(|layout| layout.good_rows > 0)?;
    let sample = samples.iter().find(|sample| sample.delimiter == layout.delimiter)?;
    // "48,1" is one coordinate.
    let has_numbers = sample.column(&layout, layout.columns.both()[0]).any(|c| number(c).is_some());
    (!has_numbers).then_some(layout)
}

/// One way in which a row could be the header.
struct HeaderRow<'a> {
    layout: Layout,
    refusal: Option<String>,
    sample: &'a Sample<'a>,
}

/// A title may use the same words as a header, so the rows below decide between them.
fn by_headers(samples: &[Sample], options: &TableOptions) -> Option<Result<Layout, String>> {
    let mut found = Vec::new();
    for sample in samples {
        for (index, (_, cells)) in sample.rows.iter().enumerate() {
            found.extend(as_header(sample, index, options));
            // A header comes before the data.
            let numbers = cells.iter().filter_map(|cell| number(cell)).count();
            if found.len() > 16 || numbers * 2 > cells.len().max(2) {
                break;
            }
        }
    }
    let best = found.into_iter().rev().max_by_key(|HeaderRow { layout, sample, .. }| {
        // A shape says more than the pair of columns that marks its middle.
        let holds_shapes = || {
            let mut contents =
                sample.rows.iter().map(|(row, _)| layout.read(*row, &mut Vec::new()));
            contents.any(|content| matches!(content, Content::Shape(_)))
        };
        let is_pair = matches!(layout.columns, Columns::Pair { .. });
        (
            layout.good_rows > 0,
            !is_pair && !options.is_only_input && holds_shapes(),
            is_pair,
            layout.good_rows,
            layout.delimiter != Some(b' '),
            layout.width,
            layout.header_line,
        )
    })?;
    Some(best.checked())
}

/// With the row at `index` as the header.
fn as_header<'a>(sample: &'a Sample, index: usize, options: &TableOptions) -> Vec<HeaderRow<'a>> {
    let cells = &sample.rows[index].1;
    let is_spaced = sample.delimiter == Some(b' ');
    // "lat=48.85 lon=2.35" is a position, and prose has spaces without being a table.
    let holds_value = |cell: &Cow<str>| {
        let is_number = |text: &str| {
            text.trim_start_matches([' ', '-']).starts_with(|c: char| c.is_ascii_digit())
        };
        let cell_without_code = cell.to_lowercase().replace("epsg:", "");
        number(cell).is_some() || cell_without_code.split(['.', '=', ':']).skip(1).any(is_number)
    };
    let mut readings = Vec::new();
    let has_system = sample.system.as_ref().is_some_and(|system| !system.is_geographic());
    for (columns, refusal) in headers::proposals(cells, options, has_system) {
        let [first, second] = columns.both();
        let is_data =
            holds_value(&cells[first]) || holds_value(&cells[second]) || wkt::begins(&cells[first]);
        let is_units = index > 0 && is_unit(&cells[first]) && is_unit(&cells[second]);
        if is_data || is_units || is_spaced && (first == second || cells.iter().any(holds_value)) {
            continue;
        }
        let layout = sample.layout(Some(index), columns, cells.len());
        let mut column = sample.column(&layout, first);
        // A "location" or a "point" may be a place's name or its number.
        let is_likely = match columns {
            Columns::Pair { .. } => layout.good_rows > 0 || !is_spaced,
            Columns::One(_) if sample.is_chosen && !is_spaced => true,
            Columns::One(_) if layout.insists || layout.order.is_some() => layout.good_rows > 0,
            Columns::One(_) => column.any(cell::is_evident),
        };
        drop(column);
        if is_likely || refusal.is_some() {
            readings.push(HeaderRow { layout, refusal, sample });
        }
    }
    readings
}

impl HeaderRow<'_> {
    fn checked(self) -> Result<Layout, String> {
        let Self { mut layout, refusal, sample } = self;
        refusal.map_or(Ok(()), Err)?;
        if let (Columns::Pair { lat, lon }, None) = (layout.columns, &layout.system) {
            let numbers = |column| sample.column(&layout, column).filter_map(number);
            let is_beyond = |column, limit: f64| numbers(column).any(|value| value.abs() > limit);
            let across = Words::of(&layout.headers[lon]);
            if layout.good_rows == 0 && is_beyond(lat, 360.0) && is_beyond(lon, 360.0) {
                return Err(NOT_DEGREES.into());
            }
            if across.has(names::IN_METRES) {
                return Err("eastings and northings need their CRS; name it with --from".into());
            }
            if layout.good_rows == 0 && is_beyond(lat, 90.0) && !is_beyond(lon, 90.0) {
                let [lat, lon] = [lat, lon].map(|column| layout.name_of(column));
                return Err(format!(
                    "{lat} is too large for latitudes, so it may be swapped with {lon}; {WAY_OUT}"
                ));
            }
            // So are the x and y of a screen, a plot or a plan.
            let are_whole = [lat, lon]
                .iter()
                .all(|&at| sample.column(&layout, at).all(|cell| cell.parse::<i64>().is_ok()));
            if are_whole && !sample.is_chosen && across.has("x") {
                layout.notes.push(format!(
                    "read {}; if that is wrong, name their CRS with --from",
                    layout.describe()
                ));
            }
        }
        // Some programs end each row but the header with a delimiter.
        let mut below =
            sample.rows.iter().filter(|(row, _)| row.line > layout.header_line).peekable();
        let trails =
            |cells: &[Cow<str>]| cells.len() == layout.width + 1 && cells[layout.width].is_empty();
        if below.peek().is_some() && below.all(|(_, cells)| trails(cells)) {
            layout.width += 1;
        }
        Ok(layout)
    }
}
