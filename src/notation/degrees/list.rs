//! Parses lists of bare numbers, whose meaning follows only from how many there are and where the
//! commas stand. They may be a position, a position with a zoom or a height, or a bounding box.

use super::angle::Angle;
use super::order::Order;
use super::pair::Pair;
use super::token::Token;
use crate::coords::Bounds;
use crate::notation::error::NoPosition;
use crate::notation::normalize::{is_digits, number};
use crate::notation::reading::MAX_ZOOM;
use crate::notation::{Attempt, ReadError, Reading, Readings};

const WITH_DECIMAL_COMMA: &str = "decimal degrees with a decimal comma";

/// Reads whole numbers with only commas between them, where any comma might be a decimal comma. For
/// example, `48,2,16` could be 48 and 2 at zoom 16, or 48.2 and 16, or 48 and 2.16.
pub fn read_commas(text: &str, order: Order) -> Attempt {
    let fields: Vec<_> = text.splitn(5, ',').collect();
    if !fields.iter().all(|field| is_digits(field.strip_prefix(['-', '+']).unwrap_or(field))) {
        return None;
    }
    match fields[..] {
        [a, b] if order == Order::Customary && is_digits(b) && b != "0" => {
            Some(match order.read([number(a)?, number(b)?], "decimal degrees") {
                // `48,2` looks like one decimal number, whereas `40,20` looks like a position.
                Ok(readings) => Ok(readings.with_doubt_if(
                    b.len() == 1,
                    "read as two numbers, not as one with a decimal comma",
                )),
                Err(_) => Err(ReadError::new(NoPosition::OneNumberOrOutOfRange)),
            })
        }
        [a, b, c] => read_three_fields([a, b, c], order),
        [a, b, c, d] => Some(order.read([decimal(a, b)?, decimal(c, d)?], WITH_DECIMAL_COMMA)),
        _ => None,
    }
}

/// Reads `a,b,c` in each way that is valid. A position and a zoom is preferred to a position with
/// one decimal comma.
fn read_three_fields([a, b, c]: [&str; 3], order: Order) -> Attempt {
    let zoom = number(c).filter(|zoom| (0.0..=MAX_ZOOM).contains(zoom));
    let zoomed = match order.read([number(a)?, number(b)?], "decimal degrees and a zoom") {
        Ok(readings) if zoom.is_some() => Some(readings.at_zoom(zoom)),
        _ => None,
    };
    // Either the first comma or the second may be the decimal one.
    let pairs = [decimal(a, b).zip(number(c)), number(a).zip(decimal(b, c))];
    let with_decimal_comma = pairs
        .into_iter()
        .flatten()
        .filter_map(|pair| order.read(pair.into(), WITH_DECIMAL_COMMA).ok())
        .filter(|readings| readings.doubt.is_none());
    let mut all = zoomed.into_iter().chain(with_decimal_comma);
    let likeliest = all.next()?;
    let doubt =
        format!("either comma could be a decimal comma; read as {}", likeliest.best.read_as);
    let mut readings = likeliest.with_doubt(&doubt);
    readings.alternatives.extend(all.map(|other| other.best));
    Some(Ok(readings))
}

/// The number that two fields make if the comma between them is a decimal comma.
fn decimal(whole: &str, fraction: &str) -> Option<f64> {
    number(&format!("{whole}.{fraction}"))
}

/// One number of a list.
struct ListedNumber {
    /// The index of its first token, which is its sign if it has one.
    start: usize,
    value: f64,
    is_whole: bool,
}

/// The numbers in `tokens`, or `None` unless there are only numbers, signs and separators.
fn listed_numbers(tokens: &[Token]) -> Option<Vec<ListedNumber>> {
    let mut numbers = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match (tokens[..index].last(), token) {
            (before, Token::Number(number)) => {
                let has_sign = matches!(before, Some(Token::Sign { .. }));
                let negative = before == Some(&Token::Sign { negative: true });
                numbers.push(ListedNumber {
                    start: index - usize::from(has_sign),
                    value: if negative { -number.value } else { number.value },
                    is_whole: number.decimals == 0,
                });
            }
            // A sign may not follow another sign, and a separator may only follow a number.
            (None | Some(Token::Number(_) | Token::Separator), Token::Sign { .. }) => {}
            (Some(Token::Number(_)), Token::Separator) => {}
            _ => return None,
        }
    }
    Some(numbers)
}

/// Reads signed numbers that have no unit or hemisphere letter among them.
pub fn read_numbers(tokens: &[Token], order: Order) -> Attempt {
    let numbers = listed_numbers(tokens)?;
    let values: Vec<f64> = numbers.iter().map(|number| number.value).collect();
    // Minutes can follow only a whole number of degrees.
    let starts_whole = numbers.first()?.is_whole;
    let separators = tokens.iter().filter(|&&token| token == Token::Separator).count();
    match (&values[..], separators) {
        // Two angles of one, two or three parts each, as in `48 51 2 20`.
        ([_, _] | [_, _, _, _] | [_, _, _, _, _, _], 0) if values.len() == 2 || starts_whole => {
            let (first, second) = tokens.split_at(numbers[numbers.len() / 2].start);
            Some(Pair(Angle::exact(first)?, Angle::exact(second)?).read(order))
        }
        // A position and then a zoom or a height.
        (&[a, b, third], 0 | 2) if separators == 2 || !starts_whole => {
            Some(order.read([a, b], "decimal degrees").map(|readings| {
                match order {
                    Order::Customary if (0.0..=MAX_ZOOM).contains(&third) => readings
                        .at_zoom(Some(third))
                        .with_doubt("read the third number as a zoom; it could be a height"),
                    _ => readings.with_doubt("left out the third number, taking it for a height"),
                }
            }))
        }
        // Four numbers with separators between them, in the order of a bounding box.
        (&[west, south, east, north], 3) if west < east && south < north && east <= 180.0 => {
            let extent = Bounds::from_edges([west, south, east, north])?;
            let readings = Readings::from(Reading::center_of(extent, "bounding box"));
            Some(Ok(readings.with_doubt("read four numbers as west, south, east and north")))
        }
        _ => None,
    }
}
