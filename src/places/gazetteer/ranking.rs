//! Keeps the best places among the names that a search meets.

use super::fit::{Evidence, Fit, Likeness};
use super::names::{Id, Name};
use super::qualifier::Qualifier;
use super::{Place, countries, geography, towns};
use crate::places::Kind;

const DISTRICT: f32 = 0.3;
/// Short of an exact match a country counts for less, so that "par" is Paris and not Paraguay.
const INEXACT_COUNTRY: f32 = 0.7;
/// By its own name even Monaco is a large place; by a near miss not even China beats all towns.
const LEAST_NAMED_COUNTRY: f32 = 7.0;
const MOST_INEXACT_COUNTRY: f32 = 7.3;
/// While a name is being typed, a town is likelier meant than a sea or a state that is as big.
const BEGUN_GEOGRAPHY: f32 = 0.5;
/// Seats of government are listed whatever their size, some with none.
const LEAST_POPULATION: u32 = 1000;

/// A place that a text may mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Match {
    pub place: Place,
    pub fit: Fit,
    pub score: f32,
}

/// What the text says besides the name.
pub(super) struct Context {
    pub kind: Option<Kind>,
    pub qualifier: Option<Qualifier>,
    pub is_in_capitals: bool,
}

struct Hit {
    id: Id,
    score: f32,
    fit: Fit,
}

pub(super) struct Ranking {
    limit: usize,
    least_fit: Fit,
    hits: Vec<Hit>,
    /// What it takes to be among the best so far.
    threshold: f32,
    has_exact: bool,
}

impl Ranking {
    pub fn new(limit: usize, least_fit: Fit) -> Self {
        Self { limit, least_fit, hits: Vec::new(), threshold: f32::NEG_INFINITY, has_exact: false }
    }

    pub fn has_exact(&self) -> bool {
        self.has_exact
    }

    pub fn offer(&mut self, name: Name, likeness: Likeness, context: &mut Context) {
        let Some(hit) = Hit::new(name, likeness, context) else { return };
        self.has_exact |= hit.fit == Fit::Exact;
        if hit.fit >= self.least_fit && hit.score >= self.threshold {
            self.hits.push(hit);
            if self.hits.len() / 4 > self.limit {
                self.settle();
            }
        }
    }

    pub fn into_matches(mut self) -> Vec<Match> {
        self.settle();
        let found = |hit: &Hit| {
            let place = match hit.id {
                Id::Country(number) => countries::listing(number)?.place(),
                Id::Town(number) => towns::place(number)?,
                Id::Geography(number) => geography::place(number)?,
            };
            Some(Match { place, fit: hit.fit, score: hit.score })
        };
        self.hits.iter().filter_map(found).collect()
    }

    /// Leaves the best places in order, each with its best fit and its best score.
    fn settle(&mut self) {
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
    fn new(name: Name, likeness: Likeness, context: &mut Context) -> Option<Self> {
        let is_begun = matches!(likeness, Likeness::Begun { .. });
        let town_region;
        let (kind, prominence, regions) = match name.id {
            Id::Country(number) => {
                let size = magnitude(countries::listing(number)?.population);
                let prominence = match likeness {
                    Likeness::Same if name.is_own() => size.max(LEAST_NAMED_COUNTRY),
                    Likeness::Same => size,
                    _ => (size - INEXACT_COUNTRY).min(MOST_INEXACT_COUNTRY),
                };
                (Kind::Country, prominence, &[][..])
            }
            Id::Town(number) => {
                let facts = towns::facts(number)?;
                let discount = if facts.is_district { DISTRICT } else { 0.0 };
                town_region = [facts.region];
                (Kind::Town, magnitude(facts.population) - discount, &town_region[..])
            }
            Id::Geography(number) => {
                let facts = geography::facts(number)?;
                let discount = if is_begun { BEGUN_GEOGRAPHY } else { 0.0 };
                (facts.kind, facts.prominence - discount, facts.regions)
            }
        };
        if context.kind.is_some_and(|stated| stated != kind) {
            return None;
        }
        let narrowing = match &mut context.qualifier {
            Some(words) => Some(regions.iter().filter_map(|&at| words.narrowing(at.into())).max()?),
            None => None,
        };
        let evidence = Evidence {
            name,
            likeness,
            kind,
            prominence,
            states_kind: context.kind.is_some(),
            is_in_capitals: context.is_in_capitals,
            narrowing,
        };
        let verdict = evidence.weigh()?;
        Some(Self { id: name.id, score: verdict.score, fit: verdict.fit })
    }
}

fn magnitude(population: u32) -> f32 {
    (population.max(LEAST_POPULATION) as f32).log10()
}
