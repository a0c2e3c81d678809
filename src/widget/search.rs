//! Searches the layers for features by name, and vector tiles also by kind and by address.

use crate::coords::LatLon;
use crate::layers::{Content, Layer, Role};
use crate::places::{Answer, Kind, Location};
use crate::text::fold::MatchQuality;
use crate::tiles::{Coverage, Fit, MAX_TILES_SEARCHED, StreetBasis, TileMatch};

/// A place that a search has found, wherever it came from.
#[derive(Clone, Debug)]
pub(crate) struct FoundPlace {
    pub location: Location,
    /// What vector tiles say about the place, if it was found in them.
    pub in_tiles: Option<TileMatch>,
}

impl From<Location> for FoundPlace {
    fn from(location: Location) -> Self {
        Self { location, in_tiles: None }
    }
}

impl FoundPlace {
    fn from_tiles(found: TileMatch, layer: &Layer) -> Self {
        let source = format!("{} in {}", found.kind, layer.name());
        let location = Location {
            zoom: Some(found.zoom),
            height_m: found.height_m,
            population: found.population,
            ..Location::from_feature(found.name.clone(), &source, found.position)
        };
        Self { location, in_tiles: Some(found) }
    }

    /// Whether the place is one of the user's own or is on the map, rather than a built-in place,
    /// a geocoder's result or a position.
    pub fn is_from_layer(&self) -> bool {
        matches!(self.location.kind, Kind::Feature | Kind::Pin)
    }

    pub fn is_business(&self) -> bool {
        self.in_tiles.as_ref().is_some_and(|found| found.is_business)
    }

    /// The name without the state and the country that follow it. A position has none.
    pub fn short_name(&self) -> Option<&str> {
        let name = self.location.name.as_deref()?;
        if self.is_from_layer() { Some(name) } else { name.split(", ").next() }
    }

    /// How the street is known, if the place is an address from vector tiles.
    pub fn address_basis(&self) -> Option<StreetBasis> {
        let address = self.in_tiles.as_ref().filter(|found| found.is_address)?;
        Some(address.street.as_ref()?.basis)
    }
}

/// The matches of a text as an answer, which is certain only if just one has that name.
pub(crate) fn answer_among(found: Vec<(Fit, FoundPlace)>) -> Option<Answer> {
    let (fit, best) = found.first()?;
    let exact_count = found.iter().filter(|(fit, _)| *fit == Fit::Exact).count();
    let doubt = match (best.address_basis(), fit) {
        (Some(StreetBasis::Nearest), _) => {
            Some("the street is inferred, as the nearest to the house")
        }
        (Some(StreetBasis::Unsure), _) => {
            Some("the house is near that street, but may be on another")
        }
        _ if best.in_tiles.as_ref().is_some_and(|found| found.lacks_number) => {
            Some("that house number was not found on the street")
        }
        (_, Fit::Kind) => Some("read as a kind of place"),
        (_, Fit::Exact) => (exact_count > 1).then_some("several features have that name"),
        _ => Some("no feature has exactly that name"),
    };
    Answer::among(found.into_iter().map(|(_, place)| place.location), doubt)
}

/// Returns up to `limit` features that match `text`, best match first. Among equally good matches
/// from one tile layer, those nearest to `center` come first.
pub(crate) fn find_places<'a>(
    layers: impl Iterator<Item = &'a Layer>,
    text: &str,
    center: LatLon,
    limit: usize,
) -> Vec<(Fit, FoundPlace)> {
    let layers: Vec<_> = layers.filter(|layer| layer.role != Role::Tool).collect();
    let find = |text| -> Vec<_> {
        layers.iter().flat_map(|layer| find_in_layer(layer, text, center, limit)).collect()
    };
    let mut results = find(text);
    // For "Tremont Street, Boston", try "Tremont Street". The rest of the text cannot be checked,
    // so only exact names and addresses are accepted, and they rank lower.
    if results.is_empty()
        && let Some((name, _)) = text.split_once(',')
        && name.contains(char::is_alphabetic)
    {
        for (_, place) in find(name).into_iter().filter(|(fit, _)| *fit == Fit::Exact) {
            let fit = if place.address_basis().is_some() { Fit::Words } else { Fit::Part };
            results.push((fit, place));
        }
    }
    results.sort_by_key(|(fit, _)| *fit);
    results.truncate(limit);
    results
}

fn find_in_layer(
    layer: &Layer,
    text: &str,
    center: LatLon,
    limit: usize,
) -> Vec<(Fit, FoundPlace)> {
    let mut results = Vec::new();
    match layer.content() {
        Content::World => {}
        Content::Features(set) => {
            for found in set.search(text, limit) {
                let fit = match found.likeness {
                    MatchQuality::Same => Fit::Exact,
                    MatchQuality::Start => Fit::Words,
                    MatchQuality::Part => Fit::Part,
                };
                let place = Location::from_feature(found.name, layer.name(), found.position);
                results.push((fit, Location { extent: found.extent, ..place }.into()));
            }
        }
        Content::Tiles(tiles) => {
            for found in tiles.names.search(text, center, limit) {
                results.push((found.fit, FoundPlace::from_tiles(found, layer)));
            }
        }
    }
    results
}

/// Returns a note for the user if a search has covered only a part of this layer.
pub(crate) fn search_limit(layer: &Layer) -> Option<String> {
    let name = layer.name();
    let tiles = layer.tile_set()?;
    match tiles.names.coverage() {
        Coverage::Growing => Some(format!("reading the names in {name}…")),
        Coverage::NearestTiles => Some(format!(
            "{name} is large: up to {MAX_TILES_SEARCHED} tiles around the middle were searched"
        )),
        Coverage::LoadedTiles | Coverage::Whole => None,
    }
}
