//! Finds the cells of an OpenDocument spreadsheet, as part 3 of OpenDocument 1.3 describes it.

use std::rc::Rc;

use super::error::WorkbookError;
use super::number_format::{Meaning, NumberFormat};
use super::ods_styles::Styles;
use super::package::{Item, Package, Tag, append};
use super::sheets::{Address, Sheets};
use super::shown::{self, Epoch};

/// A longer run of spaces in a cell is cut to this length.
const MAX_SPACES: u64 = 1000;

/// These elements hold text or tables that are not the sheet's cells, such as a comment or a chart.
const SKIPPED: [&str; 9] = [
    "annotation",
    "frame",
    "custom-shape",
    "rect",
    "line",
    "g",
    "shapes",
    "dde-links",
    "tracked-changes",
];
/// No spreadsheet program has more columns than this.
const MAX_STYLED_COLUMNS: u64 = 1 << 14;

pub(super) fn read(package: &mut Package, sheets: &mut Sheets) -> Result<(), WorkbookError> {
    let mut reader = Reader::default();
    if package.has("styles.xml") {
        package.read("styles.xml", |item| reader.styles.visit(&item))?;
    }
    package.read("content.xml", |item| reader.visit(&item, sheets))
}

#[derive(Default)]
struct Reader {
    styles: Styles,
    is_in_body: bool,
    /// How deep the reader is within an element that it skips.
    skipped_depth: usize,
    /// Each run of columns, as the column after its last and the format of its cells.
    column_formats: Vec<(u64, Option<Rc<NumberFormat>>)>,
    /// The cell that is being read, or the next one.
    address: Address,
    row: Row,
    cell: Cell,
}

#[derive(Default)]
struct Row {
    repeats: u64,
    format: Option<Rc<NumberFormat>>,
    /// The cells that are not empty, each with its column.
    cells: Vec<(u64, Cell)>,
    /// The size of one copy of the row.
    bytes: u64,
}

#[derive(Default)]
struct Cell {
    repeats: u64,
    text: String,
    /// Whether `text` comes from the cell's value, so that its paragraphs are only its display.
    has_value: bool,
    is_in_paragraph: bool,
    has_paragraph: bool,
}

impl Reader {
    fn visit(&mut self, item: &Item, sheets: &mut Sheets) -> Result<(), WorkbookError> {
        match *item {
            Item::Start(tag) if tag.name() == "body" => self.is_in_body = true,
            _ if !self.is_in_body => self.styles.visit(item)?,
            Item::Start(tag) if self.skipped_depth > 0 || SKIPPED.contains(&tag.name()) => {
                self.skipped_depth += 1;
            }
            Item::End(_) if self.skipped_depth > 0 => self.skipped_depth -= 1,
            Item::Text(_) if self.skipped_depth > 0 => {}
            Item::Start(tag) => self.start(tag, sheets)?,
            Item::Text(text) => self.cell.add_text(text)?,
            Item::End("p" | "h") => self.cell.is_in_paragraph = false,
            Item::End("table-cell" | "covered-table-cell") => self.end_cell(sheets)?,
            Item::End("table-row") => self.end_row(sheets)?,
            Item::End(_) => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &Tag, sheets: &mut Sheets) -> Result<(), WorkbookError> {
        let repeats = |name| tag.number(name).unwrap_or(1).max(1);
        let default_format = || self.styles.format_of(&tag.get("default-cell-style-name")?);
        match tag.name() {
            "table" => {
                sheets.start_sheet(&tag.get("name").unwrap_or_default())?;
                self.column_formats.clear();
                self.address = Address::default();
            }
            "table-column" => {
                let start = self.column_formats.last().map_or(0, |&(end, _)| end);
                if start < MAX_STYLED_COLUMNS {
                    let end = start.saturating_add(repeats("number-columns-repeated"));
                    let format = default_format();
                    self.column_formats.push((end, format));
                }
            }
            "table-row" => {
                let format = default_format();
                self.row =
                    Row { repeats: repeats("number-rows-repeated"), format, ..Row::default() };
                self.address.column = 0;
            }
            "table-cell" | "covered-table-cell" => {
                let value = self.value_of(tag, sheets.holds_coordinates(self.address.column));
                self.cell = Cell {
                    repeats: repeats("number-columns-repeated"),
                    has_value: value.is_some(),
                    text: value.unwrap_or_default(),
                    ..Cell::default()
                };
            }
            "p" | "h" => {
                self.cell.is_in_paragraph = true;
                if std::mem::replace(&mut self.cell.has_paragraph, true) {
                    self.cell.add_text("\n")?;
                }
            }
            "s" => {
                for _ in 0..repeats("c").min(MAX_SPACES) {
                    self.cell.add_text(" ")?;
                }
            }
            "tab" => self.cell.add_text("\t")?,
            "line-break" => self.cell.add_text("\n")?,
            _ => {}
        }
        Ok(())
    }

    /// The text for the value in a cell's attributes. A cell of text usually has none.
    fn value_of(&self, tag: &Tag, is_coordinate: bool) -> Option<String> {
        let value_type = tag.get("value-type")?;
        let number = || tag.get("value")?.trim().parse::<f64>().ok();
        let with_format = |value, format: &NumberFormat| {
            shown::number(value, format, Epoch::Year1900, is_coordinate)
        };
        match &*value_type {
            "percentage" if !is_coordinate => number().map(shown::percentage),
            // GDAL writes a boolean as a number with one of these formulas.
            "float" if tag.get("formula").as_deref() == Some("of:=TRUE()") => Some("true".into()),
            "float" if tag.get("formula").as_deref() == Some("of:=FALSE()") => Some("false".into()),
            "float" if shown::is_long_integer(&tag.get("value")?) => {
                tag.get("value").map(Into::into)
            }
            "float" | "currency" | "percentage" => {
                let value = number()?;
                Some(
                    self.format_of(tag)
                        .map_or_else(|| shown::plain(value), |format| with_format(value, &format)),
                )
            }
            "time" => {
                let days = duration_in_days(&tag.get("time-value")?)?;
                let is_for_times = |format: &Rc<NumberFormat>| {
                    let meaning = format.section_for(days).map(|(section, _)| &section.meaning);
                    matches!(meaning, Some(Meaning::Time { .. } | Meaning::AngleAsTime))
                };
                let format = self.format_of(tag).filter(is_for_times);
                Some(format.map_or_else(
                    || shown::duration(days, true),
                    |format| with_format(days, &format),
                ))
            }
            "date" => tag.get("date-value").map(String::from),
            "boolean" => Some(tag.is_true("boolean-value").to_string()),
            // The value of a cell with an error is empty, and its paragraph says what the error is.
            _ => tag.get("string-value").filter(|text| !text.is_empty()).map(String::from),
        }
    }

    /// The format that the cell's own style gives, or else that of its row or its column.
    fn format_of(&self, cell: &Tag) -> Option<Rc<NumberFormat>> {
        if let Some(style) = cell.get("style-name") {
            return self.styles.format_of(&style);
        }
        let run = self.column_formats.partition_point(|&(end, _)| end <= self.address.column);
        self.row.format.clone().or_else(|| self.column_formats.get(run)?.1.clone())
    }

    fn end_cell(&mut self, sheets: &mut Sheets) -> Result<(), WorkbookError> {
        let cell = std::mem::take(&mut self.cell);
        let column = self.address.column;
        self.address.column = column.saturating_add(cell.repeats);
        let length = cell.text.len() as u64;
        if cell.text.trim().is_empty() {
            return Ok(());
        }
        // The repetitions are checked before any is made, so that too many are refused at once.
        let row = &mut self.row;
        row.bytes = row.bytes.saturating_add((length + 1).saturating_mul(cell.repeats));
        let held = (row.cells.len() * size_of::<(u64, Cell)>()) as u64;
        let cells = self.address.column.saturating_mul(row.repeats);
        sheets.check_room(cells, row.bytes.saturating_mul(row.repeats).saturating_add(held))?;
        row.cells.push((column, cell));
        Ok(())
    }

    fn end_row(&mut self, sheets: &mut Sheets) -> Result<(), WorkbookError> {
        let Row { repeats, cells, .. } = std::mem::take(&mut self.row);
        let first_row = self.address.row;
        self.address.row = first_row.saturating_add(repeats);
        // Sheets often end in a million empty rows, which cost nothing unless a cell follows them.
        if cells.is_empty() {
            return Ok(());
        }
        for row in first_row..self.address.row {
            for (first_column, cell) in &cells {
                for column in *first_column..first_column.saturating_add(cell.repeats) {
                    sheets.put(Address { row, column }, &cell.text)?;
                }
            }
        }
        Ok(())
    }
}

impl Cell {
    fn add_text(&mut self, text: &str) -> Result<(), WorkbookError> {
        if self.is_in_paragraph && !self.has_value { append(&mut self.text, text) } else { Ok(()) }
    }
}

/// Parses an XML Schema duration such as `PT48H30M00S` or `-P1DT2H`.
fn duration_in_days(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let text = text.strip_prefix('P')?;
    let (date, time) = text.split_once('T').unwrap_or((text, ""));
    let mut days = if date.is_empty() { 0.0 } else { date.strip_suffix('D')?.parse().ok()? };
    let mut rest = time;
    for (unit, per_day) in [('H', 24.0), ('M', 1440.0), ('S', 86_400.0)] {
        if let Some((number, after)) = rest.split_once(unit) {
            days += number.parse::<f64>().ok()? / per_day;
            rest = after;
        }
    }
    (rest.is_empty() && days.is_finite()).then_some(sign * days)
}
