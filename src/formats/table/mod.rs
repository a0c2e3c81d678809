//! CSV and its relatives, WKT, and plain lines of positions.

mod features;
mod headers;
mod layout;
mod line_name;
mod sample;
mod sniff;
mod stream;
mod syntax;
mod unnamed;

use super::format::{Dataset, Format, OpenOptions, Opener, one_set};
use super::input::Input;
use super::wkt;

pub(super) use features::read;
pub(crate) use layout::{Content, Layout};
pub(crate) use stream::Stream;
pub(crate) use syntax::Row;

/// A table has no sure sign, so this takes all that it is offered, and refuses with a reason.
pub(super) const FORMAT: Format = Format {
    name: "table",
    endings: &["csv", "tsv", "txt"],
    recognises: |_| true,
    opener: Opener::Datasets(open),
};

/// Read as a table of one column.
pub(super) const WKT: Format = Format {
    name: "wkt",
    endings: &["wkt"],
    recognises: |probe| wkt::begins(&probe.text),
    opener: Opener::Datasets(open),
};

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, String> {
    one_set(input, |mut input, builder| {
        if input.probe().map_err(|error| error.to_string())?.is_empty() {
            return Ok(());
        }
        let text_columns = declared_as_text(&input).unwrap_or_default();
        read(input.into_utf8()?, &options.table, &text_columns, builder)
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
