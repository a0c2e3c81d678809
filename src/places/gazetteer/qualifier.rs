//! Matches a qualifier: the words after a place's name that give its region, its country or both,
//! as in "Portland, Maine, US".

use std::sync::LazyLock;

use super::files::{TOWNS, block};
use super::regions;

/// A prefix of a translated name matches only from this length. Otherwise "E" would match "Estados
/// Unidos".
const MIN_TRANSLATION_PREFIX_BYTES: usize = 4;

/// One line for each region (or country), with its folded names separated by tabs. The usual name
/// comes first.
static REGION_KEYS: LazyLock<Vec<String>> = LazyLock::new(|| lines(block::REGION_KEYS));
static COUNTRY_KEYS: LazyLock<Vec<String>> = LazyLock::new(|| lines(block::COUNTRY_KEYS));

/// The same keys as one sorted list.
static ALL_KEYS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let lines = REGION_KEYS.iter().chain(&*COUNTRY_KEYS);
    let mut keys: Vec<_> = lines.flat_map(|line| line.split('\t')).collect();
    keys.sort_unstable();
    keys
});

/// Whether the words can be split into two parts that are each empty or the start of the name of a
/// region or a country. This quick test avoids searching for a name whose qualifier can match
/// nothing.
pub(super) fn is_possible(words: &[String]) -> bool {
    let begins_a_key = |words: &[String]| {
        let typed = words.concat();
        let next = || ALL_KEYS.get(ALL_KEYS.partition_point(|key| **key < *typed));
        typed.is_empty() || next().is_some_and(|key| key.starts_with(&typed))
    };
    (0..=words.len()).any(|index| begins_a_key(&words[..index]) && begins_a_key(&words[index..]))
}

fn lines(block: usize) -> Vec<String> {
    TOWNS.text(block).lines().map(str::to_owned).collect()
}

/// How precisely a qualifier locates a place. The variants are ordered from least to most precise.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum QualifierMatch {
    /// The words are only the start of a region's or a country's name.
    Prefix,
    /// The words name only the country.
    Country,
    /// The words name the region, perhaps with its country.
    State,
}

/// The words of one qualifier, with a cache of how they match each region.
pub(super) struct Qualifier {
    /// Each way to split the words into a region and a country. Either part may be empty.
    splits: Vec<(String, String)>,
    /// The cached result for each region, since thousands of towns may share a few regions. The
    /// outer `None` means that it is not computed yet.
    by_region: Vec<Option<Option<QualifierMatch>>>,
    /// For each country, the cached match of the country part of each split.
    by_country: Vec<Option<Vec<Option<Typed>>>>,
}

impl Qualifier {
    /// Makes a qualifier from words that are already folded.
    pub fn new(words: &[String]) -> Self {
        let split = |index| (words[..index].concat(), words[index..].concat());
        Self {
            splits: (0..=words.len()).map(split).collect(),
            by_region: vec![None; REGION_KEYS.len()],
            by_country: vec![None; COUNTRY_KEYS.len()],
        }
    }

    /// How well the words match the region with this number, or `None` if they do not.
    pub fn match_region(&mut self, region: usize) -> Option<QualifierMatch> {
        if let Some(known) = *self.by_region.get(region)? {
            return known;
        }
        let country = regions::all().get(region)?.country_number;
        let region_keys = REGION_KEYS.get(region)?;
        let country_keys = COUNTRY_KEYS.get(country)?;
        let countries = self.by_country.get_mut(country)?.get_or_insert_with(|| {
            self.splits.iter().map(|(_, words)| typed_among(country_keys, words)).collect()
        });
        // A split matches as well as the worse of its two parts. The best split counts.
        let matches =
            self.splits.iter().zip(countries).filter_map(|((region_words, _), country)| {
                let country_typed = (*country)?;
                let region_typed = typed_among(region_keys, region_words)?;
                Some(match country_typed.min(region_typed) {
                    Typed::Partly => QualifierMatch::Prefix,
                    Typed::Fully if region_words.is_empty() => QualifierMatch::Country,
                    Typed::Fully => QualifierMatch::State,
                })
            });
        let best = matches.max();
        *self.by_region.get_mut(region)? = Some(best);
        best
    }
}

/// How much of a name was typed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Typed {
    Partly,
    Fully,
}

/// The best match of `words` with any of the tab-separated `keys`. Empty words match everything.
fn typed_among(keys: &str, words: &str) -> Option<Typed> {
    if words.is_empty() {
        return Some(Typed::Fully);
    }
    let typed = |(index, key): (usize, &str)| {
        if key.strip_prefix(words)?.is_empty() {
            return Some(Typed::Fully);
        }
        (index == 0 || words.len() >= MIN_TRANSLATION_PREFIX_BYTES).then_some(Typed::Partly)
    };
    keys.split('\t').enumerate().filter_map(typed).max()
}

pub(super) fn warm_up() {
    regions::all();
    LazyLock::force(&ALL_KEYS);
}
