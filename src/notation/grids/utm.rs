//! UTM and UPS: a zone, an easting and a northing, as in `31U 451589 5411880`.

use std::ops::Range;

use super::Attempt;
use super::zones::{GridPoint, SOUTHERN_EQUATOR, Zone, band_latitudes, zone_number};
use crate::coords::LatLon;
use crate::coords::utm::LATITUDES;
use crate::coords::utm::ellipsoid::{Hemisphere, Metres};
use crate::notation::reading::Reading;
use crate::text::number::{decimals_for, fixed};

/// Text beyond this is not worth splitting into words.
const LONGEST: usize = 120;
/// Degrees by which a point may overstep its band: maps carry a grid past its edge.
const BAND_SLACK: f64 = 0.1;
/// Degrees by which UTM and UPS overlap.
const POLAR_OVERLAP: f64 = 0.5;

pub(crate) fn write(position: LatLon, metres: f64) -> String {
    let point = GridPoint::of(position);
    let decimals = decimals_for(metres);
    format!("{point} {} {}", fixed(point.at.east, decimals), fixed(point.at.north, decimals))
}

pub(super) fn read(text: &str) -> Vec<Attempt> {
    if text.len() > LONGEST || text.bytes().filter(u8::is_ascii_digit).count() < 7 {
        return Vec::new();
    }
    let text = text.to_ascii_uppercase().replace("WGS84", " ").replace("WGS 84", " ");
    let Some(mut words) = words(&text) else { return Vec::new() };
    let labelled = words.iter().any(|word| matches!(*word, "UTM" | "UPS" | "ZONE"));
    words.retain(|word| !matches!(*word, "UTM" | "UPS" | "ZONE" | "BAND" | "HEMISPHERE"));
    // The zone takes one word or two, before the metres or after them.
    let splits = [2, 1].into_iter().filter(|&count| count < words.len()).flat_map(|count| {
        let (metres, zone) = words.split_at(words.len() - count);
        [words.split_at(count), (zone, metres)]
    });
    let outcome = splits.into_iter().find_map(|(zone, metres)| {
        let at = read_metres(metres)?;
        match *zone {
            [number, side] if is_zone(number) && is_side(side) => Some(in_zone(number, side, at)),
            // With commas, three bare numbers are more likely degrees.
            [number]
                if is_zone(number) && (labelled || metres.len() > 1 && !text.contains(',')) =>
            {
                Some(in_zone(number, "", at))
            }
            [side] => at_pole(side, at).filter(|outcome| labelled || outcome.is_ok()),
            _ => None,
        }
    });
    match outcome {
        Some(Ok(readings)) => readings.into_iter().map(Ok).collect(),
        Some(Err(cause)) => vec![Err(cause)],
        None => Vec::new(),
    }
}

/// Runs of letters and runs of digits; `None` if a character has no place in UTM.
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

fn is_side(word: &str) -> bool {
    matches!(word.as_bytes(), [b'A'..=b'Z'] | b"NORTH" | b"SOUTH" | b"NORTHERN" | b"SOUTHERN")
}

/// Two numbers, easting first unless their labels say otherwise.
fn read_metres(words: &[&str]) -> Option<Metres> {
    let is_east = |word| matches!(word, "E" | "ME" | "X" | "EAST" | "EASTING");
    let is_north = |word| matches!(word, "N" | "MN" | "Y" | "NORTH" | "NORTHING");
    let words: Vec<&str> = words.iter().copied().filter(|word| *word != "M").collect();
    let (east, north) = match words[..] {
        // Run together: six digits of easting, or seven with a zero before them, and seven of northing.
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
    // Smaller numbers after a letter are minutes and seconds.
    Some(Metres { east: number(east)?, north: number(north)? }).filter(|at| at.east >= 10_000.0)
}

/// `side` is a band, a hemisphere, or empty for either hemisphere.
fn in_zone(number: &str, side: &str, at: Metres) -> Result<Vec<Reading>, String> {
    let number = zone_number(number)?;
    if at.east >= 1_000_000.0 {
        return Err(format!("UTM easting {} is too large; it comes before the northing", at.east));
    }
    let north = ("northern hemisphere".to_owned(), 0.0..LATITUDES.end + POLAR_OVERLAP);
    let south = ("southern hemisphere".to_owned(), LATITUDES.start - POLAR_OVERLAP..0.0);
    let band = |letter| band_latitudes(letter).map(|lats| (format!("band {side}"), lats));
    let meanings = match side.as_bytes() {
        [] => vec![north, south],
        // Band N lies in the north, so both senses of N give one place.
        [b'N', ..] => vec![north],
        // The band comes first because it is what `write` means.
        [b'S'] => vec![band(b'S')?, south],
        [b'S', ..] => vec![south],
        [letter, ..] => vec![band(*letter)?],
    };
    let fitting = |(name, lats): &(String, Range<f64>)| {
        let position = Zone::Utm(number, Hemisphere::of(lats.start)).unproject(at);
        let fits = (lats.start - BAND_SLACK..lats.end + BAND_SLACK).contains(&position.lat());
        (fits && at.north <= SOUTHERN_EQUATOR)
            .then(|| Reading::new(position, format!("UTM, {name}")))
    };
    let readings: Vec<Reading> = meanings.iter().filter_map(fitting).collect();
    if readings.is_empty() {
        let names: Vec<&str> = meanings.iter().map(|(name, _)| name.as_str()).collect();
        return Err(format!("northing {} is outside UTM's {}", at.north, names.join(" and ")));
    }
    Ok(readings)
}

fn at_pole(side: &str, at: Metres) -> Option<Result<Vec<Reading>, String>> {
    let pole = match side {
        "Y" | "Z" | "N" | "NORTH" => Hemisphere::North,
        "A" | "B" | "S" | "SOUTH" => Hemisphere::South,
        _ => return None,
    };
    let position = Zone::Ups(pole).unproject(at);
    let beyond = LATITUDES.start + POLAR_OVERLAP..LATITUDES.end - POLAR_OVERLAP;
    Some(if beyond.contains(&position.lat()) || Hemisphere::of(position.lat()) != pole {
        Err(format!("{} {} is too far from the pole for UPS", at.east, at.north))
    } else {
        Ok(vec![Reading::new(position, "UPS")])
    })
}
