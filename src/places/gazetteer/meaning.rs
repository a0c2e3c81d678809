//! Decides what a name means: one place for certain, a best guess, or nothing.

use std::cell::LazyCell;

use super::fit::{Fit, Guess};
use super::postcode::Postcode;
use super::ranking::Match;
use super::search::{Scope, is_comma, search};
use super::{Place, words};
use crate::coords::LatLon;
use crate::places::Kind;
use crate::text::fold::fold;

/// This is enough for all places of one name, so that the one nearest to the view is among them.
const MAX_MATCHES: usize = 64;
/// A place of the same name whose score is within this of the best (a tenth of the population)
/// makes the answer doubtful.
const RIVAL_MARGIN: f32 = 1.0;
/// From this score, which is that of a town of 50,000 people, a place is certain even if its name is
/// an ordinary word in lower case, as "nice" and "bath" are.
const MIN_SCORE_TO_BEAT_A_WORD: f32 = 4.7;
/// Places nearer to the view than this get a bonus. Being ten times as near is worth as much as
/// being ten times as big.
const MAX_BONUS_DISTANCE_M: f64 = 3_000_000.0;
/// Being nearer than this gives no further bonus.
const MIN_BONUS_DISTANCE_M: f64 = 10_000.0;

/// Where the user is looking.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewpoint {
    pub center: LatLon,
    /// The distance from the centre to the edge of the view. All places within it count as equally
    /// near.
    pub radius_m: f64,
}

/// The places that a name may mean.
pub(crate) struct Meanings {
    /// The likeliest first.
    pub places: Vec<Place>,
    /// Why the first place is only a guess, or `None` if it is certain.
    pub doubt: Option<&'static str>,
}

/// The places that match the text well enough to be an answer.
pub(crate) fn meanings(text: &str, viewpoint: Option<Viewpoint>) -> Meanings {
    let mut matches = answers(text);
    if matches.is_empty() {
        matches = beside_postcode(text).or_else(|| within_place(text)).unwrap_or_default();
    }
    // Most texts name a well-known place exactly, and then the list of words is not even loaded.
    let is_word = LazyCell::new(|| words::is_ordinary(text));
    let is_far_fetched = |found: &Match| found.fit < Fit::Guessed(Guess::Village);
    if matches.first().is_some_and(is_far_fetched) && *is_word {
        matches.retain(|found| !is_far_fetched(found));
    }
    rank_by_nearness(viewpoint, &mut matches);
    // "crystal" is a part of the name of the Crystal Mountains, but "cologne" is a whole name.
    let is_weak = |Match { place, score, .. }: &Match| {
        *score < MIN_SCORE_TO_BEAT_A_WORD || place.kind != Kind::Town && fold(&place.name) != text
    };
    let is_likelier_a_word =
        !text.contains(char::is_uppercase) && matches.first().is_some_and(is_weak) && *is_word;
    let as_word = is_likelier_a_word.then_some("an ordinary word that also names a place");
    let doubt = doubt_about(&matches).or(as_word);
    Meanings { places: matches.into_iter().map(|found| found.place).collect(), doubt }
}

/// Why the first of the matches is only a guess, or `None` if it is certain.
fn doubt_about(matches: &[Match]) -> Option<&'static str> {
    let (best, others) = matches.split_first()?;
    let has_rival = others.iter().any(|other| is_rival(best, other));
    match best.fit {
        // A rival in the gazetteer is more useful to mention than a village outside it.
        Fit::Guessed(guess) if guess != Guess::Village || !has_rival => Some(guess.doubt()),
        _ => has_rival.then_some("several places have this name"),
    }
}

/// The places whose names equal the text, start with it or are close to it, best first.
pub(crate) fn suggestions(text: &str, limit: usize, viewpoint: Option<Viewpoint>) -> Vec<Match> {
    let considered = if viewpoint.is_some() { limit.max(MAX_MATCHES) } else { limit };
    let mut matches = search(text, Scope::Suggestions, considered);
    rank_by_nearness(viewpoint, &mut matches);
    matches.truncate(limit);
    matches
}

fn answers(text: &str) -> Vec<Match> {
    search(text, Scope::Answers, MAX_MATCHES)
}

/// Searches again without a postcode, as in "10115 Berlin". Only a town will do, or "1600
/// Pennsylvania" would be the state.
fn beside_postcode(text: &str) -> Option<Vec<Match>> {
    let (postcode, rest) = Postcode::take_from(text)?;
    let mut matches = answers(&rest);
    matches.retain(|Match { place, .. }| {
        place.kind == Kind::Town
            && place.country.is_some_and(|country| postcode.suits(country.code))
    });
    Some(matches)
}

/// Searches for a place inside another, as in "Canterbury, Kent" or "Camden, London", where the
/// part after the comma is not a state or a country.
fn within_place(text: &str) -> Option<Vec<Match>> {
    let (name, surroundings) = text.split_once(is_comma)?;
    let mut around = answers(surroundings);
    // Only small areas count, because the box around a big one also covers much of its neighbours.
    around.retain(|Match { place, fit, .. }| {
        *fit == Fit::Exact && matches!(place.kind, Kind::County | Kind::Island | Kind::Town)
    });
    if around.is_empty() {
        return None;
    }
    let mut matches = answers(name);
    matches.retain(|found| {
        let is_point = found.place.extent.is_none();
        is_point && around.iter().any(|area| area.place.contains(found.place.position))
    });
    // The surroundings rule out any village of the same name elsewhere.
    for found in matches.iter_mut().filter(|found| found.fit == Fit::Guessed(Guess::Village)) {
        found.fit = Fit::Exact;
    }
    Some(matches)
}

/// Adds a bonus for nearness to the viewpoint, and sorts the matches again.
fn rank_by_nearness(viewpoint: Option<Viewpoint>, matches: &mut [Match]) {
    let Some(Viewpoint { center, radius_m }) = viewpoint else { return };
    for found in matches.iter_mut() {
        let is_inside = found.place.contains(center);
        let distance_m = if is_inside { 0.0 } else { found.place.rough_distance_m(center) };
        let nearness = MAX_BONUS_DISTANCE_M / distance_m.max(radius_m).max(MIN_BONUS_DISTANCE_M);
        found.score += nearness.log10().max(0.0) as f32;
    }
    matches.sort_by(|a, b| b.score.total_cmp(&a.score));
}

/// Whether `other` scores so close to `best` that the answer is doubtful. A place inside the other
/// does not count: a city and the state named after it are one answer at two scales.
fn is_rival(best: &Match, other: &Match) -> bool {
    let one = &best.place;
    let another = &other.place;
    let is_nested = one.contains(another.position) || another.contains(one.position);
    other.score > best.score - RIVAL_MARGIN && !is_nested
}
