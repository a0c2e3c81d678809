//! Parses short plus codes, which leave out their first digits and name a locality instead, as in
//! `3346+9Q Kigali`.

use super::plus_code::{DIGITS_BEFORE_PLUS, cell, digits_of, encode, grid_size};
use super::{center_of, path_on};
use crate::coords::{Bounds, LatLon};
use crate::notation::reading::Reading;

/// A plus code without its first digits. It matches one cell in every block of the world, so it
/// needs a reference position nearby.
#[derive(Clone, Debug)]
pub(crate) struct ShortPlusCode {
    /// How many leading digits were left out.
    missing: usize,
    digits: Vec<usize>,
}

/// Splits a text into a short code and the locality before or after it. The locality may be empty.
pub(crate) fn short_plus_code(text: &str) -> Option<(ShortPlusCode, &str)> {
    let is_gap = |c: char| c.is_whitespace() || c == ',';
    let text = text.trim_matches(is_gap);
    let text = path_on(text, "plus.codes/").unwrap_or(text);
    let first = text.split_once(is_gap).unwrap_or((text, ""));
    let last = text.rsplit_once(is_gap).map(|(locality, code)| (code, locality));
    [first].into_iter().chain(last).find_map(|(code, locality)| {
        Some((ShortPlusCode::read(code)?, locality.trim_matches(is_gap)))
    })
}

impl ShortPlusCode {
    fn read(code: &str) -> Option<Self> {
        let (head, tail) = code.split_once('+')?;
        if !matches!(head.len(), 2 | 4 | 6) || tail.len() < 2 {
            return None;
        }
        Some(Self { missing: DIGITS_BEFORE_PLUS - head.len(), digits: digits_of(head, tail)? })
    }

    /// The matching cell that is nearest to `reference`. It may lie in a neighbouring block.
    pub(crate) fn near(&self, reference: LatLon) -> Reading {
        // Take the missing digits from the reference, then move by whole blocks to get nearer to
        // it.
        let found = cell(&[&encode(reference)[..self.missing], &self.digits].concat());
        let middle = found.at(0.5, 0.5);
        let block_degrees = 360.0 / grid_size(self.missing)[0] as f64;
        let shift = |from: f64, to: f64| ((to - from) / block_degrees).round() * block_degrees;
        let mut north = shift(middle.lat(), reference.lat());
        let passes_pole = (middle.lat() + north).abs() >= 90.0;
        if passes_pole {
            north = 0.0;
        }
        let lon = LatLon::wrapping(0.0, middle.lon() + shift(middle.lon(), reference.lon())).lon();
        let east = lon - middle.lon();
        let nearest = Bounds {
            west: found.west + east,
            south: found.south + north,
            east: found.east + east,
            north: found.north + north,
        };
        center_of(nearest, "short plus code")
    }
}
