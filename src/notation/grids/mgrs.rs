//! MGRS and USNG: a zone, a 100 km square and metres within it, as in `31U DQ 51588 11880`.

use std::fmt::Write;

use super::zones::{GridPoint, Zone, band_latitudes, zone_number};
use super::{Attempt, LETTERS, after_label, value_in};
use crate::coords::utm::ellipsoid::{Hemisphere, Metres};
use crate::coords::{Bounds, LatLon};
use crate::notation::reading::Reading;

/// The side of a lettered square, in metres.
const SQUARE: f64 = 100_000.0;
/// Of an easting or a northing: down to a micrometre.
const MOST_DIGITS: usize = 11;

/// The letters of one axis, and the square that the first of them names.
struct Axis(&'static [u8], usize);

impl Axis {
    /// Columns and rows. The lettering of UTM repeats every three and two zones.
    fn both(zone: Zone, band: u8) -> [Self; 2] {
        match (zone, band) {
            (Zone::Utm(number, _), _) => {
                let columns = &LETTERS[usize::from(number - 1) % 3 * 8..][..8];
                [Self(columns, 1), Self(&LETTERS[..20], if number % 2 == 0 { 15 } else { 0 })]
            }
            (_, b'A') => [Self(b"JKLPQRSTUXYZ", 8), Self(LETTERS, 8)],
            (_, b'B') => [Self(b"ABCFGHJKLPQR", 20), Self(LETTERS, 8)],
            (_, b'Y') => [Self(b"RSTUXYZ", 13), Self(&LETTERS[..14], 13)],
            _ => [Self(b"ABCFGHJ", 20), Self(&LETTERS[..14], 13)],
        }
    }

    fn letter(&self, metres: u32) -> char {
        let square = (metres / SQUARE as u32) as isize - self.1 as isize;
        self.0[square.rem_euclid(self.0.len() as isize) as usize] as char
    }

    fn metres(&self, letter: u8) -> Option<f64> {
        Some((value_in(self.0, letter)? + self.1) as f64 * SQUARE)
    }
}

/// Truncated, as the standard says: the reference names the square that holds the point.
pub(crate) fn write(position: LatLon, metres: f64) -> String {
    let point = GridPoint::of(position);
    let east = point.at.east as u32;
    let north = point.at.north as u32;
    let [columns, rows] = Axis::both(point.zone, point.letter);
    let dropped = (metres.log10() as u32).min(4);
    let digits = 5 - dropped as usize;
    let unit = 10u32.pow(dropped);
    let mut text = String::with_capacity(18);
    let column = columns.letter(east);
    let row = rows.letter(north);
    let [east, north] = [east, north].map(|metres| metres % SQUARE as u32 / unit);
    // Writing to a String cannot fail.
    let _ = write!(text, "{point} {column}{row} {east:0digits$} {north:0digits$}");
    text
}

pub(super) fn read(text: &str) -> Option<Attempt> {
    let label = after_label(text, "MGRS").or_else(|| after_label(text, "USNG"));
    let text = label.unwrap_or(text);
    let (zone, mut rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let word = rest.strip_prefix(' ').and_then(|rest| rest.get(..3));
    let mut letters = [0; 3];
    for letter in &mut letters {
        rest = rest.trim_start();
        *letter = rest.bytes().next().filter(u8::is_ascii_alphabetic)?.to_ascii_uppercase();
        rest = &rest[1..];
    }
    if zone.len() > 2 || !rest.chars().all(|c| c.is_ascii_digit() || c.is_whitespace()) {
        return None;
    }
    if zone.is_empty() && matches!(&letters, b"UTM" | b"UPS") {
        return None;
    }
    let groups: Vec<&str> = rest.split_whitespace().collect();
    let digits: usize = groups.iter().map(|group| group.len()).sum();
    // "BAN", "12 Elm 90210" and "21 Jan 2024" have the shape, but are seldom meant so.
    let wordlike = zone.is_empty()
        || word.is_some_and(|word| word.bytes().skip(1).all(|b| b.is_ascii_lowercase()));
    let attempt = decode(zone, letters, &groups);
    let enough = match (attempt.is_ok(), wordlike) {
        (true, false) => 0,
        (true, true) => 2,
        (false, false) => 3,
        (false, true) => 7,
    };
    (label.is_some() || digits >= enough).then_some(attempt)
}

fn decode(zone: &str, letters: [u8; 3], groups: &[&str]) -> Attempt {
    let (zone, square) = find_square(zone, letters)?;
    let digits = groups.concat();
    let count = digits.len() / 2;
    if digits.len() % 2 == 1 {
        return Err("this MGRS reference has an odd number of digits".into());
    }
    if matches!(groups, [east, north] if east.len() != north.len()) {
        return Err("an MGRS easting and northing need the same number of digits".into());
    }
    if count > MOST_DIGITS {
        return Err(format!("an MGRS reference has at most {} digits", 2 * MOST_DIGITS));
    }
    let side = SQUARE / 10f64.powi(count as i32);
    let metres = |digits: &str| digits.parse().unwrap_or(0.0) * side;
    let (east, north) = digits.split_at(count);
    let corner = Metres { east: square.east + metres(east), north: square.north + metres(north) };
    let middle = Metres { east: corner.east + side / 2.0, north: corner.north + side / 2.0 };
    let extent = Some(extent(zone, corner, side));
    Ok(Reading { extent, ..Reading::new(zone.unproject(middle), "MGRS") })
}

/// The south-west corner of the square that the letters name.
fn find_square(number: &str, [band, column, row]: [u8; 3]) -> Result<(Zone, Metres), String> {
    let (zone, lats) = match (number, band) {
        ("", b'A' | b'B') => (Zone::Ups(Hemisphere::South), None),
        ("", b'Y' | b'Z') => (Zone::Ups(Hemisphere::North), None),
        ("", _) => return Err("this MGRS reference lacks its zone, such as 31U".into()),
        _ => {
            let lats = band_latitudes(band)?;
            (Zone::Utm(zone_number(number)?, Hemisphere::of(lats.start)), Some(lats))
        }
    };
    if [column, row].iter().any(|letter| b"IO".contains(letter)) {
        return Err("I and O are not MGRS square letters".into());
    }
    let missing = || {
        let [band, column, row] = [band, column, row].map(char::from);
        format!("MGRS zone {number}{band} has no square {column}{row}")
    };
    let [columns, rows] = Axis::both(zone, band);
    let (east, north) = columns.metres(column).zip(rows.metres(row)).ok_or_else(missing)?;
    let Some(lats) = lats else { return Ok((zone, Metres { east, north })) };
    // Row letters come round every 2,000 km; the band says which round is meant.
    let round = rows.0.len() as f64 * SQUARE;
    let mut corners = (0..5).map(|n| Metres { east, north: north % round + f64::from(n) * round });
    let in_band = |corner: &Metres| {
        let square = extent(zone, *corner, SQUARE);
        square.north > lats.start && square.south < lats.end
    };
    Ok((zone, corners.find(in_band).ok_or_else(missing)?))
}

/// The box of degrees around a square of the grid.
fn extent(zone: Zone, corner: Metres, side: f64) -> Bounds {
    let at = |x: f64, y: f64| {
        zone.unproject(Metres { east: corner.east + x * side, north: corner.north + y * side })
    };
    let middle = at(0.5, 0.5);
    let lat = middle.lat();
    let lon = middle.lon();
    let mut cell = Bounds { west: lon, south: lat, east: lon, north: lat };
    for corner in [at(0.0, 0.0), at(1.0, 0.0), at(0.0, 1.0), at(1.0, 1.0)] {
        cell.south = cell.south.min(corner.lat());
        cell.north = cell.north.max(corner.lat());
        // A pole has no longitude of its own.
        if corner.lat().abs() < 90.0 {
            let lon = lon + LatLon::wrapping(0.0, corner.lon() - lon).lon();
            cell.west = cell.west.min(lon);
            cell.east = cell.east.max(lon);
        }
    }
    let turn = if cell.west < -180.0 { 360.0 } else { 0.0 };
    Bounds { west: cell.west + turn, east: cell.east + turn, ..cell }
}
