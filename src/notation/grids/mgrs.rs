//! Reads and writes MGRS references and their US equivalent, USNG.
//!
//! In `31U DQ 51588 11880`, 31 is the UTM zone, U the latitude band and DQ a 100 km square. The
//! numbers are the easting and northing within that square.

use std::fmt::Write;

use super::zones::{GridPoint, Zone, band_latitudes, zone_number};
use super::{GridResult, LETTERS, after_label, value_in};
use crate::coords::utm::ellipsoid::{Hemisphere, Metres};
use crate::coords::{Bounds, LatLon};
use crate::notation::error::GridError;
use crate::notation::reading::Reading;

/// The side of a lettered square, in metres.
const SQUARE_M: f64 = 100_000.0;
/// The most digits in an easting or a northing, which reach down to a micrometre.
const MAX_DIGITS: usize = 11;

/// The letters that name the 100 km squares along one axis of a zone.
struct SquareLetters {
    letters: &'static [u8],
    /// How many squares lie between the zone's origin and the square of the first letter.
    first_square: usize,
}

impl SquareLetters {
    /// The column letters and the row letters of a zone. In UTM, the column letters repeat every
    /// three zones and the row letters every two.
    fn for_zone(zone: Zone, band: u8) -> [Self; 2] {
        let axis = |letters, first_square| Self { letters, first_square };
        match (zone, band) {
            (Zone::Utm(number, _), _) => {
                let columns = &LETTERS[usize::from(number - 1) % 3 * 8..][..8];
                [axis(columns, 1), axis(&LETTERS[..20], if number % 2 == 0 { 15 } else { 0 })]
            }
            // The polar zones: A and B are the halves of the southern one, Y and Z of the northern.
            (_, b'A') => [axis(b"JKLPQRSTUXYZ", 8), axis(LETTERS, 8)],
            (_, b'B') => [axis(b"ABCFGHJKLPQR", 20), axis(LETTERS, 8)],
            (_, b'Y') => [axis(b"RSTUXYZ", 13), axis(&LETTERS[..14], 13)],
            _ => [axis(b"ABCFGHJ", 20), axis(&LETTERS[..14], 13)],
        }
    }

    /// The letter of the square that contains this easting or northing.
    fn letter(&self, metres: u32) -> char {
        let square = (metres / SQUARE_M as u32) as isize - self.first_square as isize;
        self.letters[square.rem_euclid(self.letters.len() as isize) as usize] as char
    }

    /// The easting or northing at which the square with this letter starts.
    fn metres(&self, letter: u8) -> Option<f64> {
        Some((value_in(self.letters, letter)? + self.first_square) as f64 * SQUARE_M)
    }
}

/// Writes a reference with a precision of about `metres`, within the range from 1 m to 10 km. The
/// digits are truncated and not rounded, as the standard requires: a reference names the square
/// that contains the point.
pub(crate) fn write(position: LatLon, metres: f64) -> String {
    let point = GridPoint::from_position(position);
    let east = point.metres.east as u32;
    let north = point.metres.north as u32;
    let [columns, rows] = SquareLetters::for_zone(point.zone, point.letter);
    let dropped_digits = (metres.log10() as u32).min(4);
    let digits = 5 - dropped_digits as usize;
    let unit = 10u32.pow(dropped_digits);
    let mut text = String::with_capacity(18);
    let column = columns.letter(east);
    let row = rows.letter(north);
    let [east, north] = [east, north].map(|metres| metres % SQUARE_M as u32 / unit);
    // Writing to a String cannot fail.
    let _ = write!(text, "{point} {column}{row} {east:0digits$} {north:0digits$}");
    text
}

/// Reads an optional label, a zone number (absent near the poles), three letters and any digits.
pub(super) fn read(text: &str) -> Option<GridResult> {
    let label = after_label(text, "MGRS").or_else(|| after_label(text, "USNG"));
    let text = label.unwrap_or(text);
    let (zone, mut rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    // Whether the letters stand apart from the zone and are written like a word, as in "12 Elm".
    let spaced_letters = rest.strip_prefix(' ').and_then(|rest| rest.get(..3));
    let is_written_as_word =
        spaced_letters.is_some_and(|word| word.bytes().skip(1).all(|b| b.is_ascii_lowercase()));
    let mut letters = [0; 3];
    for letter in &mut letters {
        rest = rest.trim_start();
        *letter = rest.bytes().next().filter(u8::is_ascii_alphabetic)?.to_ascii_uppercase();
        rest = &rest[1..];
    }
    if zone.len() > 2 || !rest.chars().all(|c| c.is_ascii_digit() || c.is_whitespace()) {
        return None;
    }
    // These letters are the label of another notation.
    if zone.is_empty() && matches!(&letters, b"UTM" | b"UPS") {
        return None;
    }
    let groups: Vec<&str> = rest.split_whitespace().collect();
    let digits: usize = groups.iter().map(|group| group.len()).sum();
    // "BAN", "12 Elm 90210" and "21 Jan 2024" have the shape of a reference, but are seldom meant
    // as one. The less the text looks like MGRS, the more digits it needs to be treated as MGRS.
    let wordlike = zone.is_empty() || is_written_as_word;
    let attempt = decode(zone, letters, &groups);
    let min_digits = match (attempt.is_ok(), wordlike) {
        (true, false) => 0,
        (true, true) => 2,
        (false, false) => 3,
        (false, true) => 7,
    };
    (label.is_some() || digits >= min_digits).then_some(attempt)
}

/// Finds the square that a reference names. `groups` are its runs of digits.
fn decode(zone: &str, letters: [u8; 3], groups: &[&str]) -> GridResult {
    let (zone, square) = find_square(zone, letters)?;
    let digits = groups.concat();
    let count = digits.len() / 2;
    if digits.len() % 2 == 1 {
        return Err(GridError::MgrsOddDigits);
    }
    if matches!(groups, [east, north] if east.len() != north.len()) {
        return Err(GridError::MgrsUnequalDigits);
    }
    if count > MAX_DIGITS {
        return Err(GridError::MgrsTooLong { limit: 2 * MAX_DIGITS });
    }
    let side = SQUARE_M / 10f64.powi(count as i32);
    let metres = |digits: &str| digits.parse().unwrap_or(0.0) * side;
    let (east, north) = digits.split_at(count);
    let corner = Metres { east: square.east + metres(east), north: square.north + metres(north) };
    let middle = Metres { east: corner.east + side / 2.0, north: corner.north + side / 2.0 };
    let extent = Some(extent(zone, corner, side));
    Ok(Reading { extent, ..Reading::new(zone.unproject(middle), "MGRS") })
}

/// The zone, and the south-west corner of the 100 km square that the letters name.
fn find_square(number: &str, [band, column, row]: [u8; 3]) -> Result<(Zone, Metres), GridError> {
    let (zone, lats) = match (number, band) {
        ("", b'A' | b'B') => (Zone::Ups(Hemisphere::South), None),
        ("", b'Y' | b'Z') => (Zone::Ups(Hemisphere::North), None),
        ("", _) => return Err(GridError::MgrsWithoutZone),
        _ => {
            let lats = band_latitudes(band)?;
            (Zone::Utm(zone_number(number)?, Hemisphere::of(lats.start)), Some(lats))
        }
    };
    if [column, row].iter().any(|letter| b"IO".contains(letter)) {
        return Err(GridError::MgrsLetter);
    }
    let missing = || {
        let [band, column, row] = [band, column, row].map(char::from);
        GridError::NoSuchSquare { number: number.into(), band, column, row }
    };
    let [columns, rows] = SquareLetters::for_zone(zone, band);
    let (east, north) = columns.metres(column).zip(rows.metres(row)).ok_or_else(missing)?;
    let Some(lats) = lats else { return Ok((zone, Metres { east, north })) };
    // Row letters repeat every 2,000 km, five times in a hemisphere. The band says which repetition
    // is meant.
    let period = rows.letters.len() as f64 * SQUARE_M;
    let mut corners =
        (0..5).map(|n| Metres { east, north: north % period + f64::from(n) * period });
    let in_band = |corner: &Metres| {
        let square = extent(zone, *corner, SQUARE_M);
        square.north > lats.start && square.south < lats.end
    };
    Ok((zone, corners.find(in_band).ok_or_else(missing)?))
}

/// The bounding box, in degrees, of the square with this south-west corner and side.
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
    // `Bounds` crosses the date line by exceeding 180 in the east, never -180 in the west.
    let turn = if cell.west < -180.0 { 360.0 } else { 0.0 };
    Bounds { west: cell.west + turn, east: cell.east + turn, ..cell }
}
