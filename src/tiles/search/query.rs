//! Reads the typed text as a name, as a kind of place, as both together, and as an address.

use super::entry::{Entry, Name};
use super::found::Fit;
use super::kinds;
use super::words::{Word, folded_words};

/// A shorter text matches only at the start of a word, because it occurs inside too many names.
const MIN_SUBSTRING_BYTES: usize = 3;
/// No name has more words. The limit keeps a long pasted text from slowing the search.
pub(super) const MAX_WORDS: usize = 12;
/// A word with more letters than this after its digits is no house number: "10a" is, "5th" is not.
const MAX_LETTERS_IN_NUMBER: usize = 1;
/// Every search is for what is near, so these words add nothing to a kind.
const NEEDLESS_STARTS: [&str; 4] = ["the nearest ", "the closest ", "nearest ", "closest "];
const NEEDLESS_ENDS: [&str; 3] = [" near me", " near here", " nearby"];

/// Typed words that are compared with names.
pub(super) struct Phrase {
    key: String,
    words: Vec<Word>,
    needed_bits: u64,
}

impl Phrase {
    pub fn new(words: &[&str]) -> Self {
        let key = words.concat();
        let words: Vec<_> = words.iter().map(|word| Word::new(word)).collect();
        let needed_bits = words.iter().fold(0, |bits, word| bits | word.needed_bits());
        Self { key, words, needed_bits }
    }

    pub fn fit(&self, name: &Name) -> Option<Fit> {
        if self.key.is_empty() || self.needed_bits & !name.letter_bits != 0 {
            return None;
        }
        let name_words = || name.words.split(' ');
        if !self.words.iter().all(|typed| name_words().any(|word| typed.starts(word))) {
            return match name.key.find(&self.key)? {
                0 if name.key.len() == self.key.len() => Some(Fit::Exact),
                0 => Some(Fit::Words),
                _ => (self.key.len() >= MIN_SUBSTRING_BYTES).then_some(Fit::Part),
            };
        }
        let is_whole = name_words().count() == self.words.len()
            && name_words().zip(&self.words).all(|(word, typed)| typed.means(word));
        Some(if is_whole { Fit::Exact } else { Fit::Words })
    }

    /// The spelling of the entry's name that fits best.
    pub fn best_name<'a>(&self, entry: &'a Entry) -> Option<(Fit, &'a Name)> {
        let fitting = entry.names.iter().filter_map(|name| Some((self.fit(name)?, name)));
        fitting.min_by_key(|(fit, _)| *fit)
    }
}

/// Typed words that are compared with what a feature is.
struct KindPhrase {
    /// The kinds in the table that the words stand for.
    listed: Vec<&'static str>,
    /// The words and their singulars, for other kinds and for details such as "pizza".
    forms: Vec<String>,
}

impl KindPhrase {
    fn new(words: &[&str]) -> Self {
        let phrase = words.join(" ");
        Self { listed: kinds::meant_by(&phrase), forms: kinds::with_singulars(&phrase) }
    }

    fn describes(&self, entry: &Entry) -> bool {
        let is_own_word = |form: &String| {
            *form == entry.kind
                || !entry.detail.is_empty() && entry.detail.split(' ').any(|detail| detail == form)
        };
        self.listed.contains(&&*entry.kind)
            || entry.has_atm && self.listed.contains(&kinds::ATM)
            || self.forms.iter().any(is_own_word)
    }
}

/// A name or a detail next to a kind, as in "Harvard station" or "thai restaurant".
struct Qualified {
    kind: KindPhrase,
    name: Phrase,
    detail: KindPhrase,
}

pub(super) struct Address {
    pub number: String,
    pub street: Phrase,
    /// Whether the number was typed after the street, as in "Milk Street 10".
    pub is_number_last: bool,
}

pub(super) struct Query {
    name: Phrase,
    kind: KindPhrase,
    /// The kinds that may be meant too, such as those whose word has been typed only in part.
    likely_kinds: Vec<&'static str>,
    qualified: Vec<Qualified>,
    pub address: Option<Address>,
}

impl Query {
    pub fn new(text: &str) -> Self {
        let folded = folded_words(text);
        let words: Vec<_> = folded.split_whitespace().take(MAX_WORDS).collect();
        let kind = without_needless_words(&folded);
        let kind_words: Vec<_> = kind.split_whitespace().take(MAX_WORDS).collect();
        let mut qualified = Vec::new();
        for split in 1..kind_words.len() {
            let (first, last) = kind_words.split_at(split);
            for (kind, rest) in [(first, last), (last, first)] {
                let kind = KindPhrase::new(kind);
                if !kind.listed.is_empty() {
                    let name = Phrase::new(rest);
                    qualified.push(Qualified { kind, name, detail: KindPhrase::new(rest) });
                }
            }
        }
        Self {
            name: Phrase::new(&words),
            kind: KindPhrase::new(&kind_words),
            likely_kinds: kinds::suggested_by(kind),
            qualified,
            address: Address::read(text),
        }
    }

    /// How well the entry matches, and the spelling of its name to show.
    pub fn fit<'a>(&self, entry: &'a Entry) -> Option<(Fit, Option<&'a Name>)> {
        let by_name = self.fit_by_name(entry);
        let by_kind = self.fit_by_kind(entry).map(|fit| (fit, entry.names.first()));
        let by_name = by_name.map(|(fit, name)| (fit, Some(name)));
        by_name.into_iter().chain(by_kind).min_by_key(|(fit, _)| *fit)
    }

    fn fit_by_name<'a>(&self, entry: &'a Entry) -> Option<(Fit, &'a Name)> {
        let (fit, name) = self.name.best_name(entry)?;
        if kinds::NAMED_AFTER_OTHERS.contains(&&*entry.kind) {
            return Some((Fit::Part, name));
        }
        // Someone who types "cafe" wants the nearest one, and not one that is called "Cafe".
        if fit == Fit::Exact && entry.is_business() && !self.kind.listed.is_empty() {
            return Some((Fit::Kind, name));
        }
        Some((fit, name))
    }

    fn fit_by_kind(&self, entry: &Entry) -> Option<Fit> {
        if self.kind.describes(entry) {
            let is_second = |form: &String| kinds::is_second_meaning(form, &entry.kind);
            return Some(if self.kind.forms.iter().any(is_second) {
                Fit::Words
            } else {
                Fit::Kind
            });
        }
        let fit_of = |qualified: &Qualified| {
            if !qualified.kind.describes(entry) {
                return None;
            }
            if qualified.detail.describes(entry) {
                return Some(Fit::Kind);
            }
            Some(qualified.name.best_name(entry)?.0)
        };
        let likely = self.likely_kinds.contains(&&*entry.kind).then_some(Fit::Words);
        self.qualified.iter().filter_map(fit_of).chain(likely).min()
    }
}

impl Address {
    /// Reads a street with a house number before or after it.
    fn read(text: &str) -> Option<Self> {
        let words: Vec<_> = text.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let (number, street, is_number_last) = match words[..] {
            [number, ref street @ ..] if is_house_number(number) => (number, street, false),
            [ref street @ .., number] if is_house_number(number) => (number, street, true),
            _ => return None,
        };
        let street = folded_words(&street.join(" "));
        if street.chars().filter(|c| c.is_alphabetic()).count() < MIN_SUBSTRING_BYTES {
            return None;
        }
        let street: Vec<_> = street.split(' ').take(MAX_WORDS).collect();
        Some(Self { number: number.to_lowercase(), street: Phrase::new(&street), is_number_last })
    }
}

/// Whether a word is like "10", "10a", "84-90" or "2/15".
fn is_house_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
        && word.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '/'))
        && word.chars().filter(|c| c.is_alphabetic()).count() <= MAX_LETTERS_IN_NUMBER
}

fn without_needless_words(folded: &str) -> &str {
    let rest = NEEDLESS_STARTS.iter().find_map(|start| folded.strip_prefix(start));
    let rest = rest.unwrap_or(folded);
    NEEDLESS_ENDS.iter().find_map(|end| rest.strip_suffix(end)).unwrap_or(rest)
}

/// Whether the text is a kind of place or an address, which only detailed tiles can answer.
pub(crate) fn seeks_kind_or_address(text: &str) -> bool {
    let query = Query::new(text);
    !query.kind.listed.is_empty() || query.address.is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn abbreviations_count_as_the_whole_word() {
        for (typed, name, expected) in [
            ("milk st", "Milk Street", Some(Fit::Exact)),
            ("St. Paul's", "Saint Pauls", Some(Fit::Exact)),
            ("karl marx str", "Karl-Marx-Straße", Some(Fit::Exact)),
            ("Hauptstr.", "Hauptstraße", Some(Fit::Exact)),
            ("hauptstra", "Hauptstraße", Some(Fit::Words)),
            ("mass ave", "Massachusetts Avenue", Some(Fit::Words)),
            ("coffee ogawa", "Ogawa Coffee", Some(Fit::Words)),
            ("rome", "Promenade", Some(Fit::Part)),
            ("street", "Starbucks", None),
            ("…", "Starbucks", None),
        ] {
            assert_eq!(Query::new(typed).name.fit(&Name::new(name)), expected, "{typed}");
        }
    }

    #[test]
    fn an_ordinal_is_not_a_house_number() {
        let number = |text| Address::read(text).map(|address| address.number);
        assert_eq!(number("5th Avenue"), None);
        assert_eq!(number("350 5th Avenue").as_deref(), Some("350"));
        assert_eq!(number("Via Roma, 12B").as_deref(), Some("12b"));
        assert_eq!(number("48 11"), None);
    }
}
