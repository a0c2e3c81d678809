//! The first rows of a table, on which layouts are tried.

use std::borrow::Cow;
use std::sync::Arc;

use super::layout::{Columns, Content, Layout, number};
use super::syntax::{Delimiter, Row};
use crate::coords::System;

/// The first rows, as one delimiter parts them. Empty ones are left out.
pub(super) struct Sample<'a> {
    pub delimiter: Delimiter,
    pub rows: Vec<(Row<'a>, Vec<Cow<'a, str>>)>,
    pub from: Option<Arc<System>>,
}

impl Sample<'_> {
    /// The layout with these columns, tried on the rows. `header` is an index into them.
    pub fn layout(&self, header: Option<usize>, columns: Columns, width: usize) -> Layout {
        let header = header.and_then(|index| self.rows.get(index));
        let mut layout = Layout {
            delimiter: self.delimiter,
            header_line: header.map_or(0, |(row, _)| row.line),
            headers: header.iter().flat_map(|(_, cells)| cells).map(|c| c.to_string()).collect(),
            from: self.from.clone(),
            width,
            columns,
            has_decimal_commas: false,
            note: None,
            is_loose: false,
            good_rows: 0,
        };
        let mut cells = Vec::new();
        for (row, _) in &self.rows {
            if let Content::Point(..) | Content::Shape(_) = layout.read(*row, &mut cells) {
                layout.good_rows += 1;
                layout.has_decimal_commas |=
                    cells.iter().any(|cell| cell.contains(',') && number(cell).is_some())
                        && match columns {
                            Columns::Pair { lat, lon } => {
                                !(cells[lat].contains('.') || cells[lon].contains('.'))
                            }
                            Columns::One(_) => self.delimiter == Some(b';'),
                        };
            }
        }
        layout
    }
}
