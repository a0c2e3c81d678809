//! Compact storage for the rows of a table of points, such as a CSV file.
//!
//! All cells are kept as text in one string, and are parsed only when they are read. So a million
//! rows take little more memory than their text. The type of each column is inferred while the rows
//! are added.

use std::sync::Arc;

use super::dates::{DateOrder, read_date};
use super::feature::Feature;
use super::fields::Fields;
use super::number::Number;
use super::value::{FieldType, Value};
use crate::coords::LatLon;
use crate::text::clean;

/// Terminates each cell. No cell can contain it, because `clean` removes control characters.
const CELL_END: char = '\0';

/// What a reader knows about a table's columns before the first row.
#[derive(Default)]
pub(crate) struct Header {
    pub names: Vec<String>,
    /// The column that names each feature.
    pub name_column: Option<usize>,
    pub has_decimal_commas: bool,
    /// The point or the comma, whichever is known not to be the decimal mark.
    pub thousands_mark: Option<char>,
    /// The columns that are text, even if their cells look like numbers.
    pub text_columns: Vec<usize>,
    /// Whether a cell such as `12.5%` is known to be a number, as it is in a spreadsheet.
    pub has_percentages: bool,
}

#[derive(Clone)]
struct Column {
    name: Arc<str>,
    /// The type that fits every cell so far. `None` while all cells are empty.
    field_type: Option<FieldType>,
    /// The possible thousands separator. It becomes `None` once a cell rules it out.
    thousands_mark: Option<char>,
    /// Whether the column holds numbers, at least one of which has a thousands separator.
    has_thousands: bool,
    is_declared_as_text: bool,
    has_percentages: bool,
    /// The order of the column's dates, if they are not all in ISO 8601.
    date_order: Option<DateOrder>,
}

impl Column {
    /// Updates the column's type to fit another cell, which is not empty.
    fn infer_type(&mut self, cell: &str, has_decimal_commas: bool) {
        if self.field_type == Some(FieldType::Text) && self.thousands_mark.is_none() {
            return;
        }
        let cell_type = if self.percentage(cell).is_some() {
            FieldType::Number
        } else {
            FieldType::infer(cell, has_decimal_commas)
        };
        let agrees = self.field_type.is_none_or(|so_far| so_far == cell_type);
        self.field_type = Some(if agrees { cell_type } else { FieldType::Text });
        // A plain number says nothing about separators. Any other cell must be a well-formed number
        // like `1,234.5`, or the column is not one of grouped numbers.
        if let Some(mark) = self.thousands_mark
            && (cell_type != FieldType::Number || cell.contains(mark))
        {
            self.has_thousands = Number::read_grouped(cell, mark).is_some();
            self.thousands_mark = self.has_thousands.then_some(mark);
        }
    }

    fn field_type(&self) -> Option<FieldType> {
        if self.has_thousands { Some(FieldType::Number) } else { self.field_type }
    }

    fn percentage(&self, cell: &str) -> Option<Number> {
        if self.has_percentages { Number::read_percentage(cell) } else { None }
    }

    fn value(&self, cell: &str) -> Value {
        if self.date_order.is_some()
            && let Some(time) = read_date(cell, self.date_order)
        {
            return time.into();
        }
        if self.field_type == Some(FieldType::Number)
            && let Some(number) = self.percentage(cell)
        {
            return number.into();
        }
        if self.has_thousands
            && let Some(mark) = self.thousands_mark
            && let Some(number) = Number::read_grouped(cell, mark)
        {
            return number.into();
        }
        Value::read(cell, self.field_type().unwrap_or(FieldType::Text))
    }
}

/// The rows of one table.
#[derive(Clone, Default)]
pub(super) struct Rows {
    columns: Vec<Column>,
    name_column: Option<usize>,
    has_decimal_commas: bool,
    /// The cells of all rows, each followed by `CELL_END`.
    text: String,
    /// Each row's position, and where its cells start in `text`.
    rows: Vec<(LatLon, usize)>,
}

impl Rows {
    pub fn new(header: Header) -> Self {
        let Header {
            names,
            name_column,
            has_decimal_commas,
            thousands_mark,
            text_columns,
            has_percentages,
        } = header;
        let mut columns = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let mut name = clean(name);
            if name.is_empty() {
                name = format!("column {}", index + 1);
            }
            let is_text = text_columns.contains(&index);
            columns.push(Column {
                name: name.into(),
                field_type: if is_text { Some(FieldType::Text) } else { None },
                thousands_mark: if is_text { None } else { thousands_mark },
                has_thousands: false,
                is_declared_as_text: is_text,
                has_percentages,
                date_order: None,
            });
        }
        Self { columns, name_column, has_decimal_commas, ..Self::default() }
    }

    /// Appends a row and returns its index. Cells past the last column are dropped.
    pub fn push<'a>(&mut self, position: LatLon, cells: impl Iterator<Item = &'a str>) -> usize {
        self.rows.push((position, self.text.len()));
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            if !cell.is_empty() {
                column.infer_type(cell, self.has_decimal_commas);
            }
            if cell.contains(CELL_END) {
                self.text.push_str(&clean(cell));
            } else {
                self.text.push_str(cell);
            }
            self.text.push(CELL_END);
        }
        self.rows.len() - 1
    }

    pub fn add_columns_to(&self, fields: &mut Fields) {
        for column in &self.columns {
            fields.add_value(&column.name, column.field_type());
        }
    }

    /// A note for the user if any column was read with thousands separators, because `1,500` could
    /// also mean one and a half.
    pub fn note(&self) -> Option<String> {
        let grouped = self.columns.iter().filter(|column| column.has_thousands);
        let names: Vec<_> = grouped.map(|column| format!("\"{}\"", column.name)).collect();
        if names.is_empty() {
            return None;
        }
        Some(format!("read the marks in {} as thousands separators", names.join(", ")))
    }

    pub fn position(&self, row: usize) -> LatLon {
        self.rows[row].0
    }

    pub fn name(&self, row: usize) -> String {
        self.name_column.and_then(|index| self.cells(row).nth(index)).map(clean).unwrap_or_default()
    }

    pub fn column_index(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| *column.name == *name)
    }

    pub fn is_declared_as_text(&self, name: &str) -> bool {
        self.column_index(name).is_some_and(|index| self.columns[index].is_declared_as_text)
    }

    /// The cells that are not empty in the column with this name, if there is one.
    pub fn filled_cells_of(&self, name: &str) -> impl Iterator<Item = &str> {
        let in_column =
            move |column| (0..self.rows.len()).filter_map(move |row| self.cells(row).nth(column));
        self.column_index(name).into_iter().flat_map(in_column).filter(|cell| !cell.is_empty())
    }

    pub fn read_as_dates(&mut self, name: &str, order: DateOrder) {
        if let Some(index) = self.column_index(name) {
            self.columns[index].date_order = Some(order);
        }
    }

    pub fn value(&self, row: usize, column: usize) -> Value {
        self.columns[column].value(self.cells(row).nth(column).unwrap_or_default()).cleaned()
    }

    /// Builds a whole feature from a row.
    pub fn feature(&self, row: usize) -> Feature {
        let mut feature = Feature::point(self.position(row));
        let mut cells = self.cells(row);
        for column in &self.columns {
            let cell = cells.next().unwrap_or_default();
            // Cleaning would turn the no-break spaces between thousands into plain ones.
            let value =
                if column.has_thousands { column.value(cell) } else { column.value(&clean(cell)) };
            feature.attributes.push((column.name.clone(), value));
        }
        if let Some(column) = self.name_column {
            feature.name_after(column);
        }
        feature
    }

    fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        let end = self.rows.get(row + 1).map_or(self.text.len(), |next| next.1);
        // An array pattern is faster here: cells are short, and a `char` search is slow to set up.
        self.text[self.rows[row].1..end].split_terminator([CELL_END])
    }
}
