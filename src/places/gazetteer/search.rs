//! Finds places by name, trying each way to cut the text into a name and a qualifier.

use super::fit::{Fit, Guess, Likeness};
use super::qualifier::{self, Qualifier};
use super::ranking::{Context, Match, Ranking};
use super::{generic, names, typos};
use crate::places::Kind;
use crate::text::fold::fold;

/// No name with its region and country comes near these.
const MOST_BYTES: usize = 400;
const MOST_WORDS: usize = 24;
/// A word this short after a known name is a qualifier, even if it matches nothing.
const CODE_BYTES: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// Only what is good enough to be given as an answer.
    Answers,
    /// Also beginnings, nicknames and unlikely typos.
    Suggestions,
}

/// One way to understand the text.
#[derive(Clone, Copy)]
struct Reading<'a> {
    name: &'a [String],
    /// What a word such as "lake", which is no longer in `name`, has stated.
    kind: Option<Kind>,
    qualifier: &'a [String],
    /// At a comma or with the text. Only then may the name be unfinished or have two typos:
    /// "San Fran, CA" is a shortened name, but "San Fran" is not "San…" in France.
    ends_clearly: bool,
    is_in_capitals: bool,
}

/// Best first.
pub(super) fn search(text: &str, scope: Scope, limit: usize) -> Vec<Match> {
    if text.len() > MOST_BYTES {
        return Vec::new();
    }
    let (head, tail) = text.split_once(is_comma).unwrap_or((text, ""));
    let mut words = words_of(head);
    let before_comma = words.len();
    words.extend(words_of(tail));
    if words.len() > MOST_WORDS {
        return Vec::new();
    }
    let readings = readings(&words, before_comma, !head.contains(char::is_lowercase));

    let least_fit = if scope == Scope::Answers { Fit::Guessed(Guess::Typo) } else { Fit::Remote };
    let mut ranking = Ranking::new(limit, least_fit);
    for reading in &readings {
        reading.offer_as_typed(scope, &mut ranking);
    }
    if !ranking.has_exact() {
        for reading in readings.iter().filter(|reading| reading.may_be_mistyped()) {
            reading.offer_corrected(scope, &mut ranking);
        }
    }
    ranking.into_matches()
}

fn readings(words: &[String], before_comma: usize, is_in_capitals: bool) -> Vec<Reading<'_>> {
    let mut readings = Vec::new();
    for cut in 1..=before_comma {
        let (name, qualifier) = words.split_at(cut);
        if !qualifier::is_possible(qualifier) {
            continue;
        }
        let ends_clearly = cut == before_comma;
        let whole = Reading { name, kind: None, qualifier, ends_clearly, is_in_capitals };
        let without_article = name.split_first().filter(|(first, _)| *first == "the" && cut > 1);
        for name in [name].into_iter().chain(without_article.map(|(_, rest)| rest)) {
            readings.push(Reading { name, ..whole });
            let stated = |(kind, name)| Reading { name, kind: Some(kind), ..whole };
            readings.extend(generic::splits(name).map(stated));
        }
    }
    readings
}

impl Reading<'_> {
    fn context(&self) -> Context {
        Context {
            kind: self.kind,
            qualifier: (!self.qualifier.is_empty()).then(|| Qualifier::new(self.qualifier)),
            // "L A X" is no code.
            is_in_capitals: self.is_in_capitals && self.name.len() == 1,
        }
    }

    fn offer_as_typed(&self, scope: Scope, ranking: &mut Ranking) {
        let key = self.name.concat();
        let mut context = self.context();
        let may_be_begun = self.ends_clearly && scope == Scope::Suggestions;
        for name in names::starting_with(&key).names() {
            let likeness = match name.key.len() == key.len() {
                true => Likeness::Same,
                false if may_be_begun => Likeness::Begun { bytes: key.len() },
                false => break,
            };
            ranking.offer(name, likeness, &mut context);
        }
    }

    fn offer_corrected(&self, scope: Scope, ranking: &mut Ranking) {
        let key = self.name.concat();
        let mut context = self.context();
        let is_lenient = self.ends_clearly && self.kind.is_none() && scope == Scope::Suggestions;
        let letters = key.chars().count();
        typos::search(&key, is_lenient, |name, count| {
            ranking.offer(name, Likeness::Typos { count, letters }, &mut context);
        });
    }

    /// A house number is no typo, and neither is a real name with the wrong qualifier.
    fn may_be_mistyped(&self) -> bool {
        let is_known = |words: &[String]| {
            names::starting_with(&words.concat()).complete().any(|name| name.is_own())
        };
        let has_digit = |word: &String| word.contains(|c: char| c.is_ascii_digit());
        let ends_in_code = self
            .name
            .split_last()
            .is_some_and(|(last, before)| last.len() <= CODE_BYTES && is_known(before));
        !(self.name.iter().any(has_digit) || ends_in_code || is_known(self.name))
    }
}

pub(super) fn is_comma(c: char) -> bool {
    matches!(c, ',' | '，' | '、' | '،')
}

fn words_of(text: &str) -> Vec<String> {
    let words = text.split(|c: char| c.is_whitespace() || c == '.' || is_comma(c));
    words.map(fold).filter(|word| !word.is_empty()).collect()
}
