//! A receiver's log of NMEA sentences, as one track.

use std::io::{BufRead, BufReader};

use super::format::{Format, Opener, one_set};
use super::input::{Input, Probe};
use super::track::Track;
use crate::coords::LatLon;
use crate::features::{Builder, Fix};
use crate::notation;

const DAY_SECONDS: f64 = 86_400.0;
pub(super) const WITH_POSITIONS: [&str; 4] = ["GGA", "RMC", "GLL", "GNS"];

pub(super) const FORMAT: Format = Format {
    name: "nmea",
    title: "NMEA",
    extensions: &["nmea"],
    recognises,
    opener: Opener::Datasets(|input, _| one_set(input, read)),
};

/// The sentence in a line, which a logger may have put a time in front of, and its kind.
pub(super) fn sentence_in(line: &str) -> Option<(&str, &str)> {
    let sentence = &line[line.find('$')?..];
    let address = sentence[1..].split_once(',')?.0;
    let is_address = (4..=8).contains(&address.len())
        && address.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
        && address.starts_with(char::is_alphabetic);
    is_address.then(|| (sentence, &address[2..]))
}

/// Receivers mix binary messages in, so most lines are enough.
fn recognises(probe: &Probe) -> bool {
    let lines: Vec<_> = probe.text.lines().filter(|line| !line.is_empty()).take(100).collect();
    let kinds: Vec<_> = lines.iter().filter_map(|line| Some(sentence_in(line)?.1)).collect();
    kinds.len() * 2 > lines.len() && kinds.iter().any(|kind| WITH_POSITIONS.contains(kind))
}

/// A receiver's own log also has sentences on satellites, and several for each fix.
pub(super) fn is_lines_of_positions(start: &str) -> bool {
    let mut kinds = start.lines().filter_map(|line| Some(sentence_in(line)?.1));
    kinds.all(|kind| WITH_POSITIONS.contains(&kind))
}

/// Several sentences tell of each fix, all with its time, and each knows something else.
#[derive(Default)]
struct Moment {
    /// Since midnight.
    seconds: Option<f64>,
    /// `Some(None)` for a receiver without a fix.
    position: Option<Option<LatLon>>,
    height_m: Option<f32>,
    /// As in ISO 8601.
    date: Option<String>,
}

#[derive(Default)]
struct Log {
    track: Track,
    moment: Moment,
    /// The last time, counted from the midnight before the first.
    clock: f64,
}

impl Log {
    fn end_moment(&mut self) {
        let Moment { seconds, position, height_m, date } = std::mem::take(&mut self.moment);
        let Some(position) = position else { return };
        let Some(position) = position else { return self.track.skip_without_fix() };
        let time = date.zip(seconds.map(|seconds| seconds as u32)).map(|(date, time)| {
            format!("{date}T{:02}:{:02}:{:02}Z", time / 3600, time / 60 % 60, time % 60)
        });
        // A clock that falls by over half a day has passed midnight.
        let days = |seconds: f64| ((self.clock - seconds) / DAY_SECONDS).round().max(0.0);
        let seconds = seconds.map(|seconds| seconds + days(seconds) * DAY_SECONDS);
        self.clock = seconds.unwrap_or(self.clock);
        self.track.push(Fix { position, height_m, seconds }, time.as_deref());
    }
}

/// Of `hhmmss.ss`.
fn seconds_of(text: &str) -> Option<f64> {
    let digits = text.parse::<f64>().ok().filter(|digits| (0.0..240_000.0).contains(digits))?;
    Some((digits / 1e4).floor() * 3600.0 + (digits / 100.0).floor() % 100.0 * 60.0 + digits % 100.0)
}

/// Of `ddmmyy`. GPS began in 1980.
fn date_of(text: &str) -> Option<String> {
    let digits = text.parse::<u32>().ok().filter(|&digits| text.len() == 6 && digits > 0)?;
    Some(format!("{}-{:02}-{:02}", 1980 + (digits + 20) % 100, digits / 100 % 100, digits / 10_000))
}

fn read(mut input: Input, builder: &mut Builder) -> Result<(), String> {
    let mut log = Log::default();
    let start = input.probe().map_err(|error| error.to_string())?.text;
    let line_end = if start.contains('\n') { b'\n' } else { b'\r' };
    for (line, number) in BufReader::new(input.into_utf8()?).split(line_end).zip(1..) {
        let line = line.map_err(|error| error.to_string())?;
        let line = String::from_utf8_lossy(&line);
        let sentence = sentence_in(&line).filter(|(_, kind)| WITH_POSITIONS.contains(kind));
        let Some((sentence, kind)) = sentence else { continue };
        let position = match notation::read_sentence(sentence) {
            notation::Sentence::Fix(position) => Some(position),
            notation::Sentence::NoFix => None,
            notation::Sentence::Damaged => {
                builder.problem(number, "the sentence is damaged");
                continue;
            }
        };
        let field = |at| sentence.split(',').nth(at).unwrap_or_default();
        let seconds = seconds_of(field(if kind == "GLL" { 5 } else { 1 }));
        if seconds.is_none() || seconds != log.moment.seconds {
            log.end_moment();
        }
        log.moment.seconds = seconds;
        log.moment.position.get_or_insert(position);
        match kind {
            "GGA" | "GNS" => log.moment.height_m = field(9).parse().ok(),
            "RMC" => log.moment.date = date_of(field(9)),
            _ => {}
        }
    }
    log.end_moment();
    let mut feature = log.track.take_feature();
    log.track.move_times_to(&mut feature);
    builder.add(feature);
    log.track.finish(builder);
    Ok(())
}
