//! Describes the layers of a vector tile set: their zoom levels, geometry and fields. The facts come
//! from the metadata, or from the tiles themselves.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;

use serde_json::Value;

use super::{Attribute, GeometryType, StoredLayer, VectorTile};
use crate::text::clean;
use crate::tiles::id::MAX_LEVEL;

pub(super) const MAX_LAYERS: usize = 256;
const MAX_FIELDS: usize = 2_000;

/// The type of a field's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueKind {
    Text,
    Number,
    Boolean,
    Mixed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct VectorField {
    pub name: String,
    pub kind: Option<ValueKind>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct VectorLayer {
    pub name: String,
    pub description: String,
    pub levels: Option<RangeInclusive<u8>>,
    pub geometry: BTreeSet<GeometryType>,
    /// How many features the tiles were made from, if `tilestats` says so.
    pub feature_count: Option<u64>,
    pub fields: Vec<VectorField>,
}

impl ValueKind {
    /// TileJSON allows any description in the place of a type, and that gives `None`.
    fn from_word(word: &Value) -> Option<Self> {
        match word.as_str()?.to_lowercase().as_str() {
            "string" | "text" | "varchar" => Some(Self::Text),
            "number" | "integer" | "float" | "double" | "real" | "numeric" => Some(Self::Number),
            // Servers in front of PostGIS pass on its names.
            "int2" | "int4" | "int8" | "float4" | "float8" => Some(Self::Number),
            "boolean" | "bool" => Some(Self::Boolean),
            "mixed" => Some(Self::Mixed),
            _ => None,
        }
    }

    fn of(value: Attribute) -> Self {
        match value {
            Attribute::Text(_) => Self::Text,
            Attribute::Number(_) => Self::Number,
            Attribute::Boolean(_) => Self::Boolean,
        }
    }

    fn and(self, other: Self) -> Self {
        if self == other { self } else { Self::Mixed }
    }

    pub fn name(self) -> &'static str {
        ["text", "number", "boolean", "mixed"][self as usize]
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn text(value: &Value) -> String {
    clean(value.as_str().unwrap_or_default())
}

impl VectorLayer {
    /// The layers in `vector_layers`, with what `tilestats` adds to them.
    pub(super) fn all_in(metadata: &Value) -> Vec<Self> {
        let listed = items(&metadata["vector_layers"]).take(MAX_LAYERS).map(Self::from_tilejson);
        let counted = items(&metadata["tilestats"]["layers"]).take(MAX_LAYERS);
        Self::completed(listed.collect(), counted.map(Self::from_tilestats))
    }

    fn from_tilejson(layer: &Value) -> Self {
        let level = |key: &str| {
            let number = layer[key].as_f64().or_else(|| layer[key].as_str()?.parse().ok())?;
            Some((number as u8).min(MAX_LEVEL))
        };
        let levels = match (level("minzoom"), level("maxzoom")) {
            (None, None) => None,
            (lowest, highest) => Some(lowest.unwrap_or(0)..=highest.unwrap_or(MAX_LEVEL)),
        };
        let field = |(name, kind): (&String, &Value)| VectorField {
            name: clean(name),
            kind: ValueKind::from_word(kind),
        };
        Self {
            name: text(&layer["id"]),
            description: text(&layer["description"]),
            levels: levels.filter(|levels| !levels.is_empty()),
            fields: layer["fields"]
                .as_object()
                .into_iter()
                .flatten()
                .take(MAX_FIELDS)
                .map(field)
                .collect(),
            ..Self::default()
        }
    }

    fn from_tilestats(layer: &Value) -> Self {
        let geometry = match layer["geometry"].as_str() {
            Some("Point") => Some(GeometryType::Point),
            Some("LineString") => Some(GeometryType::Line),
            Some("Polygon") => Some(GeometryType::Area),
            _ => None,
        };
        let field = |attribute: &Value| VectorField {
            name: text(&attribute["attribute"]),
            kind: ValueKind::from_word(&attribute["type"]),
        };
        Self {
            name: text(&layer["layer"]),
            geometry: geometry.into_iter().collect(),
            feature_count: layer["count"].as_u64(),
            fields: items(&layer["attributes"]).take(MAX_FIELDS).map(field).collect(),
            ..Self::default()
        }
    }

    /// Adds to `layers` the layers, the fields and the facts that only `others` have.
    pub fn completed(mut layers: Vec<Self>, others: impl IntoIterator<Item = Self>) -> Vec<Self> {
        for other in others {
            match layers.iter_mut().find(|layer| layer.name == other.name) {
                Some(layer) => layer.complete(other),
                None => layers.push(other),
            }
        }
        layers
    }

    fn complete(&mut self, other: Self) {
        self.levels = self.levels.take().or(other.levels);
        self.feature_count = self.feature_count.or(other.feature_count);
        self.geometry.extend(other.geometry);
        for field in other.fields {
            match self.fields.iter_mut().find(|own| own.name == field.name) {
                Some(own) => own.kind = own.kind.or(field.kind),
                None => self.fields.push(field),
            }
        }
    }

    /// Whether a list of layers leaves out zoom levels, fields or types that the tiles would show.
    pub fn lack_facts(layers: &[Self]) -> bool {
        let mut fields = layers.iter().flat_map(|layer| &layer.fields);
        layers.iter().all(|layer| layer.fields.is_empty())
            || layers.iter().any(|layer| layer.levels.is_none())
            || fields.any(|field| field.kind.is_none())
    }

    fn add(&mut self, z: u8, stored: &StoredLayer) {
        let known = self.levels.take().unwrap_or(z..=z);
        self.levels = Some(z.min(*known.start())..=z.max(*known.end()));
        let mut positions = HashMap::new();
        for feature in stored.features() {
            self.geometry.insert(feature.form);
            for (key, value) in feature.attributes() {
                let position = *positions.entry(key).or_insert_with(|| self.position_of(key));
                let Some(field) = self.fields.get_mut(position) else { continue };
                let kind = ValueKind::of(value);
                field.kind = Some(field.kind.unwrap_or(kind).and(kind));
            }
        }
    }

    /// The index of a field, which is added if it is new and there is room.
    fn position_of(&mut self, key: &str) -> usize {
        let name = clean(key);
        let count = self.fields.len();
        let position = self.fields.iter().position(|field| field.name == name).unwrap_or(count);
        if position == count && count < MAX_FIELDS {
            self.fields.push(VectorField { name, kind: None });
        }
        if position < self.fields.len() { position } else { usize::MAX }
    }
}

/// The layers that have been seen in tiles.
#[derive(Default)]
pub(crate) struct FoundLayers(pub Vec<VectorLayer>);

impl FoundLayers {
    pub fn add(&mut self, z: u8, tile: &VectorTile) {
        tile.for_each_layer(|stored| {
            let name = clean(stored.name());
            if self.0.len() < MAX_LAYERS && self.0.iter().all(|layer| layer.name != name) {
                self.0.push(VectorLayer { name: name.clone(), ..VectorLayer::default() });
            }
            if let Some(layer) = self.0.iter_mut().find(|layer| layer.name == name) {
                layer.add(z, &stored);
            }
        });
    }
}
