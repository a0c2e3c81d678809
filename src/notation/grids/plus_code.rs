//! Reads and writes full plus codes (Open Location Codes), such as `8FW4V85R+62`.
//!
//! Each base-20 digit picks a part of the cell that the digits before it name.

use super::{GridResult, cell_at, center_of, path_on, step_of, value_in};
use crate::coords::{Bounds, LatLon, METRES_PER_DEGREE};
use crate::notation::error::GridError;

const ALPHABET: &[u8] = b"23456789CFGHJMPQRVWX";
/// How many digits stand before the plus sign.
pub(super) const DIGITS_BEFORE_PLUS: usize = 8;
/// This many digits alternate between latitude and longitude. Each later digit picks from a grid of
/// four columns and five rows.
const PAIRED_DIGITS: usize = 10;
/// Digits past this length are ignored.
const MAX_DIGITS: usize = 15;

/// Writes the shortest code whose cell is at most twice `metres` wide. It has 8 digits, or from 10
/// to 15, so it is never padded with zeros.
pub(crate) fn write(position: LatLon, metres: f64) -> String {
    let fine_enough =
        |&length: &usize| 180.0 * METRES_PER_DEGREE / grid_size(length)[0] as f64 <= metres;
    let length = [DIGITS_BEFORE_PLUS]
        .into_iter()
        .chain(PAIRED_DIGITS..MAX_DIGITS)
        .find(fine_enough)
        .unwrap_or(MAX_DIGITS);
    let digits = &encode(position)[..length];
    let mut code: String = digits.iter().map(|&digit| ALPHABET[digit] as char).collect();
    code.insert(DIGITS_BEFORE_PLUS, '+');
    code
}

pub(super) fn read(text: &str) -> Option<GridResult> {
    let link = path_on(text, "plus.codes/").map(|path| path.to_uppercase().replace("%2B", "+"));
    // A full code needs no locality, but people add one.
    let code = link.as_deref().unwrap_or(text).split([' ', ',']).next()?;
    let (head, tail) = code.split_once('+').filter(|(head, _)| head.len() == DIGITS_BEFORE_PLUS)?;
    let unpadded = head.trim_end_matches('0');
    let invalid_digits = unpadded.bytes().filter(|&b| value_in(ALPHABET, b).is_none()).count();
    // An invalid code is reported as an error only if it is nearly a plus code.
    let looks_like_code = invalid_digits <= 1
        && head.bytes().chain(tail.bytes()).all(|b| b.is_ascii_alphanumeric())
        && head.bytes().any(|b| b.is_ascii_alphabetic());
    let attempt = decode(unpadded, tail).map(|cell| center_of(cell, "plus code"));
    (attempt.is_ok() || looks_like_code || link.is_some()).then_some(attempt)
}

/// The cell of a code, given its digits before the `+` (without padding) and after it.
fn decode(head: &str, tail: &str) -> Result<Bounds, GridError> {
    let digits = digits_of(head, tail).ok_or(GridError::PlusCodeDigit)?;
    if head.is_empty()
        || head.len() % 2 == 1
        || (head.len() < DIGITS_BEFORE_PLUS && !tail.is_empty())
    {
        return Err(GridError::PlusCodePadding);
    }
    if tail.len() == 1 {
        return Err(GridError::PlusCodeLoneDigit);
    }
    // The first two digits count steps of 20°: 9 of latitude and 18 of longitude.
    if !matches!(digits[..], [..9, ..18, ..]) {
        return Err(GridError::PlusCodeBeyondGlobe);
    }
    Ok(cell(&digits))
}

/// The values of all the digits, or `None` if a character is not in the alphabet.
pub(super) fn digits_of(head: &str, tail: &str) -> Option<Vec<usize>> {
    head.bytes().chain(tail.bytes()).map(|digit| value_in(ALPHABET, digit)).collect()
}

/// How many columns and rows the digit at `index` chooses from.
fn choices(index: usize) -> [u64; 2] {
    match index {
        0 => [1, 9],
        1 => [18, 1],
        PAIRED_DIGITS.. => [4, 5],
        _ if index.is_multiple_of(2) => [1, 20],
        _ => [20, 1],
    }
}

/// The number of columns and rows into which codes of this length divide the world.
pub(super) fn grid_size(length: usize) -> [u64; 2] {
    (0..length).map(choices).fold([1, 1], |[x, y], [columns, rows]| [x * columns, y * rows])
}

/// The digit values of the longest code for the position.
pub(super) fn encode(position: LatLon) -> [usize; MAX_DIGITS] {
    let [columns, rows] = grid_size(MAX_DIGITS);
    let lon = if position.lon() == 180.0 { -180.0 } else { position.lon() };
    let mut x = step_of(lon, 180.0, columns);
    let mut y = step_of(position.lat(), 90.0, rows);
    let mut digits = [0; MAX_DIGITS];
    for (index, digit) in digits.iter_mut().enumerate().rev() {
        let [columns, rows] = choices(index);
        *digit = (y % rows * columns + x % columns) as usize;
        x /= columns;
        y /= rows;
    }
    digits
}

/// The cell that these digit values name.
pub(super) fn cell(digits: &[usize]) -> Bounds {
    let length = digits.len().min(MAX_DIGITS);
    let column_row = digits[..length].iter().enumerate().fold([0, 0], |[x, y], (index, &digit)| {
        let [columns, rows] = choices(index);
        [x * columns + digit as u64 % columns, y * rows + digit as u64 / columns]
    });
    cell_at(column_row, grid_size(length))
}
