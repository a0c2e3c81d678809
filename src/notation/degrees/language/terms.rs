//! Finds the words of every language's vocabulary in a text.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::LazyLock;

use super::table::LANGUAGES;
use crate::notation::axis::Axis;
use crate::notation::degrees::hemisphere::Hemisphere;

/// What a word means in a position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sense {
    Hemisphere(Hemisphere),
    Label(Axis),
    /// Degrees, minutes or seconds, with the symbol that stands for them.
    Unit(char),
    Joiner,
    Clue,
}

/// A word or a phrase of one language, where it occurs in a text.
#[derive(Clone, Debug)]
pub struct Term {
    pub range: Range<usize>,
    /// An index into `LANGUAGES`.
    pub language: usize,
    pub sense: Sense,
}

struct Entry {
    spelling: &'static str,
    language: usize,
    sense: Sense,
}

/// The whole vocabulary, by the first character of each spelling.
static BY_INITIAL: LazyLock<HashMap<char, Vec<Entry>>> = LazyLock::new(|| {
    let mut entries: HashMap<char, Vec<Entry>> = HashMap::new();
    for (language, words) in LANGUAGES.iter().enumerate() {
        let hemispheres = words.hemispheres.into_iter().zip(Hemisphere::ALL.map(Sense::Hemisphere));
        let labels =
            words.labels.into_iter().zip([Axis::Latitude, Axis::Longitude].map(Sense::Label));
        let units = words.units.into_iter().zip(['°', '\'', '"'].map(Sense::Unit));
        let others = [(words.joiners, Sense::Joiner), (words.clues, Sense::Clue)];
        for (list, sense) in hemispheres.chain(labels).chain(units).chain(others) {
            for spelling in list.split_whitespace() {
                let initial = spelling.chars().next().unwrap_or_default();
                entries.entry(initial).or_default().push(Entry { spelling, language, sense });
            }
        }
    }
    entries
});

/// Every term in the text, in the order of their starts. Terms may overlap.
pub fn find_all(text: &str) -> Vec<Term> {
    let mut terms = Vec::new();
    for (start, first) in text.char_indices() {
        if !first.is_alphabetic() || is_within_word(text, start) {
            continue;
        }
        for entry in entries_starting_with(first) {
            let Some(rest) = after_spelling(&text[start..], entry.spelling) else { continue };
            let end = text.len() - rest.len();
            if !is_within_word(text, end) {
                let range = start..end + abbreviation_dot_length(rest);
                terms.push(Term { range, language: entry.language, sense: entry.sense });
            }
        }
    }
    without_parts(terms)
}

/// Drops each term that is only a part of a longer one. The ш of the Russian `с. ш.` is not the
/// Kazakh letter for east.
fn without_parts(terms: Vec<Term>) -> Vec<Term> {
    let mut whole = Vec::new();
    let mut covered_to = 0;
    for rivals in terms.chunk_by(|one, other| one.range.start == other.range.start) {
        let end = rivals.iter().map(|term| term.range.end).max().unwrap_or(0);
        if end > covered_to {
            whole.extend(rivals.iter().filter(|term| term.range.end == end).cloned());
            covered_to = end;
        }
    }
    whole
}

/// What a whole word means, in each language that has it.
pub fn senses_of(word: &str) -> impl Iterator<Item = Sense> {
    let entries = word.chars().next().map(entries_starting_with).unwrap_or_default();
    let matching = entries.iter().filter(|entry| after_spelling(word, entry.spelling) == Some(""));
    matching.map(|entry| entry.sense)
}

fn entries_starting_with(first: char) -> &'static [Entry] {
    BY_INITIAL.get(&lower_case(first)).map_or(&[], Vec::as_slice)
}

/// The text after `spelling`, if the text starts with it in any case.
fn after_spelling<'a>(mut text: &'a str, spelling: &str) -> Option<&'a str> {
    for wanted in spelling.trim_end_matches('.').chars() {
        text = match wanted {
            '.' => text.trim_start_matches(['.', ' ']),
            '_' => text.strip_prefix(' ')?,
            _ => text.strip_prefix(|c| lower_case(c) == wanted)?,
        };
    }
    Some(text)
}

fn lower_case(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

/// 1 if the text starts with the dot that ends an abbreviation, and otherwise 0.
fn abbreviation_dot_length(text: &str) -> usize {
    usize::from(text.starts_with('.'))
}

/// Whether the characters on both sides of this offset belong to the same word.
fn is_within_word(text: &str, offset: usize) -> bool {
    let continues_word = |c: char| is_word_character(c) && !is_in_unspaced_script(c);
    text[..offset].ends_with(continues_word) && text[offset..].starts_with(continues_word)
}

/// Whether this is a letter, a combining accent, or one of the signs of the Indic scripts.
pub fn is_word_character(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '\u{300}'..='\u{36f}' | '\u{900}'..='\u{e7f}')
}

/// Thai, Chinese, Japanese and Korean may put no space between one word and the next.
fn is_in_unspaced_script(c: char) -> bool {
    matches!(c, '\u{e00}'..='\u{e7f}' | '\u{2e80}'..='\u{d7af}')
}
