//! A style's layers, sorted by the layers of tiles that they draw.

use std::collections::BTreeSet;

use maplibre_expr::EvaluationContext;
use serde_json::Value as Json;

use super::expression::context_of;
use super::layer::{Kind, Needs, StyleLayer};
use crate::tiles::{Attribute, Form};

pub(super) struct StyleSheet {
    pub layers: Vec<StyleLayer>,
    pub source_layers: Vec<SourceLayer>,
    /// In plain words.
    pub left_out: BTreeSet<String>,
}

pub(super) struct SourceLayer {
    pub name: String,
    pub needs: Needs,
    /// The indices of the layers that draw it.
    pub shapes: Vec<usize>,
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
                sheet.add(json);
            }
        }
        sheet
    }

    fn add(&mut self, json: &Json) {
        let name = json["source-layer"].as_str().unwrap_or_default();
        let index =
            self.source_layers.iter().position(|own| own.name == name).unwrap_or_else(|| {
                self.source_layers.push(SourceLayer {
                    name: name.into(),
                    needs: Needs::default(),
                    shapes: Vec::new(),
                    symbols: Vec::new(),
                });
                self.source_layers.len() - 1
            });
        let source_layer = &mut self.source_layers[index];
        let Some(layer) = StyleLayer::read(json, &mut source_layer.needs, &mut self.left_out)
        else {
            return;
        };
        match layer.kind {
            Kind::Background => {}
            Kind::Symbol => source_layer.symbols.push(self.layers.len()),
            _ => source_layer.shapes.push(self.layers.len()),
        }
        self.layers.push(layer);
    }

    /// The lowest first.
    pub fn backgrounds(&self, zoom: f64) -> impl Iterator<Item = [u8; 4]> {
        let context = EvaluationContext { zoom: Some(zoom), ..EvaluationContext::default() };
        let layers = self
            .layers
            .iter()
            .filter(move |layer| layer.kind == Kind::Background && layer.shows_at(zoom));
        layers.filter_map(move |layer| layer.color("color", &context))
    }

    /// Of the sea in OpenMapTiles, Protomaps or Shortbread.
    pub fn water(&self, zoom: f64) -> Option<[u8; 4]> {
        let ocean = Attribute::Text("ocean");
        let context = context_of(&(Form::Area, vec![("class", ocean), ("kind", ocean)]), zoom);
        let seas =
            self.source_layers.iter().filter(|own| ["water", "ocean"].contains(&own.name.as_str()));
        let mut layers = seas.flat_map(|own| &own.shapes).map(|&at| &self.layers[at]);
        layers
            .find(|layer| layer.kind == Kind::Fill && layer.takes(&context))?
            .color("color", &context)
    }
}
