//! Coordinates with their names beside them: `lat=48.858 lon=2.340`, anywhere in a text.

use super::degrees::{self, Angle, Axis, Comma, Order, Pair, Token, Tokens};
use super::fields::{LINKS, words};
use super::tidy::{number, unwrapped};
use super::{Attempt, ReadError, Readings, prose};
use crate::coords::LatLon;

/// A word that names an axis, and the text from there to the next such word.
struct Label<'a> {
    axis: Axis,
    start: usize,
    after: &'a str,
}

/// The axis that a key names, alone or as the last part of `gps_lat` or `decimalLatitude`.
pub(super) fn axis_named(key: &str) -> Option<Axis> {
    let last = key.rsplit(|c: char| !c.is_alphabetic()).next()?;
    let hump = last.rfind(|c: char| c.is_uppercase()).map_or(last, |at| &last[at..]);
    [last, hump].into_iter().find_map(|word| match word.to_lowercase().as_str() {
        "lat" | "latitude" | "latitud" | "breite" | "breitengrad" => Some(Axis::Latitude),
        "latitudine" | "широта" | "纬度" | "緯度" | "위도" => Some(Axis::Latitude),
        "longitudine" | "долгота" | "经度" | "經度" | "経度" | "경도" => {
            Some(Axis::Longitude)
        }
        "lon" | "lng" | "long" | "longitude" | "longitud" | "länge" | "längengrad" => {
            Some(Axis::Longitude)
        }
        _ => None,
    })
}

pub(super) fn read(text: &str) -> Attempt {
    let by_name = labels(text, |word, _| axis_named(word));
    let result =
        joint(text, &by_name).or_else(|| trailing(text, &by_name)).or_else(|| apart(&by_name));
    let result = result.or_else(|| {
        let by_letter = labels(text, |word, after| match word {
            _ if !after.trim_start_matches(['"', '\'', ' ']).starts_with([':', '=']) => None,
            "x" | "X" => Some(Axis::Longitude),
            "y" | "Y" => Some(Axis::Latitude),
            _ => None,
        });
        Some(
            apart(&by_letter)?
                .map(|readings| readings.doubting("read x as longitude and y as latitude")),
        )
    });
    Some(result?.map(|readings| readings.at_zoom(zoom(text))))
}

/// The error for a text with a value for one axis only.
pub(super) fn incomplete(text: &str) -> Option<ReadError> {
    labels(text, |word, _| axis_named(word)).iter().find_map(|label| {
        let assigned = label.after.trim_start_matches(['"', '\'', ' ']).starts_with([':', '=']);
        let axis = label.axis.name();
        let other = label.axis.other().name();
        let cause = match value(label.after) {
            Some(Err(error)) => return Some(error),
            // "Da Lat 670000" is a town and its postcode.
            Some(Ok(angle)) if assigned || label.start == 0 || angle.degrees.decimals > 0 => {
                format!("the {other} is missing or not a number")
            }
            None if assigned => format!("the {axis} is not a number"),
            _ => return None,
        };
        Some(ReadError::new(format!("{cause}; give both, as in lat=48.858 lon=2.340")))
    })
}

fn labels(text: &str, axis_of: impl Fn(&str, &str) -> Option<Axis>) -> Vec<Label<'_>> {
    let mut labels: Vec<Label> = Vec::new();
    for (start, word) in words(text) {
        let after = &text[start + word.len()..];
        let Some(axis) = axis_of(word, after) else { continue };
        if let Some(last) = labels.last_mut() {
            last.after = &last.after[..last.after.len() - (text.len() - start)];
        }
        labels.push(Label { axis, start, after });
    }
    labels
}

/// `lat, lon: 48.8, 2.3` and `LngLat(2.3, 48.8)`.
fn joint(text: &str, labels: &[Label]) -> Attempt {
    let fused = words(text).find_map(|(start, word)| {
        let axis = match word.to_ascii_lowercase().as_str() {
            "latlng" | "latlon" | "latlong" => Axis::Latitude,
            "lnglat" | "lonlat" | "longlat" => Axis::Longitude,
            _ => return None,
        };
        Some((axis, &text[start + word.len()..]))
    });
    let adjacent = labels.windows(2).find_map(|two| {
        let touching = two[0].after.trim_matches([' ', ',', '/', '-', '_', '&']).is_empty();
        (touching && two[0].axis != two[1].axis).then_some((two[0].axis, two[1].after))
    });
    let (first, after) = fused.or(adjacent)?;
    let order = if first == Axis::Latitude { Order::LatitudeFirst } else { Order::LongitudeFirst };
    let values = after.trim_start_matches(')').trim_start_matches(LINKS);
    let enclosed = values.split([')', ']']).next()?;
    degrees::read(unwrapped(enclosed), order).or_else(|| prose::read_pairs(values, order))
}

/// `48.858 lat, 2.340 lon`.
fn trailing(text: &str, labels: &[Label]) -> Attempt {
    let [first, second] = labels else { return None };
    if !unwrapped(second.after).is_empty() {
        return None;
    }
    let values = [&text[..first.start], first.after.trim_start_matches([',', ';', ' '])];
    let [a, b] = values.map(value);
    (first.axis != second.axis).then_some(paired((first.axis, a?), b?))
}

/// Each value after its own label.
fn apart(labels: &[Label]) -> Attempt {
    let valued: Vec<_> = labels.iter().filter_map(|l| Some((l.axis, value(l.after)?))).collect();
    let mut rest = &valued[..];
    let mut found = Vec::new();
    while let [first, second, ..] = rest {
        let is_pair = first.0 != second.0;
        found.extend(is_pair.then(|| paired(first.clone(), second.1.clone())));
        rest = &rest[1 + usize::from(is_pair)..];
    }
    Readings::first_of(found)
}

type Value = Result<Angle, ReadError>;

fn paired((axis, first): (Axis, Value), second: Value) -> Result<Readings, ReadError> {
    let (lat, lon) = if axis == Axis::Latitude { (first?, second?) } else { (second?, first?) };
    if lat.axis() == Some(Axis::Longitude) || lon.axis() == Some(Axis::Latitude) {
        return Err(ReadError::new(
            "a letter contradicts its label; latitudes are N or S, longitudes E or W",
        ));
    }
    if lat.axis().or(lon.axis()).is_none() {
        // The labels leave no doubt of the order, so no swap is suggested.
        let north = lat.value()?;
        let east = lon.value()?;
        if let (Err(error), true) = (LatLon::new(north, east), north.abs() > 90.0) {
            return Err(ReadError::out_of_range(error));
        }
    }
    Pair(lat, lon).read(Order::LatitudeFirst)
}

fn value(after_label: &str) -> Option<Value> {
    let text =
        after_label.strip_prefix(". ").or(after_label.strip_prefix(".:")).unwrap_or(after_label);
    let text = text.trim_start_matches(LINKS);
    let units = ["deg)", "degrees)", "°)", "deg]", "°]"];
    let text = units.iter().find_map(|unit| text.strip_prefix(unit)).unwrap_or(text);
    let text = text.trim_start_matches(LINKS);
    let tokens = Tokens::new(text, Comma::IsDecimal);
    if let [Token::Malformed, ..] | [_, Token::Malformed, ..] = tokens.list[..] {
        return Some(Err(degrees::two_points()));
    }
    let (mut angle, rest) = Angle::leading(&tokens.list)?;
    // In `lon=2 15 satellites` the 15 is not minutes.
    let runs_into_words = rest.is_empty() && !tokens.cover_the_text();
    if runs_into_words
        && !angle.has_unit
        && angle.hemisphere.is_none()
        && !tokens.list.contains(&Token::Colon)
    {
        angle.minutes = None;
        angle.seconds = None;
    }
    Some(Ok(angle))
}

fn zoom(text: &str) -> Option<f64> {
    let (start, word) = words(text).find(|(_, word)| word.eq_ignore_ascii_case("zoom"))?;
    let value = text[start + word.len()..].trim_start_matches(LINKS);
    number(value.split(|c: char| c != '.' && !c.is_ascii_digit()).next()?)
}
