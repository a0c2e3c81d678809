//! Reads a latitude or longitude from its own column. The column may use another unit than degrees,
//! and other columns may hold its minutes, seconds or hemisphere.

use std::borrow::Cow;

use super::error::RowError;
use super::syntax::number;
use super::vocabulary::{self as names, is_listed};
use crate::coords::{CoordError, LatLon, wrap_degrees};
use crate::formats::numbers::{BEYOND_360_NOTE, MAX_WRAPPED_LON};
use crate::notation::{Axis, read_angle};

/// The unit of the plain numbers in a coordinate column.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Unit {
    #[default]
    Degrees,
    /// A unit of which this many make one degree, such as 1e7 for `latitudeE7`.
    PerDegree(f64),
    /// `ddmm.mmm`, as in NMEA.
    PackedMinutes,
    /// `ddmmss.s`, after multiplying by this factor. The factor is 1e4 for `dd.mmss`.
    PackedSeconds(f64),
}

/// How to read one coordinate column.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Coordinate {
    pub unit: Unit,
    /// Whether positive values mean south or west, as under a header such as "Longitude W".
    pub is_reversed: bool,
    /// Whether the header says "longitude", so that the numbers may go on round the world.
    pub is_named_longitude: bool,
    pub minutes_column: Option<usize>,
    pub seconds_column: Option<usize>,
    pub hemisphere_column: Option<usize>,
}

/// Returns 1 for north or east and -1 for south or west, or `None` if the cell does not name a
/// hemisphere of this axis.
pub(super) fn hemisphere_sign(cell: &str, axis: Axis) -> Option<f64> {
    let (positive, negative) = match axis {
        Axis::Latitude => (names::NORTH, names::SOUTH),
        Axis::Longitude => (names::EAST, names::WEST),
    };
    let word = cell.get(..cell.len().min(12))?.to_lowercase();
    [(positive, 1.0), (negative, -1.0)]
        .into_iter()
        .find_map(|(words, sign)| is_listed(&word, words).then_some(sign))
}

impl Coordinate {
    /// Whether an ordinary number in the column is the coordinate, just as it stands.
    pub fn is_plain(&self) -> bool {
        *self == Self { is_named_longitude: self.is_named_longitude, ..Self::default() }
    }

    /// Returns the coordinate in signed degrees. `cell` is the coordinate's cell, and `cells` is
    /// the whole row.
    pub fn read(&self, cell: &str, cells: &[Cow<str>], axis: Axis) -> Result<f64, RowError> {
        let other =
            |column: Option<usize>| Some(&**cells.get(column?)?).filter(|cell| !cell.is_empty());
        let limit = match axis {
            Axis::Latitude => 90.0,
            Axis::Longitude if self.is_named_longitude => MAX_WRAPPED_LON,
            Axis::Longitude => 360.0,
        };
        let mut degrees = match number(cell) {
            Some(value) if self.unit != Unit::Degrees || value.abs() <= limit => {
                self.unit.to_degrees(value).ok_or_else(|| RowError::SixtyOrMore.in_cell(cell))?
            }
            _ => read_angle(cell, axis).map_err(|cause| RowError::from(cause).in_cell(cell))?,
        };
        for (column, per_degree) in [(self.minutes_column, 60.0), (self.seconds_column, 3600.0)] {
            let Some(cell) = other(column) else { continue };
            let part = number(cell).filter(|part| (0.0..=60.0).contains(&part.abs()));
            let part = part.ok_or_else(|| RowError::NotMinutesOrSeconds.in_cell(cell))?;
            // When the degrees are zero, some tables put the minus sign on the minutes.
            let sign = if degrees == 0.0 && part < 0.0 { part } else { degrees };
            degrees = (degrees.abs() + part.abs() / per_degree).copysign(sign);
        }
        match other(self.hemisphere_column).map(|letter| (letter, hemisphere_sign(letter, axis))) {
            Some((letter, None)) => Err(RowError::NotHemisphere(axis).in_cell(letter)),
            Some((letter, Some(1.0))) if degrees < 0.0 => {
                Err(RowError::MinusAgainstLetter { letter: letter.into() }.in_cell(cell))
            }
            Some((_, Some(sign))) => Ok(degrees.copysign(sign)),
            None if self.is_reversed && !cell.contains(['N', 'S', 'E', 'W']) => Ok(-degrees),
            None => Ok(degrees),
        }
    }

    /// Like `position`, for the longitude that this column holds.
    pub fn position(&self, lat: f64, lon: f64) -> Result<(LatLon, Option<String>), RowError> {
        let is_wrapped = !(-180.0..=360.0).contains(&lon) && lon.abs() <= MAX_WRAPPED_LON;
        if !(self.is_named_longitude && is_wrapped) {
            return position(lat, lon);
        }
        let (position, _) = position(lat, wrap_degrees(lon))?;
        let below = "the longitude is below -180; read it as going on west past the date line";
        Ok((position, Some(if lon.abs() > 360.0 { BEYOND_360_NOTE } else { below }.into())))
    }
}

impl Unit {
    /// Returns `None` if packed minutes or seconds are 60 or more.
    fn to_degrees(self, value: f64) -> Option<f64> {
        // Splits 4807.038 into 48 and 7.038 / 60: the last two whole digits count sixtieths.
        let unpack = |packed: f64| {
            let sixtieths = packed % 100.0;
            (sixtieths < 60.0).then(|| ((packed / 100.0).trunc(), sixtieths / 60.0))
        };
        let degrees = match self {
            Self::Degrees => value,
            Self::PerDegree(count) => value / count,
            Self::PackedMinutes => unpack(value.abs()).map(|(whole, rest)| whole + rest)?,
            Self::PackedSeconds(factor) => {
                // Rounding removes the floating-point error that the factor introduces.
                let (minutes, rest) = unpack((value.abs() * factor * 1e6).round() / 1e6)?;
                unpack(minutes + rest).map(|(whole, rest)| whole + rest)?
            }
        };
        Some(degrees.copysign(value))
    }
}

/// Validates a position. A longitude between 180 and 360 is accepted with a warning.
pub(super) fn position(lat: f64, lon: f64) -> Result<(LatLon, Option<String>), RowError> {
    if lat.abs() > 90.0 {
        return Err(RowError::OutOfRange(CoordError::Latitude(lat).into()));
    }
    if !(-180.0..=360.0).contains(&lon) {
        return Err(RowError::OutOfRange(CoordError::Longitude(lon).into()));
    }
    let doubt =
        (lon > 180.0).then(|| "the longitude is above 180; read it as 0 to 360 east".into());
    Ok((LatLon::wrapping(lat, lon), doubt))
}
