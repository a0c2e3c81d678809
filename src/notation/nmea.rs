//! Parses NMEA 0183 sentences from a GPS receiver: `$GPGGA,…`, `$GNRMC,…` and any other that holds
//! a position.

use super::degrees::{self, Order};
use super::error::RecordError;
use super::{Attempt, ReadError, Readings};
use crate::coords::LatLon;

const INVALID_FIX: &str = "the receiver marks this position as invalid";

/// What one sentence of a GPS log contributes to a track.
pub(crate) enum Sentence {
    /// A valid position.
    Fix(LatLon),
    /// The sentence is intact, but the receiver had no valid position.
    NoFix,
    /// The sentence is corrupt or cut short, or is of a kind that has no position.
    Damaged,
}

/// Classifies one line of a GPS log. A position with any doubt other than an invalid fix counts as
/// damaged. Empty position fields mean no fix only if the line goes on to its checksum, since it
/// may otherwise have been cut short.
pub(crate) fn read_sentence(text: &str) -> Sentence {
    match read(text) {
        Some(Ok(Readings { best, doubt: None, .. })) => Sentence::Fix(best.position),
        Some(Ok(readings)) if readings.doubt.as_deref() == Some(INVALID_FIX) => Sentence::NoFix,
        Some(Err(error)) if error.is(RecordError::NoFix) && text.contains('*') => Sentence::NoFix,
        _ => Sentence::Damaged,
    }
}

/// Reads the first sentence in the text. A wrong checksum or an invalid fix gives a doubt, not an
/// error.
pub(super) fn read(text: &str) -> Attempt {
    // A sentence starts with a dollar sign, five letters and a comma.
    let sentence = text.split('$').skip(1).find(|rest| {
        rest.as_bytes().get(5) == Some(&b',')
            && rest.bytes().take(5).all(|b| b.is_ascii_alphabetic())
    })?;
    let (body, checksum) = sentence.split_once('*').unwrap_or((sentence, ""));
    let upper = body.to_ascii_uppercase();
    let fields: Vec<_> = upper.trim_end().split(',').collect();
    // Two letters name the satellite system, and the next three the kind of sentence.
    let kind = &upper[2..5];
    let field = |index: usize| fields.get(index).copied();
    let Some(position) = fields.windows(4).find(|four| {
        matches!(four, [lat, "N" | "S", lon, "E" | "W"] if !lat.is_empty() && !lon.is_empty())
    }) else {
        return Some(Err(ReadError::new(match kind {
            "GGA" | "RMC" | "GLL" | "GNS" => RecordError::NoFix,
            _ => RecordError::OtherSentence,
        })));
    };
    // A status of V (void) or a fix quality of 0 marks the position as invalid.
    let is_invalid_fix = matches!(
        (kind, field(2), field(6)),
        ("RMC", Some("V"), _) | ("GLL", _, Some("V")) | ("GGA", _, Some("0"))
    );
    let stated_checksum = checksum.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok());
    let has_wrong_checksum =
        stated_checksum.is_some_and(|sum| sum != body.bytes().fold(0, |sum, b| sum ^ b));
    // Restore the leading zeros of ddmm and dddmm, which tell the parser where the minutes start.
    let padded = |field: &str, width: usize| {
        let whole_digits = field.find('.').unwrap_or(field.len());
        "0".repeat(width.saturating_sub(whole_digits)) + field
    };
    let pair =
        [&padded(position[0], 4), position[1], &padded(position[2], 5), position[3]].join(",");
    let result = degrees::read(&pair, Order::LatitudeFirst)
        .unwrap_or_else(|| Err(ReadError::new(RecordError::NmeaNumbers)));
    Some(result.map(|readings| {
        let readings = readings.with_notation(&format!("NMEA {kind} sentence"));
        if has_wrong_checksum {
            readings.with_doubt("the checksum is wrong, so the sentence may be damaged")
        } else {
            readings.with_doubt_if(is_invalid_fix, INVALID_FIX)
        }
    }))
}
