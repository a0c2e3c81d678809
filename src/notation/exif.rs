//! Parses a photo's GPS tags as tools such as exiftool print them. EXIF stores each hemisphere in a
//! separate tag, such as `GPSLatitudeRef`.

use super::degrees::{Axis, Hemisphere, language};
use super::error::{DegreesError, RecordError};
use super::fields::Fields;
use super::normalize::{number, numbers};
use super::{Attempt, ReadError, Reading, Readings};
use crate::coords::LatLon;

/// The suffixes that turn an axis's name into the key of its hemisphere, as in `LatitudeRef`.
const HEMISPHERE_SUFFIXES: [&str; 6] =
    ["ref", "reference", "hemisphere", "hem", "dir", "direction"];
/// Values for one axis that differ by no more than this (about a metre) are the same position.
const SAME_POSITION_DEGREES: f64 = 1e-5;
/// Only this much of the text after a key is examined for its value.
const MAX_VALUE_BYTES: usize = 96;

/// What the tags say about one axis.
struct Coordinate {
    degrees: f64,
    /// The hemisphere in the value itself, as in `37 deg 48' 48.96" S`.
    letter: Option<Hemisphere>,
    /// The hemisphere in the separate tag.
    tag: Option<Hemisphere>,
    /// Whether the value is written as rationals or as a list, which only EXIF does.
    is_raw: bool,
    /// Whether the text has another, different value for this axis.
    is_repeated: bool,
}

/// Returns `None` unless the text has a hemisphere tag or values in EXIF's raw form. Other labelled
/// coordinates are left to `labelled`.
pub(super) fn read(text: &str) -> Attempt {
    if !text.as_bytes().windows(3).any(|three| three.eq_ignore_ascii_case(b"lat")) {
        return None;
    }
    let fields = Fields::new(text);
    let lat = Coordinate::find(&fields, &["latitude", "lat"], "ns")?;
    let lon = Coordinate::find(&fields, &["longitude", "lon", "lng", "long"], "ew")?;
    let is_exif = lat.tag.or(lon.tag).is_some() || lat.is_raw && lon.is_raw;
    is_exif.then(|| position(&lat, &lon))
}

fn position(lat: &Coordinate, lon: &Coordinate) -> Result<Readings, ReadError> {
    let position = LatLon::new(lat.signed(Axis::Latitude)?, lon.signed(Axis::Longitude)?);
    let position = position.map_err(|error| ReadError::new(DegreesError::OutOfRange(error)))?;
    let mut readings = Readings::from(Reading::new(position, "EXIF tags"));
    if [lat, lon].iter().any(|axis| axis.tag.or(axis.letter).is_none() && axis.degrees > 0.0) {
        readings = readings.with_doubt("a hemisphere tag is missing; assumed north or east");
    }
    if lat.is_repeated || lon.is_repeated {
        readings = readings.with_doubt("the text holds several positions; took the first");
    }
    Ok(readings)
}

impl Coordinate {
    /// Finds the value whose key is one of `names`, and its hemisphere. `letters_key` is another
    /// key that the hemisphere may have: "ns" or "ew".
    fn find(fields: &Fields, names: &[&str], letters_key: &str) -> Option<Self> {
        let has_suffix = |key: &str, suffixes: &[&str]| {
            let key = key.strip_prefix("gps").unwrap_or(key);
            names
                .iter()
                .any(|name| key.strip_prefix(name).is_some_and(|end| suffixes.contains(&end)))
        };
        let mut values = fields.after(|key| has_suffix(key, &[""])).filter_map(Self::parse);
        let first = values.next()?;
        let is_repeated = values
            .any(|other| (other.degrees.abs() - first.degrees.abs()).abs() > SAME_POSITION_DEGREES);
        let mut tags =
            fields.after(|key| key == letters_key || has_suffix(key, &HEMISPHERE_SUFFIXES));
        // Python prints bytes as b'S'.
        let tag = tags.find_map(|value| leading_hemisphere(value.trim_start_matches("b'")));
        Some(Self { tag, is_repeated, ..first })
    }

    /// Parses degrees, minutes and seconds: up to three numbers or rationals, with any punctuation
    /// between them.
    fn parse(value: &str) -> Option<Self> {
        let value = value[..value.floor_char_boundary(MAX_VALUE_BYTES)].replace("deg", "°");
        let is_part = |c: char| c.is_ascii_digit() || " +-.,/°'\"\\()".contains(c);
        let (digits, after) = value.split_at(value.find(|c| !is_part(c)).unwrap_or(value.len()));
        let trimmed = digits.trim_end_matches(|c: char| !c.is_ascii_digit());
        // A letter that follows a comma starts the next key, and is not a hemisphere.
        let has_ended = digits[trimmed.len()..].contains(',');
        let letter = if has_ended { None } else { leading_hemisphere(after) };
        let has_decimal_comma =
            trimmed.matches(',').count() == 1 && !trimmed.contains(['.', ' ', '/']);
        let plain = if has_decimal_comma { trimmed.replace(',', ".") } else { trimmed.to_owned() };
        let parts = plain.split(|c| " ,°'\"\\()".contains(c)).filter(|part| !part.is_empty());
        let mut parts: Vec<f64> = parts.map(rational).collect::<Option<_>>()?;
        // Some libraries list each numerator and its denominator.
        if parts.len() == 6 {
            parts = parts.chunks(2).map(|pair| pair[0] / pair[1]).collect();
        }
        let (&degrees, finer) = parts.split_first()?;
        if finer.len() > 2 || !finer.iter().all(|part| (0.0..=60.0).contains(part)) {
            return None;
        }
        let fraction: f64 = finer.iter().zip([60.0, 3600.0]).map(|(part, per)| part / per).sum();
        let is_raw = plain.contains(['/', ',']) && !plain.contains('°') && !finer.is_empty();
        let degrees = (degrees.abs() + fraction).copysign(degrees);
        Some(Self { degrees, letter, tag: None, is_raw, is_repeated: false })
    }

    /// The degrees with the sign of their hemisphere, or an error if the tags contradict each
    /// other.
    fn signed(&self, axis: Axis) -> Result<f64, ReadError> {
        let Some(hemisphere) = self.tag.or(self.letter) else { return Ok(self.degrees) };
        let cause = if hemisphere.axis() != axis {
            RecordError::TagOfOtherAxis(axis)
        } else if self.letter.is_some_and(|letter| letter != hemisphere) {
            RecordError::TagAgainstLetter(axis)
        } else if self.degrees < 0.0 && !hemisphere.is_negative() {
            RecordError::TagAgainstMinus(axis)
        } else {
            return Ok(if hemisphere.is_negative() { -self.degrees.abs() } else { self.degrees });
        };
        Err(ReadError::new(cause))
    }
}

/// Parses a fraction such as `4896/100`, or a plain number.
fn rational(text: &str) -> Option<f64> {
    match numbers(text.split('/'))?[..] {
        [numerator, denominator] => Some(numerator / denominator),
        _ => number(text),
    }
}

fn leading_hemisphere(text: &str) -> Option<Hemisphere> {
    language::hemisphere_of(text.split(|c: char| !c.is_alphabetic()).next()?)
}
