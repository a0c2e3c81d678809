//! Opens xlsx and ods workbooks. Each sheet is converted to CSV, which the table reader then reads.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Ods, Reader, Xlsx, XlsxError};

use super::error::ReadError;
use super::format::{Format, Opener};
use super::input::{Input, Probe};
use super::limits::MAX_BYTES;
use super::table::push_cell;
use crate::guard::guarded;
use crate::io::{Archive, IoError, Seekable};

/// Excel's own limits on the size of a sheet. Cells beyond them are ignored.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
const SAVE_AGAIN: &str = "if a spreadsheet program opens it, save it from there as CSV";

pub(super) const XLSX: Format = Format {
    name: "xlsx",
    title: "an xlsx workbook",
    extensions: &["xlsx", "xlsm"],
    recognises,
    opener: Opener::Tables(|input| sheets(input, read_xlsx)),
};

pub(super) const ODS: Format = Format {
    name: "ods",
    title: "an OpenDocument spreadsheet",
    extensions: &["ods"],
    recognises: |probe| {
        let has_mime_type = probe.has_bytes(b"application/vnd.oasis.opendocument.spreadsheet");
        probe.bytes.starts_with(b"PK") && (has_mime_type || probe.extension == "ods")
    },
    opener: Opener::Tables(|input| sheets(input, read_ods)),
};

/// A sheet as CSV. Empty rows are kept, so line numbers in messages match the sheet's row numbers.
struct Sheet {
    name: String,
    text: String,
    /// The row and column at which `text` currently ends.
    cursor: (u32, u32),
    /// The rightmost column seen so far. Shorter rows are padded to this width.
    last_column: u32,
}

#[derive(Default)]
struct Workbook {
    sheets: Vec<Sheet>,
    /// The total size of the sheets' CSV, which is checked against the limit.
    bytes: usize,
}

type ReadWorkbook = fn(Box<dyn Seekable>, &mut Workbook) -> Result<(), String>;

/// An xlsx file is a zip with members under `xl/`, whose paths appear in the first bytes.
fn recognises(probe: &Probe) -> bool {
    let parts = ["xl/work", "xl/theme", "xl/_rels", "xl/styles", "xl/shared"];
    probe.bytes.starts_with(b"PK") && parts.iter().any(|part| probe.has_bytes(part.as_bytes()))
}

/// Returns the non-empty sheets as CSV inputs. A lone sheet takes the name of the file.
fn sheets(input: Input, read: ReadWorkbook) -> Result<Vec<Input>, ReadError> {
    let name = input.name().to_owned();
    let mut workbook = Workbook::default();
    let file = Archive::check_unpacked_size(input.into_seekable()?)?;
    guarded(|| read(file, &mut workbook))
        .ok_or_else(|| format!("the workbook is damaged; {SAVE_AGAIN}"))??;
    let non_empty = workbook.sheets.into_iter().filter(|sheet| !sheet.text.trim().is_empty());
    let inputs: Vec<_> = non_empty.map(Sheet::into_input).collect();
    match <[Input; 1]>::try_from(inputs) {
        Ok([only]) => Ok(vec![only.named(name)]),
        Err(none) if none.is_empty() => Err("the workbook is empty".into()),
        Err(several) => Ok(several),
    }
}

fn unreadable(error: impl Display) -> String {
    format!("the workbook cannot be read: {error}; {SAVE_AGAIN}")
}

fn read_xlsx(file: Box<dyn Seekable>, workbook: &mut Workbook) -> Result<(), String> {
    let mut xlsx = Xlsx::new(file).map_err(unreadable)?;
    for name in xlsx.sheet_names() {
        let mut cells = match xlsx.worksheet_cells_reader(&name) {
            // A chart on a sheet of its own, for example, has no cells.
            Err(XlsxError::NotAWorksheet(_)) => continue,
            cells => cells.map_err(unreadable)?,
        };
        workbook.start_sheet(name);
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            workbook.put(cell.get_position(), &cell.get_value().clone().into())?;
        }
    }
    Ok(())
}

fn read_ods(file: Box<dyn Seekable>, workbook: &mut Workbook) -> Result<(), String> {
    let mut ods = Ods::new(file).map_err(unreadable)?;
    for name in ods.sheet_names() {
        let cells = ods.worksheet_range(&name).map_err(unreadable)?;
        let (top, left) = cells.start().unwrap_or_default();
        workbook.start_sheet(name);
        for (row, column, value) in cells.used_cells() {
            // If the XML is indented, as GDAL writes it, calamine includes the indentation in the
            // text.
            let trimmed = if let Data::String(text) = value { &text.trim().into() } else { value };
            workbook.put((top + row as u32, left + column as u32), trimmed)?;
        }
    }
    Ok(())
}

impl Workbook {
    fn start_sheet(&mut self, name: String) {
        self.sheets.push(Sheet { name, text: String::new(), cursor: (0, 0), last_column: 0 });
    }

    fn put(&mut self, position: (u32, u32), value: &Data) -> Result<(), String> {
        if let Some(sheet) = self.sheets.last_mut() {
            let before = sheet.text.len();
            sheet.put(position, &cell_text(value));
            self.bytes += sheet.text.len() - before;
        }
        if self.bytes as u64 > MAX_BYTES { Err(IoError::TOO_LARGE.to_string()) } else { Ok(()) }
    }
}

impl Sheet {
    /// Appends a cell. Cells must arrive row by row; one that is out of order is ignored.
    fn put(&mut self, (row, column): (u32, u32), value: &str) {
        if value.is_empty()
            || (row, column) < self.cursor
            || row >= MAX_ROWS
            || column >= MAX_COLUMNS
        {
            return;
        }
        if row > self.cursor.0 {
            self.pad_to_column(self.last_column);
            self.text.extend((self.cursor.0..row).map(|_| '\n'));
            self.cursor = (row, 0);
        }
        self.pad_to_column(column);
        self.last_column = self.last_column.max(column);
        push_cell(&mut self.text, value);
    }

    fn pad_to_column(&mut self, column: u32) {
        self.text.extend((self.cursor.1..column).map(|_| ','));
        self.cursor.1 = column;
    }

    fn into_input(mut self) -> Input {
        self.pad_to_column(self.last_column);
        Input::from_stream(&self.name, Cursor::new(self.text + "\n"))
    }
}

fn cell_text(value: &Data) -> String {
    match value {
        // A date counts days since 1900. The upper bound is just past the year 9999.
        Data::DateTime(time) if time.is_datetime() && (1.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            match (hour, minute, second) {
                (0, 0, 0) => date,
                _ => format!("{date}T{hour:02}:{minute:02}:{second:02}"),
            }
        }
        Data::DateTime(time) => time.as_f64().to_string(),
        other => other.to_string(),
    }
}
