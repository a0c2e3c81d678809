//! Reads and writes UTM and UPS coordinates: a zone, an easting and a northing, as in
//! `31U 451589 5411880`.

use std::ops::Range;

use super::GridResult;
use super::zones::{GridPoint, SOUTHERN_EQUATOR, Zone, band_latitudes, zone_number};
use crate::coords::LatLon;
use crate::coords::utm::LATITUDES;
use crate::coords::utm::ellipsoid::{Hemisphere, Metres};
use crate::notation::error::GridError;
use crate::notation::reading::Reading;
use crate::text::number::{decimals_for, fixed};

/// A longer text cannot be a UTM position, so it is not split into words.
const MAX_TEXT_BYTES: usize = 120;
/// A text with fewer digits cannot hold an easting and a northing.
const MIN_DIGITS: usize = 7;
/// Smaller numbers after a letter are minutes and seconds, not an easting.
const MIN_EASTING: f64 = 10_000.0;
/// How many degrees a point may lie outside its latitude band. Maps extend a grid past its edge.
const BAND_SLACK: f64 = 0.1;
/// How many degrees UTM and UPS each reach past the latitude at which they meet.
const POLAR_OVERLAP: f64 = 0.5;

pub(crate) fn write(position: LatLon, metres: f64) -> String {
    let point = GridPoint::from_position(position);
    let decimals = decimals_for(metres);
    format!(
        "{point} {} {}",
        fixed(point.metres.east, decimals),
        fixed(point.metres.north, decimals)
    )
}

/// Every reading of the text as UTM or UPS. There are two if the hemisphere is missing, or if `S`
/// fits both as a band and as "south". The list is empty for text in another notation.
pub(super) fn read(text: &str) -> Vec<GridResult> {
    if text.len() > MAX_TEXT_BYTES || text.bytes().filter(u8::is_ascii_digit).count() < MIN_DIGITS {
        return Vec::new();
    }
    let text = text.to_ascii_uppercase().replace("WGS84", " ").replace("WGS 84", " ");
    let Some(mut words) = words(&text) else { return Vec::new() };
    let labelled = words.iter().any(|word| matches!(*word, "UTM" | "UPS" | "ZONE"));
    words.retain(|word| !matches!(*word, "UTM" | "UPS" | "ZONE" | "BAND" | "HEMISPHERE"));
    // The zone takes two words ("31", "U") or one, before the metres or after them.
    let mut splits = [2, 1].into_iter().filter(|&count| count < words.len()).flat_map(|count| {
        let zone_first = words.split_at(count);
        let (metres, zone) = words.split_at(words.len() - count);
        [zone_first, (zone, metres)]
    });
    let outcome = splits.find_map(|(zone, metres)| {
        let coordinates = read_metres(metres)?;
        // A zone without a band needs more evidence. With commas, three bare numbers are more
        // likely degrees.
        let allows_bare_zone = labelled || metres.len() > 1 && !text.contains(',');
        match *zone {
            [number, side] if is_zone(number) && is_band_or_hemisphere(side) => {
                Some(read_in_zone(number, side, coordinates))
            }
            [number] if is_zone(number) && allows_bare_zone => {
                Some(read_in_zone(number, "", coordinates))
            }
            [side] => read_at_pole(side, coordinates).filter(|outcome| labelled || outcome.is_ok()),
            _ => None,
        }
    });
    match outcome {
        Some(Ok(readings)) => readings.into_iter().map(Ok).collect(),
        Some(Err(cause)) => vec![Err(cause)],
        None => Vec::new(),
    }
}

/// Splits the text into runs of letters and runs of digits. Returns `None` if it has a character
/// that cannot occur in UTM.
fn words(text: &str) -> Option<Vec<&str>> {
    let numeric = |c: char| c.is_ascii_digit() || c == '.';
    let mut words = Vec::new();
    for mut rest in text.split(|c: char| c.is_whitespace() || ",;:=/()".contains(c)) {
        while let Some(first) = rest.chars().next() {
            let alike = |c: char| if numeric(first) { numeric(c) } else { c.is_ascii_uppercase() };
            let length = rest.find(|c| !alike(c)).unwrap_or(rest.len());
            words.push(rest.get(..length).filter(|word| !word.is_empty())?);
            rest = &rest[length..];
        }
    }
    Some(words)
}

fn is_zone(word: &str) -> bool {
    word.len() <= 2 && word.bytes().all(|b| b.is_ascii_digit())
}

/// Whether the word could be a latitude band or a hemisphere.
fn is_band_or_hemisphere(word: &str) -> bool {
    matches!(word.as_bytes(), [b'A'..=b'Z'] | b"NORTH" | b"SOUTH" | b"NORTHERN" | b"SOUTHERN")
}

/// Reads an easting and a northing. The easting comes first unless labels say otherwise.
fn read_metres(words: &[&str]) -> Option<Metres> {
    let is_east = |word| matches!(word, "E" | "ME" | "X" | "EAST" | "EASTING");
    let is_north = |word| matches!(word, "N" | "MN" | "Y" | "NORTH" | "NORTHING");
    let words: Vec<&str> = words.iter().copied().filter(|word| *word != "M").collect();
    let (east, north) = match words[..] {
        // Run together: six digits of easting, or seven with a zero before them, and seven of
        // northing.
        [both] if matches!(both.len(), 13 | 14) && !both.contains('.') => {
            both.split_at(both.len() - 7)
        }
        [east, north] => (east, north),
        [east, e, north, n] | [e, east, n, north] | [north, n, east, e] | [n, north, e, east]
            if is_east(e) && is_north(n) =>
        {
            (east, north)
        }
        _ => return None,
    };
    let number = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
    let metres = Metres { east: number(east)?, north: number(north)? };
    (metres.east >= MIN_EASTING).then_some(metres)
}

/// The readings of a point in a UTM zone. `side` is a band, a hemisphere, or empty for either
/// hemisphere.
fn read_in_zone(number: &str, side: &str, coordinates: Metres) -> Result<Vec<Reading>, GridError> {
    let number = zone_number(number)?;
    if coordinates.east >= 1_000_000.0 {
        return Err(GridError::EastingTooLarge(coordinates.east));
    }
    // Each meaning that `side` can have is a name and a range of latitudes.
    let north = ("northern hemisphere".to_owned(), 0.0..LATITUDES.end + POLAR_OVERLAP);
    let south = ("southern hemisphere".to_owned(), LATITUDES.start - POLAR_OVERLAP..0.0);
    let band = |letter| band_latitudes(letter).map(|lats| (format!("band {side}"), lats));
    let meanings = match side.as_bytes() {
        [] => vec![north, south],
        // Band N is in the northern hemisphere, so both meanings of N give the same place.
        [b'N', ..] => vec![north],
        // S may be band S, which is in the north, or "south". The band comes first because `write`
        // means the band.
        [b'S'] => vec![band(b'S')?, south],
        [b'S', ..] => vec![south],
        [letter, ..] => vec![band(*letter)?],
    };
    let read_if_in_range = |(name, lats): &(String, Range<f64>)| {
        let position = Zone::Utm(number, Hemisphere::of(lats.start)).unproject(coordinates);
        let fits = (lats.start - BAND_SLACK..lats.end + BAND_SLACK).contains(&position.lat());
        (fits && coordinates.north <= SOUTHERN_EQUATOR)
            .then(|| Reading::new(position, format!("UTM, {name}")))
    };
    let readings: Vec<Reading> = meanings.iter().filter_map(read_if_in_range).collect();
    if readings.is_empty() {
        let areas = meanings.into_iter().map(|(name, _)| name).collect();
        return Err(GridError::NorthingOutside { northing: coordinates.north, areas });
    }
    Ok(readings)
}

/// Reads a point as UPS. Returns `None` if `side` names neither pole.
fn read_at_pole(side: &str, coordinates: Metres) -> Option<Result<Vec<Reading>, GridError>> {
    let pole = match side {
        "Y" | "Z" | "N" | "NORTH" => Hemisphere::North,
        "A" | "B" | "S" | "SOUTH" => Hemisphere::South,
        _ => return None,
    };
    let position = Zone::Ups(pole).unproject(coordinates);
    let utm_only = LATITUDES.start + POLAR_OVERLAP..LATITUDES.end - POLAR_OVERLAP;
    Some(if utm_only.contains(&position.lat()) || Hemisphere::of(position.lat()) != pole {
        Err(GridError::FarFromPole { easting: coordinates.east, northing: coordinates.north })
    } else {
        Ok(vec![Reading::new(position, "UPS")])
    })
}
