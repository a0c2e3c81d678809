//! Infers the types of the columns of a table whose cells are all text, such as a CSV file.
//!
//! Any later row may change a column's type, so the cells are stored as text and are parsed only
//! when they are read.

use super::number::Number;
use super::value::{FieldType, Value};
use super::wire::wire_struct;
use crate::text::cleaned;

/// What a reader knows about a table's columns before the first row.
#[derive(Clone, Default)]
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

/// What the cells of one column have shown about its type.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Inference {
    /// The type that fits every cell so far. `None` while all cells are empty.
    field_type: Option<FieldType>,
    /// The possible thousands separator. It becomes `None` once a cell rules it out.
    thousands_mark: Option<char>,
    /// Whether the column holds numbers, at least one of which has a thousands separator.
    pub has_thousands: bool,
    has_percentages: bool,
    has_decimal_commas: bool,
}

wire_struct!(Inference {
    field_type,
    thousands_mark,
    has_thousands,
    has_percentages,
    has_decimal_commas
});

impl Inference {
    pub fn new(header: &Header, column: usize) -> Self {
        if header.text_columns.contains(&column) {
            return Self { field_type: Some(FieldType::Text), ..Self::default() };
        }
        Self {
            thousands_mark: header.thousands_mark,
            has_percentages: header.has_percentages,
            has_decimal_commas: header.has_decimal_commas,
            ..Self::default()
        }
    }

    /// Updates the column's type to fit another cell, which is not empty.
    pub fn add(&mut self, cell: &str) {
        if self.field_type == Some(FieldType::Text) && self.thousands_mark.is_none() {
            return;
        }
        // A cell in quotes may have spaces around its value.
        let cell = cell.trim();
        if cell.is_empty() {
            return;
        }
        let cell_type = if self.percentage(cell).is_some() {
            FieldType::Number
        } else {
            FieldType::infer(cell, self.has_decimal_commas)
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

    pub fn field_type(&self) -> Option<FieldType> {
        if self.has_thousands { Some(FieldType::Number) } else { self.field_type }
    }

    fn percentage(&self, cell: &str) -> Option<Number> {
        if self.has_percentages { Number::read_percentage(cell) } else { None }
    }

    /// Parses a cell as the column's type.
    pub fn value(&self, cell: &str) -> Value {
        let cell = cell.trim();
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
        Value::read(&cleaned(cell), self.field_type().unwrap_or(FieldType::Text))
    }
}
