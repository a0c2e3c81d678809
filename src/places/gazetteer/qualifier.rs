//! The words after a place's name: a region, a country, or a region and its country.

use std::sync::LazyLock;

use super::files::{TOWNS, block};
use super::regions;

/// Translations match half typed only from this length, or "E" would mean "Estados Unidos".
const BYTES_FOR_OTHER_NAMES: usize = 4;

/// For each region or country its keys, the usual name first, with tabs between them.
static REGION_KEYS: LazyLock<Vec<String>> = LazyLock::new(|| lines(block::REGION_KEYS));
static COUNTRY_KEYS: LazyLock<Vec<String>> = LazyLock::new(|| lines(block::COUNTRY_KEYS));

/// The same keys as one sorted list.
static ALL_KEYS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let lines = REGION_KEYS.iter().chain(&*COUNTRY_KEYS);
    let mut keys: Vec<_> = lines.flat_map(|line| line.split('\t')).collect();
    keys.sort_unstable();
    keys
});

/// A quick test that spares a search for a name whose qualifier fits nowhere.
pub(super) fn is_possible(words: &[String]) -> bool {
    let begins_a_key = |words: &[String]| {
        let typed = words.concat();
        let next = || ALL_KEYS.get(ALL_KEYS.partition_point(|key| **key < *typed));
        typed.is_empty() || next().is_some_and(|key| key.starts_with(&typed))
    };
    (0..=words.len()).any(|at| begins_a_key(&words[..at]) && begins_a_key(&words[at..]))
}

fn lines(block: usize) -> Vec<String> {
    TOWNS.text(block).lines().map(str::to_owned).collect()
}

/// How far the words pin a place down, least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Narrowing {
    /// They are not typed to their end.
    Begun,
    Country,
    State,
}

pub(super) struct Qualifier {
    /// Each way to cut the words into a region and a country. Either may be empty.
    readings: Vec<(String, String)>,
    /// Answers so far, since thousands of towns may ask about the same few.
    by_region: Vec<Option<Option<Narrowing>>>,
    by_country: Vec<Option<Vec<Option<Typed>>>>,
}

impl Qualifier {
    /// From folded words.
    pub fn new(words: &[String]) -> Self {
        let cut = |at| (words[..at].concat(), words[at..].concat());
        Self {
            readings: (0..=words.len()).map(cut).collect(),
            by_region: vec![None; REGION_KEYS.len()],
            by_country: vec![None; COUNTRY_KEYS.len()],
        }
    }

    /// How well the words describe this region, if at all.
    pub fn narrowing(&mut self, region: usize) -> Option<Narrowing> {
        if let Some(known) = *self.by_region.get(region)? {
            return known;
        }
        let country = regions::all().get(region)?.country_number;
        let region_keys = REGION_KEYS.get(region)?;
        let country_keys = COUNTRY_KEYS.get(country)?;
        let countries = self.by_country.get_mut(country)?.get_or_insert_with(|| {
            self.readings.iter().map(|(_, words)| typed_among(country_keys, words)).collect()
        });
        let fits = self.readings.iter().zip(countries).filter_map(|((words, _), country)| {
            Some(match (*country)?.min(typed_among(region_keys, words)?) {
                Typed::Partly => Narrowing::Begun,
                Typed::Fully if words.is_empty() => Narrowing::Country,
                Typed::Fully => Narrowing::State,
            })
        });
        *self.by_region.get_mut(region)?.insert(fits.max())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Typed {
    Partly,
    Fully,
}

fn typed_among(keys: &str, words: &str) -> Option<Typed> {
    if words.is_empty() {
        return Some(Typed::Fully);
    }
    let typed = |(index, key): (usize, &str)| {
        if key.strip_prefix(words)?.is_empty() {
            return Some(Typed::Fully);
        }
        (index == 0 || words.len() >= BYTES_FOR_OTHER_NAMES).then_some(Typed::Partly)
    };
    keys.split('\t').enumerate().filter_map(typed).max()
}

pub(super) fn warm_up() {
    regions::all();
    LazyLock::force(&ALL_KEYS);
}
