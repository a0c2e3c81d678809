//! Reads and writes geohashes, such as `u09tvqx`.
//!
//! Each character holds five bits, which alternately halve the range of longitude and of latitude.
//! Almost any run of letters and digits is a valid geohash, so much of this file decides whether an
//! unlabelled text is meant as one.

use super::{GridResult, after_label, cell_at, center_of, path_on, step_of, value_in};
use crate::coords::{LatLon, METRES_PER_DEGREE};
use crate::notation::error::GridError;
use crate::notation::reading::Reading;

const ALPHABET: &[u8] = b"0123456789BCDEFGHJKMNPQRSTUVWXYZ";
/// The longest geohash in common use. Its cell is a few centimetres wide.
const MAX_USUAL_LENGTH: usize = 12;
/// Characters past this length are finer than an `f64` can resolve.
const MAX_LENGTH: usize = 20;
const BITS_PER_CHARACTER: usize = 5;

/// Writes the shortest geohash whose cell is at most twice `metres` wide, but no more than
/// `MAX_USUAL_LENGTH` characters. It gets the label `geohash:` if it could be mistaken for
/// something else.
pub(crate) fn write(position: LatLon, metres: f64) -> String {
    let fine_enough =
        |&length: &usize| 180.0 * METRES_PER_DEGREE / grid_size(length)[0] as f64 <= metres;
    let length = (1..MAX_USUAL_LENGTH).find(fine_enough).unwrap_or(MAX_USUAL_LENGTH);
    let [columns, rows] = grid_size(length);
    let column_row = [step_of(position.lon(), 180.0, columns), step_of(position.lat(), 90.0, rows)];
    // The bits of the column and the row are written alternately, highest first. Each mask is
    // halved to pick the next bit of its axis.
    let mut masks = [columns, rows];
    let mut hash = String::with_capacity(length);
    for index in 0..length {
        let mut value = 0;
        for bit in BITS_PER_CHARACTER * index..BITS_PER_CHARACTER * (index + 1) {
            let axis = bit % 2;
            masks[axis] /= 2;
            value = value * 2 + usize::from(column_row[axis] & masks[axis] != 0);
        }
        hash.push(ALPHABET[value].to_ascii_lowercase() as char);
    }
    if is_mistakable(&hash) { format!("geohash:{hash}") } else { hash }
}

/// Whether the geohash could pass for a postcode, a word, a number, degrees or another grid's code.
fn is_mistakable(hash: &str) -> bool {
    hash.len() < 8
        || !is_evident(hash)
        || hash.bytes().all(|b| b.is_ascii_digit() || b"nsewdm".contains(&b))
        || super::national::read(hash).is_some()
        || super::mgrs::read(hash).is_some()
        || super::maidenhead::read(hash).is_some()
}

/// Reads a geohash that follows `geohash:` or is in a link to geohash.org.
pub(in crate::notation) fn read_labelled(text: &str) -> Option<GridResult> {
    let hash = after_label(text, "geohash").or_else(|| path_on(text, "geohash.org/"))?;
    Some(decode(hash).ok_or(GridError::GeohashLetter))
}

/// Reads a geohash that has no label, if it looks like one. It must be in lower case, and its
/// letters and digits must not be arranged like a word, a quantity, a hexadecimal hash or a
/// numbered name.
pub(super) fn read_bare(text: &str) -> Option<Reading> {
    let is_lower = text.bytes().all(|b| b.is_ascii_digit() || b.is_ascii_lowercase());
    let is_made_of =
        |letters: &[u8]| text.bytes().all(|b| b.is_ascii_digit() || letters.contains(&b));
    if !(4..=MAX_USUAL_LENGTH).contains(&text.len())
        || !is_lower
        // A hexadecimal number, or degrees with hemisphere letters.
        || is_made_of(b"bcdef")
        || is_made_of(b"nsew")
    {
        return None;
    }
    let letters = text.trim_matches(|c: char| c.is_ascii_digit());
    let is_likely = match digit_letter_switches(text) {
        // Only letters, so it may be a word.
        0 => text.len() >= 5 && is_unpronounceable(text),
        // Letters beside a number, so it may be a quantity or a numbered name.
        1 => {
            text.len() >= 5
                && letters.len() >= 3
                && (is_unpronounceable(letters) || text.len() <= letters.len() + 2)
        }
        // This excludes `1920x1080` and `5v12`.
        2 => letters.len() > 1,
        _ => true,
    };
    if is_likely { decode(text) } else { None }
}

/// Whether an unlabelled text is so jumbled that it can only be a geohash or a random id.
pub(crate) fn is_evident(hash: &str) -> bool {
    let letters = hash.trim_matches(|c: char| c.is_ascii_digit());
    let is_jumbled = match digit_letter_switches(hash) {
        0 => false,
        1 => letters.len() >= 6 && is_unpronounceable(letters),
        _ => hash.len() >= 5,
    };
    is_jumbled && read_bare(hash).is_some()
}

/// How many times the text switches between digits and letters.
fn digit_letter_switches(text: &str) -> usize {
    text.as_bytes()
        .windows(2)
        .filter(|two| two[0].is_ascii_digit() != two[1].is_ascii_digit())
        .count()
}

/// Whether the letters start with three consonants or have four in a row. Clusters that make one
/// sound, such as "sch", count as one consonant.
fn is_unpronounceable(letters: &str) -> bool {
    let sounds = [
        "sch", "str", "rst", "ch", "sh", "th", "ck", "ng", "nd", "st", "sp", "sc", "sz", "rz",
        "cz", "tz",
    ];
    let letters =
        sounds.iter().fold(letters.to_owned(), |letters, sound| letters.replace(sound, "_"));
    // These are the only vowels in the geohash alphabet.
    let mut runs = letters.split(['e', 'u', 'y']).map(str::len);
    runs.next().is_some_and(|first| first >= 3) || runs.any(|run| run >= 4)
}

fn decode(hash: &str) -> Option<Reading> {
    let values: Vec<usize> = hash.bytes().map(|b| value_in(ALPHABET, b)).collect::<Option<_>>()?;
    let length = values.len().min(MAX_LENGTH);
    let mut column_row = [0, 0];
    for bit in 0..BITS_PER_CHARACTER * length {
        let value = values[bit / BITS_PER_CHARACTER] as u64;
        let shift = BITS_PER_CHARACTER - 1 - bit % BITS_PER_CHARACTER;
        column_row[bit % 2] = column_row[bit % 2] * 2 + (value >> shift & 1);
    }
    (length > 0).then(|| center_of(cell_at(column_row, grid_size(length)), "geohash"))
}

/// The number of columns and rows into which geohashes of this length divide the world.
fn grid_size(length: usize) -> [u64; 2] {
    let bits = BITS_PER_CHARACTER * length;
    [1 << bits.div_ceil(2), 1 << (bits / 2)]
}
