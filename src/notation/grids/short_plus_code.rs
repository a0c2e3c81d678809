//! Plus codes without their first digits, as in `3346+9Q Kigali`.

use super::plus_code::{HEAD, cell, digits_of, encode, grid};
use super::{middle_of, path_on};
use crate::coords::{Bounds, LatLon};
use crate::notation::reading::Reading;

/// Names one cell in every block of the world, so it needs a place nearby.
#[derive(Clone, Debug)]
pub(crate) struct ShortPlusCode {
    missing: usize,
    digits: Vec<usize>,
}

/// The code, and the locality before or after it, which may be empty.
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
        Some(Self { missing: HEAD - head.len(), digits: digits_of(head, tail)? })
    }

    /// The matching cell nearest to `reference`, which may lie in the next block.
    pub(crate) fn near(&self, reference: LatLon) -> Reading {
        let found = cell(&[&encode(reference)[..self.missing], &self.digits].concat());
        let middle = found.at(0.5, 0.5);
        let block = 360.0 / grid(self.missing)[0] as f64;
        let shift = |from: f64, to: f64| ((to - from) / block).round() * block;
        let north = Some(shift(middle.lat(), reference.lat()))
            .filter(|north| (middle.lat() + north).abs() < 90.0)
            .unwrap_or(0.0);
        let lon = LatLon::wrapping(0.0, middle.lon() + shift(middle.lon(), reference.lon())).lon();
        let east = lon - middle.lon();
        let nearest = Bounds {
            west: found.west + east,
            south: found.south + north,
            east: found.east + east,
            north: found.north + north,
        };
        middle_of(nearest, "short plus code")
    }
}
