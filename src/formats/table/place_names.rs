//! Detects the layout of a table that has the names of places instead of positions.

use std::borrow::Cow;

use super::columns::Columns;
use super::error::TableError;
use super::headers::{find_column, numbered};
use super::layout::Layout;
use super::sample::Sample;

/// Finds the delimiter and the header that give the table the `wanted` columns. `samples` has one
/// sample for each delimiter, and `lines` is the same text as undivided lines.
pub(super) fn layout(
    samples: &[Sample],
    lines: &Sample,
    wanted: &[String],
) -> Result<Layout, TableError> {
    // Names have spaces in them.
    let samples = || samples.iter().filter(|sample| sample.delimiter != Some(b' '));
    let several_columns = samples().rev().filter_map(|sample| with_columns(sample, wanted));
    let widest = several_columns.filter(|layout| layout.width > 1).max_by_key(|it| it.width);
    // A single column becomes CSV, unless that would divide a name such as "Paris, Texas".
    let undivided = samples().find(|sample| {
        sample.delimiter == Some(b',') && sample.rows.iter().all(|(_, cells)| cells.len() == 1)
    });
    widest.or_else(|| with_columns(undivided.unwrap_or(lines), wanted)).ok_or_else(|| {
        let rows = || samples().flat_map(|sample| &sample.rows);
        let is_missing = |name: &&String| rows().all(|(_, row)| find_column(row, name).is_none());
        TableError::NoSuchPlaceColumn(
            wanted.iter().find(is_missing).unwrap_or(&wanted.join(", ")).clone(),
        )
    })
}

fn with_columns(sample: &Sample, wanted: &[String]) -> Option<Layout> {
    let columns_in = |cells: &[Cow<str>]| -> Option<Vec<usize>> {
        wanted.iter().map(|name| find_column(cells, name)).collect()
    };
    let mut rows = sample.rows.iter().enumerate();
    let (index, place_columns) =
        rows.find_map(|(index, (_, cells))| Some((index, columns_in(cells)?)))?;
    let width = sample.rows[index].1.len();
    let has_header = wanted.iter().any(|name| numbered(name).is_none());
    // Without a header, only rows of one width show that the delimiter is not a part of the names.
    if !has_header && sample.rows.iter().any(|(_, cells)| cells.len() != width) {
        return None;
    }
    let layout = sample.layout(has_header.then_some(index), Columns::One(place_columns[0]), width);
    // Where cells are separated by semicolons, spreadsheets expect decimal commas.
    let has_decimal_commas = sample.delimiter == Some(b';') && !sample.has_decimal_points();
    Some(Layout { place_columns, has_decimal_commas, units_line: 0, notes: Vec::new(), ..layout })
}
