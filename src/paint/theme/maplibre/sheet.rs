//! The layers of a MapLibre style, indexed by the source layer (the layer inside a vector tile)
//! that each one draws.

use maplibre_expr::EvaluationContext;
use serde_json::Value as Json;

use super::expression::{Reads, State};
use super::feature::context_of;
use super::layer::{Report, StyleLayer, is_visible};
use super::omissions::Topic;
use super::properties::Kind;
use super::sources::{self, SourceKind, StyleSource, Unsupported};
use crate::tiles::{Attribute, GeometryType};

/// The properties of a symbol layer that differ for nearly every feature.
const OWN_TO_EACH_SYMBOL: [&str; 3] = ["text-field", "icon-image", "sort-key"];

#[derive(Default)]
pub(super) struct StyleSheet {
    /// In painting order.
    pub layers: Vec<StyleLayer>,
    pub source_layers: Vec<SourceLayer>,
    /// The sources that the layers use, in the order of their first use.
    pub sources: Vec<StyleSource>,
    pub report: Report,
}

#[derive(Default)]
pub(super) struct SourceLayer {
    source: String,
    pub name: String,
    /// The attribute that takes the place of the features' id.
    pub promoted_id: Option<String>,
    /// The indices in `StyleSheet::layers` of the fill, line and circle layers that draw this
    /// source layer.
    pub shapes: Vec<usize>,
    /// The indices of the symbol layers that label it.
    pub symbols: Vec<usize>,
    /// What the filters and properties of those fills, lines and circles read.
    pub read_by_shapes: Reads,
    /// What decides which symbol layers label a feature, and how their labels look.
    pub read_by_looks: Reads,
    /// What a symbol's own text, icon and rank are made from.
    pub read_by_contents: Reads,
}

impl StyleSheet {
    pub fn read(style: &Json, layers: &[Json], state: &State) -> Self {
        let mut sheet = Self::default();
        for json in layers {
            let source_name = json["source"].as_str().unwrap_or_default();
            let source = &style["sources"][source_name];
            // Even a hidden layer shows which tiles the style was made for.
            let source_layer = json["source-layer"]
                .as_str()
                .map(|name| sheet.source_layer_index(source_name, source, name));
            if !is_visible(json, state, &mut sheet.report) {
                continue;
            }
            match sources::kind_of(source) {
                Ok(kind) => sheet.add(json, source, kind, source_layer, state),
                Err(Unsupported(phrase)) => sheet.report.everywhere.add(Topic::Layers, &phrase),
            }
        }
        sheet
    }

    /// The index of a source layer, which is added if it is new.
    fn source_layer_index(&mut self, source_name: &str, source: &Json, name: &str) -> usize {
        self.find(Some(source_name), name).unwrap_or_else(|| {
            self.source_layers.push(SourceLayer {
                source: source_name.into(),
                name: name.into(),
                promoted_id: sources::promoted_id(source, name),
                ..SourceLayer::default()
            });
            self.source_layers.len() - 1
        })
    }

    /// The index of a source's layer. Tiles that are not from one of the style's own sources stand
    /// for the first source that has a layer of that name to draw.
    pub fn find(&self, source: Option<&str>, name: &str) -> Option<usize> {
        let matching = self.source_layers.iter().enumerate().filter(|(_, layer)| {
            layer.name == name && source.is_none_or(|source| source == layer.source)
        });
        let is_unused = |layer: &SourceLayer| layer.shapes.is_empty() && layer.symbols.is_empty();
        matching.min_by_key(|(_, layer)| is_unused(layer)).map(|(index, _)| index)
    }

    fn add(
        &mut self,
        json: &Json,
        source: &Json,
        source_kind: SourceKind,
        source_layer: Option<usize>,
        state: &State,
    ) {
        let Some(layer) = StyleLayer::read(json, state, &mut self.report) else { return };
        let needed_kind = match layer.kind {
            Kind::Background => return self.layers.push(layer),
            Kind::Raster => SourceKind::Raster,
            Kind::Hillshade => SourceKind::Heights,
            _ => SourceKind::Vector,
        };
        if source_kind != needed_kind {
            return self.report.add_invalid_layer(json, "source");
        }
        if needed_kind == SourceKind::Vector {
            let Some(index) = source_layer else {
                return self.report.add_invalid_layer(json, "source-layer");
            };
            self.source_layers[index].add(&layer, self.layers.len());
        }
        if !self.sources.iter().any(|known| known.name == layer.source) {
            let name = layer.source.clone();
            self.sources.push(StyleSource { name, kind: source_kind, json: source.clone() });
        }
        // `symbols` leaves out a second line that has the name in another script.
        let mut attributes = layer.property_reads().flat_map(|(_, reads)| &reads.attributes);
        if json["layout"]["text-field"].to_string().contains("\\n")
            && attributes.any(|attribute| attribute.contains("name"))
        {
            self.report.everywhere.add(Topic::Typography, "text-field");
        }
        drop(attributes);
        self.layers.push(layer);
    }

    /// The colours of the background layers with their indices, bottom first.
    pub fn backgrounds(&self, zoom: f64) -> impl Iterator<Item = (usize, [u8; 4])> {
        let context = EvaluationContext::new().with_zoom(zoom);
        self.layers.iter().enumerate().filter_map(move |(index, layer)| {
            if layer.kind != Kind::Background || !layer.shows_at(zoom) {
                return None;
            }
            Some((index, visible_color(layer, &context)?))
        })
    }

    /// The colour of the sea. It is found by styling a made-up ocean polygon that fits the
    /// OpenMapTiles, Protomaps and Shortbread schemas.
    pub fn water(&self, zoom: f64) -> Option<[u8; 4]> {
        let ocean = Attribute::Text("ocean");
        let context = context_of(GeometryType::Area, &[("class", ocean), ("kind", ocean)], zoom);
        let seas = self
            .source_layers
            .iter()
            .filter(|source| ["water", "ocean"].contains(&source.name.as_str()));
        let mut layers = seas.flat_map(|source| &source.shapes).map(|&index| &self.layers[index]);
        let sea = layers.find(|layer| layer.kind == Kind::Fill && layer.accepts(&context))?;
        visible_color(sea, &context)
    }
}

fn visible_color(layer: &StyleLayer, context: &EvaluationContext) -> Option<[u8; 4]> {
    let values = layer.at(context);
    values.color("color", values.opacity("opacity")).filter(|color| color[3] > 0)
}

impl SourceLayer {
    fn add(&mut self, layer: &StyleLayer, index: usize) {
        let is_symbol = layer.kind == Kind::Symbol;
        let (indices, shared) = if is_symbol {
            (&mut self.symbols, &mut self.read_by_looks)
        } else {
            (&mut self.shapes, &mut self.read_by_shapes)
        };
        indices.push(index);
        if let Some(reads) = layer.filter_reads() {
            shared.add(reads);
        }
        for (name, reads) in layer.property_reads() {
            if is_symbol && OWN_TO_EACH_SYMBOL.contains(&name) {
                self.read_by_contents.add(reads);
            } else {
                shared.add(reads);
            }
        }
    }
}
