//! A position in any notation, with a name before or after it.

use std::ops::Range;

use super::report::Reports;
use crate::coords::System;
use crate::features::{Feature, Time};
use crate::formats::table;
use crate::notation::StatedDatum;

const MOST_WORDS_IN_A_NAME: usize = 5;
/// A greater number is a Unix time. A ship's MMSI is just below.
const LEAST_TIME: f64 = 1e9;
/// Words that belong to the position.
const NO_NAMES: [&str; 20] = [
    "n",
    "s",
    "e",
    "w",
    "north",
    "south",
    "east",
    "west",
    "lat",
    "latitude",
    "lon",
    "lng",
    "long",
    "longitude",
    "latlon",
    "lonlat",
    "utm",
    "mgrs",
    "geohash",
    "point",
];

/// Each with its place in the line.
fn words(line: &str) -> Vec<(Range<usize>, &str)> {
    let words = line.split([' ', '\t', ',', ';', '|']).filter(|word| !word.is_empty());
    let start_of = |word: &str| word.as_ptr() as usize - line.as_ptr() as usize;
    words.map(|word| (start_of(word)..start_of(word) + word.len(), word)).collect()
}

fn bare(word: &str) -> &str {
    word.trim_matches('"').trim_end_matches(':')
}

fn is_time(word: &str) -> bool {
    let word = bare(word).trim_matches(['[', ']']);
    let is_clock = word.matches(':').count() == 2
        && word.trim_matches(|c: char| c.is_ascii_digit() || ":.".contains(c)).is_empty();
    is_clock || word.parse().is_ok_and(|it: f64| it >= LEAST_TIME) || Time::parse(word).is_some()
}

fn is_decimal(word: &str) -> bool {
    word.contains('.') && word.parse().is_ok_and(|it: f64| it.abs() < LEAST_TIME)
}

fn may_be_name(word: &str) -> bool {
    let word = bare(word);
    let is_angle = is_decimal(word.trim_matches(['N', 'S', 'E', 'W']));
    word.contains(char::is_alphabetic)
        && !word.contains(['°', 'º', '(', ')', '=', '+'])
        && (!word.contains(':') || word.matches(':').count() == 5)
        && !is_angle
        && !NO_NAMES.iter().any(|other| word.eq_ignore_ascii_case(other))
        && !(word.starts_with(char::is_uppercase) && StatedDatum::find(word).is_some())
}

/// All but the times, and what a system's log puts before its colon.
pub(super) fn name_among(text: &str) -> String {
    let text = text.trim_end().rsplit(": ").next().unwrap_or(text);
    let words = words(text).into_iter().map(|(_, word)| word).filter(|word| !is_time(word));
    Vec::from_iter(words.map(bare)).join(" ")
}

pub(super) fn read(
    line: &str,
    system: Option<&System>,
    reports: &mut Reports,
) -> Result<(), String> {
    let mut words = words(line);
    words.retain(|(_, word)| !is_time(word));
    let (Some((first, _)), Some((last, _))) = (words.first(), words.last()) else {
        return Err("it has no position".into());
    };
    // Many a word is also a geohash.
    if line.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit()) {
        return Err("a single word is no position".into());
    }
    let mut refusal = String::new();
    for taken in places_of_position(&words, system.is_some()) {
        let span = words[taken.start].0.start..words[taken.end - 1].0.end;
        match table::read_position(&line[span.clone()], system) {
            Ok((geometry, doubt)) => {
                let after = words[taken.end..].iter().take_while(|(_, word)| may_be_name(word));
                let name = match taken.start {
                    0 => name_among(&line[span.end..after.last().map_or(span.end, |it| it.0.end)]),
                    _ => name_among(&line[first.start..span.start]),
                };
                let is_followed = span.end < last.end && is_decimal(words[taken.end].1);
                let choice = || "of three numbers, the first two are taken for the position".into();
                doubt.or(is_followed.then(choice)).into_iter().for_each(|it| reports.note(it));
                reports.add_named(Feature::new(geometry), &name);
                return Ok(());
            }
            Err(cause) if refusal.is_empty() => refusal = cause,
            Err(_) => {}
        }
    }
    Err(refusal)
}

/// Which of the words may be the position, the likeliest first.
fn places_of_position(words: &[(Range<usize>, &str)], has_system: bool) -> Vec<Range<usize>> {
    let word = |at: usize| words[at].1;
    let is_coordinate = |at| {
        is_decimal(word(at))
            && (has_system || word(at).parse().is_ok_and(|it: f64| it.abs() <= 360.0))
    };
    let pair = (1..words.len()).find(|&at| is_coordinate(at - 1) && is_coordinate(at));
    let is_inert = |at| bare(word(at)).parse::<f64>().is_ok() || may_be_name(word(at));
    if let Some(pair) = pair.map(|at| at - 1..at + 1)
        && (0..words.len()).all(|at| pair.contains(&at) || is_inert(at))
    {
        return vec![pair];
    }
    let most = MOST_WORDS_IN_A_NAME.min(words.len() - 1);
    let before = (0..most).take_while(|&at| may_be_name(word(at))).count();
    let after = (0..most).take_while(|&at| may_be_name(word(words.len() - 1 - at))).count();
    // As in "TQ 30 80", whose letters are no name.
    let is_square =
        |at: usize| word(at).len() <= 2 && word(at).bytes().all(|it| it.is_ascii_uppercase());
    let mut starts: Vec<_> = (1..=before).rev().collect();
    if before > 0 && is_square(before - 1) {
        starts.insert(0, before - 1);
    }
    let leading = starts.into_iter().map(|start| start..words.len());
    leading.chain((0..=after).rev().map(|count| 0..words.len() - count)).collect()
}
