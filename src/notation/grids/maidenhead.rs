//! Reads and writes Maidenhead locators, such as `JN18eu`, which radio amateurs use.
//!
//! Each pair of characters picks a column and a row within the cell of the pair before it.

use super::{after_label, cell_at, center_of, step_of};
use crate::coords::{LatLon, METRES_PER_DEGREE};
use crate::notation::reading::Reading;

/// For each pair, the character that stands for 0 and the number of columns (and of rows).
const PAIRS: [(u8, u64); 5] = [(b'A', 18), (b'0', 10), (b'a', 24), (b'0', 10), (b'a', 24)];

/// Writes a locator of six to ten characters. Four characters could be mistaken for a postcode, and
/// ten give a cell of about 40 by 20 m.
pub(crate) fn write(position: LatLon, metres: f64) -> String {
    let fine_enough = |&pairs: &usize| 180.0 * METRES_PER_DEGREE / steps(pairs) as f64 <= metres;
    let pairs = (3..PAIRS.len()).find(fine_enough).unwrap_or(PAIRS.len());
    let mut steps_per_character = steps(pairs);
    let column_row = [
        step_of(position.lon(), 180.0, steps_per_character),
        step_of(position.lat(), 90.0, steps_per_character),
    ];
    let pair = |&(first, choices): &(u8, u64)| {
        steps_per_character /= choices;
        column_row.map(|step| char::from(first + (step / steps_per_character % choices) as u8))
    };
    PAIRS[..pairs].iter().flat_map(pair).collect()
}

pub(super) fn read(text: &str) -> Option<Reading> {
    let label = ["maidenhead", "locator", "QTH"].iter().find_map(|label| after_label(text, label));
    let locator = label.unwrap_or(text);
    if !matches!(locator.len(), 4 | 6 | 8 | 10) {
        return None;
    }
    let mut column_row = [0, 0];
    for (index, character) in locator.bytes().enumerate() {
        let (first, choices) = PAIRS[index / 2];
        let value = character.to_ascii_uppercase().checked_sub(first.to_ascii_uppercase());
        let value = value.map(u64::from).filter(|&value| value < choices)?;
        column_row[index % 2] = column_row[index % 2] * choices + value;
    }
    Some(center_of(cell_at(column_row, [steps(locator.len() / 2); 2]), "Maidenhead locator"))
}

/// The number of columns (and of rows) into which this many pairs divide the world.
fn steps(pairs: usize) -> u64 {
    PAIRS[..pairs].iter().map(|(_, choices)| choices).product()
}
