//! A latitude or a longitude in a table: its unit, its sign, and the columns that add to it.

use std::borrow::Cow;

use super::syntax::{about, number};
use super::vocabulary::{self as names, is_listed};
use crate::coords::LatLon;
use crate::notation::{Axis, read_angle};

/// What a plain number in the column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Unit {
    #[default]
    Degrees,
    /// This many make a degree.
    PerDegree(f64),
    /// `ddmm.mmm`, as in NMEA.
    PackedMinutes,
    /// `ddmmss.s`, once the number has been multiplied by this.
    PackedSeconds(f64),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Coordinate {
    pub unit: Unit,
    /// It counts southward or westward.
    pub is_reversed: bool,
    pub minutes_column: Option<usize>,
    pub seconds_column: Option<usize>,
    pub hemisphere_column: Option<usize>,
}

/// 1 for north or east and -1 for south or west, if the cell names a half of this axis.
pub(super) fn sign_in(cell: &str, axis: Axis) -> Option<f64> {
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
    /// In signed degrees. `cell` is the coordinate's own, among the row's `cells`.
    pub fn read(&self, cell: &str, cells: &[Cow<str>], axis: Axis) -> Result<f64, String> {
        let other =
            |column: Option<usize>| Some(&**cells.get(column?)?).filter(|cell| !cell.is_empty());
        let limit = if axis == Axis::Latitude { 90.0 } else { 360.0 };
        let mut degrees = match number(cell) {
            Some(value) if self.unit != Unit::Degrees || value.abs() <= limit => self
                .unit
                .to_degrees(value)
                .ok_or_else(|| about(cell, "its minutes or seconds reach 60"))?,
            _ => read_angle(cell, axis).map_err(|cause| about(cell, cause))?,
        };
        for (column, per_degree) in [(self.minutes_column, 60.0), (self.seconds_column, 3600.0)] {
            let Some(cell) = other(column) else { continue };
            let part = number(cell).filter(|part| (0.0..=60.0).contains(&part.abs()));
            let part = part.ok_or_else(|| about(cell, "not minutes or seconds"))?;
            // Under one degree, some tables put the minus on the minutes.
            let sign = if degrees == 0.0 && part < 0.0 { part } else { degrees };
            degrees = (degrees.abs() + part.abs() / per_degree).copysign(sign);
        }
        match other(self.hemisphere_column).map(|letter| (letter, sign_in(letter, axis))) {
            Some((letter, None)) => {
                Err(about(letter, format_args!("not a hemisphere of {}", axis.name())))
            }
            Some((letter, Some(1.0))) if degrees < 0.0 => {
                Err(about(cell, format_args!("its minus contradicts the {letter} beside it")))
            }
            Some((_, Some(sign))) => Ok(degrees.copysign(sign)),
            None if self.is_reversed && !cell.contains(['N', 'S', 'E', 'W']) => Ok(-degrees),
            None => Ok(degrees),
        }
    }
}

impl Unit {
    fn to_degrees(self, value: f64) -> Option<f64> {
        // The last two whole digits are sixtieths of what the others count.
        let unpack = |packed: f64| {
            let sixtieths = packed % 100.0;
            (sixtieths < 60.0).then(|| ((packed / 100.0).trunc(), sixtieths / 60.0))
        };
        let degrees = match self {
            Self::Degrees => value,
            Self::PerDegree(count) => value / count,
            Self::PackedMinutes => unpack(value.abs()).map(|(whole, rest)| whole + rest)?,
            Self::PackedSeconds(factor) => {
                let (minutes, rest) = unpack((value.abs() * factor * 1e6).round() / 1e6)?;
                unpack(minutes + rest).map(|(whole, rest)| whole + rest)?
            }
        };
        Some(degrees.copysign(value))
    }
}

/// With a doubt, if the longitude counts on to 360.
pub(super) fn position(lat: f64, lon: f64) -> Result<(LatLon, Option<String>), String> {
    if lat.abs() > 90.0 {
        return Err(format!("latitude {lat} is outside -90 to 90"));
    }
    if !(-180.0..=360.0).contains(&lon) {
        return Err(format!("longitude {lon} is outside -180 to 180"));
    }
    let doubt =
        (lon > 180.0).then(|| "the longitude is above 180; read it as 0 to 360 east".into());
    Ok((LatLon::wrapping(lat, lon), doubt))
}
