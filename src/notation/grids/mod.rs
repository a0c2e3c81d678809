//! Notations that name a place by a grid: either metres within a zone (UTM, MGRS, national grids)
//! or the code of a cell (geohash, plus code, H3 and others).
//!
//! This file tries each grid's parser in turn, and holds the helpers that the parsers share.

mod gars;
pub(super) mod geohash;
mod georef;
pub(super) mod h3;
pub(super) mod maidenhead;
pub(super) mod mgrs;
pub(super) mod national;
pub(super) mod plus_code;
mod polar;
mod short_link;
mod short_plus_code;
pub(super) mod utm;
mod zones;

pub(crate) use short_plus_code::{ShortPlusCode, short_plus_code};

use super::reading::Reading;
use crate::coords::Bounds;
use crate::notation::error::GridError;

/// The alphabet of the military grids, which leave out I and O.
const LETTERS: &[u8] = b"ABCDEFGHJKLMNPQRSTUVWXYZ";

/// A position, or the reason why a text that is clearly in a grid's notation is invalid.
type GridResult = Result<Reading, GridError>;

/// The most words that a grid reference takes up within a longer text.
pub(super) const MAX_REFERENCE_WORDS: usize = 5;

/// Every way the text can be read as a grid notation, likeliest first.
pub(super) fn read(text: &str) -> Vec<GridResult> {
    let text = text.trim();
    let unmistakable = short_link::read(text)
        .or_else(|| geohash::read_labelled(text))
        .or_else(|| plus_code::read(text))
        .or_else(|| h3::read(text))
        .or_else(|| national::read(text))
        .or_else(|| gars::read(text).or_else(|| georef::read(text)).map(Ok));
    if let Some(attempt) = unmistakable {
        return vec![attempt];
    }
    if let Some(attempt) = mgrs::read(text).or_else(|| maidenhead::read(text).map(Ok)) {
        return with_geohash_alternative(text, attempt);
    }
    let as_utm = utm::read(text);
    if !as_utm.is_empty() {
        return as_utm;
    }
    geohash::read_bare(text).map(Ok).into_iter().collect()
}

/// The number of the UTM zone that a UTM or MGRS reference in the text names.
pub(crate) fn zone_in(text: &str) -> Option<u8> {
    let words: Vec<_> = text.split([' ', ',', '(', ')', ':', '=']).collect();
    // The zone is a number from 1 to 60 at the start of a word. A sentence may have other such
    // numbers, so prefer the first one that starts a valid reference.
    let mut first_zone = None;
    for (index, word) in words.iter().enumerate() {
        let after = word.trim_start_matches(|c: char| c.is_ascii_digit());
        let Ok(zone) = zones::zone_number(&word[..word.len() - after.len()]) else { continue };
        let has_decimals = after.starts_with('.');
        if has_decimals {
            continue;
        }
        if starts_with_reference(&words[index..]) {
            return Some(zone);
        }
        first_zone.get_or_insert(zone);
    }
    first_zone
}

/// Whether the first few words, joined by spaces, are valid in some grid notation.
fn starts_with_reference(words: &[&str]) -> bool {
    (1..=words.len().min(MAX_REFERENCE_WORDS))
        .any(|count| read(&words[..count].join(" ")).iter().any(Result::is_ok))
}

/// Adds the reading as a geohash, since many MGRS references and Maidenhead locators are valid
/// geohashes too. If `attempt` is an error, the geohash replaces it. A text that ends in five or
/// more digits is not tried as a geohash.
fn with_geohash_alternative(text: &str, attempt: GridResult) -> Vec<GridResult> {
    let last_digits = text.bytes().rev().take_while(u8::is_ascii_digit).count();
    let as_geohash = if last_digits < 5 { geohash::read_bare(text) } else { None };
    match (attempt, as_geohash) {
        (Ok(first), Some(second)) => vec![Ok(first), Ok(second)],
        (Err(_), Some(only)) => vec![Ok(only)],
        (attempt, None) => vec![attempt],
    }
}

/// A reading at the centre of the cell, with the cell as its extent.
fn center_of(cell: Bounds, read_as: &str) -> Reading {
    Reading { extent: Some(cell), ..Reading::new(cell.at(0.5, 0.5), read_as) }
}

/// The text after `prefix`, which is matched in any case.
fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// The text after a label such as "MGRS:" or "geohash ".
fn after_label<'a>(text: &'a str, label: &str) -> Option<&'a str> {
    Some(after(text, label)?.strip_prefix([':', ' ', '='])?.trim_start_matches([':', ' ']))
}

/// If the text is a link that starts with `site`, returns the rest of its path, without the query
/// or fragment.
fn path_on<'a>(text: &'a str, site: &str) -> Option<&'a str> {
    let text = after(text, "https://").or_else(|| after(text, "http://")).unwrap_or(text);
    let path = after(after(text, "www.").unwrap_or(text), site)?;
    Some(path.split(['?', '#']).next()?.trim_end_matches('/'))
}

/// The index of `digit`, in either case, in an upper-case alphabet.
fn value_in(alphabet: &[u8], digit: u8) -> Option<usize> {
    alphabet.iter().position(|&known| known == digit.to_ascii_uppercase())
}

/// Divides the range from `-limit` to `limit` into `count` equal steps, and returns the index of
/// the step that contains `degrees`. The upper limit belongs to the last step.
fn step_of(degrees: f64, limit: f64, count: u64) -> u64 {
    let steps = (degrees + limit) * (count as f64 / (2.0 * limit));
    // Nudge upwards, so that rounding error cannot put a value on an edge into the step before it.
    ((steps * (1.0 + 4.0 * f64::EPSILON)) as u64).min(count - 1)
}

/// The bounds of the cell at `[column, row]`, counted from the south-west, when the world is
/// divided into `[columns, rows]`.
fn cell_at([column, row]: [u64; 2], [columns, rows]: [u64; 2]) -> Bounds {
    let lon = |column| column as f64 * 360.0 / columns as f64 - 180.0;
    let lat = |row| row as f64 * 180.0 / rows as f64 - 90.0;
    Bounds { west: lon(column), south: lat(row), east: lon(column + 1), north: lat(row + 1) }
}

#[cfg(test)]
mod tests;
