//! Reads a GPS receiver's log of NMEA sentences as one track.

use super::encoding::{read_more, to_utf8};
use super::error::ReadError;
use super::format::{Format, Opener, read_feature_set};
use super::input::{Input, Probe};
use super::limits::Limit;
use super::records::Lines;
use super::records::sentence::{self, Content, Sentence};
use super::track::Track;
use crate::coords::LatLon;
use crate::features::{Builder, Fix};

const DAY_SECONDS: f64 = 86_400.0;
const LINE_ENDS: [char; 2] = ['\r', '\n'];

pub(super) const FORMAT: Format = Format {
    name: "nmea",
    title: "NMEA",
    extensions: &["nmea"],
    recognises,
    opener: Opener::Wgs84(|input, options| {
        read_feature_set(input, |input, builder| read(input, Track::new(options), builder))
    }),
};

/// Receivers mix binary messages into their logs, so only a majority of lines must be sentences.
/// A boat's log may be mostly AIS messages, which start with an exclamation mark.
fn recognises(probe: &Probe) -> bool {
    const SAMPLE_LINES: usize = 100;
    let lines =
        probe.text.split(LINE_ENDS).filter(|line| !line.is_empty() && !line.contains("!AIVD"));
    let lines: Vec<_> = lines.take(SAMPLE_LINES).collect();
    // A sentence within JSON is only one field of a record.
    let has_sentence =
        |line: &&&str| !line.starts_with('{') && sentence::all_in(line).next().is_some();
    lines.iter().filter(has_sentence).count() * 2 > lines.len()
        && sentence::all_in(&probe.text).any(Sentence::is_about_position)
}

/// Whether every sentence in the start of a file carries a position, so that the file can be
/// treated as one position per line. A sentence about satellites, as in a raw log, fails this test.
pub(super) fn has_only_position_sentences(start: &str) -> bool {
    sentence::all_in(start).all(Sentence::is_about_position)
}

/// The data collected for one fix. A receiver sends several sentences per fix, all with the same
/// time, and each carries different fields.
#[derive(Default)]
struct PendingFix {
    /// The time of day, in seconds since midnight.
    seconds: Option<f64>,
    /// `None` until a sentence has been read, and `Some(None)` if the receiver had no fix.
    position: Option<Option<LatLon>>,
    height_m: Option<f64>,
    /// The date as `YYYY-MM-DD`.
    date: Option<String>,
}

#[derive(Default)]
struct Log {
    track: Track,
    pending: PendingFix,
    /// The time of the latest fix, in seconds since the midnight before the first fix.
    clock: f64,
    line_number: u64,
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
        self.track.push(Fix { seconds, ..Fix::at(position) }, height_m, time.as_deref());
    }

    fn read_line(&mut self, line: Result<&str, Limit>, builder: &mut Builder) {
        self.line_number += 1;
        let line = match line {
            Ok(line) => line,
            Err(limit) => return builder.problem(self.line_number, limit),
        };
        for sentence in sentence::all_in(line) {
            match sentence.read(|note| builder.note(note)) {
                Content::Fix(position) => self.add(sentence, Some(position)),
                Content::NoFix => self.add(sentence, None),
                Content::Damaged => builder.problem(self.line_number, "the sentence is damaged"),
                Content::Nothing => {}
            }
        }
    }

    fn add(&mut self, sentence: Sentence, position: Option<LatLon>) {
        let seconds = sentence.seconds();
        if seconds.is_none() || seconds != self.pending.seconds {
            self.finish_fix();
        }
        self.pending.seconds = seconds;
        self.pending.position = Some(self.pending.position.flatten().or(position));
        if let Some(reception) = sentence.reception()
            && position.is_some()
        {
            self.track.skip_readings();
            self.pending.height_m = reception.altitude;
        }
        if let Some(movement) = sentence.movement() {
            self.track.skip_readings();
            self.pending.date = movement.date;
        }
    }
}

fn read(input: Input, track: Track, builder: &mut Builder) -> Result<(), ReadError> {
    let mut log = Log { track, ..Log::default() };
    let mut lines = Lines::default();
    // The log is one track, which is held whole.
    let mut input = to_utf8(input.into_limited())?;
    let mut bytes = Vec::new();
    while read_more(&mut input, &mut bytes)? > 0 {
        lines.feed(&bytes, |line| log.read_line(line, builder));
        bytes.clear();
    }
    lines.end_line(|line| log.read_line(line, builder));
    log.finish_fix();
    let mut feature = log.track.take_feature();
    log.track.move_times_to(&mut feature);
    builder.add(feature);
    log.track.finish(builder);
    Ok(())
}
