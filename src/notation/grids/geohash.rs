//! Geohashes, as in `u09tvqx`: bits of longitude and latitude in turn, five to a character.

use super::{Attempt, after_label, cell_at, middle_of, path_on, step_of, value_in};
use crate::coords::{LatLon, METRES_PER_DEGREE};
use crate::notation::reading::Reading;

const ALPHABET: &[u8] = b"0123456789BCDEFGHJKMNPQRSTUVWXYZ";
/// The longest in common use: a few centimetres.
const USUAL: usize = 12;
/// Characters past this are finer than an `f64`.
const LONGEST: usize = 20;

pub(crate) fn write(position: LatLon, metres: f64) -> String {
    let fine_enough =
        |&length: &usize| 180.0 * METRES_PER_DEGREE / grid(length)[0] as f64 <= metres;
    let length = (1..USUAL).find(fine_enough).unwrap_or(USUAL);
    let mut left = grid(length);
    let place = [step_of(position.lon(), 180.0, left[0]), step_of(position.lat(), 90.0, left[1])];
    let character = |index: usize| {
        let value = (5 * index..5 * index + 5).fold(0, |value, bit| {
            left[bit % 2] /= 2;
            value * 2 + usize::from(place[bit % 2] & left[bit % 2] != 0)
        });
        ALPHABET[value].to_ascii_lowercase() as char
    };
    let hash: String = (0..length).map(character).collect();
    if is_mistakable(&hash) { format!("geohash:{hash}") } else { hash }
}

/// Whether it could pass for a postcode, a word, a number, degrees or another grid.
fn is_mistakable(hash: &str) -> bool {
    hash.len() < 8
        || !is_evident(hash)
        || hash.bytes().all(|b| b.is_ascii_digit() || b"nsewdm".contains(&b))
        || super::national::read(hash).is_some()
        || super::mgrs::read(hash).is_some()
        || super::maidenhead::read(hash).is_some()
}

/// After `geohash:`, or in a link.
pub(in crate::notation) fn read_labelled(text: &str) -> Option<Attempt> {
    let hash = after_label(text, "geohash").or_else(|| path_on(text, "geohash.org/"))?;
    let cause = "a geohash is made of digits and of letters other than a, i, l and o";
    Some(decode(hash).ok_or_else(|| cause.into()))
}

/// Without a label, so only what has the marks of a geohash: lower case, and letters and digits
/// in no order that a word, a measure, a hash in hex or a numbered name would have.
pub(super) fn read_bare(text: &str) -> Option<Reading> {
    let is_lower = text.bytes().all(|b| b.is_ascii_digit() || b.is_ascii_lowercase());
    let is_made_of =
        |letters: &[u8]| text.bytes().all(|b| b.is_ascii_digit() || letters.contains(&b));
    if !(4..=USUAL).contains(&text.len())
        || !is_lower
        || is_made_of(b"bcdef")
        || is_made_of(b"nsew")
    {
        return None;
    }
    let letters = text.trim_matches(|c: char| c.is_ascii_digit());
    let is_likely = match changes(text) {
        0 => text.len() >= 5 && is_unpronounceable(text),
        1 => {
            text.len() >= 5
                && letters.len() >= 3
                && (is_unpronounceable(letters) || text.len() <= letters.len() + 2)
        }
        // Not `1920x1080` or `5v12`.
        2 => letters.len() > 1,
        _ => true,
    };
    decode(text).filter(|_| is_likely)
}

/// Whether a bare geohash could be nothing else but a random id.
pub(crate) fn is_evident(hash: &str) -> bool {
    let letters = hash.trim_matches(|c: char| c.is_ascii_digit());
    let is_jumbled = match changes(hash) {
        0 => false,
        1 => letters.len() >= 6 && is_unpronounceable(letters),
        _ => hash.len() >= 5,
    };
    is_jumbled && read_bare(hash).is_some()
}

/// How often a digit meets a letter.
fn changes(text: &str) -> usize {
    text.as_bytes()
        .windows(2)
        .filter(|two| two[0].is_ascii_digit() != two[1].is_ascii_digit())
        .count()
}

/// Three consonants at the start or four in a row, where those that make one sound count once.
fn is_unpronounceable(letters: &str) -> bool {
    let sounds = [
        "sch", "str", "rst", "ch", "sh", "th", "ck", "ng", "nd", "st", "sp", "sc", "sz", "rz",
        "cz", "tz",
    ];
    let letters =
        sounds.iter().fold(letters.to_owned(), |letters, sound| letters.replace(sound, "_"));
    let mut runs = letters.split(['e', 'u', 'y']).map(str::len);
    runs.next().is_some_and(|first| first >= 3) || runs.any(|run| run >= 4)
}

fn decode(hash: &str) -> Option<Reading> {
    let values: Vec<usize> = hash.bytes().map(|b| value_in(ALPHABET, b)).collect::<Option<_>>()?;
    let length = values.len().min(LONGEST);
    let mut place = [0, 0];
    for bit in 0..5 * length {
        place[bit % 2] = place[bit % 2] * 2 + (values[bit / 5] as u64 >> (4 - bit % 5) & 1);
    }
    (length > 0).then(|| middle_of(cell_at(place, grid(length)), "geohash"))
}

/// The columns and rows of the whole world at this length.
fn grid(length: usize) -> [u64; 2] {
    [1 << (5 * length).div_ceil(2), 1 << (5 * length / 2)]
}
