//! The World Geographic Reference System, as in `NKKH4322`: 15°, 1°, then minutes east and north.

use super::{LETTERS, after_label, cell_at, middle_of, value_in};
use crate::notation::reading::Reading;

pub(super) fn read(text: &str) -> Option<Reading> {
    let labelled = after_label(text, "GEOREF");
    let text = labelled.unwrap_or(text);
    let code = text.replace(' ', "");
    let (letters, digits) = code.split_at_checked(4)?;
    let count = digits.len() / 2;
    // Without its label or its minutes, or as a word before a year, it is just a word.
    let is_evident = count >= 2
        && !(text.contains(char::is_lowercase) && text.contains(' '))
        && !(text.contains(char::is_lowercase) && text.contains(char::is_uppercase));
    let is_sound =
        matches!(digits.len(), 0 | 4 | 6 | 8 | 10) && digits.bytes().all(|b| b.is_ascii_digit());
    if !is_sound || labelled.is_none() && !is_evident {
        return None;
    }
    let letter = |index: usize, choices: usize| {
        value_in(&LETTERS[..choices], letters.as_bytes()[index]).map(|value| value as u64)
    };
    let steps = if count == 0 { 1 } else { 6 * 10u64.pow(count as u32 - 1) };
    let minutes =
        |digits: &str| Some(digits.parse().unwrap_or(0)).filter(|&value: &u64| value < steps);
    let column = (letter(0, 24)? * 15 + letter(2, 15)?) * steps + minutes(&digits[..count])?;
    let row = (letter(1, 12)? * 15 + letter(3, 15)?) * steps + minutes(&digits[count..])?;
    Some(middle_of(cell_at([column, row], [360 * steps, 180 * steps]), "GEOREF"))
}
