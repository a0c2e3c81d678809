//! Words that only say what kind of thing a place is: Mount, Lake, Airport.
//!
//! All words of one kind stand for each other, so that "Monte Everest" is Mount Everest.

use crate::places::Kind;

/// A kind, a tab, and its words. The builder reads the same file.
const TABLE: &str = include_str!("../../../data/generic-words.tsv");
/// As in "Lago di Garda".
const LINKS: [&str; 8] = ["of", "de", "di", "del", "do", "da", "du", "the"];

/// Each kind that words at either end speak of, with the rest of the name.
pub(super) fn splits(words: &[String]) -> impl Iterator<Item = (Kind, &[String])> {
    TABLE.lines().filter_map(move |line| {
        let (kind, generic) = line.split_once('\t')?;
        let kind = Kind::STORED.into_iter().chain([Kind::Town]).find(|k| k.name() == kind)?;
        let rest = without(words, |word| generic.split(' ').any(|known| known == word));
        (1..words.len()).contains(&rest.len()).then_some((kind, rest))
    })
}

fn without(mut words: &[String], is_generic: impl Fn(&str) -> bool) -> &[String] {
    while let [before @ .., last] = words
        && is_generic(last)
    {
        words = before;
    }
    while let [first, rest @ ..] = words
        && is_generic(first)
    {
        let has_link = rest.len() > 1 && LINKS.contains(&rest[0].as_str());
        words = &rest[usize::from(has_link)..];
    }
    words
}
