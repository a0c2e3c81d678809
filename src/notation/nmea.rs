//! Parses NMEA 0183 sentences from a GPS receiver: `$GPGGA,…`, `$GNRMC,…` and any other that holds
//! a position.

use super::degrees::{self, Order};
use super::error::RecordError;
use super::{Attempt, ReadError, Readings};
use crate::coords::LatLon;

/// What a sentence's flags say about its position.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Validity {
    Measured,
    /// The position is from dead reckoning, was typed in, or comes from a simulator.
    NotMeasured,
    Invalid,
}

/// What one sentence of a GPS log contributes to a track.
pub(crate) enum Sentence {
    /// A position that is not invalid.
    Fix(LatLon, Validity),
    /// The sentence is intact, but the receiver had no valid position.
    NoFix,
    /// The sentence is corrupt or cut short, or is of a kind that has no position.
    Damaged,
}

/// Classifies one sentence of a GPS log. Without a checksum, it must reach as far as its flags,
/// since it may otherwise have been cut short before they said that it is invalid.
pub(crate) fn read_sentence(text: &str) -> Sentence {
    let Some(parts) = Parts::find(text) else { return Sentence::Damaged };
    let has_checksum = parts.is_checksum_right.is_some();
    if parts.is_checksum_right == Some(false) || !has_checksum && parts.lacks_flags() {
        return Sentence::Damaged;
    }
    match (parts.validity(), parts.position()) {
        (Validity::Invalid, _) => Sentence::NoFix,
        (validity, Some(Ok(Readings { best, doubt: None, .. }))) => {
            Sentence::Fix(best.position, validity)
        }
        (_, None) if has_checksum => Sentence::NoFix,
        _ => Sentence::Damaged,
    }
}

/// Reads the first sentence in the text. A wrong checksum or an invalid fix gives a doubt, not an
/// error.
pub(super) fn read(text: &str) -> Attempt {
    let parts = Parts::find(text)?;
    let kind = parts.kind();
    let Some(result) = parts.position() else {
        return Some(Err(ReadError::new(match kind {
            "GGA" | "RMC" | "GLL" | "GNS" => RecordError::NoFix,
            _ => RecordError::OtherSentence,
        })));
    };
    Some(result.map(|readings| {
        let readings = readings.with_notation(&format!("NMEA {kind} sentence"));
        match parts.validity() {
            _ if parts.is_checksum_right == Some(false) => {
                readings.with_doubt("the checksum is wrong, so the sentence may be damaged")
            }
            Validity::Invalid => readings.with_doubt("the receiver marks this position as invalid"),
            Validity::NotMeasured => readings
                .with_doubt("the receiver marks this position as estimated, typed in or simulated"),
            Validity::Measured => readings,
        }
    }))
}

struct Parts {
    /// What stands between the dollar sign and the checksum, in upper case.
    body: String,
    /// `None` if the sentence has no checksum.
    is_checksum_right: Option<bool>,
}

impl Parts {
    fn find(text: &str) -> Option<Self> {
        // A sentence starts with a dollar sign, five letters and a comma.
        let sentence = text.split('$').skip(1).find(|rest| {
            rest.as_bytes().get(5) == Some(&b',')
                && rest.bytes().take(5).all(|b| b.is_ascii_alphabetic())
        })?;
        let Some((body, checksum)) = sentence.split_once('*') else {
            return Some(Self {
                body: sentence.trim_end().to_ascii_uppercase(),
                is_checksum_right: None,
            });
        };
        let stated = checksum.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok());
        let is_right = stated == Some(body.bytes().fold(0, |sum, b| sum ^ b));
        Some(Self { body: body.trim_end().to_ascii_uppercase(), is_checksum_right: Some(is_right) })
    }

    /// Two letters name the satellite system, and the next three the kind of sentence.
    fn kind(&self) -> &str {
        &self.body[2..5]
    }

    fn field(&self, index: usize) -> Option<&str> {
        self.body.split(',').nth(index)
    }

    /// The fields that follow the position in every version of the sentence are missing. The first
    /// version of GLL had none.
    fn lacks_flags(&self) -> bool {
        self.kind() != "GLL" && self.field(7).is_none()
    }

    /// Reads the status (A or V), the quality of a GGA, and the mode that NMEA 2.3 added. GNS has
    /// one mode letter for each satellite system.
    fn validity(&self) -> Validity {
        let (status, modes) = match (self.kind(), self.field(6)) {
            ("GGA", Some("" | "0" | "00")) => return Validity::Invalid,
            ("GGA", Some("6" | "7" | "8")) => return Validity::NotMeasured,
            ("RMC", _) => (self.field(2), self.field(12)),
            ("GLL", status) => (status, self.field(7)),
            ("GNS", modes) => (None, modes),
            _ => return Validity::Measured,
        };
        let are_all = |letters: &str| {
            modes.is_some_and(|modes| {
                !modes.is_empty() && modes.chars().all(|mode| letters.contains(mode))
            })
        };
        if status == Some("V") || are_all("N") {
            Validity::Invalid
        } else if are_all("NEMS") {
            Validity::NotMeasured
        } else {
            Validity::Measured
        }
    }

    /// Returns `None` if the sentence has no position fields, or empty ones.
    fn position(&self) -> Attempt {
        let fields: Vec<_> = self.body.split(',').collect();
        let position = fields.windows(4).find(|four| {
            matches!(four, [lat, "N" | "S", lon, "E" | "W"] if !lat.is_empty() && !lon.is_empty())
        })?;
        // Restore the leading zeros of ddmm and dddmm, which tell the parser where the minutes start.
        let padded = |field: &str, width: usize| {
            let whole_digits = field.find('.').unwrap_or(field.len());
            "0".repeat(width.saturating_sub(whole_digits)) + field
        };
        let pair =
            [&padded(position[0], 4), position[1], &padded(position[2], 5), position[3]].join(",");
        let result = degrees::read(&pair, Order::LatitudeFirst);
        Some(result.unwrap_or_else(|| Err(ReadError::new(RecordError::NmeaNumbers))))
    }
}
