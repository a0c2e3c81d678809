//! Searches the layers for features by name, and returns them as locations to go to.

use crate::coords::LatLon;
use crate::layers::{Content, Layer, Role};
use crate::places::Location;
use crate::text::fold::MatchQuality;
use crate::tiles::{Coverage, LabelClass, MAX_TILES_SEARCHED};

const MAX_RESULTS: usize = 8;

/// Returns the features whose name matches `text`, best match first. Among equally good matches
/// from one tile layer, those nearest to `center` come first.
pub(crate) fn find_features<'a>(
    layers: impl Iterator<Item = &'a Layer>,
    text: &str,
    center: LatLon,
) -> Vec<(MatchQuality, Location)> {
    let layers: Vec<_> = layers.filter(|layer| layer.role != Role::Tool).collect();
    let find = |text| -> Vec<_> {
        layers.iter().flat_map(|layer| find_in_layer(layer, text, center)).collect()
    };
    let mut results = find(text);
    // For "Tremont Street, Boston", try "Tremont Street". The rest of the text cannot be checked,
    // so only exact names are accepted, and they rank as partial matches.
    if results.is_empty()
        && let Some((name, _)) = text.split_once(',')
        && name.contains(char::is_alphabetic)
    {
        let exact = find(name).into_iter().filter(|(quality, _)| *quality == MatchQuality::Same);
        results.extend(exact.map(|(_, place)| (MatchQuality::Part, place)));
    }
    results.sort_by_key(|(quality, _)| *quality);
    results.truncate(MAX_RESULTS);
    results
}

fn find_in_layer(layer: &Layer, text: &str, center: LatLon) -> Vec<(MatchQuality, Location)> {
    let mut results = Vec::new();
    match layer.content() {
        Content::World => {}
        Content::Features(set) => {
            for found in set.search(text, MAX_RESULTS) {
                let place = Location::from_feature(found.name, layer.name(), found.position);
                results.push((found.likeness, Location { extent: found.extent, ..place }));
            }
        }
        Content::Tiles(tiles) => {
            for found in tiles.names.search(text, center, MAX_RESULTS) {
                let kind = match found.class {
                    LabelClass::Poi => "place".into(),
                    class => LabelClass::KEYS[class as usize].replace('_', " "),
                };
                let place = Location::from_feature(
                    found.name,
                    &format!("{kind} in {}", layer.name()),
                    found.position,
                );
                results.push((found.likeness, Location { zoom: Some(found.zoom), ..place }));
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
