//! OpenStreetMap's short links, as in `https://osm.org/go/0EEQjE--`.

use super::{Attempt, cell_at, path_on};
use crate::notation::reading::Reading;

const ALPHABET: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_~";
/// Enough for zoom 22.
const LONGEST: usize = 10;

pub(super) fn read(text: &str) -> Option<Attempt> {
    let sites = ["osm.org/go/", "openstreetmap.org/go/", "osmand.net/go/"];
    let code = sites.iter().find_map(|site| path_on(text, site)).filter(|code| !code.is_empty())?;
    let cause = "the code in this OpenStreetMap short link is damaged";
    Some(decode(code).ok_or_else(|| cause.into()))
}

fn decode(code: &str) -> Option<Reading> {
    // Older links have @ for ~ and = for -.
    let code = code.replace("%7E", "~").replace("%7e", "~").replace('@', "~");
    let digits = code.trim_end_matches(['-', '=']);
    if !(1..=LONGEST).contains(&digits.len()) {
        return None;
    }
    let mut place = [0, 0];
    for digit in digits.bytes() {
        let value = ALPHABET.iter().position(|&known| known == digit)? as u64;
        for bit in 0..6 {
            place[bit % 2] = place[bit % 2] * 2 + (value >> (5 - bit) & 1);
        }
    }
    let bits = 3 * digits.len();
    let cell = cell_at(place, [1 << bits; 2]);
    // A character is worth three zooms; dashes mark the two in between.
    let between = [0, 2, 1][(code.len() - digits.len()) % 3];
    let zoom = Some(bits.saturating_sub(8 + between) as f64);
    // The site itself goes to the corner of the cell.
    let reading = Reading::new(cell.at(0.0, 0.0), "OpenStreetMap short link");
    Some(Reading { zoom, extent: Some(cell), ..reading })
}
