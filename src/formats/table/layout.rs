//! The [`Layout`] of a table, which says where its positions are, and the reading of each row
//! according to that layout.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::cell::{self, CellReader, Content};
use super::columns::{Columns, Order};
use super::coordinate::Coordinate;
use super::error::RowError;
use super::stated::SystemColumn;
use super::syntax::{
    Delimiter, Row, declared_delimiter, number, quoted, split, split_at_each_delimiter,
};
use super::vocabulary::{self, Words};
use crate::coords::{LatLon, System};
use crate::features::envelope_at;
use crate::formats::given_crs::GivenCrs;
use crate::formats::system::{exceeds_the_globe, not_angles_error, system_from_code};
use crate::formats::tracer;
use crate::formats::wide_edges::WideEdges;
use crate::notation::{Axis, Reading, StatedDatum};

/// Everything that was detected about a table and is needed to read its rows.
#[derive(Clone)]
pub(crate) struct Layout {
    pub delimiter: Delimiter,
    /// The line number of the header, or 0 if there is none. Rows above the header are titles.
    pub header_line: u64,
    /// The number of cells in a full row.
    pub width: usize,
    pub has_decimal_commas: bool,
    /// Notes for the user about what had to be assumed.
    pub notes: Vec<String>,
    /// The CRS of the coordinates, or `None` for degrees on WGS84.
    pub(super) system: Option<Arc<System>>,
    /// Whether `system` comes from `--override-crs`, and so wins over a cell's own CRS.
    pub(super) is_override: bool,
    /// Whether the delimiter is a space, and the header is not padded to align the columns.
    pub(super) has_single_spaces: bool,
    /// Whether spaces around a cell only make the table easier to read, as its header shows.
    pub(super) is_padded: bool,
    /// See `TableOptions::validates`.
    pub(super) validates: bool,
    pub(super) wide_edges: WideEdges,
    /// Whether a header or a column names the CRS.
    pub(super) states_crs: bool,
    /// The CRS of the first row. It differs from `system` if the row's geometry states its own.
    pub first_row_system: Option<Arc<System>>,
    /// The line number of the row of units under the header, or 0 if there is none.
    pub(super) units_line: u64,
    pub(super) headers: Vec<String>,
    pub(super) columns: Columns,
    /// The columns that together hold the name of a place, in a table that is read for those.
    pub(super) place_columns: Vec<usize>,
    /// How to read the latitude and the longitude, if they are in separate columns.
    pub(super) coordinates: [Coordinate; 2],
    /// The order of two numbers in one cell. `None` until it has been decided.
    pub(super) order: Option<Order>,
    pub(super) system_column: Option<SystemColumn>,
    /// The datum that the header names for all rows.
    pub(super) datum: Option<StatedDatum>,
    /// The column that names each row's datum.
    pub(super) datum_column: Option<usize>,
    /// Whether a row that does not fit the columns is tried as a whole line in another notation.
    pub(super) allows_other_notations: bool,
    /// Whether the cells are known to be positions, even if they look like something else.
    pub(super) is_surely_position: bool,
    /// Whether the header says that the cells are lines, even if they end where they began.
    pub(super) holds_lines: bool,
    /// Whether the columns were guessed from their content rather than found by name.
    pub(super) is_guessed: bool,
    /// How many rows of the sample gave a position. Candidate layouts are compared by this.
    pub(super) good_rows: usize,
}

impl Layout {
    /// Reads one row. `cells` is a reusable buffer, which is left holding the row's cells.
    pub fn read<'a>(&self, row: Row<'a>, cells: &mut Vec<Cow<'a, str>>) -> Content {
        if let Some(content) = self.split_unless_data(row, cells) {
            return content;
        }
        let found = self.read_cells(cells).or_else(|cause| {
            if self.allows_other_notations
                && cells.iter().filter_map(|cell| number(cell)).count() < 2
            {
                self.cell_reader().read(row.text).map_err(|_| cause)
            } else {
                Err(cause)
            }
        });
        match found {
            Ok(Content::Point(position, doubt, point)) => {
                let (position, datum_doubt) = self.shift_to_wgs84(position, cells);
                Content::Point(position, doubt.or(datum_doubt), point)
            }
            found => found.unwrap_or_else(Content::Bad),
        }
    }

    /// Reads the cells of a row that make up the name of a place. A row that has no such cells breaks
    /// with what it holds instead. `cells` is as for [`Self::read`].
    pub fn read_name<'a, 'c>(
        &self,
        row: Row<'a>,
        cells: &'c mut Vec<Cow<'a, str>>,
    ) -> ControlFlow<Content, Vec<&'c str>> {
        if let Some(content) = self.split_unless_data(row, cells) {
            return ControlFlow::Break(content);
        }
        if let Err(cause) = self.check_width(cells) {
            return ControlFlow::Break(Content::Bad(cause));
        }
        let cell = |&column: &usize| cells.get(column).map_or("", |cell| cell.as_ref());
        ControlFlow::Continue(self.place_columns.iter().map(cell).collect())
    }

    /// Whether the header says that the names of places are those of towns.
    pub fn names_towns(&self) -> bool {
        let header = self.place_columns.first().and_then(|&column| self.headers.get(column));
        header.is_some_and(|header| Words::of(header).has(vocabulary::TOWN))
    }

    /// Splits a row into `cells`. Returns what the row is, unless it is a row of data.
    fn split_unless_data<'a>(
        &self,
        row: Row<'a>,
        cells: &mut Vec<Cow<'a, str>>,
    ) -> Option<Content> {
        split(row.text, self.delimiter, cells);
        if self.has_single_spaces && cells.len() < self.headers.len() {
            // GDAL writes an empty cell as two spaces in a row.
            split_at_each_delimiter(row.text, b' ', cells);
            if cells.len() != self.headers.len() {
                split(row.text, self.delimiter, cells);
            }
        }
        if row.line == self.header_line {
            return Some(Content::Header);
        }
        if row.line == self.units_line {
            return Some(Content::Units);
        }
        let is_nothing = row.line < self.header_line
            || cells.iter().all(|cell| cell.is_empty())
            || self.is_comment(row.text, cells.len())
            // These are a Markdown code fence, and a spreadsheet's `sep=;` line.
            || row.text.starts_with("```")
            || row.line == 1 && declared_delimiter(row.text).is_some();
        is_nothing.then_some(Content::Nothing)
    }

    /// Whether a row is a comment. A leading `#` is not enough, because a name such as "#1" or a
    /// row with the full number of cells may start with one too.
    fn is_comment(&self, text: &str, cell_count: usize) -> bool {
        let Some(rest) = text.strip_prefix('#') else { return false };
        let is_full_row = !self.headers.is_empty() && cell_count == self.headers.len();
        !is_full_row && !rest.starts_with(|c: char| c.is_ascii_digit())
    }

    /// The names of the columns. There are none if the table has no header.
    pub fn headers(&self) -> &[String] {
        &self.headers
    }

    /// Whether the table's header has a column of exactly this name.
    pub fn has_column(&self, name: &str) -> bool {
        self.headers.iter().any(|header| header == name)
    }

    /// Names a column for a message, as in `"lat"` or `column 2`.
    pub(super) fn name_of(&self, column: usize) -> String {
        let header = self.headers.get(column).filter(|header| !header.is_empty());
        header.map_or_else(|| format!("column {}", column + 1), |header| quoted(header))
    }

    /// Says where the position is, as in `"lat" as latitude and "lon" as longitude`.
    pub(super) fn describe(&self) -> String {
        if self.delimiter.is_none() {
            return "a position on each line".into();
        }
        let [north, east] =
            if self.system.is_some() { ["y", "x"] } else { ["latitude", "longitude"] };
        match self.columns {
            Columns::One(column) => format!("{} as the position", self.name_of(column)),
            Columns::Pair { lat, lon } => {
                format!("{} as {north} and {} as {east}", self.name_of(lat), self.name_of(lon))
            }
        }
    }

    /// The code or name of the CRS that a row's geometry states, unless that is overridden.
    pub(super) fn crs_name_in(&self, cells: &[Cow<str>]) -> Option<String> {
        match self.columns {
            Columns::One(column) if !self.is_override => cell::crs_name(cells.get(column)?),
            _ => None,
        }
    }

    /// The CRS of a row whose geometry states the CRS with this name, or states none.
    pub(super) fn system_named(&self, name: Option<&str>) -> Option<Arc<System>> {
        name.and_then(|name| system_from_code(name).ok()).unwrap_or_else(|| self.system.clone())
    }

    fn cell_reader(&self) -> CellReader<'_> {
        CellReader {
            crs: GivenCrs {
                system: self.system.as_deref(),
                is_override: self.is_override,
                validates: self.validates,
                wide_edges: self.wide_edges,
            },
            order: self.order,
            is_surely_position: self.is_surely_position,
            is_in_column: self.delimiter.is_some(),
            holds_lines: self.holds_lines,
        }
    }

    /// Refuses a row with extra cells. An unquoted delimiter shifts the cells after it, and the
    /// wrong cells may still look like degrees.
    fn check_width(&self, cells: &[Cow<str>]) -> Result<(), RowError> {
        if cells.iter().skip(self.width).any(|cell| !cell.is_empty()) {
            return Err(RowError::ExtraCells { found: cells.len(), width: self.width });
        }
        Ok(())
    }

    fn read_cells(&self, cells: &[Cow<str>]) -> Result<Content, RowError> {
        self.check_width(cells)?;
        if let Some(SystemColumn { column, code }) = &self.system_column
            && let Some(row_value) =
                cells.get(*column).filter(|row_value| !row_value.is_empty() && *row_value != code)
        {
            return Err(RowError::OtherCrs { first: code.as_str().into() }.in_cell(row_value));
        }
        let cell = |column: usize, what: &'static str| match cells.get(column) {
            Some(cell) if !cell.is_empty() => Ok(cell.as_ref()),
            _ => Err(RowError::Empty { what }),
        };
        match (self.columns, self.system.as_deref()) {
            (Columns::One(column), _) => self.cell_reader().read(cell(column, "position")?),
            // Like metres, grads are plain numbers, without minutes or a hemisphere.
            (Columns::Pair { lat, lon }, Some(system)) if system.unit() != "°" => {
                let point = [
                    self.projected_number(cell(lon, "x")?)?,
                    self.projected_number(cell(lat, "y")?)?,
                ];
                Ok(Content::Point(
                    tracer::unproject(system, point).map_err(RowError::geometry)?,
                    None,
                    Some(point.into()),
                ))
            }
            (Columns::Pair { lat, lon }, system) => {
                let lat = cell(lat, "latitude")?;
                let lon = cell(lon, "longitude")?;
                let [north, east] = &self.coordinates;
                let lat = north.read(lat, cells, Axis::Latitude)?;
                let lon = east.read(lon, cells, Axis::Longitude)?;
                let (position, doubt) = east.position(lat, lon).map_err(|cause| {
                    let extent = envelope_at([lon, lat]);
                    let has_named_crs = system.is_some() || self.states_crs;
                    if has_named_crs && exceeds_the_globe(system, extent) {
                        RowError::geometry(not_angles_error(system, extent))
                    } else {
                        cause
                    }
                })?;
                // A geographic system may be on another datum, so the degrees still need
                // converting.
                let position = match system {
                    Some(system) => tracer::unproject(system, [position.lon(), lat])
                        .map_err(RowError::geometry)?,
                    None => position,
                };
                Ok(Content::Point(position, doubt, Some([lon, lat].into())))
            }
        }
    }

    /// Parses a projected x or y. In a comma-separated table, `452,314` is refused as ambiguous.
    fn projected_number(&self, cell: &str) -> Result<f64, RowError> {
        let may_be_grouped = cell.split_once(',').is_some_and(|(a, b)| a.len() < 4 && b.len() == 3);
        if may_be_grouped && self.delimiter == Some(b',') {
            return Err(RowError::AmbiguousComma.in_cell(cell));
        }
        number(cell).ok_or_else(|| RowError::NotNumber.in_cell(cell))
    }

    /// Shifts a position from the datum that its row or the header names, if any. The result has a
    /// warning if that shift is in doubt.
    fn shift_to_wgs84(&self, position: LatLon, cells: &[Cow<str>]) -> (LatLon, Option<String>) {
        let name = self.datum_column.and_then(|column| cells.get(column));
        // Nearly all rows name one of these, which need no shift, and looking up a name is slow.
        let name = name.filter(|name| !["", "WGS84", "WGS 84", "NAD83"].contains(&name.as_ref()));
        let row_value = name.and_then(|name| StatedDatum::find(name));
        let Some(datum) = row_value.as_ref().or(self.datum.as_ref()) else {
            return (position, None);
        };
        let shifted = datum.applied_to(Reading::new(position, "degrees").into());
        (shifted.best.position, shifted.doubt)
    }
}
