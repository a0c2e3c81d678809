//! The words after a town's name: a region, a country, or a region and its country.

use std::sync::LazyLock;

use super::towns::{COUNTRY_KEYS_BLOCK, FILE, REGION_KEYS_BLOCK};
use super::{Fit, regions};

/// Translations match half typed only from this length, or "E" would mean "Estados Unidos".
const BYTES_FOR_OTHER_NAMES: usize = 4;

/// For each region or country its keys, the usual name first, with tabs between them.
static REGION_KEYS: LazyLock<Vec<String>> = LazyLock::new(|| lines(REGION_KEYS_BLOCK));
static COUNTRY_KEYS: LazyLock<Vec<String>> = LazyLock::new(|| lines(COUNTRY_KEYS_BLOCK));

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
    FILE.text(block).lines().map(str::to_owned).collect()
}

pub(super) struct Qualifier {
    /// Each way to cut the words into a region and a country. Either may be empty.
    readings: Vec<(String, String)>,
    /// Answers so far, since thousands of towns may ask about the same few.
    by_region: Vec<Option<Option<Fit>>>,
    by_country: Vec<Option<Vec<Option<Fit>>>>,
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
    pub fn fit(&mut self, region: usize) -> Option<Fit> {
        if let Some(known) = *self.by_region.get(region)? {
            return known;
        }
        let country = regions::all().get(region)?.country_number;
        let (region_keys, country_keys) = (REGION_KEYS.get(region)?, COUNTRY_KEYS.get(country)?);
        let country_fits = self.by_country.get_mut(country)?.get_or_insert_with(|| {
            self.readings.iter().map(|(_, typed)| fit_among(country_keys, typed)).collect()
        });
        let fits = self.readings.iter().zip(country_fits).filter_map(|((typed, _), country)| {
            Some(country.as_ref()?.worse(fit_among(region_keys, typed)?))
        });
        *self.by_region.get_mut(region)?.insert(best(fits))
    }
}

fn fit_among(keys: &str, typed: &str) -> Option<Fit> {
    if typed.is_empty() {
        return Some(Fit::Exact);
    }
    best(keys.split('\t').enumerate().filter_map(|(index, key)| {
        if key.strip_prefix(typed)?.is_empty() {
            return Some(Fit::Exact);
        }
        (index == 0 || typed.len() >= BYTES_FOR_OTHER_NAMES).then_some(Fit::Prefix)
    }))
}

fn best(fits: impl Iterator<Item = Fit>) -> Option<Fit> {
    fits.reduce(|a, b| if a < b { b } else { a })
}

pub(super) fn warm_up() {
    regions::all();
    LazyLock::force(&ALL_KEYS);
}
