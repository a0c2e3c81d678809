//! Finds one end of a path such as "here to South Station" in the layers, in the order in which the
//! search would list the matches.

use super::order::LayerMatches;
use super::rows::abbreviated;
use super::vantage::Vantage;
use crate::places::Answer;
use crate::tiles::Fit;
use crate::widget::{FoundPlace, answer_among};

/// What the layers have for the text, unless the search would list something else first.
pub(super) fn in_layers(text: &str, vantage: &Vantage) -> Option<Answer> {
    let mut places = match vantage.search_near(text) {
        Some((_, places)) => places,
        None => listed(text, vantage),
    };
    if !places.first()?.is_from_layer() {
        return None;
    }
    places.retain(FoundPlace::is_from_layer);
    let fit_of = |place: &FoundPlace| place.in_tiles.as_ref().map_or(Fit::Words, |found| found.fit);
    let told_apart = places.iter().map(|place| (fit_of(place), told_apart(place, &places)));
    answer_among(told_apart.collect())
}

fn listed(text: &str, vantage: &Vantage) -> Vec<FoundPlace> {
    let matches = LayerMatches::find(text, vantage);
    match vantage.look_up(text) {
        Ok(lookup) if !matches.is_empty() => {
            let built_in = lookup.choices();
            matches.merged_with(built_in.locations, built_in.has_good_name, &lookup, vantage)
        }
        _ => matches.into_places(),
    }
}

/// The place, with its street after its name if it is one of several that have that name.
fn told_apart(place: &FoundPlace, all: &[FoundPlace]) -> FoundPlace {
    let namesakes = all.iter().filter(|other| other.location.name == place.location.name).count();
    let mut renamed = place.clone();
    if let Some(found) = &place.in_tiles
        && let Some(street) = &found.street
        && namesakes > 1
        && !found.is_address
    {
        renamed.location.name = Some(format!("{}, {}", found.name, abbreviated(&street.name)));
    }
    renamed
}
