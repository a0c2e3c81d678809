//! Puts the matches from the layers and from the gazetteer into one order: what is near comes
//! first, but a well-known place that was named in full is never far from the top.

use super::vantage::{MAX_LAYER_ROWS, Vantage};
use crate::features::measure;
use crate::layers::Layer;
use crate::places::{Kind, Location, Lookup};
use crate::text::fold::fold;
use crate::tiles::{Fit, seeks_kind_or_address};
use crate::widget::FoundPlace;

/// The best built-in place is listed no lower than this, which is in sight on a screen of 24 rows.
const MAX_ROWS_ABOVE_BUILT_IN: usize = 7;
/// A town of this many people is more likely meant than a nearby shop that has its name.
const WELL_KNOWN_POPULATION: u32 = 100_000;
/// A town in the tiles is the built-in one of the same name if it lies within this distance.
const SAME_TOWN_WITHIN_M: f64 = 25_000.0;

type Match = (Fit, FoundPlace);

/// What the layers have for a text.
pub(super) struct LayerMatches {
    /// The user's features that have exactly this name, which come before all else.
    own: Vec<FoundPlace>,
    /// Good matches that are on the map or near it.
    near: Vec<Match>,
    others: Vec<Match>,
    /// Whether the text is a kind of place or an address, and the tiles nearby have some.
    answers_in_full: bool,
}

impl LayerMatches {
    pub fn find(text: &str, vantage: &Vantage) -> Self {
        let layers = || vantage.map.layers().shown().rev().map(|(_, layer)| layer);
        let is_file = |layer: &&Layer| layer.feature_set().is_some();
        let center = vantage.center();
        let files = layers().filter(is_file);
        let mut matches = vantage.searches.find_nearest_places(files, text, center, MAX_LAYER_ROWS);
        let own = matches.extract_if(.., |(fit, _)| *fit == Fit::Exact).map(place_of).collect();
        let tile_layers = layers().filter(|layer| !is_file(layer));
        matches.extend(vantage.searches.find_places(tile_layers, text, center, MAX_LAYER_ROWS));
        matches.sort_by_key(|(fit, _)| *fit);
        let (near, others): (Vec<_>, _) = matches
            .into_iter()
            .partition(|(fit, place)| *fit < Fit::Part && vantage.is_near(place.location.position));
        let is_answer =
            |(_, place): &Match| place.in_tiles.as_ref().is_some_and(|found| !found.lacks_number);
        let answers_in_full = near.iter().any(is_answer) && seeks_kind_or_address(text);
        Self { own, near, others, answers_in_full }
    }

    pub fn is_empty(&self) -> bool {
        self.own.is_empty() && self.near.is_empty() && self.others.is_empty()
    }

    /// The matches in order, for a text that is neither a position nor a name.
    pub fn into_places(self) -> Vec<FoundPlace> {
        let in_order = self.near.into_iter().chain(self.others).map(place_of);
        self.own.into_iter().chain(in_order).collect()
    }

    /// The matches in order, together with the built-in `places` that `lookup` gave for the text.
    /// `has_good_name` is false if those are only misspellings of it.
    pub fn merged_with(
        mut self,
        places: Vec<Location>,
        has_good_name: bool,
        lookup: &Lookup,
        vantage: &Vantage,
    ) -> Vec<FoundPlace> {
        let mut places: Vec<_> = places.into_iter().map(FoundPlace::from).collect();
        let Some(name) = &lookup.query else {
            // The text is a position or a link, which no name in the tiles may displace.
            self.own.append(&mut places);
            return self.into_places();
        };
        let name = fold(name);
        let is_certain = lookup.answer.as_ref().is_some_and(|answer| answer.doubt.is_none());
        let namesake = places.iter().position(|place| key_of(place) == name);
        let is_named_in_full = is_certain || namesake.is_some();
        if let Some(index) = namesake
            && !is_certain
            && !self.near.is_empty()
        {
            // Few built-in places will be in sight, so the one that has this very name goes first.
            places[..=index].rotate_right(1);
        }
        let are_far_fetched = !has_good_name && lookup.answer.is_none() && !self.near.is_empty();
        if self.answers_in_full || are_far_fetched {
            // Someone who types "cafe" in a town is not looking for Cafelândia.
            places.truncate(usize::from(is_named_in_full));
        }
        if has_good_name {
            self.near.retain(|(_, found)| !is_among(found, &places));
            self.others.retain(|(_, found)| !is_among(found, &places));
        }

        let Self { own, mut near, others, .. } = self;
        let best = (has_good_name && !places.is_empty()).then(|| places.remove(0));
        if !near.is_empty() {
            // A nearby town whose name starts with the text goes before the shops whose names do.
            let towns = places.extract_if(.., |place| {
                key_of(place).starts_with(&name) && vantage.is_near(place.location.position)
            });
            let first_partial = near.partition_point(|(fit, _)| *fit < Fit::Words);
            near.splice(first_partial..first_partial, towns.map(|town| (Fit::Words, town)));
        }
        if let Some(best) = best {
            let rows_above = rows_above(&best.location, is_named_in_full, &near, vantage);
            near.insert(rows_above, (Fit::Exact, best));
        }
        let (far_exact, inexact): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|(fit, _)| *fit == Fit::Exact);
        let inexact = inexact.into_iter().map(place_of).collect();
        let rest = if has_good_name { [places, inexact] } else { [inexact, places] };
        let from_layers = near.into_iter().chain(far_exact).map(place_of);
        own.into_iter().chain(from_layers).chain(rest.into_iter().flatten()).collect()
    }
}

/// How many of the nearby matches are listed above the best built-in place.
fn rows_above(best: &Location, is_named_in_full: bool, near: &[Match], vantage: &Vantage) -> usize {
    let is_near = vantage.is_near(best.position);
    let outranks = |(fit, found): &&Match| match (is_named_in_full, is_near) {
        (true, true) => *fit == Fit::Kind,
        (false, true) => *fit <= Fit::Kind,
        (true, false) if is_well_known(best) => {
            *fit == Fit::Kind || *fit == Fit::Exact && !found.is_business()
        }
        (_, false) => true,
    };
    near.iter().take(MAX_ROWS_ABOVE_BUILT_IN).take_while(outranks).count()
}

fn place_of((_, place): Match) -> FoundPlace {
    place
}

fn key_of(place: &FoundPlace) -> String {
    fold(place.short_name().unwrap_or_default())
}

fn is_well_known(place: &Location) -> bool {
    match place.kind {
        Kind::Town => place.population.is_some_and(|people| people >= WELL_KNOWN_POPULATION),
        Kind::County | Kind::Cape | Kind::Falls => false,
        _ => true,
    }
}

/// Whether a town or a country in the tiles is one of the built-in places, which know more of it.
fn is_among(found: &FoundPlace, places: &[FoundPlace]) -> bool {
    let position = found.location.position;
    let is_there = |place: &Location| {
        place.extent.is_some_and(|extent| extent.contains(position))
            || measure::leg(place.position, position).metres < SAME_TOWN_WITHIN_M
    };
    found.in_tiles.as_ref().is_some_and(|found| found.is_settlement)
        && places.iter().any(|place| key_of(place) == key_of(found) && is_there(&place.location))
}
