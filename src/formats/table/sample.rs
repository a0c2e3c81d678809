//! The first rows of a table, on which layouts are tried.

use std::borrow::Cow;
use std::sync::Arc;

use super::cell::Content;
use super::columns::Columns;
use super::layout::Layout;
use super::stated::{Head, is_unit};
use super::syntax::{Delimiter, Row, number};
use super::vocabulary::{self as names, Words};
use crate::coords::System;

/// The first rows, as one delimiter parts them. Empty ones are left out.
pub(super) struct Sample<'a> {
    pub delimiter: Delimiter,
    pub rows: Vec<(Row<'a>, Vec<Cow<'a, str>>)>,
    /// For a table that states none.
    pub system: Option<Arc<System>>,
    /// The user has named the columns.
    pub is_chosen: bool,
}

impl Sample<'_> {
    /// `header` is an index into the rows.
    pub fn head(&self, header: Option<usize>, columns: Columns) -> Head<'_> {
        let cells = |index: Option<usize>| index.map_or(&[][..], |index| &self.rows[index].1);
        let units = self.units_row(header, columns);
        let below = self.rows.iter().skip(units.or(header).map_or(0, |index| index + 1));
        Head::new(cells(header), cells(units), below.map(|(_, cells)| &cells[..]).collect())
    }

    fn units_row(&self, header: Option<usize>, columns: Columns) -> Option<usize> {
        let (_, cells) = self.rows.get(header? + 1)?;
        let is_units =
            columns.both().iter().all(|&at| cells.get(at).is_some_and(|cell| is_unit(cell)));
        Some(header? + 1).filter(|_| is_units)
    }

    /// The layout with these columns and all that the table states of them, tried on the rows.
    pub fn layout(&self, header: Option<usize>, columns: Columns, width: usize) -> Layout {
        let head = self.head(header, columns);
        let line_of = |index: Option<usize>| index.map_or(0, |index| self.rows[index].0.line);
        let headers: Vec<_> = header
            .iter()
            .flat_map(|&index| &self.rows[index].1)
            .map(|cell| cell.to_string())
            .collect();
        let mut notes = Vec::new();
        let (coordinates, order, names_code) = match columns {
            Columns::Pair { lat, lon } => (head.coordinates(lat, lon, &mut notes), None, false),
            Columns::One(at) => {
                let names_code =
                    headers.get(at).is_some_and(|name| Words::of(name).has(names::CODE));
                (Default::default(), head.order(at), names_code)
            }
        };
        let layout = Layout {
            delimiter: self.delimiter,
            header_line: line_of(header),
            units_line: line_of(self.units_row(header, columns)),
            system: self.system.clone(),
            system_column: None,
            datum: head.datum(columns).filter(|_| self.system.is_none()),
            datum_column: head.datum_column().filter(|_| self.system.is_none()),
            insists: self.is_chosen || names_code,
            has_decimal_commas: false,
            is_loose: false,
            is_guessed: false,
            good_rows: 0,
            headers,
            width,
            columns,
            coordinates,
            order,
            notes,
        };
        let Some((system, system_column)) = head.system(columns) else { return self.tried(layout) };
        // A column of projected codes may be about other columns than these.
        let in_degrees = self.tried(Layout { system: None, ..layout.clone() });
        if system.as_ref().is_some_and(|system| !system.is_geographic()) && in_degrees.good_rows > 0
        {
            return in_degrees;
        }
        self.tried(Layout { system, system_column, datum: None, datum_column: None, ..layout })
    }

    fn tried(&self, mut layout: Layout) -> Layout {
        let mut cells = Vec::new();
        for (row, _) in &self.rows {
            if let Content::Point(..) | Content::Shape(_) = layout.read(*row, &mut cells) {
                layout.good_rows += 1;
                let has_point =
                    |column: usize| cells.get(column).is_some_and(|cell| cell.contains('.'));
                layout.has_decimal_commas |=
                    cells.iter().any(|cell| cell.contains(',') && number(cell).is_some())
                        && match layout.columns {
                            Columns::Pair { lat, lon } => !has_point(lat) && !has_point(lon),
                            Columns::One(_) => self.delimiter == Some(b';'),
                        };
            }
        }
        layout
    }

    /// The cells of a column that lie under the layout's header.
    pub fn column(&self, layout: &Layout, column: usize) -> impl Iterator<Item = &str> {
        let top = layout.header_line.max(layout.units_line);
        let below = self.rows.iter().filter(move |(row, _)| row.line > top);
        below
            .filter_map(move |(_, cells)| Some(&**cells.get(column)?))
            .filter(|cell| !cell.is_empty())
    }
}
