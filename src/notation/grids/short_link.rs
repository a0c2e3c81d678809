//! Parses OpenStreetMap's short links, such as `https://osm.org/go/0EEQjE--`.
//!
//! Each character of the code holds six bits, which belong alternately to the longitude and the
//! latitude. The length of the code gives the zoom.

use super::{GridResult, cell_at, path_on};
use crate::notation::error::GridError;
use crate::notation::reading::Reading;

const ALPHABET: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_~";
/// This many characters are enough for zoom 22.
const MAX_LENGTH: usize = 10;

pub(super) fn read(text: &str) -> Option<GridResult> {
    let sites = ["osm.org/go/", "openstreetmap.org/go/", "osmand.net/go/"];
    let code = sites.iter().find_map(|site| path_on(text, site)).filter(|code| !code.is_empty())?;
    Some(decode(code).ok_or(GridError::DamagedShortLink))
}

fn decode(code: &str) -> Option<Reading> {
    // Older links have @ for ~ and = for -.
    let code = code.replace("%7E", "~").replace("%7e", "~").replace('@', "~");
    let digits = code.trim_end_matches(['-', '=']);
    if !(1..=MAX_LENGTH).contains(&digits.len()) {
        return None;
    }
    let mut column_row = [0, 0];
    for digit in digits.bytes() {
        let value = ALPHABET.iter().position(|&known| known == digit)? as u64;
        for bit in 0..6 {
            column_row[bit % 2] = column_row[bit % 2] * 2 + (value >> (5 - bit) & 1);
        }
    }
    let bits = 3 * digits.len();
    let cell = cell_at(column_row, [1 << bits; 2]);
    // Each character adds three zoom levels, and trailing dashes select the two levels in between.
    // A code of 8 bits per axis would be zoom 0.
    let between = [0, 2, 1][(code.len() - digits.len()) % 3];
    let zoom = Some(bits.saturating_sub(8 + between) as f64);
    // openstreetmap.org centres its map on the cell's south-west corner, not on its middle.
    let reading = Reading::new(cell.at(0.0, 0.0), "OpenStreetMap short link");
    Some(Reading { zoom, extent: Some(cell), ..reading })
}
