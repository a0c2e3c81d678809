//! A receiver's log of NMEA sentences, as one track.

use std::io::{BufRead, BufReader};

use super::format::{Format, Opener, one_set};
use super::input::{Input, Probe};
use super::track::Track;
use crate::features::{Builder, Feature};
use crate::notation;

const WITH_POSITIONS: [&str; 4] = ["GGA", "RMC", "GLL", "GNS"];

pub(super) const FORMAT: Format = Format {
    name: "nmea",
    title: "NMEA",
    endings: &["nmea"],
    recognises,
    opener: Opener::Datasets(|input, _| one_set(input, read)),
};

/// The sentence in a line, which a logger may have put a time in front of, and its kind.
fn sentence_in(line: &str) -> Option<(&str, &str)> {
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

fn read(mut input: Input, builder: &mut Builder) -> Result<(), String> {
    let (mut track, mut last_time) = (Track::default(), None);
    let start = input.probe().map_err(|error| error.to_string())?.text;
    let line_end = if start.contains('\n') { b'\n' } else { b'\r' };
    for (line, number) in BufReader::new(input.into_utf8()?).split(line_end).zip(1..) {
        let line = line.map_err(|error| error.to_string())?;
        let line = String::from_utf8_lossy(&line);
        let Some((sentence, kind)) = sentence_in(&line) else { continue };
        // Several sentences tell of each fix, all with its time.
        let time = sentence.split(',').nth(if kind == "GLL" { 5 } else { 1 });
        let time = time.and_then(|time| time.parse::<f64>().ok());
        if !WITH_POSITIONS.contains(&kind) || time.is_some() && time == last_time {
            continue;
        }
        match notation::read_sentence(sentence) {
            notation::Sentence::Fix(position) => track.push(position, None),
            notation::Sentence::NoFix => track.skip_without_fix(),
            notation::Sentence::Damaged => {
                builder.problem(number, "the sentence is damaged");
                continue;
            }
        }
        last_time = time;
    }
    builder.add(Feature::new(track.take_geometry()));
    track.finish(builder);
    Ok(())
}
