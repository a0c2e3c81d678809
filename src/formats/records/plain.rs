//! Reads a line of free text: a position in any notation, with an optional name before or
//! after it, as in `bus7 48.1 11.5`.

use std::ops::Range;

use super::error::RecordError;
use super::located::Located;
use super::position::Finder;
use super::sink::{Origin, Record, Sink};
use super::whole_member::read_text;
use crate::features::{Feature, Time};
use crate::formats::error::ReadError;
use crate::notation::StatedDatum;

const MAX_NAME_WORDS: usize = 5;
/// A number at least this large is taken to be a Unix time. A ship's nine-digit MMSI stays below
/// it.
const MIN_UNIX_TIME: f64 = 1e9;
/// Words that are part of a position, and therefore never part of a name.
const POSITION_WORDS: [&str; 20] = [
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

/// Splits the line into words, each with its byte range in the line.
fn words(line: &str) -> Vec<(Range<usize>, &str)> {
    let words = line.split([' ', '\t', ',', ';', '|']).filter(|word| !word.is_empty());
    let range_of = |word: &str| {
        let start = word.as_ptr().addr() - line.as_ptr().addr();
        start..start + word.len()
    };
    words.map(|word| (range_of(word), word)).collect()
}

fn unquoted(word: &str) -> &str {
    word.trim_matches('"').trim_end_matches(':')
}

/// Whether a word is a time of day, a Unix time or a date.
fn is_time(word: &str) -> bool {
    let word = unquoted(word).trim_matches(['[', ']']);
    let is_clock = word.matches(':').count() == 2
        && word.trim_matches(|c: char| c.is_ascii_digit() || ":.".contains(c)).is_empty();
    is_clock
        || word.parse().is_ok_and(|number: f64| number >= MIN_UNIX_TIME)
        || Time::parse(word).is_some()
}

fn is_decimal(word: &str) -> bool {
    word.contains('.') && word.parse().is_ok_and(|number: f64| number.abs() < MIN_UNIX_TIME)
}

/// Whether a word could be part of a name rather than of the position.
fn may_be_name(word: &str) -> bool {
    let word = unquoted(word);
    let is_angle = is_decimal(word.trim_matches(['N', 'S', 'E', 'W']));
    let is_mac_address = word.matches(':').count() == 5;
    word.contains(char::is_alphabetic)
        && !word.contains(['°', 'º', '(', ')', '=', '+'])
        && (!word.contains(':') || is_mac_address)
        && !is_angle
        && !POSITION_WORDS.iter().any(|other| word.eq_ignore_ascii_case(other))
        && !(word.starts_with(char::is_uppercase) && StatedDatum::find(word).is_some())
}

/// Returns the words of `text` as a name, without timestamps and without a syslog prefix such as
/// `host tracker[12]: `.
pub(super) fn extract_name(text: &str) -> String {
    let text = text.trim_end().rsplit(": ").next().unwrap_or(text);
    let words = words(text).into_iter().map(|(_, word)| word).filter(|word| !is_time(word));
    words.map(unquoted).collect::<Vec<_>>().join(" ")
}

/// Tries each candidate for the position until one can be read, and takes the name from the words
/// beside it.
pub(super) fn read(line: &str, finder: &Finder, sink: &mut dyn Sink) -> Result<Record, ReadError> {
    let mut words = words(line);
    words.retain(|(_, word)| !is_time(word));
    let (Some((first, _)), Some((last, _))) = (words.first(), words.last()) else {
        return Err(RecordError::OnlyTimes.into());
    };
    // A lone lower-case word is refused, because many ordinary words are also valid geohashes.
    if line.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit()) {
        return Err(RecordError::SingleWord.into());
    }
    let given = finder.systems.given();
    let mut first_error = None;
    for candidate in position_candidates(&words, given.is_some()) {
        let span = words[candidate.start].0.start..words[candidate.end - 1].0.end;
        let Located { traced, system, mut notes } =
            match read_text(&line[span.clone()], given.cloned(), &finder.options) {
                Ok(located) => located,
                Err(cause) => {
                    first_error.get_or_insert(cause);
                    continue;
                }
            };
        let name = if candidate.start == 0 {
            let after = words[candidate.end..].iter().take_while(|(_, word)| may_be_name(word));
            let name_end = after.last().map_or(span.end, |(range, _)| range.end);
            extract_name(&line[span.end..name_end])
        } else {
            extract_name(&line[first.start..span.start])
        };
        let has_third_number = span.end < last.end && is_decimal(words[candidate.end].1);
        if let Some(doubt) = notes.pop() {
            sink.note(doubt);
        } else if has_third_number {
            sink.note("of three numbers, the first two are taken for the position".into());
        }
        let feature = Feature::default().named(name);
        return Ok(Record { feature, traced, system, origin: Origin::PlainLine });
    }
    Err(first_error.unwrap_or(RecordError::OnlyTimes.into()))
}

/// Returns the ranges of words that may be the position, with the most likely first.
fn position_candidates(words: &[(Range<usize>, &str)], has_system: bool) -> Vec<Range<usize>> {
    let word = |index: usize| words[index].1;
    let is_coordinate = |index| {
        is_decimal(word(index))
            && (has_system || word(index).parse().is_ok_and(|number: f64| number.abs() <= 360.0))
    };
    // Two adjacent decimals are the position, if every other word is a number or a name.
    let pair = (1..words.len()).find(|&index| is_coordinate(index - 1) && is_coordinate(index));
    let is_number_or_name =
        |index| unquoted(word(index)).parse::<f64>().is_ok() || may_be_name(word(index));
    if let Some(pair) = pair.map(|index| index - 1..index + 1)
        && (0..words.len()).all(|index| pair.contains(&index) || is_number_or_name(index))
    {
        return vec![pair];
    }
    // Otherwise the position is what remains after removing a name from the start or the end.
    let max_words = MAX_NAME_WORDS.min(words.len() - 1);
    let before = (0..max_words).take_while(|&index| may_be_name(word(index))).count();
    let after =
        (0..max_words).take_while(|&index| may_be_name(word(words.len() - 1 - index))).count();
    // In a grid reference such as "TQ 30 80", the letters belong to the position.
    let is_grid_square = |index: usize| {
        word(index).len() <= 2 && word(index).bytes().all(|byte| byte.is_ascii_uppercase())
    };
    let mut starts: Vec<_> = (1..=before).rev().collect();
    if before > 0 && is_grid_square(before - 1) {
        starts.insert(0, before - 1);
    }
    let with_name_before = starts.into_iter().map(|start| start..words.len());
    let with_name_after = (0..=after).rev().map(|count| 0..words.len() - count);
    with_name_before.chain(with_name_after).collect()
}
