//! Splits names and typed text into words, and knows the abbreviations on street signs.

use crate::text::fold::fold;

/// The words in each group stand for each other. The list was chosen by a language model.
#[rustfmt::skip]
const ABBREVIATIONS: &[&[&str]] = &[
    &["street", "st", "str"], &["saint", "st"], &["sainte", "ste"], &["strasse", "str"],
    &["avenue", "ave", "av"], &["avenida", "avda", "av"], &["road", "rd"],
    &["boulevard", "blvd", "bd"], &["drive", "dr"], &["lane", "ln"], &["place", "pl"],
    &["platz", "pl"], &["square", "sq"], &["court", "ct"], &["crescent", "cres"],
    &["terrace", "ter", "tce"], &["highway", "hwy"], &["parkway", "pkwy"], &["parade", "pde"],
    &["close", "cl"], &["circle", "cir"], &["gardens", "gdns"], &["mount", "mt"], &["fort", "ft"],
    &["ulica", "ul"], &["north", "n"], &["south", "s"], &["east", "e"], &["west", "w"],
    &["northeast", "ne"], &["northwest", "nw"], &["southeast", "se"], &["southwest", "sw"],
];
/// German joins these to a street's name, as in "Hauptstraße" and "Hauptstr.".
const JOINED_ENDINGS: [&str; 2] = ["strasse", "str"];

/// The folded words of a text, with one space between them.
pub(super) fn folded_words(text: &str) -> String {
    let is_separator = |c: char| c.is_whitespace() || matches!(c, '-' | '/' | ',' | ';' | '_');
    let mut words = Vec::new();
    for mut word in text.split(is_separator).map(fold) {
        let ending = JOINED_ENDINGS.into_iter().find(|ending| word.ends_with(ending));
        word.truncate(word.len() - ending.map_or(0, str::len));
        words.push(word);
        words.extend(ending.map(String::from));
    }
    words.retain(|word| !word.is_empty());
    words.join(" ")
}

/// A bit for each byte in the text, though some bytes share a bit. A name that lacks one of a
/// query's bits cannot match it, which rules out most names at once.
pub(super) fn letter_bits(text: &str) -> u64 {
    text.bytes().fold(0, |bits, byte| bits | 1 << (u32::from(byte) % u64::BITS))
}

/// A typed word, with the words that it may stand for.
pub(super) struct Word {
    text: String,
    equivalents: Vec<&'static str>,
}

impl Word {
    pub fn new(text: &str) -> Self {
        let groups = ABBREVIATIONS.iter().filter(|group| group.contains(&text));
        Self { text: text.into(), equivalents: groups.copied().flatten().copied().collect() }
    }

    /// The [`letter_bits`] that every word has which this one may stand for.
    pub fn needed_bits(&self) -> u64 {
        self.equivalents.iter().fold(letter_bits(&self.text), |bits, word| bits & letter_bits(word))
    }

    pub fn means(&self, word: &str) -> bool {
        word == self.text || self.equivalents.contains(&word)
    }

    /// Whether this word is `word`, its start or its abbreviation.
    pub fn starts(&self, word: &str) -> bool {
        word.starts_with(&self.text) || self.equivalents.contains(&word)
    }
}
