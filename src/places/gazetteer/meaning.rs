//! Decides what a name means: one place for certain, a best guess, or nothing.

use super::Place;
use super::fit::{Fit, Guess};
use super::postcode::Postcode;
use super::ranking::Match;
use super::search::{Scope, is_comma, search};
use crate::coords::LatLon;
use crate::places::Kind;

/// Enough for every namesake, so that the nearest is among them.
const MOST_MATCHES: usize = 64;
/// A namesake that is a tenth as prominent is worth a word of warning.
const RIVAL_MARGIN: f32 = 1.0;
/// Nearness counts from this distance, and ten times as near is worth ten times the size.
const NEARNESS_BEGINS_M: f64 = 3_000_000.0;
const NEAREST_M: f64 = 10_000.0;

/// Where the user is looking.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewpoint {
    pub center: LatLon,
    /// From the centre to the view's edge. All within is equally near.
    pub radius_m: f64,
}

pub(crate) struct Meanings {
    /// The likeliest first.
    pub places: Vec<Place>,
    /// Why the first is only a guess.
    pub doubt: Option<&'static str>,
}

pub(crate) fn meanings(text: &str, viewpoint: Option<Viewpoint>) -> Meanings {
    let mut matches = answers(text);
    if matches.is_empty() {
        matches = beside_postcode(text).or_else(|| within_place(text)).unwrap_or_default();
    }
    rank_from(viewpoint, &mut matches);
    let doubt = matches.split_first().and_then(|(best, others)| {
        let has_rival = others.iter().any(|other| rivals(best, other));
        match best.fit {
            Fit::Guessed(guess) if guess != Guess::Village || !has_rival => Some(guess.doubt()),
            _ => has_rival.then_some("several places have this name"),
        }
    });
    Meanings { places: matches.into_iter().map(|found| found.place).collect(), doubt }
}

/// Places whose names are, begin like or come close to the text, best first.
pub(crate) fn suggestions(text: &str, limit: usize, viewpoint: Option<Viewpoint>) -> Vec<Match> {
    let considered = if viewpoint.is_some() { limit.max(MOST_MATCHES) } else { limit };
    let mut matches = search(text, Scope::Suggestions, considered);
    rank_from(viewpoint, &mut matches);
    matches.truncate(limit);
    matches
}

fn answers(text: &str) -> Vec<Match> {
    search(text, Scope::Answers, MOST_MATCHES)
}

/// "10115 Berlin". Only a town will do, or "1600 Pennsylvania" would be the state.
fn beside_postcode(text: &str) -> Option<Vec<Match>> {
    let (postcode, rest) = Postcode::take_from(text)?;
    let mut matches = answers(&rest);
    matches.retain(|Match { place, .. }| {
        place.kind == Kind::Town && place.country.is_some_and(|land| postcode.suits(land.code))
    });
    Some(matches)
}

/// "Canterbury, Kent" or "Camden, London", where no state or country comes after the comma.
fn within_place(text: &str) -> Option<Vec<Match>> {
    let (name, surroundings) = text.split_once(is_comma)?;
    let mut around = answers(surroundings);
    // A box around something big holds much of its neighbours too.
    around.retain(|Match { place, fit, .. }| {
        *fit == Fit::Exact && matches!(place.kind, Kind::County | Kind::Island | Kind::Town)
    });
    if around.is_empty() {
        return None;
    }
    let mut matches = answers(name);
    matches.retain(|found| {
        let is_small = found.place.extent.is_none();
        is_small && around.iter().any(|area| area.place.holds(found.place.position))
    });
    for found in matches.iter_mut().filter(|found| found.fit == Fit::Guessed(Guess::Village)) {
        found.fit = Fit::Exact;
    }
    Some(matches)
}

fn rank_from(viewpoint: Option<Viewpoint>, matches: &mut [Match]) {
    let Some(Viewpoint { center, radius_m }) = viewpoint else { return };
    for found in matches.iter_mut() {
        let is_inside = found.place.holds(center);
        let distance_m = if is_inside { 0.0 } else { found.place.rough_distance_m(center) };
        let nearness = NEARNESS_BEGINS_M / distance_m.max(radius_m).max(NEAREST_M);
        found.score += nearness.log10().max(0.0) as f32;
    }
    matches.sort_by(|a, b| b.score.total_cmp(&a.score));
}

/// A city and the state named after it are one answer at two scales.
fn rivals(best: &Match, other: &Match) -> bool {
    let one = &best.place;
    let another = &other.place;
    let is_nested = one.holds(another.position) || another.holds(one.position);
    other.score > best.score - RIVAL_MARGIN && !is_nested
}
