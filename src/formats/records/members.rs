//! Finds the two members of an object that hold its coordinates, such as `lat` and `lon`.

use std::borrow::Cow;

use super::error::RecordError;
use crate::formats::json::{Json, Member};
use crate::formats::tracer::Xy;
use crate::notation::{Axis, axis_named, read_angle};

/// The usual names of the north and the east coordinate.
pub(super) type Names = [&'static [&'static str]; 2];

pub(super) const DEGREES: Names = [&["lat", "latitude"], &["lon", "lng", "long", "longitude"]];
pub(super) const PLANE: Names = [&["y", "northing"], &["x", "easting"]];
/// Google's location history and Meshtastic count ten-millionths of a degree.
pub(super) const E7: Names =
    [&["latitudeE7", "latE7", "latitude_i"], &["longitudeE7", "lngE7", "lonE7", "longitude_i"]];
const E7_SUFFIXES: [&str; 2] = ["E7", "_i"];
const E7_UNITS_PER_DEGREE: f64 = 1e7;
/// Some of Google's exports wrote negative numbers as unsigned, which adds this to them.
const UNSIGNED_OFFSET: f64 = (1_u64 << 32) as f64;

/// A member that holds one coordinate.
pub(super) struct Coordinate<'j> {
    pub key: &'j str,
    pub value: Cow<'j, Json<'j>>,
}

impl<'j> From<&'j Member<'j>> for Coordinate<'j> {
    fn from((key, value): &'j Member<'j>) -> Self {
        Self { key, value: Cow::Borrowed(value) }
    }
}

/// The north and the east coordinate of an object.
pub(super) struct Pair<'j>(pub Coordinate<'j>, pub Coordinate<'j>);

impl<'j> Pair<'j> {
    pub fn named(object: &'j Json<'j>, [north, east]: Names) -> Option<Self> {
        Some(Self(named(object, north)?, named(object, east)?))
    }

    /// Finds names such as `stop_lat` or `Breite`. If there is a second latitude, its key is
    /// returned too.
    pub fn by_last_word(object: &'j Json<'j>) -> Option<(Self, Option<&'j str>)> {
        let on_axis = |axis| {
            object.members().iter().filter(move |(key, value)| {
                value.as_written().is_some()
                    && axis_named(key.strip_suffix("E7").unwrap_or(key)) == Some(axis)
            })
        };
        let mut norths = on_axis(Axis::Latitude);
        let north = norths.next()?;
        let east = on_axis(Axis::Longitude).next()?;
        Some((Self(north.into(), east.into()), norths.next().map(|(key, _)| &**key)))
    }

    /// Whether both members are null or empty, which says that there is no position.
    pub fn is_blank(&self) -> bool {
        [&self.0, &self.1]
            .iter()
            .all(|Coordinate { value, .. }| value.is_null() || value.as_str() == Some(""))
    }

    /// The plain numbers, as x and y.
    pub fn numbers(&self) -> Option<Xy> {
        Some([self.1.value.as_f64()?, self.0.value.as_f64()?])
    }

    /// The longitude and the latitude. Other members of `object` may give their hemispheres.
    pub fn angles(&self, object: &Json) -> Result<Xy, RecordError> {
        let read = |coordinate: &Coordinate, axis| {
            let is_negative = says_south_or_west(object, axis);
            coordinate.degrees(axis).map(|angle| if is_negative { -angle.abs() } else { angle })
        };
        let lat = read(&self.0, Axis::Latitude)?;
        Ok([read(&self.1, Axis::Longitude)?, lat])
    }
}

impl Coordinate<'_> {
    fn degrees(&self, axis: Axis) -> Result<f64, RecordError> {
        match (self.value.as_f64(), self.value.as_str()) {
            (Some(count), _) if E7_SUFFIXES.iter().any(|suffix| self.key.ends_with(suffix)) => {
                let signed =
                    if count > f64::from(i32::MAX) { count - UNSIGNED_OFFSET } else { count };
                Ok(signed / E7_UNITS_PER_DEGREE)
            }
            (Some(degrees), _) => Ok(degrees),
            (None, Some(text)) => Ok(read_angle(text, axis)?),
            (None, None) => {
                let axis = if axis == Axis::Latitude { "latitude" } else { "longitude" };
                Err(RecordError::NotANumber { axis })
            }
        }
    }
}

/// The first member with one of these names, in any case. One that holds several values is not a
/// coordinate.
pub(super) fn named<'j>(object: &'j Json<'j>, names: &[&str]) -> Option<Coordinate<'j>> {
    let is_named = |key: &str| names.iter().any(|name| key.eq_ignore_ascii_case(name));
    let is_single =
        |value: &Json| value.is_null() || matches!(value, Json::Number(..) | Json::Text(_));
    object.members().iter().find(|(key, value)| is_named(key) && is_single(value)).map(Into::into)
}

/// The member at a path that the user gave, such as `lat`, `end.lat` or `position.0`.
pub(super) fn at_path<'j>(value: &'j Json<'j>, path: &'j str) -> Option<Coordinate<'j>> {
    let member =
        |name: &str| value.members().iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
    if let Some(found) = member(path) {
        return Some(found.into());
    }
    if let Some(number) = path.parse().ok().and_then(|index| value.number_at(index)) {
        return Some(Coordinate { key: path, value: Cow::Owned(Json::Number(number, "")) });
    }
    let (first, rest) = path.split_once('.')?;
    at_path(&member(first)?.1, rest)
}

/// Whether a member such as `"ns": "S"` or `"GPSLongitudeRef": "West"` gives the axis a minus.
fn says_south_or_west(object: &Json, axis: Axis) -> bool {
    let (words, [short_key, axis_word]) = match axis {
        Axis::Latitude => (["S", "South"], ["ns", "lat"]),
        Axis::Longitude => (["W", "West"], ["ew", "lon"]),
    };
    let is_hemisphere = |text: &str| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let is_for_axis = |key: &str| {
        let key = key.to_lowercase().replace("lng", "lon").replace(['_', '/'], "");
        key == short_key || key.trim_start_matches("gps").starts_with(axis_word)
    };
    let mut members = object.members().iter();
    members.any(|(key, value)| value.as_str().is_some_and(is_hemisphere) && is_for_axis(key))
}
