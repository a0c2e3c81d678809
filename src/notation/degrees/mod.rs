//! Parses degrees as people type them: decimal or with minutes and seconds, with signs or with
//! hemisphere letters.
//!
//! `token` splits the text, `angle` parses one angle, `pair` makes a position of two angles, and
//! `order` decides which is the latitude. `list` handles bare numbers. `respell` rewrites rarer
//! spellings into ones that the grammar knows, and `language` does so for other languages.

mod angle;
mod hemisphere;
pub(super) mod language;
mod list;
mod order;
mod pair;
mod respell;
mod token;

pub(super) use super::axis::Axis;

pub(super) use angle::Angle;
pub(super) use hemisphere::Hemisphere;
pub(super) use order::{Order, from_web_mercator};
pub(super) use pair::Pair;
pub(super) use respell::respelled;
pub(super) use token::{Comma, Token, Tokens};

use super::normalize::{normalize, strip_wrapping};
use super::{Attempt, ReadError, Reading, Readings};
use crate::coords::LatLon;
use crate::notation::error::{CoordinateError, DegreesError, NoPosition};

/// Longer texts skip the fast path for a plain pair of numbers.
const MAX_PLAIN_PAIR_BYTES: usize = 64;
/// Texts of this length or more skip the fast path for one plain number.
const PLAIN_ANGLE_BYTES: usize = 32;

/// A fast path for the commonest input, such as `48.858,2.340`, which avoids the tokenizer.
pub(super) fn read_plain(text: &str) -> Option<Reading> {
    if text.len() > MAX_PLAIN_PAIR_BYTES || !text.contains('.') {
        return None;
    }
    let (lat, lon) = text.split_once(',')?;
    let position = LatLon::new(lat.trim().parse().ok()?, lon.trim().parse().ok()?).ok()?;
    Some(Reading::new(position, "decimal degrees"))
}

/// Reads a text that consists of two angles and nothing else.
pub(super) fn read(text: &str, order: Order) -> Attempt {
    // Gives `None` if the text has no number, or has something that is no part of an angle.
    let read_with = |comma| {
        let tokens = Tokens::new(text, comma);
        let has_number =
            tokens.list.iter().any(|token| matches!(token, Token::Number(_) | Token::Malformed));
        (tokens.covers_whole_text() && has_number).then(|| read_tokens(&tokens.list, order))
    };
    // A comma is probably a decimal comma only if the text has no decimal point.
    let (likelier, other) = if text.contains('.') || !text.contains(',') {
        (Comma::Separates, Comma::IsDecimal)
    } else {
        (Comma::IsDecimal, Comma::Separates)
    };
    let result = match list::read_commas(text, order) {
        Some(result) => result,
        None => match read_with(likelier)? {
            Ok(readings) => Ok(readings),
            Err(error) => read_with(other).and_then(Result::ok).ok_or(error),
        },
    };
    let has_spaced_dash = text.contains(" - ");
    Some(
        result.map(|readings| {
            readings.with_doubt_if(has_spaced_dash, "read the dash as a minus sign")
        }),
    )
}

/// Like [`read`], but the hemispheres and units may be in any language.
pub(super) fn read_in_any_language(text: &str, order: Order) -> Attempt {
    let read_english = |text: &str| read(text, order);
    read_english(text).or_else(|| language::read(text, read_english, |_| None))
}

fn read_tokens(tokens: &[Token], order: Order) -> Result<Readings, ReadError> {
    if tokens.contains(&Token::Malformed) {
        return Err(two_points_error());
    }
    if let Some(result) = list::read_numbers(tokens, order) {
        return result;
    }
    if let Some(result) = read_between_letters(tokens, order) {
        return result;
    }
    let cause = match (Pair::leading(tokens), Angle::leading(tokens)) {
        (Some((pair, [] | [Token::Separator])), _) => return pair.read(order),
        (Some(_), _) => NoPosition::TooManyCoordinates,
        (None, Some((angle, []))) if angle.is_decimal() => NoPosition::OneNumber,
        (None, Some((_, []))) => NoPosition::OneCoordinate,
        _ => NoPosition::NotTwoAngles,
    };
    Err(ReadError::new(cause))
}

/// Reads a pair such as `N 38 43 9 08 W`, where nothing shows where the first angle ends. The
/// numbers are split evenly between the two angles.
fn read_between_letters(tokens: &[Token], order: Order) -> Attempt {
    let [Token::Hemisphere(_), numbers @ .., Token::Hemisphere(_)] = tokens else { return None };
    let mut first_fraction = None;
    for (index, token) in numbers.iter().enumerate() {
        let Token::Number(number) = token else { return None };
        if number.decimals > 0 {
            first_fraction.get_or_insert(index);
        }
    }
    // A number with decimals ends an angle, so the ordinary grammar can split such a pair.
    if numbers.len() < 2 || first_fraction.is_some_and(|index| index + 1 < numbers.len()) {
        return None;
    }
    let (first, second) = tokens.split_at(tokens.len() / 2);
    Some(match (Angle::exact(first), Angle::exact(second)) {
        (Some(first), Some(second)) if numbers.len() % 2 == 0 => Pair(first, second).read(order),
        _ => Err(ReadError::new(DegreesError::Unseparated)),
    })
}

pub(super) fn two_points_error() -> ReadError {
    ReadError::new(DegreesError::TwoDecimalPoints)
}

/// Parses a single coordinate, such as a table cell, into signed degrees within the range of its
/// axis.
pub(crate) fn read_angle(text: &str, axis: Axis) -> Result<f64, ReadError> {
    read_english_angle(text, axis).or_else(|error| {
        let read_english = |english: &str| read_english_angle(english, axis).ok();
        language::read_angle(&normalize(text)?, read_english).unwrap_or(Err(error))
    })
}

fn read_english_angle(text: &str, axis: Axis) -> Result<f64, ReadError> {
    if text.trim_start().starts_with('(') {
        return Err(ReadError::new(DegreesError::Bracketed));
    }
    let limit = axis.limit();
    if text.len() < PLAIN_ANGLE_BYTES
        && let Ok(degrees) = text.trim().parse::<f64>()
        && degrees.abs() <= limit
    {
        return Ok(degrees);
    }
    let refuse = |cause| Err(ReadError::new(DegreesError::Coordinate { axis, cause }));
    let text = normalize(text)?;
    let tokens = Tokens::new(strip_wrapping(&text), Comma::IsDecimal);
    let parsed = if tokens.covers_whole_text() { Angle::exact(&tokens.list) } else { None };
    let Some(mut angle) = parsed else {
        if tokens.list.contains(&Token::Malformed) {
            return Err(two_points_error());
        }
        return refuse(if text.is_empty() {
            CoordinateError::Empty
        } else {
            CoordinateError::NotAngle
        });
    };
    // The result is a bare number that cannot carry a doubt, so anything ambiguous is an error.
    if angle.axis() == Some(axis.other()) {
        return refuse(CoordinateError::OtherAxis(axis.other()));
    }
    if angle.has_double_negative() {
        return refuse(CoordinateError::DoubleNegative);
    }
    // Digits that are run together, as in `4830.00S`: ddmm or ddmmss, and dddmm or dddmmss.
    let has_packed_length = matches!(
        (axis, angle.degrees.whole_digits),
        (Axis::Latitude, 4 | 6) | (Axis::Longitude, 5 | 7)
    );
    if angle.hemisphere.is_some() && has_packed_length {
        angle = angle.unpacked();
    }
    match angle.value()? {
        degrees if degrees.abs() <= limit => Ok(degrees),
        degrees => refuse(CoordinateError::OutOfRange { axis, degrees }),
    }
}
