//! Parses the World Geographic Reference System (GEOREF), as in `NKKH4322`.
//!
//! Two letters pick a 15° cell, and two more pick a 1° cell within it. The digits are minutes east
//! and then minutes north, perhaps with decimals.

use super::{LETTERS, after_label, cell_at, center_of, value_in};
use crate::notation::reading::Reading;

pub(super) fn read(text: &str) -> Option<Reading> {
    let labelled = after_label(text, "GEOREF");
    let text = labelled.unwrap_or(text);
    let code = text.replace(' ', "");
    let (letters, digits) = code.split_at_checked(4)?;
    let digits_per_axis = digits.len() / 2;
    // Without a label, a code needs its minutes. It must also not look like a word with a number,
    // such as "June 2024", so lower case goes with neither spaces nor capitals.
    let is_evident = digits_per_axis >= 2
        && !(text.contains(char::is_lowercase) && text.contains(' '))
        && !(text.contains(char::is_lowercase) && text.contains(char::is_uppercase));
    let is_valid =
        matches!(digits.len(), 0 | 4 | 6 | 8 | 10) && digits.bytes().all(|b| b.is_ascii_digit());
    if !is_valid || labelled.is_none() && !is_evident {
        return None;
    }
    let letter = |index: usize, choices: usize| {
        value_in(&LETTERS[..choices], letters.as_bytes()[index]).map(|value| value as u64)
    };
    // Steps per degree: 60 for whole minutes, and ten times as many for each further digit.
    let steps = if digits_per_axis == 0 { 1 } else { 6 * 10u64.pow(digits_per_axis as u32 - 1) };
    let minutes =
        |digits: &str| Some(digits.parse().unwrap_or(0)).filter(|&value: &u64| value < steps);
    let column =
        (letter(0, 24)? * 15 + letter(2, 15)?) * steps + minutes(&digits[..digits_per_axis])?;
    let row = (letter(1, 12)? * 15 + letter(3, 15)?) * steps + minutes(&digits[digits_per_axis..])?;
    Some(center_of(cell_at([column, row], [360 * steps, 180 * steps]), "GEOREF"))
}
