//! The Global Area Reference System, as in `380MW16`: half a degree, a quadrant, a keypad's key.

use super::{LETTERS, after_label, cell_at, middle_of, value_in};
use crate::notation::reading::Reading;

pub(super) fn read(text: &str) -> Option<Reading> {
    let labelled = after_label(text, "GARS");
    let code = labelled.map_or_else(|| text.to_owned(), |code| code.replace(' ', ""));
    let (number, rest) = code.split_at_checked(3)?;
    let [first, second, ref parts @ ..] = *rest.as_bytes() else { return None };
    // In lower case, the shortest form is mostly a measure: `100km`, `250mg`.
    if parts.len() > 2 || labelled.is_none() && parts.is_empty() && first.is_ascii_lowercase() {
        return None;
    }
    let mut column =
        number.parse::<u64>().ok().filter(|_| !number.starts_with('+'))?.checked_sub(1)?;
    let mut row = (value_in(LETTERS, first)? * LETTERS.len() + value_in(LETTERS, second)?) as u64;
    let mut rows = 360;
    if column >= 2 * rows || row >= rows {
        return None;
    }
    for (&digit, side) in parts.iter().zip([2, 3]) {
        // Both are numbered in rows from the north-west.
        let index = u64::from(digit.checked_sub(b'1')?);
        let from_south = (side - 1u64).checked_sub(index / side)?;
        column = column * side + index % side;
        row = row * side + from_south;
        rows *= side;
    }
    Some(middle_of(cell_at([column, row], [2 * rows, rows]), "GARS"))
}
