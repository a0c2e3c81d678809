//! An xlsx workbook. Each sheet becomes the CSV that a spreadsheet would save.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::archive::{Archive, Seekable};
use super::format::{Format, Opener};
use super::input::{Input, Probe};
use super::limits::{self, MAX_BYTES};

pub(super) const FORMAT: Format = Format {
    name: "xlsx",
    title: "an xlsx workbook",
    endings: &["xlsx", "xlsm"],
    recognises,
    opener: Opener::Tables(sheets),
};

fn recognises(probe: &Probe) -> bool {
    let parts = ["xl/work", "xl/theme", "xl/_rels", "xl/styles", "xl/shared"];
    probe.bytes.starts_with(b"PK") && parts.iter().any(|part| probe.has_bytes(part.as_bytes()))
}

fn sheets(input: Input) -> Result<Vec<Input>, String> {
    let name = input.name().to_owned();
    let file = input.into_seekable().and_then(Archive::within_limit);
    let unreadable = |error: XlsxError| format!("the workbook cannot be read: {error}");
    let mut workbook = Xlsx::new(file.map_err(|error| error.to_string())?).map_err(unreadable)?;
    let (mut tables, mut bytes_left) = (Vec::new(), MAX_BYTES as usize);
    for sheet in workbook.sheet_names() {
        let text = match as_csv(&mut workbook, &sheet, bytes_left) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            text => text.map_err(unreadable)?,
        };
        bytes_left = bytes_left.checked_sub(text.len()).ok_or_else(limits::too_large)?;
        if !text.trim().is_empty() {
            tables.push(Input::of_stream(&sheet, Cursor::new(text)));
        }
    }
    match <[Input; 1]>::try_from(tables) {
        Ok([only]) => Ok(vec![only.named(name)]),
        Err(none) if none.is_empty() => Err("the workbook is empty".into()),
        Err(several) => Ok(several),
    }
}

/// A row's number is its line's. It stops once it is longer than `limit`.
fn as_csv(
    workbook: &mut Xlsx<Box<dyn Seekable>>,
    sheet: &str,
    limit: usize,
) -> Result<String, XlsxError> {
    /// Excel's own limits.
    const LAST_CELL: (u32, u32) = (1 << 20, 1 << 14);
    let mut cells = workbook.worksheet_cells_reader(sheet)?;
    let (mut text, mut at, mut last_column) = (String::new(), (0, 0), 0);
    while let Some(cell) = cells.next_cell()?.filter(|_| text.len() <= limit) {
        let (row, column) = cell.get_position();
        let value = text_of(cell.get_value());
        if value.is_empty() || (row, column) < at || row >= LAST_CELL.0 || column >= LAST_CELL.1 {
            continue;
        }
        if row > at.0 {
            text.extend((at.1..last_column).map(|_| ',').chain((at.0..row).map(|_| '\n')));
            at.1 = 0;
        }
        text.extend((at.1..column).map(|_| ','));
        (at, last_column) = ((row, column), last_column.max(column));
        if value.contains([',', ';', '|', '"', '\t', '\n', '\r']) {
            let _ = write!(text, "\"{}\"", value.replace('"', "\"\"").replace(['\n', '\r'], " "));
        } else {
            text.push_str(&value);
        }
    }
    text.extend((at.1..last_column).map(|_| ','));
    Ok(text + "\n")
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        // Up to the year 9999.
        DataRef::DateTime(time) if time.is_datetime() && (1.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            match (hour, minute, second) {
                (0, 0, 0) => date,
                _ => format!("{date}T{hour:02}:{minute:02}:{second:02}"),
            }
        }
        DataRef::DateTime(time) => time.as_f64().to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
