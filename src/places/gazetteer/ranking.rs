//! Weighs fit against size, and keeps the best places.
//!
//! A score is the logarithm of a population less penalties, so a penalty of 2
//! is made up for by a place a hundred times as big.

use super::names::{Id, Name};
use super::qualifier::Qualifier;
use super::{Fit, Place, countries, towns};

const OTHER_NAME: f32 = 1.3;
/// Three letters are mostly an airport's code: "los" is Los Angeles sooner than Lagos.
const AIRPORT_CODE: f32 = 2.3;
const BARELY_BEGUN: f32 = 1.5;
const UNFINISHED: f32 = 2.2;
const FIRST_TYPO: f32 = 4.0;
const SECOND_TYPO: f32 = 1.5;
const UNFINISHED_QUALIFIER: f32 = 2.0;
const DISTRICT: f32 = 0.3;
/// Short of an exact match a country counts for less, so that "par" is Paris and not Paraguay.
const INEXACT_COUNTRY: f32 = 0.7;
/// By its own name even Monaco is a large place; by a near miss not even China beats all towns.
const LEAST_NAMED_COUNTRY: f32 = 7.0;
const MOST_INEXACT_COUNTRY: f32 = 7.3;
/// Seats of government are listed whatever their size, some with none.
const LEAST_POPULATION: u32 = 1000;
const SHORT_KEY_BYTES: usize = 3;

/// How a name compares with what was typed.
#[derive(Clone, Copy)]
pub(super) enum Likeness {
    Same,
    Begun { bytes: usize },
    Typos(u8),
}

struct Hit {
    id: Id,
    score: f32,
    fit: Fit,
}

pub(super) struct Ranking {
    limit: usize,
    hits: Vec<Hit>,
    /// What it takes to be among the best so far.
    threshold: f32,
    has_own_name: bool,
}

impl Ranking {
    pub fn new(limit: usize) -> Self {
        Self { limit, hits: Vec::new(), threshold: f32::NEG_INFINITY, has_own_name: false }
    }

    /// Whether some place was typed by its own name, in full.
    pub fn has_own_name(&self) -> bool {
        self.has_own_name
    }

    pub fn offer(&mut self, name: Name, likeness: Likeness, qualifier: Option<&mut Qualifier>) {
        let Some(hit) = Hit::new(name, likeness, qualifier) else { return };
        self.has_own_name |= name.is_own && matches!(likeness, Likeness::Same);
        if hit.score >= self.threshold {
            self.hits.push(hit);
            if self.hits.len() / 4 > self.limit {
                self.settle();
            }
        }
    }

    pub fn into_places(mut self) -> Vec<Place> {
        self.settle();
        let place = |hit: &Hit| match hit.id {
            Id::Country(number) => Some(countries::listing(number)?.place(hit.fit)),
            Id::Town(number) => towns::place(number, hit.fit),
        };
        self.hits.iter().filter_map(place).collect()
    }

    /// Leaves the best places in order, each with its best score.
    fn settle(&mut self) {
        self.hits.sort_by(|a, b| a.id.cmp(&b.id).then(b.score.total_cmp(&a.score)));
        self.hits.dedup_by_key(|hit| hit.id);
        self.hits.sort_by(|a, b| b.score.total_cmp(&a.score));
        if self.hits.len() > self.limit {
            self.hits.truncate(self.limit);
            self.threshold = self.hits.last().map_or(f32::INFINITY, |hit| hit.score);
        }
    }
}

impl Hit {
    fn new(name: Name, likeness: Likeness, qualifier: Option<&mut Qualifier>) -> Option<Self> {
        let (mut fit, mut penalty) = match likeness {
            Likeness::Same => (Fit::Exact, 0.0),
            Likeness::Begun { bytes: ..=SHORT_KEY_BYTES } => (Fit::Prefix, BARELY_BEGUN),
            Likeness::Begun { .. } => (Fit::Prefix, UNFINISHED),
            Likeness::Typos(1) => (Fit::Typo, FIRST_TYPO),
            Likeness::Typos(_) => (Fit::Typo, FIRST_TYPO + SECOND_TYPO),
        };
        if !name.is_own {
            let is_code = matches!(name.id, Id::Town(_)) && name.key.len() == SHORT_KEY_BYTES;
            penalty += if is_code { AIRPORT_CODE } else { OTHER_NAME };
        }
        let size = match name.id {
            Id::Country(_) if qualifier.is_some() => return None,
            Id::Country(number) => {
                let size = magnitude(countries::listing(number)?.population);
                match fit {
                    Fit::Exact if name.is_own => size.max(LEAST_NAMED_COUNTRY),
                    Fit::Exact => size,
                    _ => (size - INEXACT_COUNTRY).min(MOST_INEXACT_COUNTRY),
                }
            }
            Id::Town(number) => {
                let facts = towns::facts(number)?;
                if let Some(qualifier) = qualifier
                    && qualifier.fit(facts.region.into())? < Fit::Exact
                {
                    fit = fit.worse(Fit::Prefix);
                    penalty += UNFINISHED_QUALIFIER;
                }
                magnitude(facts.population) - if facts.is_district { DISTRICT } else { 0.0 }
            }
        };
        Some(Self { id: name.id, score: size - penalty, fit })
    }
}

fn magnitude(population: u32) -> f32 {
    (population.max(LEAST_POPULATION) as f32).log10()
}
