//! Degrees as people type them: decimal or with minutes and seconds, signed or lettered.

mod angle;
mod hemisphere;
mod list;
mod order;
mod pair;
mod respell;
mod token;

pub(crate) use hemisphere::Axis;

pub(super) use angle::Angle;
pub(super) use hemisphere::Hemisphere;
pub(super) use order::{Order, from_web_metres};
pub(super) use pair::Pair;
pub(super) use respell::respelled;
pub(super) use token::{Comma, Token, Tokens};

use super::tidy::{tidy, unwrapped};
use super::{Attempt, ReadError, Reading, Readings};
use crate::coords::LatLon;

/// `48.858,2.340`, the bulk of what is read, without the cost of the grammar.
pub(super) fn read_plain(text: &str) -> Option<Reading> {
    if text.len() > 64 || !text.contains('.') {
        return None;
    }
    let (lat, lon) = text.split_once(',')?;
    let position = LatLon::new(lat.trim().parse().ok()?, lon.trim().parse().ok()?).ok()?;
    Some(Reading::new(position, "decimal degrees"))
}

/// A text that is two angles and nothing else.
pub(super) fn read(text: &str, order: Order) -> Attempt {
    let with = |comma| {
        let tokens = Tokens::new(text, comma);
        let has_number =
            tokens.list.iter().any(|t| matches!(t, Token::Number(_) | Token::Malformed));
        (tokens.cover_the_text() && has_number).then(|| read_tokens(&tokens.list, order))
    };
    let (likelier, other) = if text.contains('.') || !text.contains(',') {
        (Comma::Separates, Comma::IsDecimal)
    } else {
        (Comma::IsDecimal, Comma::Separates)
    };
    let result = list::read_commas(text, order).or_else(|| {
        Some(with(likelier)?.or_else(|error| with(other).and_then(Result::ok).ok_or(error)))
    })?;
    Some(result.map(|readings| {
        if text.contains(" - ") {
            readings.doubting("read the dash as a minus sign")
        } else {
            readings
        }
    }))
}

fn read_tokens(tokens: &[Token], order: Order) -> Result<Readings, ReadError> {
    if tokens.contains(&Token::Malformed) {
        return Err(two_points());
    }
    if let Some(result) = list::read_numbers(tokens, order) {
        return result;
    }
    if let Some(result) = between_letters(tokens, order) {
        return result;
    }
    let cause = match (Pair::leading(tokens), Angle::leading(tokens)) {
        (Some((pair, [] | [Token::Separator])), _) => return pair.read(order),
        (Some(_), _) => "more than two coordinates",
        (None, Some((angle, []))) if angle.is_decimal() => "only one number",
        (None, Some((_, []))) => "only one coordinate",
        _ => "the numbers and marks do not make two angles",
    };
    Err(ReadError::with_example(cause))
}

/// `N 38 43 9 08 W`, where no letter or mark shows where the first angle ends.
fn between_letters(tokens: &[Token], order: Order) -> Attempt {
    let [Token::Hemisphere(_), numbers @ .., Token::Hemisphere(_)] = tokens else { return None };
    let mut first_fraction = None;
    for (index, token) in numbers.iter().enumerate() {
        let Token::Number(number) = token else { return None };
        first_fraction = first_fraction.or((number.decimals > 0).then_some(index));
    }
    // Decimals end an angle, which the grammar knows.
    if numbers.len() < 2 || first_fraction.is_some_and(|index| index + 1 < numbers.len()) {
        return None;
    }
    let whole = |tokens| Angle::leading(tokens).filter(|(_, rest)| rest.is_empty());
    let (first, second) = tokens.split_at(tokens.len() / 2);
    Some(match whole(first).zip(whole(second)).filter(|_| numbers.len() % 2 == 0) {
        Some(((first, _), (second, _))) => Pair(first, second).read(order),
        None => Err(ReadError::new("cannot tell where the first angle ends; put a comma there")),
    })
}

pub(super) fn two_points() -> ReadError {
    ReadError::new("a number has two decimal points; remove one, or write degrees as 52°37'02\"")
}

/// One coordinate alone, in signed degrees within the range of its axis.
pub(crate) fn read_angle(text: &str, axis: Axis) -> Result<f64, ReadError> {
    if text.trim_start().starts_with('(') {
        return Err(ReadError::new(
            "brackets may stand for a minus; write the sign or a hemisphere letter",
        ));
    }
    let (limit, example) = match axis {
        Axis::Latitude => (90.0, "48.858 or 48°51'29\"N"),
        Axis::Longitude => (180.0, "2.340 or 2°20'24\"E"),
    };
    let plain = text.get(..32).is_none().then(|| text.trim().parse::<f64>().ok()).flatten();
    if let Some(degrees) = plain.filter(|degrees| degrees.abs() <= limit) {
        return Ok(degrees);
    }
    let refuse = |cause: &str| {
        Err(ReadError::new(format!("{cause}; write a {} such as {example}", axis.name())))
    };
    let text = tidy(text)?;
    let tokens = Tokens::new(unwrapped(&text), Comma::IsDecimal);
    let mut angle = match Angle::leading(&tokens.list) {
        Some((angle, [])) if tokens.cover_the_text() => angle,
        _ if tokens.list.contains(&Token::Malformed) => return Err(two_points()),
        _ if text.is_empty() => return refuse("the value is empty"),
        _ => return refuse("not an angle"),
    };
    // A lone value has no way to carry a doubt, so what is ambiguous is refused.
    match (angle.hemisphere, axis, angle.degrees.whole_digits) {
        (Some(half), ..) if half.axis() != axis => {
            return refuse(&format!("the letter marks a {}", axis.other().name()));
        }
        (Some(Hemisphere::LetterO), ..) => return refuse("O can mean west or east"),
        _ if angle.repeats_its_sign() => return refuse("a minus sign may repeat or cancel S or W"),
        (Some(_), Axis::Latitude, 4 | 6) | (Some(_), Axis::Longitude, 5 | 7) => {
            angle = angle.unpacked();
        }
        _ => {}
    }
    match angle.value()? {
        degrees if degrees.abs() <= limit => Ok(degrees),
        degrees => refuse(&format!("{} {degrees} is outside -{limit} to {limit}", axis.name())),
    }
}
