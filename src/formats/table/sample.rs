//! The first rows of a table, on which candidate layouts are built and scored.

use std::borrow::Cow;
use std::sync::Arc;

use super::cell::Content;
use super::columns::Columns;
use super::layout::Layout;
use super::stated::{TableHead, is_unit};
use super::syntax::{Delimiter, Row, number};
use super::vocabulary::{self as names, Words};
use crate::coords::System;
use crate::formats::system::{OVERRIDE_ADVICE, stand_in_note, system_from_code};
use crate::formats::wide_edges::WideEdges;

/// The first non-empty rows of a table, split at one candidate delimiter.
pub(super) struct Sample<'a> {
    pub delimiter: Delimiter,
    pub rows: Vec<(Row<'a>, Vec<Cow<'a, str>>)>,
    /// The CRS to use if the table does not state one.
    pub system: Option<Arc<System>>,
    /// Whether `system` comes from `--override-crs`, and so applies whatever the table states.
    pub is_override: bool,
    pub wide_edges: WideEdges,
    /// Whether the user gave `--lat-column` or `--lon-column`.
    pub has_column_flags: bool,
}

impl Sample<'_> {
    /// Divides the sample into header, units and data. `header` is an index into `rows`.
    pub fn head(&self, header: Option<usize>, columns: Columns) -> TableHead<'_> {
        let cells = |index: Option<usize>| index.map_or(&[][..], |index| &self.rows[index].1);
        let units = self.units_row(header, columns);
        let below = self.rows.iter().skip(units.or(header).map_or(0, |index| index + 1));
        TableHead::new(cells(header), cells(units), below.map(|(_, cells)| &cells[..]).collect())
    }

    /// The index of the row under the header, if that row gives the units of the position columns.
    fn units_row(&self, header: Option<usize>, columns: Columns) -> Option<usize> {
        let index = header? + 1;
        let (_, cells) = self.rows.get(index)?;
        let is_units = columns
            .both()
            .iter()
            .all(|&column| cells.get(column).is_some_and(|cell| is_unit(cell)));
        is_units.then_some(index)
    }

    /// Builds and scores the layout that has this header row and these position columns. The layout
    /// includes whatever the table states about units, hemispheres, datum and CRS.
    pub fn layout(&self, header: Option<usize>, columns: Columns, width: usize) -> Layout {
        let head = self.head(header, columns);
        let line_of = |index: Option<usize>| index.map_or(0, |index| self.rows[index].0.line);
        let headers: Vec<_> = header
            .iter()
            .flat_map(|&index| &self.rows[index].1)
            .map(|cell| cell.to_string())
            .collect();
        let mut notes = Vec::new();
        let (coordinates, order, is_code_column) = match columns {
            Columns::Pair { lat, lon } => (head.coordinates(lat, lon, &mut notes), None, false),
            Columns::One(column) => {
                let is_code_column =
                    headers.get(column).is_some_and(|name| Words::of(name).has(names::CODE));
                (Default::default(), head.order(column), is_code_column)
            }
        };
        // A CRS from the user overrides any datum that the table names.
        let (datum, datum_column) = if self.system.is_none() && !self.is_override {
            (head.datum(columns), head.datum_column())
        } else {
            (None, None)
        };
        let mut layout = Layout {
            delimiter: self.delimiter,
            header_line: line_of(header),
            units_line: line_of(self.units_row(header, columns)),
            system: self.system.clone(),
            is_override: self.is_override,
            validates: false,
            wide_edges: self.wide_edges,
            has_single_spaces: self.delimiter == Some(b' ')
                && header.is_some_and(|index| !self.rows[index].0.text.contains("  ")),
            is_padded: header.zip(self.delimiter).is_none_or(|(index, delimiter)| {
                super::syntax::may_have_padding(self.rows[index].0.text, delimiter)
            }),
            states_crs: false,
            first_row_system: None,
            system_column: None,
            datum,
            datum_column,
            is_surely_position: self.has_column_flags || is_code_column,
            holds_lines: headers
                .get(columns.both()[0])
                .is_some_and(|name| Words::of(name).has(names::LINE)),
            has_decimal_commas: false,
            allows_other_notations: false,
            is_guessed: false,
            place_columns: Vec::new(),
            good_rows: 0,
            headers,
            width,
            columns,
            coordinates,
            order,
            notes,
        };
        let stated = if self.is_override { None } else { head.crs_name(columns) };
        let Some((name, system_column)) = stated else { return self.scored(layout) };
        let system = match system_from_code(&name) {
            Ok(system) => system,
            Err(cause) => {
                if self.system.is_some() {
                    layout.notes.push(stand_in_note(&cause));
                } else if name.rsplit(':').next().is_some_and(|code| code.parse::<u32>().is_ok()) {
                    // Only a code is reported. A column with such a header may hold any remark.
                    layout.notes.push(format!(
                        "took its numbers as degrees on WGS84, in place of the CRS that it states \
                         ({cause}); {OVERRIDE_ADVICE}"
                    ));
                }
                return self.scored(layout);
            }
        };
        // A projected CRS that the table names may describe other columns, so degrees win if they
        // fit.
        let in_degrees = self.scored(Layout { system: None, ..layout.clone() });
        if system.as_ref().is_some_and(|system| !system.is_geographic()) && in_degrees.good_rows > 0
        {
            return in_degrees;
        }
        self.scored(Layout {
            system,
            system_column,
            states_crs: true,
            datum: None,
            datum_column: None,
            ..layout
        })
    }

    /// Reads the sample with the layout, to count its good rows and detect decimal commas.
    fn scored(&self, mut layout: Layout) -> Layout {
        layout.first_row_system.clone_from(&layout.system);
        let mut cells = Vec::new();
        for (row, _) in &self.rows {
            if let Content::Point(..) | Content::Shape(_) = layout.read(*row, &mut cells) {
                if layout.good_rows == 0 {
                    let name = layout.crs_name_in(&cells);
                    layout.first_row_system = layout.system_named(name.as_deref());
                }
                layout.good_rows += 1;
                let has_point =
                    |column: usize| cells.get(column).is_some_and(|cell| cell.contains('.'));
                let has_comma_number =
                    || cells.iter().any(|cell| cell.contains(',') && number(cell).is_some());
                let may_use_commas = match layout.columns {
                    Columns::Pair { lat, lon } => !has_point(lat) && !has_point(lon),
                    Columns::One(_) => self.delimiter == Some(b';'),
                };
                layout.has_decimal_commas |= may_use_commas && has_comma_number();
            }
        }
        layout
    }

    /// Whether any cell is a number with a decimal point.
    pub fn has_decimal_points(&self) -> bool {
        let mut cells = self.rows.iter().flat_map(|(_, cells)| cells);
        cells.any(|cell| cell.contains('.') && number(cell).is_some())
    }

    /// The non-empty cells of a column, below the layout's header and units.
    pub fn column(&self, layout: &Layout, column: usize) -> impl Iterator<Item = &str> {
        let top = layout.header_line.max(layout.units_line);
        let below = self.rows.iter().filter(move |(row, _)| row.line > top);
        below
            .filter_map(move |(_, cells)| Some(&**cells.get(column)?))
            .filter(|cell| !cell.is_empty())
    }
}
