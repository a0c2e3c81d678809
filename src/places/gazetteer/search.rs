//! Finds places by name.
//!
//! The text may be only a name, or a name followed by a qualifier ("Paris Texas"), and the name may
//! include a generic word ("Lake Titicaca"). Every such interpretation is looked up in the index.
//! If none matches exactly, the search is repeated with typos allowed.

use super::fit::{Fit, Guess, KeyMatch};
use super::qualifier::{self, Qualifier};
use super::ranking::{Context, Match, Ranking};
use super::{generic, names, typos};
use crate::places::Kind;
use crate::text::fold::fold;

/// No name with its region and country comes near these limits.
const MAX_BYTES: usize = 400;
const MAX_WORDS: usize = 24;
/// A word this short after a known name is a qualifier, even if it matches nothing.
const MAX_CODE_BYTES: usize = 2;

/// Which matches a search returns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// Only matches that are good enough to be an answer.
    Answers,
    /// Prefixes, nicknames and unlikely typos as well.
    Suggestions,
}

/// One way to split the text's words into a name, a kind and a qualifier.
#[derive(Clone, Copy)]
struct Interpretation<'a> {
    name: &'a [String],
    /// The kind stated by a generic word such as "lake", which has been removed from `name`.
    kind: Option<Kind>,
    qualifier: &'a [String],
    /// Whether the name ends at a comma or at the end of the text. Only then may it be a prefix or
    /// have two typos: "San Fran, CA" is a shortened name, but "San Fran" is not "San…" in France.
    ends_clearly: bool,
    is_in_capitals: bool,
}

/// The `limit` best matches for the text, best first.
pub(super) fn search(text: &str, scope: Scope, limit: usize) -> Vec<Match> {
    if text.len() > MAX_BYTES {
        return Vec::new();
    }
    let (head, tail) = text.split_once(is_comma).unwrap_or((text, ""));
    let mut words = folded_words(head);
    let before_comma = words.len();
    words.extend(folded_words(tail));
    if words.len() > MAX_WORDS {
        return Vec::new();
    }
    let interpretations = interpretations(&words, before_comma, !head.contains(char::is_lowercase));

    let min_fit = if scope == Scope::Answers { Fit::Guessed(Guess::Typo) } else { Fit::Weak };
    let mut ranking = Ranking::new(limit, min_fit);
    for interpretation in &interpretations {
        interpretation.offer_as_typed(scope, &mut ranking);
    }
    if !ranking.has_exact() {
        for interpretation in
            interpretations.iter().filter(|interpretation| interpretation.may_be_mistyped())
        {
            interpretation.offer_corrected(scope, &mut ranking);
        }
    }
    ranking.into_matches()
}

/// Every interpretation of the words. The name must lie within the first `before_comma` words.
fn interpretations(
    words: &[String],
    before_comma: usize,
    is_in_capitals: bool,
) -> Vec<Interpretation<'_>> {
    let mut interpretations = Vec::new();
    for cut in 1..=before_comma {
        let (name, qualifier) = words.split_at(cut);
        if !qualifier::is_possible(qualifier) {
            continue;
        }
        let ends_clearly = cut == before_comma;
        let whole = Interpretation { name, kind: None, qualifier, ends_clearly, is_in_capitals };
        let without_article = match name {
            [first, rest @ ..] if first == "the" && !rest.is_empty() => Some(rest),
            _ => None,
        };
        for name in [name].into_iter().chain(without_article) {
            interpretations.push(Interpretation { name, ..whole });
            let stated = |(kind, name)| Interpretation { name, kind: Some(kind), ..whole };
            interpretations.extend(generic::splits(name).map(stated));
        }
    }
    interpretations
}

impl Interpretation<'_> {
    fn context(&self) -> Context {
        Context {
            kind: self.kind,
            qualifier: (!self.qualifier.is_empty()).then(|| Qualifier::new(self.qualifier)),
            // A code is one word, so "L A X" is not one.
            is_in_capitals: self.is_in_capitals && self.name.len() == 1,
        }
    }

    /// Offers the ranking every name that equals this one or, for suggestions, starts with it.
    fn offer_as_typed(&self, scope: Scope, ranking: &mut Ranking) {
        let key = self.name.concat();
        let mut context = self.context();
        let may_be_prefix = self.ends_clearly && scope == Scope::Suggestions;
        for name in names::starting_with(&key).names() {
            let key_match = if name.key.len() == key.len() {
                KeyMatch::Same
            } else if may_be_prefix {
                KeyMatch::Prefix { bytes: key.len() }
            } else {
                // The exact matches sort first, so there are no more.
                break;
            };
            ranking.offer(name, key_match, &mut context);
        }
    }

    /// Offers the ranking every name that is within a typo or two of this one.
    fn offer_corrected(&self, scope: Scope, ranking: &mut Ranking) {
        let key = self.name.concat();
        let mut context = self.context();
        let is_lenient = self.ends_clearly && self.kind.is_none() && scope == Scope::Suggestions;
        let letters = key.chars().count();
        typos::search(&key, is_lenient, |name, count| {
            ranking.offer(name, KeyMatch::Typos { count, letters }, &mut context);
        });
    }

    /// Whether to look for typos. A house number is not a typo, and neither is a real name with the
    /// wrong qualifier.
    fn may_be_mistyped(&self) -> bool {
        let is_known = |words: &[String]| {
            names::starting_with(&words.concat()).exact_names().any(|name| name.is_own())
        };
        let has_digit = |word: &String| word.contains(|c: char| c.is_ascii_digit());
        let ends_in_code = self
            .name
            .split_last()
            .is_some_and(|(last, before)| last.len() <= MAX_CODE_BYTES && is_known(before));
        !(self.name.iter().any(has_digit) || ends_in_code || is_known(self.name))
    }
}

/// Whether the character is a Latin, Chinese, Japanese or Arabic comma.
pub(super) fn is_comma(c: char) -> bool {
    matches!(c, ',' | '，' | '、' | '،')
}

/// Splits the text into words, folded like the keys of the index.
fn folded_words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| c.is_whitespace() || c == '.' || is_comma(c));
    words.map(fold).filter(|word| !word.is_empty()).collect()
}
