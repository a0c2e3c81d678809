//! Notations that name a place by a grid: metres in a zone, or the code of a cell.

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

/// The alphabet of the military grids, which leave out I and O.
const LETTERS: &[u8] = b"ABCDEFGHJKLMNPQRSTUVWXYZ";

/// A position, or why text that is clearly in this notation has none.
type Attempt = Result<Reading, String>;

/// Every way the text can be read as a grid notation, likeliest first.
pub(crate) fn read(text: &str) -> Vec<Attempt> {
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
    match mgrs::read(text).or_else(|| maidenhead::read(text).map(Ok)) {
        Some(attempt) => with_rival_geohash(text, attempt),
        None => match utm::read(text) {
            none if none.is_empty() => geohash::read_bare(text).map(Ok).into_iter().collect(),
            readings => readings,
        },
    }
}

/// The number of the UTM zone that a UTM or MGRS reference in the text names.
pub(crate) fn zone_in(text: &str) -> Option<u8> {
    let words: Vec<_> = text.split([' ', ',', '(', ')', ':', '=']).collect();
    // The zone is the short number that a letter follows. In prose, others may come first.
    let zones = words.iter().enumerate().filter_map(|(index, word)| {
        let after = word.trim_start_matches(|c: char| c.is_ascii_digit());
        let zone = zones::zone_number(&word[..word.len() - after.len()]).ok()?;
        let starts_reference = (1..=5).any(|count| {
            words
                .get(index..index + count)
                .is_some_and(|run| read(&run.join(" ")).iter().any(Result::is_ok))
        });
        (!after.starts_with('.')).then_some((zone, starts_reference))
    });
    zones.min_by_key(|&(_, starts_reference)| !starts_reference).map(|(zone, _)| zone)
}

/// Many MGRS references and locators are sound geohashes too. But few geohashes end in a long
/// run of digits.
fn with_rival_geohash(text: &str, attempt: Attempt) -> Vec<Attempt> {
    let last_digits = text.bytes().rev().take_while(u8::is_ascii_digit).count();
    let plausible = last_digits < 5;
    match (attempt, geohash::read_bare(text).filter(|_| plausible)) {
        (Ok(first), Some(second)) => vec![Ok(first), Ok(second)],
        (Err(_), Some(only)) => vec![Ok(only)],
        (attempt, None) => vec![attempt],
    }
}

fn middle_of(cell: Bounds, read_as: &str) -> Reading {
    Reading { extent: Some(cell), ..Reading::new(cell.at(0.5, 0.5), read_as) }
}

/// What follows `prefix`, whatever its case.
fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// What follows a label such as "MGRS:" or "geohash ".
fn after_label<'a>(text: &'a str, label: &str) -> Option<&'a str> {
    Some(after(text, label)?.strip_prefix([':', ' ', '='])?.trim_start_matches([':', ' ']))
}

/// The rest of the path of a link that starts with `site`, without query or fragment.
fn path_on<'a>(text: &'a str, site: &str) -> Option<&'a str> {
    let text = after(text, "https://").or_else(|| after(text, "http://")).unwrap_or(text);
    let path = after(after(text, "www.").unwrap_or(text), site)?;
    Some(path.split(['?', '#']).next()?.trim_end_matches('/'))
}

/// The value of a digit of an upper-case alphabet, whatever the digit's case.
fn value_in(alphabet: &[u8], digit: u8) -> Option<usize> {
    alphabet.iter().position(|&known| known == digit.to_ascii_uppercase())
}

/// Which of `count` equal steps across ±`limit` degrees holds `degrees`. The far edge
/// belongs to the last step.
fn step_of(degrees: f64, limit: f64, count: u64) -> u64 {
    let steps = (degrees + limit) * (count as f64 / (2.0 * limit));
    // A round number on an edge must not fall short of it for want of a last bit.
    ((steps * (1.0 + 4.0 * f64::EPSILON)) as u64).min(count - 1)
}

/// The cell at `[column, row]` of a world cut into `[columns, rows]` from the south-west.
fn cell_at([column, row]: [u64; 2], [columns, rows]: [u64; 2]) -> Bounds {
    let lon = |column| column as f64 * 360.0 / columns as f64 - 180.0;
    let lat = |row| row as f64 * 180.0 / rows as f64 - 90.0;
    Bounds { west: lon(column), south: lat(row), east: lon(column + 1), north: lat(row + 1) }
}

#[cfg(test)]
mod tests;
