//! Reads text tables: CSV and its relatives, WKT files, and plain lines of positions.
//!
//! Tables rarely declare their structure, so it is detected from the first rows:
//!
//! 1. `sniff` splits a `sample` of rows at each possible delimiter. It looks for the position
//!    columns by name (`headers`, `vocabulary`), or else by content (`unnamed`).
//! 2. `stated` adds what the table says about units, hemispheres and the CRS.
//! 3. `order` decides whether latitude or longitude comes first, if that is still open.
//!
//! The result is a [`Layout`], which reads each row that the [`Stream`] yields.

mod cell;
mod columns;
mod coordinate;
mod ending;
mod error;
mod features;
mod headers;
mod layout;
mod line_name;
mod live;
mod odk;
mod order;
mod place_names;
mod plausible;
mod sample;
mod sidecars;
mod sniff;
mod stated;
mod stream;
mod syntax;
mod totals;
mod typed;
mod unnamed;
mod vocabulary;

use super::error::ReadError;
use super::format::{Dataset, Format, OpenOptions, Opener, read_feature_set};
use super::input::Input;
use super::wkt;

pub(crate) use cell::Content;
pub(super) use cell::is_clearly_position;
pub(crate) use error::{RowError, TableError};
pub(super) use features::{Hints, read};
pub(super) use headers::{name_column, names_coordinate};
pub(crate) use layout::Layout;
pub(crate) use live::read_position;
pub(super) use live::{LiveRow, LiveTable, is_position_header};
pub(crate) use sidecars::Sidecars;
pub(crate) use stream::Stream;
pub(crate) use syntax::Row;
pub(super) use syntax::{SHEET_LINE_BREAK, push_cell, push_row};
pub(crate) use totals::Totals;

/// A table has no signature, so this format accepts any input and explains the failure if it finds
/// no positions. It must be last in the registry.
pub(super) const FORMAT: Format = Format {
    name: "csv",
    title: "a table",
    extensions: &["csv", "tsv", "txt"],
    recognises: |_| true,
    opener: Opener::Datasets(open),
};

/// A WKT file is read as a table with a single column.
pub(super) const WKT: Format = Format {
    name: "wkt",
    title: "WKT",
    extensions: &["wkt"],
    recognises: |probe| wkt::begins(&probe.text),
    opener: Opener::Datasets(open),
};

pub(super) fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    open_with(input, options, Hints::default())
}

/// Opens the CSV that a sheet of a workbook has been converted to.
pub(super) fn open_sheet(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    open_with(input, options, Hints { is_sheet: true, ..Hints::default() })
}

fn open_with(
    mut input: Input,
    options: &OpenOptions,
    hints: Hints,
) -> Result<Vec<Dataset>, ReadError> {
    let sidecars = Sidecars::of(&input);
    if let Some(index_options) = input.index_options.take() {
        input.index_options = Some(index_options.depending_on(&format!("{sidecars:?}")));
    }
    read_feature_set(input, |mut input, builder| {
        if input.probe()?.is_empty() {
            return Err(TableError::NothingToDraw.into());
        }
        let mut options = options.table.clone();
        if let Some(note) = sidecars.apply_to(&mut options)? {
            builder.note(note);
        }
        let text_columns = sidecars.text_columns();
        let hints =
            Hints { survey: input.survey()?, text_columns, declared: sidecars.columns, ..hints };
        Ok(read(input.into_utf8()?, &options, &hints, builder)?)
    })
}

#[cfg(test)]
mod tests;
