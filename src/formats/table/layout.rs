//! How one table is laid out, and what each of its rows holds.

use std::borrow::Cow;
use std::sync::Arc;

use super::cell::{CellReader, Content};
use super::columns::{Columns, Order};
use super::coordinate::{self, Coordinate};
use super::stated::SystemColumn;
use super::syntax::{Delimiter, Row, about, declared_delimiter, number, quoted, split};
use crate::coords::{LatLon, System};
use crate::formats::tracer;
use crate::notation::{Axis, Reading, StatedDatum};

#[derive(Clone)]
pub(crate) struct Layout {
    pub delimiter: Delimiter,
    /// 0 without a header. The rows above it are titles.
    pub header_line: u64,
    /// The cells in a full row.
    pub width: usize,
    pub has_decimal_commas: bool,
    /// What had to be assumed.
    pub notes: Vec<String>,
    /// `None` for degrees.
    pub system: Option<Arc<System>>,
    /// 0 without a row of units.
    pub(super) units_line: u64,
    pub(super) headers: Vec<String>,
    pub(super) columns: Columns,
    /// The latitude and the longitude, where they are a pair of columns.
    pub(super) coordinates: [Coordinate; 2],
    /// Of two numbers in one cell. `None` until it is settled.
    pub(super) order: Option<Order>,
    pub(super) system_column: Option<SystemColumn>,
    pub(super) datum: Option<StatedDatum>,
    pub(super) datum_column: Option<usize>,
    /// Whether a row that does not fit the columns may be a line in another notation.
    pub(super) is_loose: bool,
    /// Whether the cells are positions however much they look like something else.
    pub(super) insists: bool,
    /// Whether the columns were found by their content.
    pub(super) is_guessed: bool,
    /// In the sample.
    pub(super) good_rows: usize,
}

impl Layout {
    /// Leaves the row's cells in `cells`.
    pub fn read<'a>(&self, row: Row<'a>, cells: &mut Vec<Cow<'a, str>>) -> Content {
        split(row.text, self.delimiter, cells);
        if row.line == self.header_line {
            return Content::Header;
        }
        if row.line == self.units_line {
            return Content::Units;
        }
        if row.line < self.header_line || cells.iter().all(|cell| cell.is_empty()) {
            return Content::Nothing;
        }
        // "#1" may name a place, so a # alone does not make a comment.
        let is_marked = row.text.starts_with('#');
        if is_marked && (self.headers.is_empty() || cells.len() != self.headers.len()) {
            let is_numbered = row.text[1..].starts_with(|c: char| c.is_ascii_digit());
            if !is_numbered {
                return Content::Nothing;
            }
        }
        let is_fence = row.text.starts_with("```");
        if is_fence || row.line == 1 && declared_delimiter(row.text).is_some() {
            return Content::Nothing;
        }
        let found = self.in_cells(cells).or_else(|cause| {
            if self.is_loose && cells.iter().filter_map(|cell| number(cell)).count() < 2 {
                self.cell_reader().read(row.text).map_err(|_| cause)
            } else {
                Err(cause)
            }
        });
        match found {
            Ok(Content::Point(position, doubt)) => self.on_datum(position, doubt, cells),
            found => found.unwrap_or_else(Content::Bad),
        }
    }

    /// As in `"lat"` or `column 2`.
    pub(super) fn name_of(&self, column: usize) -> String {
        let header = self.headers.get(column).filter(|header| !header.is_empty());
        header.map_or_else(|| format!("column {}", column + 1), |header| quoted(header))
    }

    /// Where the position is, in words.
    pub(super) fn describe(&self) -> String {
        let [north, east] =
            if self.system.is_some() { ["y", "x"] } else { ["latitude", "longitude"] };
        match self.columns {
            _ if self.delimiter.is_none() => "a position on each line".into(),
            Columns::One(column) => format!("{} as the position", self.name_of(column)),
            Columns::Pair { lat, lon } => {
                format!("{} as {north} and {} as {east}", self.name_of(lat), self.name_of(lon))
            }
        }
    }

    fn cell_reader(&self) -> CellReader<'_> {
        CellReader { system: self.system.as_deref(), order: self.order, insists: self.insists }
    }

    fn in_cells(&self, cells: &[Cow<str>]) -> Result<Content, String> {
        // An unquoted delimiter shifts the cells after it, and they may still look like degrees.
        if cells.iter().skip(self.width).any(|cell| !cell.is_empty()) {
            return Err(format!(
                "{} cells where the table has {}; put quotes around a cell that holds the delimiter",
                cells.len(),
                self.width
            ));
        }
        if let Some(SystemColumn { column, code }) = &self.system_column
            && let Some(own) = cells.get(*column).filter(|own| !own.is_empty() && *own != code)
        {
            return Err(about(own, format_args!("another system than the first row's {code}")));
        }
        let cell = |column: usize, what: &str| match cells.get(column) {
            Some(cell) if !cell.is_empty() => Ok(cell.as_ref()),
            _ => Err(format!("the {what} is empty")),
        };
        match (self.columns, self.system.as_deref()) {
            (Columns::One(column), _) => self.cell_reader().read(cell(column, "position")?),
            (Columns::Pair { lat, lon }, Some(system)) if !system.is_geographic() => {
                let point = [self.length(cell(lon, "x")?)?, self.length(cell(lat, "y")?)?];
                Ok(Content::Point(tracer::unproject(system, point)?, None))
            }
            (Columns::Pair { lat, lon }, system) => {
                let lat = cell(lat, "latitude")?;
                let lon = cell(lon, "longitude")?;
                let [north, east] = &self.coordinates;
                let lat = north.read(lat, cells, Axis::Latitude)?;
                let lon = east.read(lon, cells, Axis::Longitude)?;
                let (position, doubt) = coordinate::position(lat, lon)?;
                let shifted = system.map(|system| tracer::unproject(system, [position.lon(), lat]));
                Ok(Content::Point(shifted.unwrap_or(Ok(position))?, doubt))
            }
        }
    }

    fn length(&self, cell: &str) -> Result<f64, String> {
        let may_be_grouped = cell.split_once(',').is_some_and(|(a, b)| a.len() < 4 && b.len() == 3);
        if may_be_grouped && self.delimiter == Some(b',') {
            return Err(about(cell, "the comma may mark thousands or decimals; remove it"));
        }
        number(cell).ok_or_else(|| about(cell, "not a number"))
    }

    fn on_datum(&self, position: LatLon, doubt: Option<String>, cells: &[Cow<str>]) -> Content {
        let name = self.datum_column.and_then(|column| cells.get(column));
        // Nearly all rows say this, and looking a name up is slow.
        let name = name.filter(|name| !["", "WGS84", "WGS 84", "NAD83"].contains(&name.as_ref()));
        let own = name.and_then(|name| StatedDatum::find(name));
        let Some(datum) = own.as_ref().or(self.datum.as_ref()) else {
            return Content::Point(position, doubt);
        };
        let shifted = datum.applied_to(Reading::new(position, "degrees").into());
        Content::Point(shifted.best.position, doubt.or(shifted.doubt))
    }
}
