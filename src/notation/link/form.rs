//! The patterns in which the table of sites says where a link keeps its numbers.
//!
//! A form is one or more parts joined by `&`. A part is `key=pattern` for a parameter, or a
//! pattern that starts with `/` for the path, `?` for the whole query or `#` for the fragment.
//! A pattern matches from the start of its text, and anything may follow it.
//!
//! | in a pattern | matches |
//! |---|---|
//! | `{lat}`, `{lon}` | a number of degrees |
//! | `{east}`, `{north}` | a number of metres on the site's grid |
//! | `{pair}` | two angles in any spelling, latitude first, up to the next `/` |
//! | `{z}` | a zoom; a closing `,{z}` or `/{z}` may be missing |
//! | `{n}` | a number that does not matter |
//! | `*` | as much as it can, so that what follows is the last of its kind |
//! | `$` | the end |

use super::url::Url;
use crate::notation::degrees::{self, Order};
use crate::notation::tidy::{number, tidy};
use crate::notation::{Attempt, ReadError, Readings};

/// What the fields of a form matched.
#[derive(Clone, Default)]
pub struct Fields {
    pub lat: Option<f64>,
    pub lon: Option<f64>,
    pub east: Option<f64>,
    pub north: Option<f64>,
    pub pair: Option<String>,
    pub scale: Option<Scale>,
}

#[derive(Clone, Copy)]
pub enum Scale {
    Zoom(f64),
    /// The ground height of the browser's window.
    Metres(f64),
}

impl Fields {
    pub fn of(form: &str, url: &Url) -> Option<Self> {
        let mut fields = Self::default();
        for part in form.split('&') {
            let (text, pattern) = match part.split_at_checked(1)? {
                ("/", _) => (&*url.path, part),
                ("?", pattern) => (&*url.query, pattern),
                ("#", pattern) => (&*url.fragment, pattern),
                _ => {
                    let (key, pattern) = part.split_once('=')?;
                    (url.parameters.last(key)?, pattern)
                }
            };
            fields.take(pattern, text).then_some(())?;
        }
        Some(fields)
    }

    /// The position if it is in degrees, or with `swapped`, the one that the other order gives.
    pub fn degrees(&self, swapped: bool) -> Attempt {
        let order = if swapped { Order::LongitudeFirst } else { Order::LatitudeFirst };
        match &self.pair {
            Some(pair) => degrees::read(pair, order),
            None => Some(order.read([self.lat?, self.lon?], "link")),
        }
    }

    fn take(&mut self, pattern: &str, text: &str) -> bool {
        if pattern.is_empty() || pattern == "$" {
            return pattern.is_empty() || text.is_empty();
        }
        if matches!(pattern, ",{z}" | "/{z}") {
            self.scale = text.strip_prefix(&pattern[..1]).and_then(scale);
            return true;
        }
        if let Some(pattern) = pattern.strip_prefix('*') {
            let starts_with_field = pattern.starts_with('{');
            for (at, _) in text.char_indices().rev() {
                let is_start = !starts_with_field || !ends_within_numbers(&text[..at]);
                let mut tried = self.clone();
                if is_start && tried.take(pattern, &text[at..]) {
                    *self = tried;
                    return true;
                }
            }
            return false;
        }
        let Some((field, pattern)) = pattern.strip_prefix('{').and_then(|p| p.split_once('}'))
        else {
            let (literal, pattern) =
                pattern.split_at(pattern.find(['{', '*', '$']).unwrap_or(pattern.len()));
            return text.strip_prefix(literal).is_some_and(|text| self.take(pattern, text));
        };
        if field == "pair" {
            let (pair, text) = text.split_at(text.find('/').unwrap_or(text.len()));
            self.pair = angles(pair);
            return self.pair.is_some() && self.take(pattern, text);
        }
        let Some((value, text)) = leading_number(text.trim_start()) else { return false };
        // Digits that run on into a word are an id or a house number.
        let is_last = matches!(pattern, "" | ",{z}" | "/{z}");
        if is_last && text.trim_start().starts_with(char::is_alphabetic) {
            return false;
        }
        match field {
            "lat" => self.lat = Some(value),
            "lon" => self.lon = Some(value),
            "east" | "north" if value.abs() <= 360.0 => return false,
            "east" => self.east = Some(value),
            "north" => self.north = Some(value),
            "z" if !(0.0..=30.0).contains(&value) => return false,
            "z" => self.scale = Some(Scale::Zoom(value)),
            _ => {}
        }
        self.take(pattern, text)
    }
}

/// The first reading that is sound, or else the first error.
pub fn first_sound(results: impl Iterator<Item = Result<Readings, ReadError>>) -> Attempt {
    let mut first_error = None;
    for result in results {
        if result.is_ok() {
            return Some(result);
        }
        first_error.get_or_insert(result);
    }
    first_error
}

/// The number at the start of a text, and the rest.
pub fn leading_number(text: &str) -> Option<(f64, &str)> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let run = unsigned.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(unsigned.len());
    let digits = unsigned[..run].trim_end_matches('.');
    let (head, rest) = text.split_at(text.len() - unsigned.len() + digits.len());
    Some((number(head)?, rest))
}

/// Whether what follows this text would be the tail of a number, or of a list of numbers.
fn ends_within_numbers(text: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    text.ends_with('-') || text.strip_suffix([',', '.']).unwrap_or(text).ends_with(is_digit)
}

/// `15`, `15z` or `812m`. Other units are those of a camera, as in Street View's `3a`.
fn scale(text: &str) -> Option<Scale> {
    let (value, unit) = leading_number(text)?;
    match unit.chars().next().filter(char::is_ascii_alphabetic) {
        Some('m') => Some(Scale::Metres(value)),
        Some('z') | None if value <= 30.0 => Some(Scale::Zoom(value)),
        _ => None,
    }
}

/// The two angles of a value, without a prefix, a label in brackets or GeoHack's `_type:city`.
pub fn angles(value: &str) -> Option<String> {
    let value = tidy(value).ok()?;
    let value = value.trim_start_matches("loc:").trim_start_matches("geo:");
    let value = value.rsplit('|').next()?.trim_start_matches('(').split(['(', ')']).next()?;
    let value = match value.find(':').and_then(|at| value[..at].rfind('_')) {
        Some(end) => &value[..end],
        None => value,
    };
    let value = value.trim_matches([' ', '_']);
    // Dates and ids have none of these.
    let likely =
        value.contains([',', '.', '°', '~']) || value.contains("_N_") || value.contains("_S_");
    let reads = |order| matches!(degrees::read(value, order), Some(Ok(_)));
    (likely && (reads(Order::LatitudeFirst) || reads(Order::LongitudeFirst))).then(|| value.into())
}
