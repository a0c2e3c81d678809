//! The layers of a MapLibre style, indexed by the source layer (the layer inside a vector tile)
//! that each one draws.

use std::collections::BTreeSet;

use maplibre_expr::EvaluationContext;
use serde_json::Value as Json;

use super::expression::context_of;
use super::layer::{Kind, StyleLayer, UsedAttributes};
use crate::tiles::{Attribute, GeometryType};

pub(super) struct StyleSheet {
    /// In painting order.
    pub layers: Vec<StyleLayer>,
    pub source_layers: Vec<SourceLayer>,
    /// The parts of the style that are not drawn, described for the user.
    pub left_out: BTreeSet<String>,
}

pub(super) struct SourceLayer {
    pub name: String,
    pub used: UsedAttributes,
    /// The indices in `StyleSheet::layers` of the fill, line and circle layers that draw this
    /// source layer.
    pub shapes: Vec<usize>,
    /// The indices of the symbol layers that label it.
    pub symbols: Vec<usize>,
}

impl StyleSheet {
    pub fn read(style: &Json, layers: &[Json]) -> Self {
        let mut sheet =
            Self { layers: Vec::new(), source_layers: Vec::new(), left_out: BTreeSet::new() };
        let has_vectors = style["sources"]
            .as_object()
            .is_none_or(|sources| sources.values().any(|source| source["type"] == "vector"));
        for json in layers {
            let source_type =
                style["sources"][json["source"].as_str().unwrap_or_default()]["type"].as_str();
            if let Some(other @ ("geojson" | "image" | "video")) = source_type {
                sheet.left_out.insert(format!("{other} sources"));
            } else if has_vectors || json["type"] != "raster" {
                // A style without vectors is shown as its raster sources, so its raster layers must
                // not be reported as left out.
                sheet.add(json);
            }
        }
        sheet
    }

    /// The index of the source layer with this name, which is added if it is new.
    fn source_layer_index(&mut self, name: &str) -> usize {
        if let Some(index) = self.source_layers.iter().position(|layer| layer.name == name) {
            return index;
        }
        self.source_layers.push(SourceLayer {
            name: name.into(),
            used: UsedAttributes::default(),
            shapes: Vec::new(),
            symbols: Vec::new(),
        });
        self.source_layers.len() - 1
    }

    fn add(&mut self, json: &Json) {
        let name = json["source-layer"].as_str().unwrap_or_default();
        let index = self.source_layer_index(name);
        let source_layer = &mut self.source_layers[index];
        let Some(layer) = StyleLayer::read(json, &mut source_layer.used, &mut self.left_out) else {
            return;
        };
        match layer.kind {
            Kind::Background => {}
            Kind::Symbol => source_layer.symbols.push(self.layers.len()),
            _ => source_layer.shapes.push(self.layers.len()),
        }
        self.layers.push(layer);
    }

    /// The colours of the background layers, bottom first.
    pub fn backgrounds(&self, zoom: f64) -> impl Iterator<Item = [u8; 4]> {
        let context = EvaluationContext { zoom: Some(zoom), ..EvaluationContext::default() };
        let layers = self
            .layers
            .iter()
            .filter(move |layer| layer.kind == Kind::Background && layer.shows_at(zoom));
        layers.filter_map(move |layer| layer.color("color", &context))
    }

    /// The colour of the sea. It is found by styling a made-up ocean polygon that fits the
    /// OpenMapTiles, Protomaps and Shortbread schemas.
    pub fn water(&self, zoom: f64) -> Option<[u8; 4]> {
        let ocean = Attribute::Text("ocean");
        let context =
            context_of(&(GeometryType::Area, vec![("class", ocean), ("kind", ocean)]), zoom);
        let seas = self
            .source_layers
            .iter()
            .filter(|source| ["water", "ocean"].contains(&source.name.as_str()));
        let mut layers = seas.flat_map(|source| &source.shapes).map(|&index| &self.layers[index]);
        layers
            .find(|layer| layer.kind == Kind::Fill && layer.accepts(&context))?
            .color("color", &context)
    }
}
