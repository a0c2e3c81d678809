//! Parses coordinates that are labelled with their axes, such as `lat=48.858 lon=2.340`, anywhere
//! in a text.

use super::degrees::{self, Angle, Axis, Comma, Order, Pair, Token, Tokens, language};
use super::error::DegreesError;
use super::fields::{KEY_VALUE_SEPARATORS, words};
use super::normalize::{number, strip_wrapping};
use super::{Attempt, ReadError, Readings, prose};
use crate::coords::LatLon;

/// A word that names an axis.
struct Label<'a> {
    axis: Axis,
    /// The byte offset of the word.
    start: usize,
    /// The text between this label and the next one.
    after: &'a str,
}

/// The axis that a key names, alone or as the last part of `gps_lat` or `decimalLatitude`.
pub(crate) fn axis_named(key: &str) -> Option<Axis> {
    let last = key.rsplit(|c: char| !c.is_alphabetic()).next()?;
    // The last word of a camel-case key.
    let camel_case_tail = last.rfind(|c: char| c.is_uppercase()).map_or(last, |at| &last[at..]);
    language::axis_of(last).or_else(|| language::axis_of(camel_case_tail))
}

pub(super) fn read(text: &str) -> Attempt {
    let labels = find_labels(text, |word, _| axis_named(word));
    let result = read_after_both_labels(text, &labels)
        .or_else(|| read_before_labels(text, &labels))
        .or_else(|| read_after_each_label(&labels))
        .or_else(|| read_x_y(text))?;
    Some(result.map(|readings| readings.at_zoom(zoom(text))))
}

/// Reads `x=2.340 y=48.858`. Single letters count as labels only before `=` or `:`.
fn read_x_y(text: &str) -> Attempt {
    let labels = find_labels(text, |word, after| match word {
        "x" | "X" if is_assignment(after) => Some(Axis::Longitude),
        "y" | "Y" if is_assignment(after) => Some(Axis::Latitude),
        _ => None,
    });
    let result = read_after_each_label(&labels)?;
    Some(result.map(|readings| readings.with_doubt("read x as longitude and y as latitude")))
}

/// Whether the text after a label starts with `=` or `:`.
fn is_assignment(after_label: &str) -> bool {
    after_label.trim_start_matches(['"', '\'', ' ']).starts_with([':', '='])
}

/// For a text that could not be read, the error if it has an axis label: the label's value is
/// malformed or not a number, or the other axis is missing.
pub(super) fn incomplete(text: &str) -> Option<ReadError> {
    find_labels(text, |word, _| axis_named(word)).iter().find_map(|label| {
        let assigned = is_assignment(label.after);
        let cause = match value(label.after) {
            Some(Err(error)) => return Some(error),
            // "Da Lat 670000" is a town and its postcode.
            Some(Ok(angle)) if assigned || label.start == 0 || angle.degrees.decimals > 0 => {
                DegreesError::MissingAxis(label.axis.other())
            }
            None if assigned => DegreesError::LabelWithoutNumber(label.axis),
            _ => return None,
        };
        Some(ReadError::new(cause))
    })
}

/// Finds the words that name an axis. `axis_of` is given each word and the text after it.
fn find_labels(text: &str, axis_of: impl Fn(&str, &str) -> Option<Axis>) -> Vec<Label<'_>> {
    let mut labels: Vec<Label> = Vec::new();
    for (start, word) in words(text) {
        let after = &text[start + word.len()..];
        let Some(axis) = axis_of(word, after) else { continue };
        // The text of the previous label ends where this label starts.
        if let Some(last) = labels.last_mut() {
            last.after = &last.after[..last.after.len() - (text.len() - start)];
        }
        labels.push(Label { axis, start, after });
    }
    labels
}

/// Reads values that follow both labels, as in `lat, lon: 48.8, 2.3` and `LngLat(2.3, 48.8)`.
fn read_after_both_labels(text: &str, labels: &[Label]) -> Attempt {
    // Each of these finds the axis that comes first, and the text after the labels. The labels are
    // either fused into one word, or are two words with only punctuation between them.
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
    let values = after.trim_start_matches(')').trim_start_matches(KEY_VALUE_SEPARATORS);
    let enclosed = values.split([')', ']']).next()?;
    degrees::read(strip_wrapping(enclosed), order).or_else(|| prose::read_pairs(values, order))
}

/// Reads values that come before their labels, as in `48.858 lat, 2.340 lon`.
fn read_before_labels(text: &str, labels: &[Label]) -> Attempt {
    let [first, second] = labels else { return None };
    if !strip_wrapping(second.after).is_empty() {
        return None;
    }
    let values = [&text[..first.start], first.after.trim_start_matches([',', ';', ' '])];
    let [a, b] = values.map(value);
    (first.axis != second.axis).then_some(to_position((first.axis, a?), b?))
}

/// Reads values that each follow their own label, as in `lat=48.858 lon=2.340`.
fn read_after_each_label(labels: &[Label]) -> Attempt {
    let values: Vec<_> =
        labels.iter().filter_map(|label| Some((label.axis, value(label.after)?))).collect();
    let mut rest = &values[..];
    let mut found = Vec::new();
    while let [(first_axis, first), (second_axis, second), ..] = rest {
        // Pair each value with the next one, and skip a value that has no partner.
        if first_axis == second_axis {
            rest = &rest[1..];
        } else {
            found.push(to_position((*first_axis, first.clone()), second.clone()));
            rest = &rest[2..];
        }
    }
    Readings::first_of(found)
}

/// The angle that belongs to a label, or the reason why it is malformed.
type Value = Result<Angle, ReadError>;

/// Makes a position of two values. The first is on `axis`, and the second on the other axis.
fn to_position((axis, first): (Axis, Value), second: Value) -> Result<Readings, ReadError> {
    let (lat, lon) = if axis == Axis::Latitude { (first?, second?) } else { (second?, first?) };
    if lat.axis() == Some(Axis::Longitude) || lon.axis() == Some(Axis::Latitude) {
        return Err(ReadError::new(DegreesError::LetterAgainstLabel));
    }
    if lat.axis().or(lon.axis()).is_none() {
        // The labels leave no doubt of the order, so no swap is suggested.
        let north = lat.value()?;
        let east = lon.value()?;
        if north.abs() > 90.0
            && let Err(error) = LatLon::new(north, east)
        {
            return Err(ReadError::new(DegreesError::OutOfRange(error)));
        }
    }
    Pair(lat, lon).read(Order::LatitudeFirst)
}

/// Parses the angle after a label, skipping punctuation and a unit such as `(deg)`.
fn value(after_label: &str) -> Option<Value> {
    let text =
        after_label.strip_prefix(". ").or(after_label.strip_prefix(".:")).unwrap_or(after_label);
    let text = text.trim_start_matches(KEY_VALUE_SEPARATORS);
    let units = ["deg)", "degrees)", "°)", "deg]", "°]"];
    let text = units.iter().find_map(|unit| text.strip_prefix(unit)).unwrap_or(text);
    let text = text.trim_start_matches(KEY_VALUE_SEPARATORS);
    let tokens = Tokens::new(text, Comma::IsDecimal);
    if let [Token::Malformed, ..] | [_, Token::Malformed, ..] = tokens.list[..] {
        return Some(Err(degrees::two_points_error()));
    }
    let (mut angle, rest) = Angle::leading(&tokens.list)?;
    // In `lon=2 15 satellites` the 15 is not minutes.
    let runs_into_words = rest.is_empty() && !tokens.covers_whole_text();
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

/// The number after the word "zoom", if the text has one.
fn zoom(text: &str) -> Option<f64> {
    let (start, word) = words(text).find(|(_, word)| word.eq_ignore_ascii_case("zoom"))?;
    let value = text[start + word.len()..].trim_start_matches(KEY_VALUE_SEPARATORS);
    number(value.split(|c: char| c != '.' && !c.is_ascii_digit()).next()?)
}
