//! CSV and its relatives, WKT, and plain lines of positions.

mod cell;
mod columns;
mod coordinate;
mod features;
mod headers;
mod layout;
mod line_name;
mod live;
mod order;
mod sample;
mod sniff;
mod stated;
mod stream;
mod syntax;
mod totals;
mod unnamed;
mod vocabulary;

use super::format::{Dataset, Format, OpenOptions, Opener, one_set};
use super::input::Input;
use super::wkt;

pub(crate) use cell::Content;
pub(super) use features::{Hints, read};
pub(super) use headers::name_column;
pub(crate) use layout::Layout;
pub(crate) use live::read_position;
pub(super) use live::{LiveRow, LiveTable, names_a_position};
pub(crate) use stream::Stream;
pub(crate) use syntax::Row;
pub(super) use syntax::{push_cell, push_row};

/// A table has no sure sign, so this takes all that it is offered, and refuses with a reason.
pub(super) const FORMAT: Format = Format {
    name: "csv",
    title: "a table",
    extensions: &["csv", "tsv", "txt"],
    recognises: |_| true,
    opener: Opener::Datasets(open),
};

/// Read as a table of one column.
pub(super) const WKT: Format = Format {
    name: "wkt",
    title: "WKT",
    extensions: &["wkt"],
    recognises: |probe| wkt::begins(&probe.text),
    opener: Opener::Datasets(open),
};

pub(super) fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, String> {
    one_set(input, |mut input, builder| {
        if input.probe().map_err(|error| error.to_string())?.is_empty() {
            return Err("nothing to draw: it is empty".into());
        }
        let hints = Hints {
            survey: input.survey().map_err(|error| error.to_string())?,
            text_columns: declared_as_text(&input).unwrap_or_default(),
        };
        read(input.into_utf8()?, &options.table, &hints, builder)
    })
}

/// From the line of types that GDAL and QGIS keep in a .csvt file, such as `String(5),Real`.
fn declared_as_text(input: &Input) -> Option<Vec<usize>> {
    let types = input.sidecar("csvt")?.into_text().ok()?.to_lowercase();
    let columns = types.split([',', ';']).enumerate();
    Some(columns.filter(|(_, name)| name.contains("string")).map(|(at, _)| at).collect())
}

#[cfg(test)]
mod tests;
