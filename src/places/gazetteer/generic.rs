//! Handles generic words, which only say what kind of thing a place is: Mount, Lake, Airport.
//!
//! All words of one kind are interchangeable, so that "Monte Everest" is Mount Everest.

use crate::places::Kind;

/// Each line has a kind, a tab, and that kind's words. `data/builder` reads the same file.
const TABLE: &str = include_str!("../../../data/generic-words.tsv");
/// Words that join a generic word to the name, as in "Lago di Garda".
const LINKS: [&str; 8] = ["of", "de", "di", "del", "do", "da", "du", "the"];

/// For each kind that has a generic word at the start or end of `words`, yields the kind and the
/// rest of the name. "lake titicaca" gives `(Kind::Lake, ["titicaca"])`.
pub(super) fn splits(words: &[String]) -> impl Iterator<Item = (Kind, &[String])> {
    TABLE.lines().filter_map(move |line| {
        let (kind, generic) = line.split_once('\t')?;
        let kind =
            Kind::STORED.into_iter().chain([Kind::Town]).find(|known| known.name() == kind)?;
        let rest = strip_generic(words, |word| generic.split(' ').any(|known| known == word));
        (1..words.len()).contains(&rest.len()).then_some((kind, rest))
    })
}

/// Strips generic words from both ends, along with a linking word after a leading one.
fn strip_generic(mut words: &[String], is_generic: impl Fn(&str) -> bool) -> &[String] {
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
