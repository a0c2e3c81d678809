//! Collects the best-scoring places among all the names that a search visits.

use super::fit::{Candidate, Fit, KeyMatch};
use super::names::{Id, Name};
use super::qualifier::Qualifier;
use super::{Place, countries, geography, towns};
use crate::places::Kind;

/// The penalty for a town that is a district of a bigger one.
const DISTRICT_PENALTY: f32 = 0.3;
/// The penalty for a country that matches only by a prefix or with typos, so that "par" is Paris
/// and not Paraguay.
const INEXACT_COUNTRY_PENALTY: f32 = 0.7;
/// A country that is typed exactly by its own name has at least this prominence, even Monaco.
const MIN_EXACT_COUNTRY_PROMINENCE: f32 = 7.0;
/// A country that matches inexactly has at most this prominence, so that not even China outranks
/// every town.
const MAX_INEXACT_COUNTRY_PROMINENCE: f32 = 7.3;
/// The penalty for a sea, a state or the like that matches only by a prefix. While a name is being
/// typed, a town of the same prominence is more likely meant.
const GEOGRAPHY_PREFIX_PENALTY: f32 = 0.5;
/// Smaller populations count as this. Seats of government are listed whatever their size, and some
/// have a population of 0.
const MIN_POPULATION: u32 = 1000;

/// A place that a text may mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Match {
    pub place: Place,
    pub fit: Fit,
    pub score: f32,
}

/// What the text says besides the name.
pub(super) struct Context {
    /// The kind of place that a generic word such as "lake" states.
    pub kind: Option<Kind>,
    pub qualifier: Option<Qualifier>,
    pub is_in_capitals: bool,
}

/// A match whose place has not been decoded yet.
struct Hit {
    id: Id,
    score: f32,
    fit: Fit,
}

/// The best `limit` places so far, among those whose fit is at least `min_fit`.
pub(super) struct Ranking {
    limit: usize,
    min_fit: Fit,
    hits: Vec<Hit>,
    /// The score that a hit needs to be among the best so far.
    threshold: f32,
    has_exact: bool,
}

impl Ranking {
    pub fn new(limit: usize, min_fit: Fit) -> Self {
        Self { limit, min_fit, hits: Vec::new(), threshold: f32::NEG_INFINITY, has_exact: false }
    }

    pub fn has_exact(&self) -> bool {
        self.has_exact
    }

    /// Rates a name, and keeps its place if it may be among the best.
    pub fn offer(&mut self, name: Name, key_match: KeyMatch, context: &mut Context) {
        let Some(hit) = Hit::new(name, key_match, context) else { return };
        self.has_exact |= hit.fit == Fit::Exact;
        if hit.fit >= self.min_fit && hit.score >= self.threshold {
            self.hits.push(hit);
            // Let the list grow to several times the limit, so that it is seldom sorted.
            if self.hits.len() / 4 > self.limit {
                self.sort_and_trim();
            }
        }
    }

    pub fn into_matches(mut self) -> Vec<Match> {
        self.sort_and_trim();
        let found = |hit: &Hit| {
            let place = match hit.id {
                Id::Country(number) => countries::record(number)?.place(),
                Id::Town(number) => towns::place(number)?,
                Id::Geography(number) => geography::place(number)?,
            };
            Some(Match { place, fit: hit.fit, score: hit.score })
        };
        self.hits.iter().filter_map(found).collect()
    }

    /// Merges the hits for each place, keeping its best fit and best score. Then sorts the places
    /// and drops those beyond the limit.
    fn sort_and_trim(&mut self) {
        self.hits.sort_by(|a, b| a.id.cmp(&b.id).then(b.score.total_cmp(&a.score)));
        self.hits.dedup_by(|worse, better| {
            let is_same = worse.id == better.id;
            if is_same {
                better.fit = better.fit.max(worse.fit);
            }
            is_same
        });
        self.hits.sort_by(|a, b| b.score.total_cmp(&a.score));
        if self.hits.len() > self.limit {
            self.hits.truncate(self.limit);
            self.threshold = self.hits.last().map_or(f32::INFINITY, |hit| hit.score);
        }
    }
}

impl Hit {
    /// Rates a name. Returns `None` if its place contradicts the context, or is not worth
    /// suggesting.
    fn new(name: Name, key_match: KeyMatch, context: &mut Context) -> Option<Self> {
        let is_prefix = matches!(key_match, KeyMatch::Prefix { .. });
        let town_region;
        let (kind, prominence, regions) = match name.id {
            Id::Country(number) => {
                let size = magnitude(countries::record(number)?.population);
                let prominence = match key_match {
                    KeyMatch::Same if name.is_own() => size.max(MIN_EXACT_COUNTRY_PROMINENCE),
                    KeyMatch::Same => size,
                    _ => (size - INEXACT_COUNTRY_PENALTY).min(MAX_INEXACT_COUNTRY_PROMINENCE),
                };
                (Kind::Country, prominence, &[][..])
            }
            Id::Town(number) => {
                let ranking_data = towns::ranking_data(number)?;
                let penalty = if ranking_data.is_district { DISTRICT_PENALTY } else { 0.0 };
                town_region = [ranking_data.region];
                (Kind::Town, magnitude(ranking_data.population) - penalty, &town_region[..])
            }
            Id::Geography(number) => {
                let ranking_data = geography::ranking_data(number)?;
                let penalty = if is_prefix { GEOGRAPHY_PREFIX_PENALTY } else { 0.0 };
                (ranking_data.kind, ranking_data.prominence - penalty, ranking_data.regions)
            }
        };
        if context.kind.is_some_and(|stated| stated != kind) {
            return None;
        }
        let qualifier_match = match &mut context.qualifier {
            Some(qualifier) => {
                let matches =
                    regions.iter().filter_map(|&region| qualifier.match_region(region.into()));
                Some(matches.max()?)
            }
            None => None,
        };
        let candidate = Candidate {
            name,
            key_match,
            kind,
            prominence,
            states_kind: context.kind.is_some(),
            is_in_capitals: context.is_in_capitals,
            qualifier_match,
        };
        let rating = candidate.rate()?;
        Some(Self { id: name.id, score: rating.score, fit: rating.fit })
    }
}

/// The prominence of a place with this population.
fn magnitude(population: u32) -> f32 {
    (population.max(MIN_POPULATION) as f32).log10()
}
