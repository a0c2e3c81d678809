//! Reads a whole position or geometry from one cell or one line: a pair of numbers, WKT, WKB,
//! GeoJSON, ODK's positions or any notation.

use super::columns::Order;
use super::coordinate;
use super::error::RowError;
use super::odk::Positions;
use super::syntax::number;
use crate::coords::{LatLon, System};
use crate::features::{AsWritten, Geometry};
use crate::formats::given_crs::GivenCrs;
use crate::formats::tracer::{self, GeometryError, Traced, Xy};
use crate::formats::{geojson_geometry, wkb, wkt};
use crate::notation::{self, Axis};

/// What one row of a table turned out to hold.
#[expect(clippy::large_enum_variant, reason = "a box would cost an allocation for each row")]
pub(crate) enum Content {
    /// A title, a comment or an empty row.
    Nothing,
    Header,
    /// The row under the header that gives each column's unit.
    Units,
    /// A position, with a warning (a "doubt") if reading it needed an assumption, and with
    /// its x and y unless it was written in a notation such as MGRS.
    Point(LatLon, Option<String>, Option<RawPoint>),
    /// Any geometry other than a single point.
    Shape(Traced),
    /// A row whose position cannot be read, with the reason.
    Bad(RowError),
}

/// A point in the table's own coordinates.
pub(crate) struct RawPoint {
    pub xy: Xy,
    pub height: Option<f64>,
    pub as_written: AsWritten,
}

impl From<Xy> for RawPoint {
    fn from(xy: Xy) -> Self {
        Self { xy, height: None, as_written: AsWritten::default() }
    }
}

/// The settings for reading the cells of a position column.
#[derive(Clone, Copy, Default)]
pub(super) struct CellReader<'a> {
    pub crs: GivenCrs<'a>,
    /// The order of two bare numbers. While it is `None`, whichever order is valid is accepted.
    pub order: Option<Order>,
    /// Whether the user or the header has said that the cells are positions. They are then read as
    /// positions even if they look like words or dates.
    pub is_surely_position: bool,
    /// Whether the text is a cell. A whole line of four numbers is a row, rather than ODK's geopoint.
    pub is_in_column: bool,
    pub holds_lines: bool,
}

impl CellReader<'_> {
    pub fn read(self, text: &str) -> Result<Content, RowError> {
        if let Some(numbers) = plain_pair(text) {
            return self.read_numbers(numbers, None).map_err(|cause| cause.in_cell(text));
        }
        if let Some(traced) = self.geometry(text) {
            return traced.map(|traced| match traced.parts[..] {
                [Geometry::Point(position)] => {
                    let height = traced.heights.first().copied();
                    let doubt = traced.notes().pop();
                    let as_written = traced.as_written;
                    let raw =
                        traced.extent.map(|it| RawPoint { xy: it.min.into(), height, as_written });
                    Content::Point(position, doubt, raw)
                }
                _ => Content::Shape(traced),
            });
        }
        if self.crs.system.is_some() {
            return Err(RowError::NotXy.in_cell(text));
        }
        let read =
            if self.is_surely_position { notation::read_as_position } else { notation::read };
        let readings = read(text).map_err(|cause| RowError::from(cause).in_cell(text))?;
        match readings.best.unordered {
            Some(numbers) => self.read_numbers(numbers, readings.doubt_except_axis_order()),
            None => Ok(Content::Point(readings.best.position, readings.doubt, None)),
        }
    }

    /// Reads WKT, hex WKB, GeoJSON or ODK's positions. Returns `None` if the text is none of these.
    fn geometry(self, text: &str) -> Option<Result<Traced, RowError>> {
        if wkt::begins(text) {
            return Some(self.read_wkt(text));
        }
        if wkb::is_hex(text) {
            return Some(wkb::read(text, self.crs).map_err(RowError::geometry));
        }
        if !text.starts_with('{') {
            return self.read_odk(text);
        }
        let traced = geojson_geometry::in_cell(text, self.crs)?;
        Some(traced.map_err(|cause| RowError::geometry(GeometryError::encoding(cause))))
    }

    fn read_odk(self, text: &str) -> Option<Result<Traced, RowError>> {
        let positions = Positions::parse(text)?;
        let is_degrees = self.crs.system.is_none_or(System::is_geographic);
        let fits = if positions.is_single() { self.is_in_column } else { positions.is_clear };
        if !is_degrees || !fits || self.order == Some(Order::LongitudeFirst) {
            return None;
        }
        if let Some(error) = positions.first_out_of_range() {
            return Some(Err(error.in_cell(text)));
        }
        let traced = self.crs.trace(None, |tracer| {
            positions.trace(tracer, self.holds_lines);
            Ok(())
        });
        Some(traced.map_err(RowError::geometry))
    }

    fn read_wkt(self, text: &str) -> Result<Traced, RowError> {
        let (traced, rest) = wkt::read(text, self.crs)?;
        if wkt::begins(rest.trim_start_matches([',', ';', ' '])) {
            return Err(RowError::SeveralGeometries);
        }
        Ok(traced)
    }

    fn read_numbers(
        self,
        [first, second]: [f64; 2],
        doubt: Option<String>,
    ) -> Result<Content, RowError> {
        if let Some(system) = self.crs.system {
            let point = if self.order == Some(Order::LatitudeFirst) {
                [second, first]
            } else {
                [first, second]
            };
            let position = tracer::unproject(system, point).map_err(RowError::geometry)?;
            return Ok(Content::Point(position, doubt, Some(point.into())));
        }
        if first.abs().max(second.abs()) > 360.0 {
            return Err(RowError::NotDegrees);
        }
        let lat_first =
            || coordinate::position(first, second).map(|found| (found, [second, first]));
        let lon_first =
            || coordinate::position(second, first).map(|found| (found, [first, second]));
        let ((position, own_doubt), point) = match self.order {
            Some(Order::LatitudeFirst) => lat_first().map_err(|cause| RowError::WrongOrder {
                cause: cause.into(),
                leading: Axis::Latitude,
            }),
            Some(Order::LongitudeFirst) => lon_first().map_err(|cause| RowError::WrongOrder {
                cause: cause.into(),
                leading: Axis::Longitude,
            }),
            None => lat_first().or_else(|cause| lon_first().map_err(|_| cause)),
        }?;
        Ok(Content::Point(position, doubt.or(own_doubt), Some(point.into())))
    }
}

/// Parses two plain numbers of any size, optionally in brackets, as in `(48.85, 2.35)`.
fn plain_pair(text: &str) -> Option<[f64; 2]> {
    let inner = text.trim_start_matches(['(', '[']).trim_end_matches([')', ']']).trim();
    let (first, second) = inner.split_once([' ', '\t', ',', ';'])?;
    let second = second.trim_start().trim_start_matches([',', ';']).trim_start();
    let pair = [first.parse().ok()?, second.parse().ok()?];
    pair.iter().all(|value: &f64| value.is_finite()).then_some(pair)
}

/// Whether a cell holds WKT, hex WKB or GeoJSON.
pub(super) fn is_geometry(text: &str) -> bool {
    wkt::begins(text) || wkb::is_hex(text) || text.starts_with('{')
}

/// Whether a cell is a position and could hardly be anything else. Being readable is not enough:
/// many ids are valid geohashes, and a size, a score or `48,85` looks like a pair of whole numbers.
pub(in crate::formats) fn is_clearly_position(text: &str) -> bool {
    if is_geometry(text) {
        return true;
    }
    let has_decimals = |numbers: [f64; 2]| numbers.iter().all(|value| value.fract() != 0.0);
    if number(text).is_some() {
        return false;
    }
    if let Some(numbers) = plain_pair(text) {
        return has_decimals(numbers);
    }
    if let Some(positions) = Positions::parse(text) {
        return positions.is_clear;
    }
    let Ok(readings) = notation::read(text) else { return false };
    let best = &readings.best;
    !best.read_as.starts_with("geohash")
        && (readings.doubt_except_axis_order().is_none() || best.is_utm())
        && best.unordered.is_none_or(has_decimals)
}

/// Whether the text reads as a geohash, and so could just as well be a word or an id.
pub(super) fn is_geohash_word(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && notation::read(text).is_ok_and(|readings| readings.best.read_as.starts_with("geohash"))
}

/// The code or name of the CRS that a cell of WKT, WKB or GeoJSON states, if it states one.
pub(super) fn crs_name(text: &str) -> Option<String> {
    if text.starts_with('{') && text.contains("\"crs\"") {
        return geojson_geometry::crs_name_in_cell(text);
    }
    wkt::srid(text).map(String::from).or_else(|| Some(wkb::srid(text)?.to_string()))
}
