//! Maidenhead locators, as in `JN18eu`: pairs of longitude and latitude, ever finer.

use super::{after_label, cell_at, middle_of, step_of};
use crate::coords::{LatLon, METRES_PER_DEGREE};
use crate::notation::reading::Reading;

/// Each pair's first character and its number of choices.
const PAIRS: [(u8, u64); 5] = [(b'A', 18), (b'0', 10), (b'a', 24), (b'0', 10), (b'a', 24)];

/// Six characters at least, as four can be a postcode; ten are a cell of about 40 by 20 m.
pub(crate) fn write(position: LatLon, metres: f64) -> String {
    let fine_enough = |&pairs: &usize| 180.0 * METRES_PER_DEGREE / steps(pairs) as f64 <= metres;
    let pairs = (3..PAIRS.len()).find(fine_enough).unwrap_or(PAIRS.len());
    let mut left = steps(pairs);
    let place = [step_of(position.lon(), 180.0, left), step_of(position.lat(), 90.0, left)];
    let pair = |&(first, choices): &(u8, u64)| {
        left /= choices;
        place.map(|step| char::from(first + (step / left % choices) as u8))
    };
    PAIRS[..pairs].iter().flat_map(pair).collect()
}

pub(super) fn read(text: &str) -> Option<Reading> {
    let label = ["maidenhead", "locator", "QTH"].iter().find_map(|label| after_label(text, label));
    let locator = label.unwrap_or(text);
    if !matches!(locator.len(), 4 | 6 | 8 | 10) {
        return None;
    }
    let mut place = [0, 0];
    for (index, character) in locator.bytes().enumerate() {
        let (first, choices) = PAIRS[index / 2];
        let value = character.to_ascii_uppercase().checked_sub(first.to_ascii_uppercase());
        let value = value.map(u64::from).filter(|&value| value < choices)?;
        place[index % 2] = place[index % 2] * choices + value;
    }
    Some(middle_of(cell_at(place, [steps(locator.len() / 2); 2]), "Maidenhead locator"))
}

/// Across the whole world, along either axis.
fn steps(pairs: usize) -> u64 {
    PAIRS[..pairs].iter().map(|(_, choices)| choices).product()
}
