//! The rows of a table, in one string: a million rows cost little more than their text.

use std::sync::Arc;

use super::feature::Feature;
use super::fields::Fields;
use super::number::Number;
use super::value::{FieldType, Value};
use crate::coords::LatLon;
use crate::text::clean;

/// Ends each cell. Cleaning would remove it from a cell anyway.
const CELL_END: char = '\0';

/// What a table says of its cells before the first row.
#[derive(Default)]
pub(crate) struct Header {
    pub names: Vec<String>,
    /// The column that names each feature.
    pub name_column: Option<usize>,
    pub has_decimal_commas: bool,
    /// Of the point and the comma, the one that is known not to be the decimal mark.
    pub thousands_mark: Option<char>,
    /// Those that are text, whatever their cells look like.
    pub text_columns: Vec<usize>,
}

#[derive(Clone)]
struct Column {
    name: Arc<str>,
    /// The type that fits every cell. None while all are empty.
    field_type: Option<FieldType>,
    /// The mark that may part its thousands, until a cell speaks against that.
    thousands_mark: Option<char>,
    has_thousands: bool,
}

impl Column {
    fn take_in(&mut self, cell: &str, has_decimal_commas: bool) {
        if self.field_type == Some(FieldType::Text) && self.thousands_mark.is_none() {
            return;
        }
        let own = FieldType::of_text(cell, has_decimal_commas);
        let agrees = self.field_type.is_none_or(|so_far| so_far == own);
        self.field_type = Some(if agrees { own } else { FieldType::Text });
        if let Some(mark) = self.thousands_mark
            && (own != FieldType::Number || cell.contains(mark))
        {
            self.has_thousands = Number::read_grouped(cell, mark).is_some();
            self.thousands_mark = self.has_thousands.then_some(mark);
        }
    }

    fn field_type(&self) -> Option<FieldType> {
        if self.has_thousands { Some(FieldType::Number) } else { self.field_type }
    }

    fn value(&self, cell: &str) -> Value {
        let mark = self.thousands_mark.filter(|_| self.has_thousands);
        match mark.and_then(|mark| Number::read_grouped(cell, mark)) {
            Some(number) => number.into(),
            None => Value::read(cell, self.field_type().unwrap_or(FieldType::Text)),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Rows {
    columns: Vec<Column>,
    name_column: Option<usize>,
    has_decimal_commas: bool,
    text: String,
    /// Each row's position, and where its cells start in `text`.
    rows: Vec<(LatLon, usize)>,
}

impl Rows {
    pub fn new(header: Header) -> Self {
        let Header { names, name_column, has_decimal_commas, thousands_mark, text_columns } =
            header;
        let mut columns = Vec::new();
        for (at, name) in names.iter().enumerate() {
            let name = Some(clean(name)).filter(|name| !name.is_empty());
            let name = name.unwrap_or_else(|| format!("column {}", at + 1));
            let field_type = text_columns.contains(&at).then_some(FieldType::Text);
            let thousands_mark = thousands_mark.filter(|_| field_type.is_none());
            columns.push(Column {
                name: name.into(),
                field_type,
                thousands_mark,
                has_thousands: false,
            });
        }
        Self { columns, name_column, has_decimal_commas, ..Self::default() }
    }

    /// Returns the row's number. Cells past the last column are dropped.
    pub fn push<'a>(&mut self, position: LatLon, cells: impl Iterator<Item = &'a str>) -> usize {
        self.rows.push((position, self.text.len()));
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            if !cell.is_empty() {
                column.take_in(cell, self.has_decimal_commas);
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

    /// `1,500` could also be one and a half, so the reading is told.
    pub fn note(&self) -> Option<String> {
        let grouped = self.columns.iter().filter(|column| column.has_thousands);
        let names = Vec::from_iter(grouped.map(|column| format!("\"{}\"", column.name)));
        (!names.is_empty())
            .then(|| format!("read the marks in {} as parting thousands", names.join(", ")))
    }

    pub fn position(&self, row: usize) -> LatLon {
        self.rows[row].0
    }

    pub fn name(&self, row: usize) -> String {
        self.name_column.and_then(|at| self.cells(row).nth(at)).map(clean).unwrap_or_default()
    }

    pub fn place_of(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| *column.name == *name)
    }

    pub fn value(&self, row: usize, place: usize) -> Value {
        self.columns[place].value(self.cells(row).nth(place).unwrap_or_default()).cleaned()
    }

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
        // Cells are short, and a search for a `char` is slow to set up.
        self.text[self.rows[row].1..end].split_terminator([CELL_END])
    }
}
