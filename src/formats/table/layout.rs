//! How one table is laid out, and what each of its rows holds.

use std::borrow::Cow;
use std::sync::Arc;

use super::syntax::{Delimiter, Row, split};
use crate::coords::{LatLon, System};
use crate::features::Geometry;
use crate::formats::wkt;
use crate::notation::{self, Axis, read_angle};
use crate::text::{clean, shortened};

/// The columns that hold the position, from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Columns {
    Pair { lat: usize, lon: usize },
    One(usize),
}

#[derive(Clone)]
pub(crate) struct Layout {
    pub delimiter: Delimiter,
    /// 0 without a header. The rows above it are titles.
    pub header_line: u64,
    /// The cells in a full row.
    pub width: usize,
    pub has_decimal_commas: bool,
    /// What had to be assumed.
    pub note: Option<String>,
    pub from: Option<Arc<System>>,
    pub(super) headers: Vec<String>,
    pub(super) columns: Columns,
    /// Whether a row that does not fit the columns may be a line in another notation.
    pub(super) is_loose: bool,
    /// In the sample.
    pub(super) good_rows: usize,
}

pub(crate) enum Content {
    /// A title, a comment or an empty row.
    Nothing,
    Header,
    /// With a doubt, if the reading needed a choice.
    Point(LatLon, Option<String>),
    Shape(Vec<Geometry>),
    Bad(String),
}

impl Layout {
    /// Leaves the row's cells in `cells`.
    pub fn read<'a>(&self, row: Row<'a>, cells: &mut Vec<Cow<'a, str>>) -> Content {
        split(row.text, self.delimiter, cells);
        if row.line == self.header_line {
            return Content::Header;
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
        if row.line == 1 && declared_delimiter(row.text).is_some() {
            return Content::Nothing;
        }
        let found = self.in_cells(cells).or_else(|cause| match self.is_loose {
            true if cells.iter().filter_map(|cell| number(cell)).count() < 2 => {
                self.in_text(row.text).map_err(|_| cause)
            }
            _ => Err(cause),
        });
        found.unwrap_or_else(Content::Bad)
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
        let cell = |column: usize, what: &str| match cells.get(column) {
            Some(cell) if !cell.is_empty() => Ok(cell.as_ref()),
            _ => Err(format!("the {what} is empty")),
        };
        match (self.columns, &self.from) {
            (Columns::One(column), _) => self.in_text(cell(column, "position")?),
            (Columns::Pair { lat, lon }, None) => {
                in_degrees(cell(lat, "latitude")?, cell(lon, "longitude")?)
            }
            (Columns::Pair { lat, lon }, Some(system)) => {
                let (x, y) = (self.length(cell(lon, "x")?)?, self.length(cell(lat, "y")?)?);
                Ok(Content::Point(wkt::unproject(system, x, y)?, None))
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

    fn in_text(&self, text: &str) -> Result<Content, String> {
        if wkt::begins(text) {
            let (parts, rest) = wkt::read(text, self.from.as_deref())?;
            if wkt::begins(rest.trim_start_matches([',', ';', ' '])) {
                return Err("several geometries in one row; give each a line".into());
            }
            return Ok(match parts[..] {
                [Geometry::Point(position)] => Content::Point(position, None),
                _ => Content::Shape(parts),
            });
        }
        let plain = text.split_once([' ', '\t', ',']).and_then(|(first, second)| {
            Some((first.parse::<f64>().ok()?, second.trim().parse::<f64>().ok()?))
        });
        if let Some(system) = &self.from {
            let (x, y) = plain.ok_or_else(|| about(text, "not an x and a y"))?;
            return Ok(Content::Point(wkt::unproject(system, x, y)?, None));
        }
        let plain = plain.filter(|_| text.contains('.'));
        if let Some(position) = plain.and_then(|(lat, lon)| LatLon::new(lat, lon).ok()) {
            return Ok(Content::Point(position, None));
        }
        let readings = notation::read(text).map_err(|cause| about(text, cause))?;
        Ok(Content::Point(readings.best.position, readings.doubt))
    }
}

fn in_degrees(lat: &str, lon: &str) -> Result<Content, String> {
    let angle = |cell: &str, axis, limit: f64| match number(cell) {
        Some(degrees) if degrees.abs() <= limit => Ok(degrees),
        _ => read_angle(cell, axis).map_err(|cause| about(cell, cause)),
    };
    let (lat, lon) = (angle(lat, Axis::Latitude, 90.0)?, angle(lon, Axis::Longitude, 360.0)?);
    if lon < -180.0 {
        return Err(format!("longitude {lon} is outside -180 to 180"));
    }
    let doubt =
        (lon > 180.0).then(|| "the longitude is above 180; read it as 0 to 360 east".into());
    Ok(Content::Point(LatLon::wrapping(lat, lon), doubt))
}

/// With a decimal point or a decimal comma.
pub(super) fn number(cell: &str) -> Option<f64> {
    let value = cell.parse().or_else(|_| cell.replacen(',', ".", 1).parse());
    value.ok().filter(|value: &f64| value.is_finite())
}

/// From the `sep=;` that spreadsheets take as a first line.
pub(super) fn declared_delimiter(text: &str) -> Option<u8> {
    let rest = text.trim_start_matches('"').strip_prefix("sep=")?;
    rest.bytes().next().filter(|&byte| byte == b'\t' || byte.is_ascii_punctuation() && byte != b'"')
}

pub(super) fn quoted(cell: &str) -> String {
    format!("\"{}\"", shortened(&clean(&cell.chars().take(80).collect::<String>()), 40))
}

fn about(cell: &str, cause: impl std::fmt::Display) -> String {
    format!("{}: {cause}", quoted(cell))
}
