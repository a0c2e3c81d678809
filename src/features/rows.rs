//! The rows of a table, in one string: a million rows cost little more than their text.

use super::{Feature, Geometry, Style};
use crate::coords::LatLon;
use crate::text::clean;

/// Ends each cell. Cleaning would remove it from a cell anyway.
const CELL_END: char = '\0';

#[derive(Default)]
pub(super) struct Rows {
    pub headers: Vec<String>,
    pub name_column: Option<usize>,
    text: String,
    /// Each row's position, and where its cells start in `text`.
    rows: Vec<(LatLon, usize)>,
}

impl Rows {
    /// Returns the row's number.
    pub fn push<'a>(&mut self, position: LatLon, cells: impl Iterator<Item = &'a str>) -> usize {
        self.rows.push((position, self.text.len()));
        for cell in cells {
            if cell.contains(CELL_END) {
                self.text.push_str(&clean(cell));
            } else {
                self.text.push_str(cell);
            }
            self.text.push(CELL_END);
        }
        self.rows.len() - 1
    }

    pub fn position(&self, row: usize) -> LatLon {
        self.rows[row].0
    }

    pub fn name(&self, row: usize) -> String {
        self.name_column.and_then(|at| self.cells(row).nth(at)).map(clean).unwrap_or_default()
    }

    pub fn feature(&self, row: usize) -> Feature {
        let header = |column: usize| {
            let given = self.headers.get(column).map(|header| clean(header));
            given
                .filter(|text| !text.is_empty())
                .unwrap_or_else(|| format!("column {}", column + 1))
        };
        let attributes = self.cells(row).map(clean).enumerate();
        let attributes = attributes
            .filter(|(column, value)| !value.is_empty() && Some(*column) != self.name_column)
            .map(|(column, value)| (header(column), value));
        Feature {
            name: self.name(row),
            parts: vec![Geometry::Point(self.position(row))],
            style: Style::default(),
            attributes: attributes.collect(),
        }
    }

    fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        let end = self.rows.get(row + 1).map_or(self.text.len(), |next| next.1);
        self.text[self.rows[row].1..end].split_terminator(CELL_END)
    }
}
