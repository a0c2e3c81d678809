//! Finds the position columns of a table from the names in its header, or from `--lat-column` and
//! `--lon-column`.

use std::borrow::Cow;

use super::columns::Columns;
use super::error::TableError;
use super::vocabulary::{self as names, Words};
use crate::formats::format::TableOptions;

/// A header with more words than this is prose, in which a matching word means nothing.
const MAX_HEADER_WORDS: usize = 5;
/// How many columns are compared with each other in search of compound names.
const MAX_COMPARED_COLUMNS: usize = 200;
/// How many columns are proposed as holding a whole position.
const MAX_SINGLE_COLUMNS: usize = 8;

/// Returns the columns whose whole header is one of `names`. If there are none, returns the columns
/// whose header has one of `names` as a word.
fn matching(headers: &[Words], names: &str) -> Vec<usize> {
    let columns_where = |test: &dyn Fn(&Words) -> bool| -> Vec<usize> {
        (0..headers.len()).filter(|&column| test(&headers[column])).collect()
    };
    let whole = columns_where(&|words| words.is(names));
    if whole.is_empty() {
        columns_where(&|words| words.0.len() <= MAX_HEADER_WORDS && words.has(names))
    } else {
        whole
    }
}

/// Returns the columns named after an axis, preferring those that hold the coordinate itself over
/// those that hold its hemisphere, minutes, seconds or accuracy.
fn axis_columns(headers: &[Words], axis: &str) -> Vec<usize> {
    let mut columns = matching(headers, axis);
    let has_degrees = columns.iter().any(|&column| headers[column].has(names::DEGREES));
    let is_companion = |words: &Words| {
        let is_part = words.has(names::MINUTES) || words.has(names::SECONDS);
        words.has(names::HEMISPHERE)
            || words.has(names::ACCURACY)
            || has_degrees && is_part && !words.has(names::DEGREES)
    };
    if columns.iter().any(|&column| !is_companion(&headers[column])) {
        columns.retain(|&column| !is_companion(&headers[column]));
    }
    columns
}

/// Finds pairs of headers that differ only in the axis, such as `reclat` and `reclong`. Returns the
/// latitude columns and the matching longitude columns.
fn compound_name_pairs(headers: &[Words]) -> [Vec<usize>; 2] {
    const AXIS_NAMES: [(&str, &str); 4] =
        [("latitude", "longitude"), ("lat", "lon"), ("lat", "long"), ("lat", "lng")];
    let joined: Vec<_> =
        headers.iter().take(MAX_COMPARED_COLUMNS).map(|words| words.0.concat()).collect();
    let mut lats = Vec::new();
    let mut lons = Vec::new();
    for (lat, header) in joined.iter().enumerate() {
        let lon = AXIS_NAMES
            .iter()
            .filter(|(lat_name, _)| header.starts_with(lat_name) || header.ends_with(lat_name))
            .find_map(|(lat_name, lon_name)| {
                let lon_header = header.replacen(lat_name, lon_name, 1);
                joined.iter().position(|other| *other == lon_header)
            });
        if let Some(lon) = lon {
            lats.push(lat);
            lons.push(lon);
        }
    }
    [lats, lons]
}

/// Finds the column that a flag's value refers to, either by its number from 1 or by its name.
pub(super) fn find_column(cells: &[Cow<str>], wanted: &str) -> Option<usize> {
    numbered(wanted).filter(|&column| column < cells.len()).or_else(|| {
        let lower = wanted.trim().to_lowercase();
        let exact = cells.iter().position(|cell| cell == wanted);
        exact.or_else(|| cells.iter().position(|cell| cell.to_lowercase() == lower))
    })
}

/// Converts a column number that counts from 1 to an index. Returns `None` for a name.
pub(super) fn numbered(wanted: &str) -> Option<usize> {
    wanted.trim().parse::<usize>().ok()?.checked_sub(1)
}

/// Columns that may hold the position.
pub(super) struct Proposal {
    pub columns: Columns,
    /// The error to give if these columns are chosen, because others match just as well.
    pub refusal: Option<TableError>,
}

impl Proposal {
    fn one_column(column: usize) -> Self {
        Self { columns: Columns::One(column), refusal: None }
    }
}

/// Proposes position columns, assuming that `cells` is the header. `has_system` means that a CRS is
/// known for x and y columns, which are then preferred over latitude and longitude.
pub(super) fn proposals(
    cells: &[Cow<str>],
    options: &TableOptions,
    has_system: bool,
) -> Vec<Proposal> {
    let headers: Vec<_> = cells.iter().map(|cell| Words::of(cell)).collect();
    let has_column_flags = options.lat_column.is_some() || options.lon_column.is_some();
    let axes = |lats, lons| [axis_columns(&headers, lats), axis_columns(&headers, lons)];
    let mut name_pairs = [
        axes(names::LATITUDE, names::LONGITUDE),
        compound_name_pairs(&headers),
        axes(names::Y, names::X),
    ];
    if has_system {
        // Move y and x to the front.
        name_pairs.rotate_right(1);
    }
    let mut proposals = Vec::new();
    for [lats, lons] in name_pairs {
        let or_chosen = |flag: &Option<String>, found| match flag {
            Some(wanted) => find_column(cells, wanted).into_iter().collect(),
            None => found,
        };
        let lats = or_chosen(&options.lat_column, lats);
        let lons = or_chosen(&options.lon_column, lons);
        let (Some(&lat), Some(&lon)) = (lats.first(), lons.first()) else { continue };
        if lat != lon {
            let refusal = ambiguity_error(cells, &lats).or_else(|| ambiguity_error(cells, &lons));
            proposals.push(Proposal { columns: Columns::Pair { lat, lon }, refusal });
            break;
        }
        // One header names both axes, as "lat/lon" does. But if it is the only cell and holds a
        // delimiter, the row was split at the wrong one.
        let is_unsplit_header = cells.len() == 1 && cells[0].contains([',', ';', '\t', '|']);
        if has_column_flags || !is_unsplit_header {
            return vec![Proposal::one_column(lat)];
        }
    }
    // A delimiter in brackets is part of the header, as in "position (lat, lon)".
    let is_unsplit = matches!(cells, [only] if only.split('(').next().is_some_and(|start| start.contains([',', ';', '\t', '|'])));
    if !has_column_flags && !is_unsplit {
        let singles = matching(&headers, names::POSITION).into_iter().take(MAX_SINGLE_COLUMNS);
        proposals.extend(singles.map(Proposal::one_column));
        if proposals.is_empty() {
            let column = headers.iter().position(|words| words.is(names::FORM_POSITION));
            proposals.extend(column.map(Proposal::one_column));
        }
    }
    proposals
}

/// The error to give if more than one column is named after the same axis.
fn ambiguity_error(cells: &[Cow<str>], columns: &[usize]) -> Option<TableError> {
    let &[first, second, ..] = columns else { return None };
    Some(TableError::RivalColumns(cells[first].to_string(), cells[second].to_string()))
}

/// Whether a header names one of the two coordinates.
pub(in crate::formats) fn names_coordinate(header: &str) -> bool {
    let words = Words::of(header);
    words.has(names::LATITUDE)
        || words.has(names::LONGITUDE)
        || words.is(names::X)
        || words.is(names::Y)
}

/// Finds the column whose header suggests that it holds each row's name.
pub(in crate::formats) fn name_column(headers: &[String]) -> Option<usize> {
    let headers: Vec<_> = headers.iter().map(|header| Words::of(header)).collect();
    names::NAME.split_whitespace().find_map(|name| matching(&headers, name).first().copied())
}
