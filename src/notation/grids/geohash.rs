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
        || !hash.bytes().any(|b| b.is_ascii_digit())
        || hash.bytes().all(|b| b.is_ascii_digit() || b"nsewdm".contains(&b))
        || super::national::read(hash).is_some()
        || super::mgrs::read(hash).is_some()
        || super::maidenhead::read(hash).is_some()
}

/// After `geohash:`, or in a link.
pub(super) fn read_labelled(text: &str) -> Option<Attempt> {
    let hash = after_label(text, "geohash").or_else(|| path_on(text, "geohash.org/"))?;
    let cause = "a geohash is made of digits and of letters other than a, i, l and o";
    Some(decode(hash).ok_or_else(|| cause.into()))
}

/// Without a label, so only what looks more like a geohash than like anything else.
pub(super) fn read_bare(text: &str) -> Option<Reading> {
    if !(3..=USUAL).contains(&text.len()) {
        return None;
    }
    let count = |test: fn(&u8) -> bool| text.bytes().filter(test).count();
    let (digits, capitals) = (count(u8::is_ascii_digit), count(u8::is_ascii_uppercase));
    let letters = text.len() - digits;
    // Such as 90210, 12e5 and 46N078W.
    let numeric = letters <= 2 && letters == count(|b| b"nsewNSEW".contains(b));
    let name =
        if digits == 0 { capitals > 0 || letters < 4 } else { capitals % letters.max(1) > 0 };
    if numeric || name { None } else { decode(text) }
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
