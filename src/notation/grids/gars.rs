//! Parses the Global Area Reference System (GARS), as in `380MW16`.
//!
//! Three digits and two letters give the column and row of a half-degree cell. An optional digit
//! picks one of its 2×2 quadrants, and another picks one of that quadrant's 3×3 parts.

use super::{LETTERS, after_label, cell_at, center_of, value_in};
use crate::notation::reading::Reading;

pub(super) fn read(text: &str) -> Option<Reading> {
    let labelled = after_label(text, "GARS");
    let code = labelled.map_or_else(|| text.to_owned(), |code| code.replace(' ', ""));
    let (number, rest) = code.split_at_checked(3)?;
    let [first, second, ref parts @ ..] = *rest.as_bytes() else { return None };
    // In lower case, the shortest form is usually a quantity, such as `100km` or `250mg`.
    if parts.len() > 2 || labelled.is_none() && parts.is_empty() && first.is_ascii_lowercase() {
        return None;
    }
    // Rust's parser would accept a plus sign as part of the number.
    if number.starts_with('+') {
        return None;
    }
    let mut column = number.parse::<u64>().ok()?.checked_sub(1)?;
    let mut row = (value_in(LETTERS, first)? * LETTERS.len() + value_in(LETTERS, second)?) as u64;
    // The world is 360 half-degree cells high and twice as many wide.
    let mut rows = 360;
    if column >= 2 * rows || row >= rows {
        return None;
    }
    for (&digit, side) in parts.iter().zip([2, 3]) {
        // At both levels, the parts are numbered from 1, row by row from the north-west.
        let index = u64::from(digit.checked_sub(b'1')?);
        let from_south = (side - 1u64).checked_sub(index / side)?;
        column = column * side + index % side;
        row = row * side + from_south;
        rows *= side;
    }
    Some(center_of(cell_at([column, row], [2 * rows, rows]), "GARS"))
}
