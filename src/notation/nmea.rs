//! Sentences from a GPS receiver: `$GPGGA,…`, `$GNRMC,…` and any other with a position.

use super::degrees::{self, Order};
use super::{Attempt, ReadError, Readings};
use crate::coords::LatLon;

const NO_FIX: &str =
    "the receiver has no fix, so the position fields are empty; use a later sentence";
const INVALID_FIX: &str = "the receiver marks this position as no valid fix";

/// What a sentence of a log is worth.
pub(crate) enum Sentence {
    Fix(LatLon),
    NoFix,
    Damaged,
}

pub(crate) fn read_sentence(text: &str) -> Sentence {
    match read(text) {
        Some(Ok(Readings { best, doubt: None, .. })) => Sentence::Fix(best.position),
        Some(Ok(readings)) if readings.doubt.as_deref() == Some(INVALID_FIX) => Sentence::NoFix,
        Some(Err(error)) if error.to_string() == NO_FIX && text.contains('*') => Sentence::NoFix,
        _ => Sentence::Damaged,
    }
}

pub(super) fn read(text: &str) -> Attempt {
    let sentence = text.split('$').skip(1).find(|rest| {
        rest.as_bytes().get(5) == Some(&b',')
            && rest.bytes().take(5).all(|b| b.is_ascii_alphabetic())
    })?;
    let (body, checksum) = sentence.split_once('*').unwrap_or((sentence, ""));
    let upper = body.to_ascii_uppercase();
    let fields: Vec<_> = upper.trim_end().split(',').collect();
    let kind = &upper[2..5];
    let field = |index: usize| fields.get(index).copied();
    let Some(position) = fields.windows(4).find(|four| {
        matches!(four, [lat, "N" | "S", lon, "E" | "W"] if !lat.is_empty() && !lon.is_empty())
    }) else {
        return Some(Err(ReadError::new(match kind {
            "GGA" | "RMC" | "GLL" | "GNS" => NO_FIX,
            _ => "this NMEA sentence holds no position; use a GGA, RMC or GLL sentence",
        })));
    };
    let stale = matches!(
        (kind, field(2), field(6)),
        ("RMC", Some("V"), _) | ("GLL", _, Some("V")) | ("GGA", _, Some("0"))
    );
    let stated = checksum.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok());
    let damaged = stated.is_some_and(|sum| sum != body.bytes().fold(0, |sum, b| sum ^ b));
    let padded = |field: &str, width: usize| {
        let whole_digits = field.find('.').unwrap_or(field.len());
        "0".repeat(width.saturating_sub(whole_digits)) + field
    };
    let pair =
        [&padded(position[0], 4), position[1], &padded(position[2], 5), position[3]].join(",");
    let result = degrees::read(&pair, Order::LatitudeFirst).unwrap_or_else(|| {
        Err(ReadError::new("the NMEA position fields are not numbers; use another sentence"))
    });
    Some(result.map(|readings| {
        let readings = readings.named(&format!("NMEA {kind} sentence"));
        match (damaged, stale) {
            (true, _) => readings.doubting("the checksum is wrong, so the sentence may be damaged"),
            (_, true) => readings.doubting(INVALID_FIX),
            _ => readings,
        }
    }))
}
