//! The small template language in which the table of sites says where a link keeps its numbers.
//!
//! A template is one or more parts joined by `&`. A part is `key=pattern` for a parameter, or a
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
//! | `*` | as much text as possible, so the rest matches at its last occurrence |
//! | `$` | the end |

use super::url::Url;
use crate::notation::degrees::{self, Order};
use crate::notation::normalize::{normalize, number};
use crate::notation::tile::MAX_TILE_ZOOM;
use crate::notation::{Attempt, ReadError, Readings};

/// The values that a template's placeholders matched in a link.
#[derive(Clone, Default)]
pub struct Captures {
    pub lat: Option<f64>,
    pub lon: Option<f64>,
    pub east: Option<f64>,
    pub north: Option<f64>,
    pub pair: Option<String>,
    pub scale: Option<Scale>,
}

/// How a link states the scale of its map.
#[derive(Clone, Copy)]
pub enum Scale {
    Zoom(f64),
    /// The distance on the ground from the top of the browser window to its bottom.
    Metres(f64),
}

impl Captures {
    /// Matches a template against a link. Returns `None` unless every part matches.
    pub fn from_url(template: &str, url: &Url) -> Option<Self> {
        let mut captures = Self::default();
        for part in template.split('&') {
            let (text, pattern) = match part.split_at_checked(1)? {
                ("/", _) => (&*url.path, part),
                ("?", pattern) => (&*url.query, pattern),
                ("#", pattern) => (&*url.fragment, pattern),
                _ => {
                    let (key, pattern) = part.split_once('=')?;
                    (url.parameters.last(key)?, pattern)
                }
            };
            if !captures.match_pattern(pattern, text) {
                return None;
            }
        }
        Some(captures)
    }

    /// The captured position, if it is in degrees.
    pub fn degrees(&self) -> Attempt {
        self.degrees_in(Order::LatitudeFirst)
    }

    /// Like [`degrees`](Self::degrees), but the latitude and the longitude change places.
    pub fn swapped_degrees(&self) -> Attempt {
        self.degrees_in(Order::LongitudeFirst)
    }

    fn degrees_in(&self, order: Order) -> Attempt {
        match &self.pair {
            Some(pair) => degrees::read_in_any_language(pair, order),
            None => Some(order.read([self.lat?, self.lon?], "link")),
        }
    }

    /// Matches `pattern` against the start of `text`, and stores the values of its placeholders.
    /// Each call handles the pattern's first element and recurses for the rest.
    fn match_pattern(&mut self, pattern: &str, text: &str) -> bool {
        if pattern.is_empty() || pattern == "$" {
            return pattern.is_empty() || text.is_empty();
        }
        // A closing zoom is optional, so it matches whatever the text has.
        if matches!(pattern, ",{z}" | "/{z}") {
            self.scale = text.strip_prefix(&pattern[..1]).and_then(scale);
            return true;
        }
        if let Some(pattern) = pattern.strip_prefix('*') {
            return self.match_last(pattern, text);
        }
        if let Some((field, rest)) = pattern.strip_prefix('{').and_then(|rest| rest.split_once('}'))
        {
            return self.match_placeholder(field, rest, text);
        }
        let (literal, rest) =
            pattern.split_at(pattern.find(['{', '*', '$']).unwrap_or(pattern.len()));
        text.strip_prefix(literal).is_some_and(|text| self.match_pattern(rest, text))
    }

    /// Matches the placeholder named `field` at the start of `text`, and then the `pattern` that
    /// follows the placeholder.
    fn match_placeholder(&mut self, field: &str, pattern: &str, text: &str) -> bool {
        if field == "pair" {
            let (pair, text) = text.split_at(text.find('/').unwrap_or(text.len()));
            self.pair = angles(pair);
            return self.pair.is_some() && self.match_pattern(pattern, text);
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
            // Numbers this small are degrees, which another template will match.
            "east" | "north" if value.abs() <= 360.0 => return false,
            "east" => self.east = Some(value),
            "north" => self.north = Some(value),
            "z" if !(0.0..=MAX_TILE_ZOOM).contains(&value) => return false,
            "z" => self.scale = Some(Scale::Zoom(value)),
            _ => {}
        }
        self.match_pattern(pattern, text)
    }

    /// Matches the pattern after a `*`, as late in the text as possible. A placeholder may not
    /// start in the middle of a number or of a list of numbers.
    fn match_last(&mut self, pattern: &str, text: &str) -> bool {
        let starts_with_field = pattern.starts_with('{');
        for (start, _) in text.char_indices().rev() {
            if starts_with_field && ends_within_numbers(&text[..start]) {
                continue;
            }
            let mut tried = self.clone();
            if tried.match_pattern(pattern, &text[start..]) {
                *self = tried;
                return true;
            }
        }
        false
    }
}

/// The first successful result, or else the first error.
pub fn first_ok(results: impl Iterator<Item = Result<Readings, ReadError>>) -> Attempt {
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

/// Parses a scale such as `15`, `15z` or `812m`. Other units describe a camera, as in Street View's
/// `3a`, and give `None`.
fn scale(text: &str) -> Option<Scale> {
    let (value, unit) = leading_number(text)?;
    match unit.chars().next().filter(char::is_ascii_alphabetic) {
        Some('m') => Some(Scale::Metres(value)),
        Some('z') | None if value <= MAX_TILE_ZOOM => Some(Scale::Zoom(value)),
        _ => None,
    }
}

/// Extracts two angles from a parameter's value, dropping a prefix such as `loc:`, a label in
/// brackets and GeoHack's `_type:city`. Returns `None` if what is left is not a position.
pub fn angles(value: &str) -> Option<String> {
    let value = normalize(value).ok()?;
    let value = value.trim_start_matches("loc:").trim_start_matches("geo:");
    let value = value.rsplit('|').next()?.trim_start_matches('(').split(['(', ')']).next()?;
    let value = match value.find(':').and_then(|colon| value[..colon].rfind('_')) {
        Some(end) => &value[..end],
        None => value,
    };
    let value = value.trim_matches([' ', '_']);
    // Dates and ids contain none of these marks.
    let likely =
        value.contains([',', '.', '°', '~']) || value.contains("_N_") || value.contains("_S_");
    let reads = |order| matches!(degrees::read_in_any_language(value, order), Some(Ok(_)));
    (likely && (reads(Order::LatitudeFirst) || reads(Order::LongitudeFirst))).then(|| value.into())
}
