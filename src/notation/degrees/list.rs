//! Bare numbers, where only their count and their commas tell what they are.

use super::angle::Angle;
use super::order::Order;
use super::pair::Pair;
use super::token::Token;
use crate::coords::Bounds;
use crate::notation::tidy::{is_digits, number};
use crate::notation::{Attempt, ReadError, Reading, Readings};

/// Whole numbers with only commas between them, any of which might be a decimal comma.
pub fn read_commas(text: &str, order: Order) -> Attempt {
    let fields: Vec<_> = text.splitn(5, ',').collect();
    if !fields.iter().all(|field| is_digits(field.strip_prefix(['-', '+']).unwrap_or(field))) {
        return None;
    }
    let decimal = |whole: &str, fraction: &str| number(&format!("{whole}.{fraction}"));
    let with_commas = |pair| order.read(pair, "decimal degrees with a decimal comma");
    match fields[..] {
        [a, b] if order == Order::Customary && is_digits(b) && b != "0" => {
            Some(match order.read([number(a)?, number(b)?], "decimal degrees") {
                // `48,2` is how a measure looks, and `40,20` how a position does.
                Ok(readings) => Ok(readings.doubting_if(
                    b.len() == 1,
                    "read as two numbers, not as one with a decimal comma",
                )),
                Err(_) => Err(ReadError::with_example("only one number, or two out of range")),
            })
        }
        [a, b, c] => {
            let zoom = number(c).filter(|zoom| (0.0..=22.0).contains(zoom));
            let zoomed = order.read([number(a)?, number(b)?], "decimal degrees and a zoom").ok();
            let zoomed = zoomed.filter(|_| zoom.is_some()).map(|readings| readings.at_zoom(zoom));
            let split = [decimal(a, b).zip(number(c)), number(a).zip(decimal(b, c))];
            let split = split.into_iter().flatten().filter_map(|p| with_commas(p.into()).ok());
            let split = split.filter(|readings| readings.doubt.is_none());
            let mut all = zoomed.into_iter().chain(split);
            let best = all.next()?;
            let doubt =
                format!("either comma could be a decimal comma; read as {}", best.best.read_as);
            let mut readings = best.doubting(&doubt);
            readings.alternatives.extend(all.map(|other| other.best));
            Some(Ok(readings))
        }
        [a, b, c, d] => Some(with_commas([decimal(a, b)?, decimal(c, d)?])),
        _ => None,
    }
}

/// Signed numbers with no unit or letter among them.
pub fn read_numbers(tokens: &[Token], order: Order) -> Attempt {
    let mut starts = Vec::new();
    let mut values = Vec::new();
    let mut whole = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match (tokens[..index].last(), token) {
            (before, Token::Number(number)) => {
                let negative = before == Some(&Token::Sign { negative: true });
                starts.push(index - usize::from(matches!(before, Some(Token::Sign { .. }))));
                values.push(if negative { -number.value } else { number.value });
                whole.push(number.decimals == 0);
            }
            (None | Some(Token::Number(_) | Token::Separator), Token::Sign { .. }) => {}
            (Some(Token::Number(_)), Token::Separator) => {}
            _ => return None,
        }
    }
    let separators = tokens.iter().filter(|&&token| token == Token::Separator).count();
    let half = |tokens| Angle::leading(tokens).filter(|(_, rest)| rest.is_empty()).map(|(a, _)| a);
    match (&values[..], separators) {
        ([_, _] | [_, _, _, _] | [_, _, _, _, _, _], 0) if values.len() == 2 || whole[0] => {
            let (first, second) = tokens.split_at(starts[values.len() / 2]);
            Some(Pair(half(first)?, half(second)?).read(order))
        }
        (&[a, b, third], 0 | 2) if separators == 2 || !whole[0] => {
            Some(order.read([a, b], "decimal degrees").map(|readings| {
                match order {
                    Order::Customary if (0.0..=22.0).contains(&third) => readings
                        .at_zoom(Some(third))
                        .doubting("read the third number as a zoom; it could be a height"),
                    _ => readings.doubting("left out the third number, taking it for a height"),
                }
            }))
        }
        (&[west, south, east, north], 3) if west < east && south < north && east <= 180.0 => {
            let extent = Bounds::from_edges([west, south, east, north])?;
            let readings = Readings::from(Reading::middle_of(extent, "bounding box"));
            Some(Ok(readings.doubting("read four numbers as west, south, east and north")))
        }
        _ => None,
    }
}
