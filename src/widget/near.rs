//! Reads a text such as "pharmacy near Boston" as a search that is made from another place.

use super::search::{FoundPlace, SourceSearches};
use crate::coords::Crs;
use crate::layers::Layer;
use crate::places::{Location, Lookup, PlainPair, Viewpoint};
use crate::tiles::Fit;

const SEPARATOR: &str = " near ";
/// This many features are examined for one that has exactly the name of the place.
const MAX_NAMESAKES: usize = 8;

pub(crate) struct NearSearch<'a> {
    /// The name or the kind that is sought.
    pub thing: &'a str,
    pub origin: Location,
}

impl<'a> NearSearch<'a> {
    /// Returns `None` unless "near" is followed by a position, a feature or a built-in name. A text
    /// that the layers match as a whole, such as "café near Milk St", is left to them.
    pub fn read(
        text: &'a str,
        layers: &[&Layer],
        crs: &Crs,
        view: Viewpoint,
        searches: &SourceSearches,
    ) -> Option<Self> {
        let split = text.to_ascii_lowercase().rfind(SEPARATOR)?;
        let thing = text[..split].trim().trim_end_matches(',');
        let place = text[split + SEPARATOR.len()..].trim();
        let find =
            |text| searches.find_places(layers.iter().copied(), text, view.center, MAX_NAMESAKES);
        if thing.is_empty() || find(text).iter().any(|(fit, _)| *fit < Fit::Part) {
            return None;
        }
        let lookup = Lookup::new(place, crs, PlainPair::Geodetic, Some(view)).unwrap_or_default();
        let built_in = lookup.answer.map(|answer| answer.best);
        if lookup.query.is_none()
            && let Some(origin) = built_in
        {
            return Some(Self { thing, origin });
        }
        let namesakes = find(place).into_iter().filter(|(fit, _)| *fit == Fit::Exact);
        // A restaurant called Rome is less likely meant than the city.
        let (businesses, others): (Vec<_>, Vec<_>) =
            namesakes.map(|(_, found)| found).partition(FoundPlace::is_business);
        let first = |places: Vec<FoundPlace>| places.into_iter().next().map(|it| it.location);
        let origin = first(others).or(built_in).or(first(businesses))?;
        Some(Self { thing, origin })
    }

    /// Up to `limit` matches. Among equally good ones, the nearest to the origin comes first.
    pub fn find(
        &self,
        layers: &[&Layer],
        limit: usize,
        searches: &SourceSearches,
    ) -> Vec<(Fit, FoundPlace)> {
        searches.find_nearest_places(
            layers.iter().copied(),
            self.thing,
            self.origin.position,
            limit,
        )
    }
}
