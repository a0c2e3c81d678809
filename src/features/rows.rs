//! The rows of a table, in one string: a million rows cost little more than their text.

use std::sync::Arc;

use super::feature::Feature;
use super::fields::Fields;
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
    /// Those that are text, whatever their cells look like.
    pub text_columns: Vec<usize>,
}

#[derive(Clone)]
struct Column {
    name: Arc<str>,
    /// The type that fits every cell. None while all are empty.
    field_type: Option<FieldType>,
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
        let Header { names, name_column, has_decimal_commas, text_columns } = header;
        let mut columns = Vec::new();
        for (at, name) in names.iter().enumerate() {
            let name = Some(clean(name)).filter(|name| !name.is_empty());
            let name = name.unwrap_or_else(|| format!("column {}", at + 1));
            let field_type = text_columns.contains(&at).then_some(FieldType::Text);
            columns.push(Column { name: name.into(), field_type });
        }
        Self { columns, name_column, has_decimal_commas, ..Self::default() }
    }

    /// Returns the row's number. Cells past the last column are dropped.
    pub fn push<'a>(&mut self, position: LatLon, cells: impl Iterator<Item = &'a str>) -> usize {
        self.rows.push((position, self.text.len()));
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            if column.field_type != Some(FieldType::Text) && !cell.is_empty() {
                let own = FieldType::of_text(cell, self.has_decimal_commas);
                let agrees = column.field_type.is_none_or(|so_far| so_far == own);
                column.field_type = Some(if agrees { own } else { FieldType::Text });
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
            fields.add_value(&column.name, column.field_type);
        }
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
        let field_type = self.columns[place].field_type.unwrap_or(FieldType::Text);
        Value::read(self.cells(row).nth(place).unwrap_or_default(), field_type).cleaned()
    }

    pub fn feature(&self, row: usize) -> Feature {
        let mut feature = Feature::point(self.position(row));
        let mut cells = self.cells(row);
        for column in &self.columns {
            let cell = clean(cells.next().unwrap_or_default());
            let value = Value::read(&cell, column.field_type.unwrap_or(FieldType::Text));
            feature.attributes.push((column.name.clone(), value));
        }
        if let Some(column) = self.name_column {
            feature.name_after(column);
        }
        feature
    }

    fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        let end = self.rows.get(row + 1).map_or(self.text.len(), |next| next.1);
        self.text[self.rows[row].1..end].split_terminator(CELL_END)
    }
}
