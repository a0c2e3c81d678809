//! A photo's GPS tags, which keep each hemisphere in a tag of its own: `GPSLatitudeRef`.

use super::degrees::{Axis, Hemisphere};
use super::fields::Fields;
use super::tidy::{number, numbers};
use super::{Attempt, ReadError, Reading, Readings};
use crate::coords::LatLon;

/// What follows an axis's name in the key of its hemisphere.
const HEMISPHERE_ENDINGS: [&str; 6] = ["ref", "reference", "hemisphere", "hem", "dir", "direction"];

/// What the tags say about one axis.
struct Coordinate {
    degrees: f64,
    /// From the value itself, as in `37 deg 48' 48.96" S`.
    letter: Option<Hemisphere>,
    /// From the tag beside it.
    tag: Option<Hemisphere>,
    /// In rationals or a list, as only EXIF writes it.
    is_raw: bool,
    is_repeated: bool,
}

pub(super) fn read(text: &str) -> Attempt {
    if !text.as_bytes().windows(3).any(|three| three.eq_ignore_ascii_case(b"lat")) {
        return None;
    }
    let fields = Fields::of(text);
    let lat = Coordinate::find(&fields, &["latitude", "lat"], "ns")?;
    let lon = Coordinate::find(&fields, &["longitude", "lon", "lng", "long"], "ew")?;
    let is_exif = lat.tag.or(lon.tag).is_some() || lat.is_raw && lon.is_raw;
    is_exif.then(|| position(&lat, &lon))
}

fn position(lat: &Coordinate, lon: &Coordinate) -> Result<Readings, ReadError> {
    let position = LatLon::new(lat.signed(Axis::Latitude)?, lon.signed(Axis::Longitude)?);
    let position = position.map_err(ReadError::out_of_range)?;
    let mut readings = Readings::from(Reading::new(position, "EXIF tags"));
    if [lat, lon].iter().any(|axis| axis.tag.or(axis.letter).is_none() && axis.degrees > 0.0) {
        readings = readings.doubting("a hemisphere's tag is missing; took it for north or east");
    }
    if lat.is_repeated || lon.is_repeated {
        readings = readings.doubting("the text holds several positions; took the first");
    }
    Ok(readings)
}

impl Coordinate {
    fn find(fields: &Fields, names: &[&str], letters_key: &str) -> Option<Self> {
        let has_ending = |key: &str, endings: &[&str]| {
            let key = key.strip_prefix("gps").unwrap_or(key);
            names
                .iter()
                .any(|name| key.strip_prefix(name).is_some_and(|end| endings.contains(&end)))
        };
        let mut values = fields.after(|key| has_ending(key, &[""])).filter_map(Self::parse);
        let first = values.next()?;
        let is_repeated =
            values.any(|other| (other.degrees.abs() - first.degrees.abs()).abs() > 1e-5);
        let mut tags =
            fields.after(|key| key == letters_key || has_ending(key, &HEMISPHERE_ENDINGS));
        // Python prints bytes as b'S'.
        let tag = tags.find_map(|value| leading_hemisphere(value.trim_start_matches("b'")));
        Some(Self { tag, is_repeated, ..first })
    }

    /// Up to three numbers or rationals, with any marks between them.
    fn parse(value: &str) -> Option<Self> {
        let value = value[..value.floor_char_boundary(96)].replace("deg", "°");
        let is_part = |c: char| c.is_ascii_digit() || " +-.,/°'\"\\()".contains(c);
        let (digits, after) = value.split_at(value.find(|c| !is_part(c)).unwrap_or(value.len()));
        let trimmed = digits.trim_end_matches(|c: char| !c.is_ascii_digit());
        // A letter after the end of the value starts the next key.
        let has_ended = digits[trimmed.len()..].contains(',');
        let letter = leading_hemisphere(after).filter(|_| !has_ended);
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

    fn signed(&self, axis: Axis) -> Result<f64, ReadError> {
        let Some(half) = self.tag.or(self.letter) else { return Ok(self.degrees) };
        let cause = if half.axis() != axis || half == Hemisphere::LetterO {
            "is not one of its hemispheres"
        } else if self.letter.is_some_and(|letter| letter != half) {
            "contradicts its letter"
        } else if self.degrees < 0.0 && !half.is_negative() {
            "contradicts its minus sign"
        } else {
            return Ok(if half.is_negative() { -self.degrees.abs() } else { self.degrees });
        };
        Err(ReadError::new(format!("the tag beside the {} {cause}; check the tags", axis.name())))
    }
}

fn rational(text: &str) -> Option<f64> {
    match numbers(text.split('/'))?[..] {
        [numerator, denominator] => Some(numerator / denominator),
        _ => number(text),
    }
}

fn leading_hemisphere(text: &str) -> Option<Hemisphere> {
    Hemisphere::named(text.split(|c: char| !c.is_alphabetic()).next()?)
}
