//! Finds places by name, trying each way to cut the text into a name and a qualifier.

use super::fold::fold;
use super::qualifier::{self, Qualifier};
use super::ranking::{Likeness, Ranking};
use super::{Place, names, typos};

/// No name with its region and country comes near these.
const MOST_BYTES: usize = 400;
const MOST_WORDS: usize = 24;
/// A word this short after a known name is a qualifier, even if it matches nothing.
const CODE_BYTES: usize = 2;

/// One way to understand the text.
struct Reading<'a> {
    name: &'a [String],
    qualifier: &'a [String],
    /// At a comma or with the text. Only then may the name be unfinished or have two typos:
    /// "San Fran, CA" is a shortened name, but "San Fran" is not "San…" in France.
    ends_clearly: bool,
}

/// Countries and towns that `text` may mean, best first.
pub(crate) fn search(text: &str, limit: usize) -> Vec<Place> {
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
    let reading = |cut| {
        let (name, qualifier) = words.split_at(cut);
        Reading { name, qualifier, ends_clearly: cut == before_comma }
    };
    let readings: Vec<_> =
        (1..=before_comma).map(reading).filter(|r| qualifier::is_possible(r.qualifier)).collect();

    let mut ranking = Ranking::new(limit);
    for reading in &readings {
        reading.offer_as_typed(&mut ranking);
    }
    if !ranking.has_own_name() {
        for reading in readings.iter().filter(|reading| reading.may_be_mistyped()) {
            reading.offer_corrected(&mut ranking);
        }
    }
    ranking.into_places()
}

impl Reading<'_> {
    fn qualifier(&self) -> Option<Qualifier> {
        (!self.qualifier.is_empty()).then(|| Qualifier::new(self.qualifier))
    }

    fn offer_as_typed(&self, ranking: &mut Ranking) {
        let (key, mut qualifier) = (self.name.concat(), self.qualifier());
        for name in names::starting_with(&key).names() {
            let likeness = match name.key.len() == key.len() {
                true => Likeness::Same,
                false if self.ends_clearly => Likeness::Begun { bytes: key.len() },
                false => break,
            };
            ranking.offer(name, likeness, qualifier.as_mut());
        }
    }

    fn offer_corrected(&self, ranking: &mut Ranking) {
        let mut qualifier = self.qualifier();
        typos::search(&self.name.concat(), self.ends_clearly, |name, typos| {
            ranking.offer(name, Likeness::Typos(typos), qualifier.as_mut());
        });
    }

    /// A house number is no typo, and neither is a real name with the wrong qualifier.
    fn may_be_mistyped(&self) -> bool {
        let is_known = |words: &[String]| {
            names::starting_with(&words.concat()).complete().any(|name| name.is_own)
        };
        let is_number = |word: &String| word.starts_with(|c: char| c.is_ascii_digit());
        let ends_in_code = self
            .name
            .split_last()
            .is_some_and(|(last, before)| last.len() <= CODE_BYTES && is_known(before));
        !(self.name.iter().any(is_number) || ends_in_code || is_known(self.name))
    }
}

fn is_comma(c: char) -> bool {
    matches!(c, ',' | '，' | '、' | '،')
}

fn words_of(text: &str) -> Vec<String> {
    let words = text.split(|c: char| c.is_whitespace() || is_comma(c));
    words.map(fold).filter(|word| !word.is_empty()).collect()
}
