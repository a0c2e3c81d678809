//! Reads degrees whose hemispheres, labels and units are in another language than English.
//!
//! `table` has each language's words, `terms` finds them in a text, and `translation` rewrites the
//! text in English, once for each language that it could be in. This file reads the translations
//! and chooses among the results. Letters clash: O is west in Spanish and east in German. The
//! language that explains most of the words wins, and a tie is a guess.

mod table;
mod terms;
mod translation;

use super::hemisphere::Hemisphere;
use crate::coords::LatLon;
use crate::notation::axis::Axis;
use crate::notation::error::DegreesError;
use crate::notation::{Attempt, ReadError, Reading, Readings};
use table::{Edges, INHABITED, Language};
use terms::Sense;
use translation::Translation;

/// The position that a text gives if it is in one language.
struct Candidate<'a> {
    translation: &'a Translation<'a>,
    readings: Readings,
}

/// Reads a text in whichever language it is. `read_whole` parses a text that is nothing but a
/// position, and `read_within` finds one among other words.
pub fn read(
    text: &str,
    read_whole: impl Fn(&str) -> Attempt,
    read_within: impl Fn(&str) -> Attempt,
) -> Attempt {
    let mut translations = translation::all_of(text);
    if !text.contains('°') {
        translations.retain(|translation| !translation.rests_on_one_letter());
    }
    let mut candidates = Vec::new();
    let mut errors = Vec::new();
    for translation in &translations {
        match read_whole(&translation.text) {
            Some(Ok(readings)) => candidates.push(Candidate { translation, readings }),
            Some(Err(error)) => errors.push((translation, error)),
            None if translation.is_fit_for_prose() => {
                let found = read_within(&translation.text).and_then(Result::ok);
                candidates.extend(found.map(|readings| Candidate { translation, readings }));
            }
            None => {}
        }
    }
    if let Some(readings) = choose(candidates) {
        return Some(Ok(readings));
    }
    // `10 Sur` is a street, whereas `10.5 sur` is half of a position.
    let looks_like_angles = translation::has_fraction_or_degree_sign(text);
    errors.retain(|(translation, _)| {
        translation.marks.len() >= if looks_like_angles { 1 } else { 2 }
    });
    let likeliest = errors.into_iter().rev().max_by_key(|(translation, _)| translation.explained);
    likeliest.map(|(_, error)| Err(error))
}

/// Reads one coordinate in whichever language it is, with a parser for English. A bare number
/// cannot carry a doubt, so a letter that depends on the language is an error.
pub fn read_angle(
    text: &str,
    read_english: impl Fn(&str) -> Option<f64>,
) -> Option<Result<f64, ReadError>> {
    let translations = translation::all_of(text);
    let mut valid = Vec::new();
    for translation in &translations {
        // Alone, N, S, E and W are always English.
        if matches!(translation.marks[..], [(word, _)] if Hemisphere::parse(word).is_none()) {
            valid.extend(read_english(&translation.text).map(|degrees| (translation, degrees)));
        }
    }
    let &(first, degrees) = valid.first()?;
    let (word, _) = first.marks[0];
    // The row's other cell may be a Czech `50° S`, which would be read as south.
    let is_misleading = |translation: &Translation| {
        translation.has_short_mark() && reuses_english_letters(translation.language)
    };
    let cause = if valid.iter().any(|&(_, other)| other != degrees) {
        match first.marks[0].1.axis() {
            Axis::Latitude => DegreesError::NorthOrSouth(word.into()),
            Axis::Longitude => DegreesError::WestOrEast(word.into()),
        }
    } else if valid.iter().any(|&(translation, _)| is_misleading(translation)) {
        DegreesError::MisleadingLanguage(word.into())
    } else {
        return Some(Ok(degrees));
    };
    Some(Err(ReadError::new(cause)))
}

/// The axis that a word is a label for, in any language.
pub fn axis_of(word: &str) -> Option<Axis> {
    terms::senses_of(word).find_map(|sense| match sense {
        Sense::Label(axis) => Some(axis),
        _ => None,
    })
}

/// The hemisphere that a word names in English, or in every other language that has the word.
/// ASCII abbreviations of other languages do not count.
pub fn hemisphere_of(word: &str) -> Option<Hemisphere> {
    let english = Hemisphere::parse(word);
    if english.is_some() || word.is_ascii() && word.len() <= 2 {
        return english;
    }
    let mut meanings = terms::senses_of(word).filter_map(|sense| match sense {
        Sense::Hemisphere(hemisphere) => Some(hemisphere),
        _ => None,
    });
    let first = meanings.next()?;
    meanings.all(|other| other == first).then_some(first)
}

/// Whether the language gives N, S, E or W another meaning than English does.
fn reuses_english_letters(language: &Language) -> bool {
    language.hemispheres.into_iter().zip(Hemisphere::ALL).any(|(words, meaning)| {
        words.split(' ').filter_map(Hemisphere::parse).any(|english| english != meaning)
    })
}

/// Picks the likeliest candidate, and offers the others that the words do not rule out.
fn choose(mut candidates: Vec<Candidate>) -> Option<Readings> {
    let most = candidates.iter().map(|candidate| candidate.translation.explained).max()?;
    // `50° N, 14° V` is Swedish for a spot in the Atlantic, but a Czech may mean Prague by it.
    let has_only_letters = candidates.iter().all(|candidate| !candidate.translation.has_own_words);
    candidates.retain(|candidate| {
        let is_mixed_at_home = candidate.translation.borrows_english && candidate.is_at_home();
        candidate.translation.explained == most || has_only_letters && is_mixed_at_home
    });
    // `41° K, 29° D` is Turkish. It would be Hungarian only with the longitude first.
    let is_customary = |candidate: &Candidate| !candidate.translation.starts_with_longitude();
    if candidates.iter().any(is_customary) {
        candidates.retain(|candidate| is_customary(candidate) || candidate.is_at_home());
    }
    candidates.sort_by_key(|candidate| (!candidate.is_at_home(), candidate.remoteness()));
    let (best, others) = candidates.split_first()?;
    // Spanish and Swedish share the label "latitud", but not the places that they write about.
    let is_settled = best.translation.has_own_words && best.is_at_home();
    let mut readings = best.readings.clone();
    // The two letters together may belong to a language that is not in the table.
    if best.translation.borrows_english && best.translation.has_short_mark() {
        let language = best.translation.language.name;
        readings =
            readings.with_doubt(&format!("read the letters as a mix of English and {language}"));
    }
    for other in others.iter().filter(|other| !is_settled || other.is_at_home()) {
        let (own_meanings, other_meanings) = differences(best.translation, other.translation);
        if own_meanings.is_empty() {
            continue;
        }
        let doubt = format!(
            "read {own_meanings}, as in {}; {} has {other_meanings}",
            best.translation.language.name, other.translation.language.name
        );
        let reading = &other.readings.best;
        let read_as = format!("{}, {other_meanings}", reading.read_as);
        readings = readings.with_alternatives([Reading { read_as, ..reading.clone() }], &doubt);
    }
    Some(readings)
}

/// What each of two translations makes of the words that they disagree on: "O as west".
fn differences(one: &Translation, other: &Translation) -> (String, String) {
    let describe = |own: &Translation, rival: &Translation| {
        let mut meanings: Vec<String> = Vec::new();
        for mark @ (word, hemisphere) in &own.marks {
            let meaning = format!("{word} as {}", hemisphere.name());
            if !rival.marks.contains(mark) && !meanings.contains(&meaning) {
                meanings.push(meaning);
            }
        }
        meanings.join(" and ")
    };
    (describe(one, other), describe(other, one))
}

impl Candidate<'_> {
    /// Whether the position lies where the language is spoken.
    fn is_at_home(&self) -> bool {
        first_box_with(self.readings.best.position, self.translation.language.home).is_some()
    }

    /// A rank that is lower for the parts of the world that people write about more often.
    fn remoteness(&self) -> usize {
        first_box_with(self.readings.best.position, INHABITED).unwrap_or(INHABITED.len())
    }
}

fn first_box_with(position: LatLon, boxes: &[Edges]) -> Option<usize> {
    boxes.iter().position(|&[west, south, east, north]| {
        (west..=east).contains(&position.lon()) && (south..=north).contains(&position.lat())
    })
}
