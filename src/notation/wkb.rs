//! Parses a point in well-known binary (WKB), written in hexadecimal as databases print it.
//!
//! The layout is one byte for the byte order, four for the geometry type, four for the SRID if
//! PostGIS's flag for it is set, and then x and y as doubles.

use super::error::RecordError;
use super::stated::crs;
use super::{Attempt, ReadError, Readings, wkt};
use crate::coords::WorldPoint;

// The flags that PostGIS's extended WKB sets in the geometry type.
const HAS_Z: u64 = 0x8000_0000;
const HAS_M: u64 = 0x4000_0000;
const HAS_SRID: u64 = 0x2000_0000;
/// The hexadecimal digits of the shortest point: a byte order, a type and two doubles.
const MIN_HEX_DIGITS: usize = 42;

pub(super) fn read(text: &str) -> Attempt {
    let runs =
        text.split(|c: char| !c.is_ascii_hexdigit()).filter(|run| run.len() >= MIN_HEX_DIGITS);
    Readings::first_of(runs.filter_map(geometry).collect())
}

fn geometry(hex: &str) -> Attempt {
    let (order, mut rest) = hex.split_at(2);
    let is_little_endian = match order {
        "00" => false,
        "01" => true,
        _ => return None,
    };
    let mut take = |bytes: usize| {
        let (digits, after) = rest.split_at_checked(2 * bytes)?;
        rest = after;
        let value = u64::from_str_radix(digits, 16).ok()?;
        Some(if is_little_endian { value.swap_bytes() >> (64 - 8 * bytes) } else { value })
    };
    let flags = take(4)?;
    // ISO adds 1000 for a height, 2000 for a measure, and 3000 for both.
    let kind = flags & !(HAS_Z | HAS_M | HAS_SRID);
    match (kind / 1000, kind % 1000) {
        // Type 1 is a point, and types 2 to 7 are lines, polygons and collections.
        (0..=3, 1) => {}
        (0..=3, 2..=7) => {
            let cause = RecordError::Shape { format: "WKB", point: "point" };
            return Some(Err(ReadError::new(cause)));
        }
        _ => return None,
    }
    let srid = if flags & HAS_SRID == 0 { 0 } else { take(4)? as u32 };
    let Some([x, y]) = take(8).zip(take(8)).map(|(x, y)| [x, y].map(f64::from_bits)) else {
        return Some(Err(ReadError::new(RecordError::WkbCutShort)));
    };
    if !x.is_finite() || !y.is_finite() {
        return Some(Err(ReadError::new(RecordError::EmptyWkb)));
    }
    Some(match srid {
        0 => wkt::without_srid(WorldPoint::new(x, y), "WKB"),
        code => crs::read_point(code, WorldPoint::new(x, y), "WKB"),
    })
}
