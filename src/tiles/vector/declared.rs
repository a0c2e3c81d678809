//! Whether vector tiles are a base map or somebody's data. A layer's name does not tell: anyone
//! may have `buildings` or `boundaries`.

use std::sync::Arc;

use fast_mvt::{MvtLayerRef, MvtReaderRef, MvtValueRef};
use serde_json::Value;

use super::kinds;
use super::schema::Topic;
use crate::text::clean;

/// The attributes by which the schemas class their features.
const CLASS_KEYS: [&str; 3] = ["class", "kind", "pmap:kind"];
const MOST_LAYERS: usize = 256;

/// What a set of tiles says of its layers beforehand.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Declared {
    names: Arc<[String]>,
    /// `None` where only each tile can tell.
    is_base_map: Option<bool>,
}

impl Declared {
    pub(in crate::tiles) fn base_map() -> Self {
        Self { is_base_map: Some(true), ..Self::default() }
    }

    /// From TileJSON's `vector_layers`. A base map has water, and several layers that are
    /// named and classed as in a schema.
    pub(in crate::tiles) fn from_list(list: &Value) -> Self {
        let layers = || list.as_array().into_iter().flatten().take(MOST_LAYERS);
        let name = |layer: &Value| clean(layer["id"].as_str().unwrap_or_default());
        let topic = |layer: &Value| Topic::named(&name(layer), true);
        let is_classed =
            |layer: &&Value| CLASS_KEYS.iter().any(|key| layer["fields"].get(key).is_some());
        let classed = layers().filter(is_classed).filter(|layer| topic(layer) != Topic::Unknown);
        let has_water = layers().any(|layer| topic(layer) == Topic::Water);
        let lists_fields =
            layers().any(|layer| layer["fields"].as_object().is_some_and(|all| !all.is_empty()));
        let is_base_map = match layers().next() {
            None => None,
            Some(_) if has_water && !lists_fields => None,
            Some(_) => Some(has_water && classed.count() >= 3),
        };
        Self { names: layers().map(name).collect(), is_base_map }
    }

    /// Without a list, the layers of one tile that is always the same stand in for it.
    pub(in crate::tiles) fn or_as_in(self, tile: &[u8]) -> Self {
        let reader = MvtReaderRef::new(tile).ok().filter(|_| self.names.is_empty());
        let Some(reader) = reader else { return self };
        let names = reader.layers().take(MOST_LAYERS).map(|layer| clean(layer.name()));
        Self { names: names.collect(), ..self }
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub(super) fn is_base_map<'a>(
        &self,
        mut layers: impl Iterator<Item = MvtLayerRef<'a>>,
    ) -> bool {
        self.is_base_map.unwrap_or_else(|| layers.any(is_of_a_schema))
    }

    /// Listed layers are a golden angle apart. Any other has the hue of its name.
    pub(super) fn hue_of(&self, layer: &str) -> u16 {
        let hash = || {
            layer.bytes().fold(0x811c_9dc5_u32, |hash, byte| {
                (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
            })
        };
        let index = self.names.iter().position(|name| name == layer);
        (index.map_or_else(hash, |index| index as u32 * 137) % 360) as u16
    }
}

/// Whether both its name and its attributes are those of OpenMapTiles, Protomaps or Shortbread.
fn is_of_a_schema(layer: MvtLayerRef) -> bool {
    let has = |key: &str| layer.keys().contains(&key);
    let has_value = |is_known: fn(&str) -> bool| {
        layer.values().any(|value| matches!(value, MvtValueRef::String(text) if is_known(text)))
    };
    let is_road = |kind: &str| kinds::road(kind).is_some();
    let is_place = |kind: &str| kinds::place(kind).is_some();
    let is_translated = layer.keys().iter().any(|key| key.starts_with("name:"));
    let is_protomaps = has("sort_rank") || layer.keys().iter().any(|key| key.starts_with("pmap:"));
    match layer.name() {
        _ if is_protomaps => Topic::of(layer) != Topic::Unknown,
        "water" => {
            has("class")
                && has_value(|class| ["ocean", "lake", "river", "pond", "dock"].contains(&class))
        }
        "transportation" | "transportation_name" => has("class") && has_value(is_road),
        "roads" | "streets" | "street_labels" => has("kind") && has_value(is_road),
        "landcover" | "poi" => has("class") && has("subclass"),
        "place" => has("class") && (has("rank") || has_value(is_place) && is_translated),
        "waterway" | "water_name" => has("class") && (has("intermittent") || has("name_int")),
        "boundary" | "boundaries" => has("admin_level") && has("maritime") && has("disputed"),
        "building" => has("render_height"),
        "earth" | "land" | "water_polygons" | "water_lines" | "place_labels" => has("kind"),
        "ocean" => layer.keys().iter().all(|key| ["x", "y"].contains(key)),
        _ => false,
    }
}
