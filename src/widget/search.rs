//! What the layers have by some name, as places to go to.

use crate::coords::LatLon;
use crate::layers::{Content, Layer, Role};
use crate::places::Location;
use crate::text::fold::Likeness;
use crate::tiles::{Coverage, LabelClass, MOST_TILES_SEARCHED};

const MOST_FOUND: usize = 8;

/// The best first. Of equals in tiles, those nearest to `center` come first.
pub(crate) fn find_features<'a>(
    layers: impl Iterator<Item = &'a Layer>,
    text: &str,
    center: LatLon,
) -> Vec<(Likeness, Location)> {
    let layers: Vec<_> = layers.filter(|layer| layer.role != Role::Tool).collect();
    let find = |text| Vec::from_iter(layers.iter().flat_map(|layer| in_layer(layer, text, center)));
    let mut all = find(text);
    // As in "Tremont Street, Boston". What follows the comma cannot be checked.
    if let Some((name, _)) = text.split_once(',').filter(|_| all.is_empty()) {
        let is_name = name.contains(char::is_alphabetic);
        let same =
            find(name).into_iter().filter(|(likeness, _)| is_name && *likeness == Likeness::Same);
        all.extend(same.map(|(_, place)| (Likeness::Part, place)));
    }
    all.sort_by_key(|(likeness, _)| *likeness);
    all.truncate(MOST_FOUND);
    all
}

fn in_layer(layer: &Layer, text: &str, center: LatLon) -> Vec<(Likeness, Location)> {
    let mut all = Vec::new();
    match layer.content() {
        Content::World => {}
        Content::Features(set) => {
            for found in set.search(text, MOST_FOUND) {
                let place = Location::of_feature(found.name, layer.name(), found.position);
                all.push((found.likeness, Location { extent: found.extent, ..place }));
            }
        }
        Content::Tiles(tiles) => {
            for found in tiles.names.search(text, center, MOST_FOUND) {
                let kind = match found.class {
                    LabelClass::Poi => "place".into(),
                    class => LabelClass::KEYS[class as usize].replace('_', " "),
                };
                let place = Location::of_feature(
                    found.name,
                    &format!("{kind} in {}", layer.name()),
                    found.position,
                );
                all.push((found.likeness, Location { zoom: Some(found.zoom), ..place }));
            }
        }
    }
    all
}

/// What the user should know if a search of this layer cannot have seen all of it.
pub(crate) fn search_limit(layer: &Layer) -> Option<String> {
    let name = layer.name();
    let tiles = layer.tile_set()?;
    match tiles.names.coverage() {
        Coverage::Growing => Some(format!("reading the names in {name}…")),
        Coverage::NearestTiles => Some(format!(
            "{name} is large: up to {MOST_TILES_SEARCHED} tiles around the middle were searched"
        )),
        Coverage::LoadedTiles | Coverage::Whole => None,
    }
}
