//! Searches the layers for features by name or id, and vector tiles also by kind and by address.

mod scanning;
mod sources;

use self::scanning::Sought;
pub(crate) use self::sources::{Searched, SourceSearches};
use super::selection::Selection;
use crate::coords::LatLon;
use crate::features::{FeatureSet, Found, NameQuery, measure};
use crate::layers::{Content, Layer, Role};
use crate::places::{Answer, Kind, Location};
use crate::text::fold::MatchQuality;
use crate::tiles::{Coverage, Fit, MAX_TILES_SEARCHED, StreetBasis, TileMatch};

/// A text that starts with this asks for the feature with an id, as in `id:42`.
const ID_PREFIX: &str = "id:";
/// A file's matches are ranked by one position of each, which says little of a large shape. So at
/// least this many are fetched, for the caller to choose the nearest from.
const MIN_NEAREST_MATCHES: usize = 200;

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
    fn from_file(found: Found, layer: &Layer) -> (Fit, Self) {
        let fit = match found.likeness() {
            MatchQuality::Same => Fit::Exact,
            MatchQuality::Start => Fit::Words,
            MatchQuality::Part => Fit::Part,
        };
        let place = Location::from_feature(found.name, layer.name(), found.position);
        (fit, Location { extent: found.extent, ..place }.into())
    }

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

/// The id that a text such as `id:42` asks for.
pub(crate) fn id_in(text: &str) -> Option<&str> {
    let (prefix, id) = text.trim().split_at_checked(ID_PREFIX.len())?;
    prefix.eq_ignore_ascii_case(ID_PREFIX).then(|| id.trim())
}

/// A warning for each layer in which `id` is a row number, although a column is called "id".
pub(crate) fn id_remarks<'a>(id: &str, layers: impl Iterator<Item = &'a Layer>) -> Vec<String> {
    let is_misleading = |layer: &&Layer| {
        let Some(set) = layer.feature_set() else { return false };
        let declares_ids = |large: Selection| large.source().describe().schema.id_field.is_some();
        set.fields().iter().any(|field| field.name().eq_ignore_ascii_case("id"))
            && set.feature(0).id().is_none()
            && !Selection::of(layer).is_some_and(declares_ids)
    };
    let remark = |layer: &Layer| {
        let name = layer.name();
        format!(
            "{name} declares no ids, so {id} is a row number; its id column is searched without {ID_PREFIX}"
        )
    };
    layers.filter(is_misleading).map(remark).collect()
}

impl SourceSearches {
    /// Returns up to `limit` features that match `text`, best match first. Among equally good
    /// matches from one tile layer, those nearest to `center` come first.
    pub fn find_places<'a>(
        &self,
        layers: impl Iterator<Item = &'a Layer>,
        text: &str,
        center: LatLon,
        limit: usize,
    ) -> Vec<(Fit, FoundPlace)> {
        self.find_in_layers(layers, NameQuery { text: text.into(), limit, near: None }, center)
    }

    /// Like `find_places`, but the nearest of a file's equally good matches come first too.
    pub fn find_nearest_places<'a>(
        &self,
        layers: impl Iterator<Item = &'a Layer>,
        text: &str,
        center: LatLon,
        limit: usize,
    ) -> Vec<(Fit, FoundPlace)> {
        let mut found = Vec::new();
        for layer in layers {
            let is_file = layer.feature_set().is_some();
            let limit = if is_file { limit.max(MIN_NEAREST_MATCHES) } else { limit };
            let query = NameQuery { text: text.into(), limit, near: Some(center) };
            found.extend(self.find_in_layers([layer].into_iter(), query, center));
        }
        found.sort_by_cached_key(|(fit, place)| {
            (*fit, measure::leg(center, place.location.position).metres as u64)
        });
        found.truncate(limit);
        found
    }

    fn find_in_layers<'a>(
        &self,
        layers: impl Iterator<Item = &'a Layer>,
        query: NameQuery,
        center: LatLon,
    ) -> Vec<(Fit, FoundPlace)> {
        let layers: Vec<_> = layers.filter(|layer| layer.role != Role::Tool).collect();
        let find = |text: &str| -> Vec<_> {
            let query = NameQuery { text: text.into(), ..query };
            layers.iter().flat_map(|layer| self.find_in_layer(layer, &query, center)).collect()
        };
        let mut results = find(&query.text);
        // For "Tremont Street, Boston", try "Tremont Street". The rest of the text cannot be
        // checked, so only exact names and addresses are accepted, and they rank lower.
        if results.is_empty()
            && let Some((name, _)) = query.text.split_once(',')
            && name.contains(char::is_alphabetic)
            && id_in(name).is_none()
        {
            for (_, place) in find(name).into_iter().filter(|(fit, _)| *fit == Fit::Exact) {
                let fit = if place.address_basis().is_some() { Fit::Words } else { Fit::Part };
                results.push((fit, place));
            }
        }
        results.sort_by_key(|(fit, _)| *fit);
        results.truncate(query.limit);
        results
    }

    fn find_in_layer(
        &self,
        layer: &Layer,
        query: &NameQuery,
        center: LatLon,
    ) -> Vec<(Fit, FoundPlace)> {
        match layer.content() {
            Content::Features(set) => {
                let matches = self.find_in_file(layer, set, query).into_iter();
                matches.map(|found| FoundPlace::from_file(found, layer)).collect()
            }
            Content::Tiles(tiles) if id_in(&query.text).is_none() => {
                let matches = tiles.names.search(&query.text, center, query.limit).into_iter();
                matches.map(|found| (found.fit, FoundPlace::from_tiles(found, layer))).collect()
            }
            Content::Tiles(_) | Content::World => Vec::new(),
        }
    }

    fn find_in_file(&self, layer: &Layer, set: &FeatureSet, query: &NameQuery) -> Vec<Found> {
        match (Selection::of(layer), id_in(&query.text)) {
            (_, Some("")) => Vec::new(),
            (Some(selection), Some(id)) => self.find(layer, selection, set, Sought::Id(id.into())),
            (Some(selection), None) => {
                self.find(layer, selection, set, Sought::Name(query.clone()))
            }
            (None, Some(id)) => {
                let found =
                    |index| Found::by_id(id, set.row_of(index), set.feature(index).into_owned());
                set.index_with_id(id).and_then(found).into_iter().collect()
            }
            (None, None) => query.search(set),
        }
    }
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
