//! Reads a GPS receiver's log of NMEA sentences as one track.

use std::io::{BufRead, BufReader};

use super::error::ReadError;
use super::format::{Format, Opener, read_feature_set};
use super::input::{Input, Probe};
use super::track::Track;
use crate::coords::LatLon;
use crate::features::{Builder, Fix};
use crate::notation;

const DAY_SECONDS: f64 = 86_400.0;
/// The types of sentence that carry a position.
pub(super) const POSITION_SENTENCES: [&str; 4] = ["GGA", "RMC", "GLL", "GNS"];

pub(super) const FORMAT: Format = Format {
    name: "nmea",
    title: "NMEA",
    extensions: &["nmea"],
    recognises,
    opener: Opener::Datasets(|input, _| read_feature_set(input, read)),
};

/// Finds the NMEA sentence in a line, skipping any prefix such as a logger's timestamp. Returns the
/// sentence and its type, which is `GGA` for `$GPGGA,…`.
pub(super) fn sentence_in(line: &str) -> Option<(&str, &str)> {
    let sentence = &line[line.find('$')?..];
    let address = sentence[1..].split_once(',')?.0;
    let is_address = (4..=8).contains(&address.len())
        && address.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
        && address.starts_with(char::is_alphabetic);
    is_address.then(|| (sentence, &address[2..]))
}

/// Receivers mix binary messages into their logs, so only a majority of lines must be sentences.
fn recognises(probe: &Probe) -> bool {
    let lines: Vec<_> = probe.text.lines().filter(|line| !line.is_empty()).take(100).collect();
    let kinds: Vec<_> = lines.iter().filter_map(|line| Some(sentence_in(line)?.1)).collect();
    kinds.len() * 2 > lines.len() && kinds.iter().any(|kind| POSITION_SENTENCES.contains(kind))
}

/// Whether every sentence in the start of a file carries a position, so that the file can be
/// treated as one position per line. A sentence about satellites, as in a raw log, fails this test.
pub(super) fn has_only_position_sentences(start: &str) -> bool {
    let mut kinds = start.lines().filter_map(|line| Some(sentence_in(line)?.1));
    kinds.all(|kind| POSITION_SENTENCES.contains(&kind))
}

/// The data collected for one fix. A receiver sends several sentences per fix, all with the same
/// time, and each carries different fields.
#[derive(Default)]
struct PendingFix {
    /// The time of day, in seconds since midnight.
    seconds: Option<f64>,
    /// `None` until a sentence has been read, and `Some(None)` if the receiver had no fix.
    position: Option<Option<LatLon>>,
    height_m: Option<f32>,
    /// The date as `YYYY-MM-DD`.
    date: Option<String>,
}

#[derive(Default)]
struct Log {
    track: Track,
    pending: PendingFix,
    /// The time of the latest fix, in seconds since the midnight before the first fix.
    clock: f64,
}

impl Log {
    /// Adds the pending fix to the track and starts a new one.
    fn finish_fix(&mut self) {
        let PendingFix { seconds, position, height_m, date } = std::mem::take(&mut self.pending);
        let Some(position) = position else { return };
        let Some(position) = position else { return self.track.skip_without_fix() };
        let time = date.zip(seconds.map(|seconds| seconds as u32)).map(|(date, time)| {
            format!("{date}T{:02}:{:02}:{:02}Z", time / 3600, time / 60 % 60, time % 60)
        });
        // A time that jumps back by more than half a day means that midnight has passed.
        let days = |seconds: f64| ((self.clock - seconds) / DAY_SECONDS).round().max(0.0);
        let seconds = seconds.map(|seconds| seconds + days(seconds) * DAY_SECONDS);
        self.clock = seconds.unwrap_or(self.clock);
        self.track.push(Fix { position, height_m, seconds }, time.as_deref());
    }
}

/// Converts `hhmmss.ss` to seconds since midnight.
fn parse_time(text: &str) -> Option<f64> {
    let digits = text.parse::<f64>().ok().filter(|digits| (0.0..240_000.0).contains(digits))?;
    let hours = (digits / 1e4).floor();
    let minutes = (digits / 100.0).floor() % 100.0;
    let seconds = digits % 100.0;
    Some(hours * 3600.0 + minutes * 60.0 + seconds)
}

/// Converts `ddmmyy` to `YYYY-MM-DD`. GPS began in 1980, so the year is between 1980 and 2079.
fn parse_date(text: &str) -> Option<String> {
    let digits = text.parse::<u32>().ok().filter(|&digits| text.len() == 6 && digits > 0)?;
    let day = digits / 10_000;
    let month = digits / 100 % 100;
    let year = 1980 + (digits + 20) % 100;
    Some(format!("{year}-{month:02}-{day:02}"))
}

fn read(mut input: Input, builder: &mut Builder) -> Result<(), ReadError> {
    let mut log = Log::default();
    let start = input.probe().map_err(|error| error.to_string())?.text;
    let line_end = if start.contains('\n') { b'\n' } else { b'\r' };
    for (line, number) in BufReader::new(input.into_utf8()?).split(line_end).zip(1..) {
        let line = line.map_err(|error| error.to_string())?;
        let line = String::from_utf8_lossy(&line);
        let sentence = sentence_in(&line).filter(|(_, kind)| POSITION_SENTENCES.contains(kind));
        let Some((sentence, kind)) = sentence else { continue };
        let position = match notation::read_sentence(sentence) {
            notation::Sentence::Fix(position) => Some(position),
            notation::Sentence::NoFix => None,
            notation::Sentence::Damaged => {
                builder.problem(number, "the sentence is damaged");
                continue;
            }
        };
        let field = |index| sentence.split(',').nth(index).unwrap_or_default();
        let time_field = if kind == "GLL" { 5 } else { 1 };
        let seconds = parse_time(field(time_field));
        if seconds.is_none() || seconds != log.pending.seconds {
            log.finish_fix();
        }
        log.pending.seconds = seconds;
        log.pending.position.get_or_insert(position);
        match kind {
            "GGA" | "GNS" => log.pending.height_m = field(9).parse().ok(),
            "RMC" => log.pending.date = parse_date(field(9)),
            _ => {}
        }
    }
    log.finish_fix();
    let mut feature = log.track.take_feature();
    log.track.move_times_to(&mut feature);
    builder.add(feature);
    log.track.finish(builder);
    Ok(())
}
