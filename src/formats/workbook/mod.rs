//! Opens xlsx and ods workbooks. Each sheet is converted to CSV, which the table reader then reads.
//!
//! Both formats are a zip `package` of XML files. `xlsx` and `ods` find the cells in those, and put
//! them into `sheets`. A spreadsheet stores dates, times, angles and codes as plain numbers, so
//! `number_format` works out what a cell's format says that it is, and `shown` writes it as text.

mod error;
mod number_format;
mod ods;
mod ods_styles;
mod package;
mod sheets;
mod shown;
#[cfg(test)]
mod tests;
mod xlsx;

use std::io::Cursor;

use self::error::WorkbookError;
use self::package::Package;
use self::sheets::{Sheet, Sheets};
use super::error::ReadError;
use super::format::{Format, Opener};
use super::input::{Input, Probe};
use crate::io::Archive;

pub(super) const XLSX: Format = Format {
    name: "xlsx",
    title: "an xlsx workbook",
    extensions: &["xlsx", "xlsm"],
    recognises,
    opener: Opener::Tables(|input| sheets(input, xlsx::read)),
};

pub(super) const ODS: Format = Format {
    name: "ods",
    title: "an OpenDocument spreadsheet",
    extensions: &["ods"],
    recognises: |probe| {
        let has_mime_type = probe.has_in_zip(b"application/vnd.oasis.opendocument.spreadsheet");
        probe.bytes.starts_with(b"PK") && (has_mime_type || probe.extension == "ods")
    },
    opener: Opener::Tables(|input| sheets(input, ods::read)),
};

type ReadWorkbook = fn(&mut Package, &mut Sheets) -> Result<(), WorkbookError>;

/// An xlsx file is a zip with members under `xl/`, whose paths appear in the first bytes.
fn recognises(probe: &Probe) -> bool {
    let parts = ["xl/work", "xl/theme", "xl/_rels", "xl/styles", "xl/shared"];
    probe.bytes.starts_with(b"PK") && parts.iter().any(|part| probe.has_in_zip(part.as_bytes()))
}

/// Returns the non-empty sheets as CSV inputs. A lone sheet takes the name of the file.
fn sheets(input: Input, read: ReadWorkbook) -> Result<Vec<Input>, ReadError> {
    let name = input.name().to_owned();
    let file = Archive::check_unpacked_size(input.into_seekable()?)?;
    let mut sheets = Sheets::default();
    read(&mut Package::new(file)?, &mut sheets)?;
    let as_input = |Sheet { name, csv }| Input::from_stream(&name, Cursor::new(csv));
    let inputs: Vec<_> = sheets.finish()?.into_iter().map(as_input).collect();
    match <[Input; 1]>::try_from(inputs) {
        Ok([only]) => Ok(vec![only.named(name)]),
        Err(none) if none.is_empty() => Err(WorkbookError::Empty.into()),
        Err(several) => Ok(several),
    }
}
