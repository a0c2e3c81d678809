//! Detects the layout of a table from the start of its text.
//!
//! Every delimiter and every early row is tried as a possible header, and the candidate that reads
//! the rows best wins. If no header names the position columns, `unnamed` guesses them from their
//! content.

use std::borrow::Cow;
use std::sync::Arc;

use super::cell::{self, Content};
use super::columns::Columns;
use super::error::TableError;
use super::headers::{self, Proposal};
use super::layout::Layout;
use super::sample::Sample;
use super::stated::is_unit;
use super::syntax::{Rows, declared_delimiter, number, split};
use super::vocabulary::{self as names, Words};
use super::{place_names, plausible, unnamed};
use crate::coords::System;
use crate::formats::format::TableOptions;
use crate::formats::system::is_wgs84;
use crate::formats::wkt;

/// How many rows are examined to detect the layout.
pub(super) const SAMPLE_ROWS: usize = 100;
/// Once there are more candidate headers than this, only the first row of each sample is tried.
const MAX_CANDIDATES: usize = 16;

/// The delimiters to try, in order of preference. The comma comes late because it is also a decimal
/// mark.
pub(super) const DELIMITERS: [u8; 5] = *b"\t;|, ";

/// Detects the layout. `is_whole` means that `text` is the entire input, so that its last line is
/// complete.
pub(super) fn sniff(
    text: &str,
    is_whole: bool,
    options: &TableOptions,
) -> Result<Layout, TableError> {
    let mut layout = in_best_system(text, is_whole, options)?;
    layout.notes.extend(options.crs.note_on_unused_from(layout.first_row_system.as_deref()));
    Ok(layout)
}

/// Decides whether `--from` or a `.prj` file applies to this table, and detects the layout accordingly.
fn in_best_system(
    text: &str,
    is_whole: bool,
    options: &TableOptions,
) -> Result<Layout, TableError> {
    let in_system = |system| sniff_with_system(text, is_whole, options, system);
    let given = match &options.stated_system {
        Some(stated) => (!is_wgs84(stated)).then(|| stated.clone()),
        None => options.crs.system()?,
    };
    let Some(given) = given else { return in_system(None) };
    // Degrees on another datum look like any other degrees, so a geographic `--from` always
    // applies.
    if given.is_geographic() || options.crs.is_override() {
        return in_system(Some(given));
    }
    let projected = in_system(Some(given));
    let Some(degrees) = in_system(None).ok().filter(|layout| layout.good_rows > 0) else {
        return projected;
    };
    // The table can be read as degrees, so the projected `--from` may be meant for another file.
    let lat_header = degrees.headers.get(degrees.columns.both()[0]);
    let says_latitude = lat_header.is_some_and(|header| Words::of(header).has(names::LATITUDE));
    let is_meant_for_table =
        options.is_only_input || options.lat_column.is_some() || options.stated_system.is_some();
    if let Ok(projected) = projected
        && projected.good_rows > 0
    {
        let reads_more_rows = projected.good_rows > degrees.good_rows;
        let has_own_named_columns = projected.columns != degrees.columns && !projected.is_guessed;
        if reads_more_rows || has_own_named_columns || is_meant_for_table && !says_latitude {
            return Ok(projected);
        }
    }
    Ok(degrees)
}

/// Detects the layout, assuming that the coordinates are in `system` unless the table says
/// otherwise.
fn sniff_with_system(
    text: &str,
    is_whole: bool,
    options: &TableOptions,
    system: Option<Arc<System>>,
) -> Result<Layout, TableError> {
    let flags = [&options.lat_column, &options.lon_column];
    let has_column_flags = flags.iter().any(|flag| flag.is_some());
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
            is_override: options.crs.is_override(),
            wide_edges: options.crs.wide_edges,
            has_column_flags,
        }
    };
    let lines = sample(None);
    let first = text.lines().find(|line| !line.starts_with('#') && !line.trim().is_empty());
    if first.is_some_and(wkt::begins) && options.place_columns.is_empty() {
        return Ok(lines.layout(None, Columns::One(0), 1));
    }
    if lines.rows.is_empty() {
        return Err(TableError::Empty);
    }
    let delimiters = declared_delimiter(text).map_or(DELIMITERS.to_vec(), |byte| vec![byte]);
    let samples: Vec<_> = delimiters.into_iter().map(|byte| sample(Some(byte))).collect();
    if !options.place_columns.is_empty() {
        return place_names::layout(&samples, &lines, &options.place_columns);
    }
    if let [Some(lat), Some(lon)] = flags.map(|flag| flag.as_deref().and_then(headers::numbered)) {
        return unnamed::by_numbers(&samples, lat, lon);
    }
    if let Some(result) = by_headers(&samples, options) {
        return result;
    }
    if let Some(layout) = in_only_chosen_column(&samples, options) {
        return Ok(layout);
    }
    if has_column_flags {
        return Err(column_flags_error(&samples, options));
    }
    // Only `mapglass convert` can look names up.
    unnamed::by_content(&samples, &lines).map_err(|cause| {
        if options.is_only_input { TableError::NoPositionsOrNames(cause) } else { cause.into() }
    })
}

/// Explains why `--lat-column` and `--lon-column` did not lead to a layout.
fn column_flags_error(samples: &[Sample], options: &TableOptions) -> TableError {
    let rows = || samples.iter().flat_map(|sample| &sample.rows);
    let is_missing =
        |name: &&String| rows().all(|(_, cells)| headers::find_column(cells, name).is_none());
    match [&options.lat_column, &options.lon_column].into_iter().flatten().find(is_missing) {
        Some(name) => TableError::NoSuchColumn(name.clone()),
        None => TableError::OneCoordinate,
    }
}

/// Handles a single `--lat-column` or `--lon-column`, which is enough if that column holds whole
/// positions.
fn in_only_chosen_column(samples: &[Sample], options: &TableOptions) -> Option<Layout> {
    let column = options.lat_column.clone().xor(options.lon_column.clone())?;
    let lat_column = Some(column.clone());
    let lon_column = Some(column);
    let both = TableOptions { lat_column, lon_column, ..options.clone() };
    let layout = by_headers(samples, &both)?.ok().filter(|layout| layout.good_rows > 0)?;
    let sample = samples.iter().find(|sample| sample.delimiter == layout.delimiter)?;
    // A cell such as "48,1" is one coordinate with a decimal comma, not a position.
    let has_numbers =
        sample.column(&layout, layout.columns.both()[0]).any(|cell| number(cell).is_some());
    (!has_numbers).then_some(layout)
}

/// One way to read a row as the header.
struct HeaderCandidate<'a> {
    layout: Layout,
    /// The error to give if this candidate wins, because its choice of columns is ambiguous.
    refusal: Option<TableError>,
    sample: &'a Sample<'a>,
}

/// The criteria for comparing candidates, with the most important first. The greatest rank wins.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    reads_any_row: bool,
    /// A column of shapes is preferred to a pair of columns, which gives only one point for each.
    /// So is a column called `WKT`, where GDAL and mapglass save the geometry, whatever it holds.
    /// That does not apply to `mapglass convert`, where this is always false.
    has_shape_column: bool,
    is_pair: bool,
    good_rows: usize,
    is_not_space_delimited: bool,
    width: usize,
    /// The later row wins, because titles come before the header.
    header_line: u64,
}

/// Finds the best header, or returns `None` if no row names position columns. A title may use the
/// same words as a header, so candidates are judged by how well they read the rows below.
fn by_headers(samples: &[Sample], options: &TableOptions) -> Option<Result<Layout, TableError>> {
    let mut found = Vec::new();
    for sample in samples {
        for (index, (_, cells)) in sample.rows.iter().enumerate() {
            found.extend(header_candidates(sample, index, options));
            // The header comes before the data, so stop at the first row that is mostly numbers.
            let numbers = cells.iter().filter_map(|cell| number(cell)).count();
            if found.len() > MAX_CANDIDATES || numbers * 2 > cells.len().max(2) {
                break;
            }
        }
    }
    // `rev` makes the earliest candidate win a tie.
    let best = found.into_iter().rev().max_by_key(|candidate| candidate.rank(options))?;
    Some(best.validated())
}

/// Returns the plausible layouts that have the row at `index` as their header.
fn header_candidates<'a>(
    sample: &'a Sample,
    index: usize,
    options: &TableOptions,
) -> Vec<HeaderCandidate<'a>> {
    let cells = &sample.rows[index].1;
    let is_space_delimited = sample.delimiter == Some(b' ');
    // A cell that holds a value is data rather than a header, as in "lat=48.85 lon=2.35".
    let holds_value = |cell: &Cow<str>| {
        let is_number = |text: &str| {
            text.trim_start_matches([' ', '-']).starts_with(|c: char| c.is_ascii_digit())
        };
        let cell_without_code = cell.to_lowercase().replace("epsg:", "");
        number(cell).is_some() || cell_without_code.split(['.', '=', ':']).skip(1).any(is_number)
    };
    let mut candidates = Vec::new();
    let has_system = sample.system.as_ref().is_some_and(|system| !system.is_geographic());
    for Proposal { columns, refusal } in headers::proposals(cells, options, has_system) {
        let [first, second] = columns.both();
        let is_data =
            holds_value(&cells[first]) || holds_value(&cells[second]) || wkt::begins(&cells[first]);
        let is_units = index > 0 && is_unit(&cells[first]) && is_unit(&cells[second]);
        // Prose also has spaces, so a space-delimited header must name two columns and hold no
        // values.
        let is_prose = is_space_delimited && (first == second || cells.iter().any(holds_value));
        if is_data || is_units || is_prose {
            continue;
        }
        let layout = sample.layout(Some(index), columns, cells.len());
        // A column called "location" or "point" may hold names or numbers, so its cells must
        // confirm it.
        let is_likely = match columns {
            Columns::Pair { .. } => layout.good_rows > 0 || !is_space_delimited,
            Columns::One(_) if sample.has_column_flags && !is_space_delimited => true,
            Columns::One(_) if layout.is_surely_position || layout.order.is_some() => {
                layout.good_rows > 0
            }
            Columns::One(_) => sample.column(&layout, first).any(cell::is_clearly_position),
        };
        if is_likely || refusal.is_some() {
            candidates.push(HeaderCandidate { layout, refusal, sample });
        }
    }
    candidates
}

impl HeaderCandidate<'_> {
    fn rank(&self, options: &TableOptions) -> Rank {
        let Self { layout, sample, .. } = self;
        let holds_shapes = || {
            let mut contents =
                sample.rows.iter().map(|(row, _)| layout.read(*row, &mut Vec::new()));
            contents.any(|content| matches!(content, Content::Shape(_)))
        };
        let is_pair = matches!(layout.columns, Columns::Pair { .. });
        let is_wkt = layout.headers.get(layout.columns.both()[0]).is_some_and(|name| name == "WKT");
        Rank {
            reads_any_row: layout.good_rows > 0,
            has_shape_column: !is_pair && !options.is_only_input && (is_wkt || holds_shapes()),
            is_pair,
            good_rows: layout.good_rows,
            is_not_space_delimited: layout.delimiter != Some(b' '),
            width: layout.width,
            header_line: layout.header_line,
        }
    }

    /// Returns the layout of the winning candidate, or an error if it is ambiguous or implausible.
    fn validated(self) -> Result<Layout, TableError> {
        let Self { mut layout, refusal, sample } = self;
        if let Some(refusal) = refusal {
            return Err(refusal);
        }
        if let (Columns::Pair { lat, lon }, None) = (layout.columns, &layout.system) {
            let note = check_degrees(sample, &layout, lat, lon)?;
            layout.notes.extend(note);
        }
        // Some programs end every row except the header with a delimiter.
        let mut below =
            sample.rows.iter().filter(|(row, _)| row.line > layout.header_line).peekable();
        let has_trailing_delimiter =
            |cells: &[Cow<str>]| cells.len() == layout.width + 1 && cells[layout.width].is_empty();
        if below.peek().is_some() && below.all(|(_, cells)| has_trailing_delimiter(cells)) {
            layout.width += 1;
        }
        Ok(layout)
    }
}

/// Checks that two columns can be degrees. Returns a note for the user if that is doubtful.
fn check_degrees(
    sample: &Sample,
    layout: &Layout,
    lat: usize,
    lon: usize,
) -> Result<Option<String>, TableError> {
    let numbers = |column| sample.column(layout, column).filter_map(number);
    let is_beyond = |column, limit: f64| numbers(column).any(|value| value.abs() > limit);
    let lon_header = Words::of(&layout.headers[lon]);
    if layout.good_rows == 0 && is_beyond(lat, 360.0) && is_beyond(lon, 360.0) {
        if layout.states_crs {
            return Err(TableError::NotTheStatedDegrees);
        }
        return Err(TableError::NotDegrees);
    }
    if lon_header.has(names::IN_METRES) {
        return Err(TableError::EastingsWithoutCrs);
    }
    if layout.good_rows == 0 && is_beyond(lat, 90.0) && !is_beyond(lon, 90.0) {
        let [lat, lon] = [lat, lon].map(|column| layout.name_of(column));
        return Err(TableError::MaybeSwapped { lat, lon });
    }
    if !sample.has_column_flags && lon_header.has("x") && plausible::may_be_plot(sample, layout) {
        let columns = layout.describe();
        return Ok(Some(format!("read {columns}; if that is wrong, name their CRS with --from")));
    }
    Ok(None)
}
