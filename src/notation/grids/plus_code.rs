//! Full plus codes (Open Location Codes), as in `8FW4V85R+62`.

use super::{Attempt, cell_at, middle_of, path_on, step_of, value_in};
use crate::coords::{Bounds, LatLon, METRES_PER_DEGREE};

const ALPHABET: &[u8] = b"23456789CFGHJMPQRVWX";
/// How many digits stand before the plus sign.
pub(super) const HEAD: usize = 8;
/// Digits come in pairs of latitude and longitude this far; each later one picks
/// from four columns and five rows.
const PAIRED: usize = 10;
/// Digits past this carry no meaning.
const LONGEST: usize = 15;

pub(crate) fn write(position: LatLon, metres: f64) -> String {
    let fine_enough =
        |&length: &usize| 180.0 * METRES_PER_DEGREE / grid(length)[0] as f64 <= metres;
    let length = [HEAD].into_iter().chain(PAIRED..LONGEST).find(fine_enough).unwrap_or(LONGEST);
    let digits = &encode(position)[..length];
    let mut code: String = digits.iter().map(|&digit| ALPHABET[digit] as char).collect();
    code.insert(HEAD, '+');
    code
}

pub(super) fn read(text: &str) -> Option<Attempt> {
    let link = path_on(text, "plus.codes/").map(|path| path.to_uppercase().replace("%2B", "+"));
    // A full code needs no locality, but people add one.
    let code = link.as_deref().unwrap_or(text).split([' ', ',']).next()?;
    let (head, tail) = code.split_once('+').filter(|(head, _)| head.len() == HEAD)?;
    let unpadded = head.trim_end_matches('0');
    let strays = unpadded.bytes().filter(|&b| value_in(ALPHABET, b).is_none()).count();
    let meant = strays <= 1
        && head.bytes().chain(tail.bytes()).all(|b| b.is_ascii_alphanumeric())
        && head.bytes().any(|b| b.is_ascii_alphabetic());
    let attempt = decode(unpadded, tail).map(|cell| middle_of(cell, "plus code"));
    (attempt.is_ok() || meant || link.is_some()).then_some(attempt)
}

fn decode(head: &str, tail: &str) -> Result<Bounds, String> {
    let digits = digits_of(head, tail)
        .ok_or("a plus code is made of 23456789CFGHJMPQRVWX, with zeros only as padding")?;
    if head.is_empty() || head.len() % 2 == 1 || (head.len() < HEAD && !tail.is_empty()) {
        return Err("a plus code is padded with pairs of zeros, and then ends at the +".into());
    }
    if tail.len() == 1 {
        return Err("a plus code has no digit after the +, or at least two".into());
    }
    if !matches!(digits[..], [..9, ..18, ..]) {
        return Err("the first two digits of this plus code are beyond the globe".into());
    }
    Ok(cell(&digits))
}

pub(super) fn digits_of(head: &str, tail: &str) -> Option<Vec<usize>> {
    head.bytes().chain(tail.bytes()).map(|digit| value_in(ALPHABET, digit)).collect()
}

/// How many columns and rows a digit chooses from.
fn choices(index: usize) -> [u64; 2] {
    match index {
        0 => [1, 9],
        1 => [18, 1],
        PAIRED.. => [4, 5],
        _ if index.is_multiple_of(2) => [1, 20],
        _ => [20, 1],
    }
}

/// The columns and rows of the whole world at this length.
pub(super) fn grid(length: usize) -> [u64; 2] {
    (0..length).map(choices).fold([1, 1], |[x, y], [columns, rows]| [x * columns, y * rows])
}

pub(super) fn encode(position: LatLon) -> [usize; LONGEST] {
    let [columns, rows] = grid(LONGEST);
    let lon = if position.lon() == 180.0 { -180.0 } else { position.lon() };
    let mut x = step_of(lon, 180.0, columns);
    let mut y = step_of(position.lat(), 90.0, rows);
    let mut digits = [0; LONGEST];
    for (index, digit) in digits.iter_mut().enumerate().rev() {
        let [columns, rows] = choices(index);
        *digit = (y % rows * columns + x % columns) as usize;
        x /= columns;
        y /= rows;
    }
    digits
}

pub(super) fn cell(digits: &[usize]) -> Bounds {
    let length = digits.len().min(LONGEST);
    let place = digits[..length].iter().enumerate().fold([0, 0], |[x, y], (index, &digit)| {
        let [columns, rows] = choices(index);
        [x * columns + digit as u64 % columns, y * rows + digit as u64 / columns]
    });
    cell_at(place, grid(length))
}
