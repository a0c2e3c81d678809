//! Decides whether vector tiles are a base map or a user's own data. A base map is drawn with the
//! theme, and other data in one colour per layer. Layer names alone cannot decide this, because
//! anyone's data may have a layer called `buildings` or `boundaries`.

use std::sync::Arc;

use fast_mvt::{MvtLayerRef, MvtReaderRef, MvtValueRef};
use serde_json::Value;

use super::kinds;
use super::layers::{MAX_LAYERS, VectorLayer};
use super::schema::LayerRole;
use crate::text::clean;

/// The attributes in which the base map schemas store the class of a feature.
const CLASS_KEYS: [&str; 3] = ["class", "kind", "pmap:kind"];
/// A base map has at least this many layers with a known name and a class attribute.
const MIN_CLASSED_LAYERS: usize = 3;
/// Steps of this many degrees spread any number of hues about evenly round the colour wheel.
const GOLDEN_ANGLE: u32 = 137;

/// The layers that a tile set's metadata lists, and what they imply.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DeclaredLayers {
    names: Arc<[String]>,
    /// All that the metadata says of each layer.
    details: Arc<[VectorLayer]>,
    /// `None` if the metadata does not decide this, so that each tile must be examined.
    is_base_map: Option<bool>,
}

impl DeclaredLayers {
    /// For tiles that are known to be a base map.
    pub(in crate::tiles) fn base_map() -> Self {
        Self { is_base_map: Some(true), ..Self::default() }
    }

    /// Reads TileJSON's `vector_layers`. The tiles count as a base map if they have a water layer
    /// and several layers that are named and classed as in a known schema.
    pub(in crate::tiles) fn from_metadata(metadata: &Value) -> Self {
        let list = &metadata["vector_layers"];
        let layers = || list.as_array().into_iter().flatten().take(MAX_LAYERS);
        let name = |layer: &Value| clean(layer["id"].as_str().unwrap_or_default());
        let role = |layer: &Value| LayerRole::from_name(&name(layer), true);
        let is_classed =
            |layer: &&Value| CLASS_KEYS.iter().any(|key| layer["fields"].get(key).is_some());
        let classed = layers().filter(is_classed).filter(|layer| role(layer) != LayerRole::Unknown);
        let has_water = layers().any(|layer| role(layer) == LayerRole::Water);
        let lists_fields = layers()
            .any(|layer| layer["fields"].as_object().is_some_and(|fields| !fields.is_empty()));
        // A water layer without any listed fields could belong to either kind.
        let is_undecided = layers().next().is_none() || (has_water && !lists_fields);
        let is_base_map = if is_undecided {
            None
        } else {
            Some(has_water && classed.count() >= MIN_CLASSED_LAYERS)
        };
        let details = VectorLayer::all_in(metadata);
        let names = details.iter().map(|layer| layer.name.clone()).collect();
        Self { names, details: details.into(), is_base_map }
    }

    /// If no layers were listed, takes their names from `tile`. The caller should always pass the
    /// same tile, because the order of the names decides the layers' colours.
    pub(in crate::tiles) fn or_from_tile(self, tile: &[u8]) -> Self {
        if !self.names.is_empty() {
            return self;
        }
        let Ok(reader) = MvtReaderRef::new(tile) else { return self };
        let names = reader.layers().take(MAX_LAYERS).map(|layer| clean(layer.name()));
        Self { names: names.collect(), ..self }
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn details(&self) -> &[VectorLayer] {
        &self.details
    }

    /// Whether the metadata alone shows that the tiles are a base map.
    pub fn describes_base_map(&self) -> bool {
        self.is_base_map == Some(true)
    }

    /// Whether a tile with these layers is a base map. The metadata decides if it can.
    pub(super) fn is_base_map<'a>(
        &self,
        mut layers: impl Iterator<Item = MvtLayerRef<'a>>,
    ) -> bool {
        self.is_base_map.unwrap_or_else(|| layers.any(matches_known_schema))
    }

    /// The hue in degrees for a layer of user data. Listed layers are spaced by the golden angle,
    /// and any other layer gets a hash of its name.
    pub(super) fn hue_of(&self, layer: &str) -> u16 {
        let degrees = match self.names.iter().position(|name| name == layer) {
            Some(index) => index as u32 * GOLDEN_ANGLE,
            None => fnv1a(layer),
        };
        (degrees % 360) as u16
    }
}

/// The 32-bit FNV-1a hash. Unlike the standard library's hash, it is the same in every release.
fn fnv1a(text: &str) -> u32 {
    const OFFSET_BASIS: u32 = 0x811c_9dc5;
    const PRIME: u32 = 0x0100_0193;
    text.bytes().fold(OFFSET_BASIS, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(PRIME))
}

/// Whether both a layer's name and its attributes match OpenMapTiles, Protomaps or Shortbread.
fn matches_known_schema(layer: MvtLayerRef) -> bool {
    let has = |key: &str| layer.keys().contains(&key);
    let has_value = |is_known: fn(&str) -> bool| {
        layer.values().any(|value| matches!(value, MvtValueRef::String(text) if is_known(text)))
    };
    let is_road = |kind: &str| kinds::road(kind).is_some();
    let is_place = |kind: &str| kinds::place(kind).is_some();
    let is_translated = layer.keys().iter().any(|key| key.starts_with("name:"));
    let is_protomaps = has("sort_rank") || layer.keys().iter().any(|key| key.starts_with("pmap:"));
    if is_protomaps {
        return LayerRole::from_layer(layer) != LayerRole::Unknown;
    }
    match layer.name() {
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
