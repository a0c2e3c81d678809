//! Evaluates a style's symbol layers for one tile. Text becomes a label, and an icon becomes a
//! single character.

use std::collections::HashMap;

use maplibre_expr::{EvaluationContext, Value};

use super::expression::context_of;
use super::layer::StyleLayer;
use super::sheet::StyleSheet;
use crate::paint::theme::label_style::LabelStyle;
use crate::text::is_right_to_left;
use crate::tiles::{Attribute, GeometryType, NamedFeature, StoredFeature, VectorTile};

/// Words to look for in an icon's name, with the character for such an icon and its ASCII fallback.
/// The first entry that matches is used.
const ICONS: [(&str, [&str; 2]); 14] = [
    ("capital star", ["★", "*"]),
    ("rail railway train station subway metro tram bus ferry", ["■", "#"]),
    ("airport airfield aerodrome", ["✈", "+"]),
    ("mountain peak volcano triangle", ["▲", "^"]),
    ("hospital doctors doctor pharmacy dentist", ["✚", "+"]),
    ("parking", ["P", "P"]),
    ("information", ["i", "i"]),
    ("park garden forest playground zoo campsite", ["♣", "&"]),
    ("worship religious church cemetery", ["†", "+"]),
    ("shop grocery supermarket store bank atm convenience", ["$", "$"]),
    ("museum monument attraction castle theatre gallery cinema", ["◆", "#"]),
    ("hotel lodging school college university library hall", ["⌂", "^"]),
    ("water swimming harbor marina beach", ["≈", "~"]),
    ("circle dot townspot marker", ["•", "*"]),
];
const OTHER_ICON: [&str; 2] = ["◦", "o"];

/// A feature's label, as a style describes it.
pub(crate) struct Symbol {
    pub named: NamedFeature,
    pub style: LabelStyle,
    /// The character beside the text, and its ASCII fallback.
    pub icon: Option<[&'static str; 2]>,
}

pub(super) fn from_tile(tile: &VectorTile, sheet: &StyleSheet, zoom: f64) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    tile.for_each_layer(|layer| {
        let Some(source_layer) =
            sheet.source_layers.iter().find(|source| source.name == layer.name())
        else {
            return;
        };
        let layers: Vec<_> = source_layer
            .symbols
            .iter()
            .map(|&index| &sheet.layers[index])
            .filter(|layer| layer.shows_at(zoom))
            .collect();
        if layers.is_empty() {
            return;
        }
        let used = &source_layer.used;
        // Filters run once for each signature, not once for each feature.
        let mut layers_by_signature = HashMap::new();
        for feature in layer.features() {
            let matching: &mut Vec<&StyleLayer> = layers_by_signature
                .entry(used.by_symbol_filters.signature_of(feature))
                .or_insert_with_key(|signature| {
                    let context = context_of(signature, zoom);
                    layers.iter().copied().filter(|layer| layer.accepts(&context)).collect()
                });
            if !matching.is_empty() {
                let context = context_of(&used.by_symbols.signature_of(feature), zoom);
                symbols.extend(
                    matching.iter().filter_map(|layer| symbol_of(feature, layer, &context)),
                );
            }
        }
    });
    symbols
}

/// Returns `None` if the layer gives the feature neither text nor an icon, or makes it invisible.
fn symbol_of(
    feature: StoredFeature,
    layer: &StyleLayer,
    context: &EvaluationContext,
) -> Option<Symbol> {
    let [red, green, blue, _] = layer.color("color", context)?;
    let icon_name = match layer.value("icon-image", context) {
        Some(Value::Image { name, .. } | Value::String(name)) if !name.is_empty() => Some(name),
        _ => None,
    };
    let is_on_line = layer.is_along_line || feature.form == GeometryType::Line;
    let icon = if is_on_line { None } else { icon_name.as_deref().map(icon_of) };
    let full_text = match layer.value("field", context) {
        Some(Value::Formatted(sections)) => {
            sections.into_iter().map(|section| section.text).collect()
        }
        Some(Value::String(text)) => text,
        _ => String::new(),
    };
    // Only the first line that is not blank is used. Further lines usually repeat the name in other
    // scripts.
    let line = full_text.lines().map(str::trim).find(|line| !line.is_empty());
    let text = line.map(|line| left_to_right(line, feature)).or(icon.map(|[unicode, _]| unicode))?;
    let style = LabelStyle {
        color: [red, green, blue],
        is_bold: layer.font.contains("Bold"),
        is_italic: layer.font.contains("Italic"),
        is_capitals: layer
            .value("transform", context)
            .is_some_and(|transform| transform.as_str() == Some("uppercase")),
        is_sign: is_on_line && icon_name.is_some(),
    };
    // An icon without text has become the text itself.
    let icon = if line.is_some() { icon } else { None };
    Some(Symbol { named: feature.named(text)?, style, icon })
}

/// Replaces right-to-left text with the feature's Latin name, if it has one. A style knows nothing
/// of the reader's language.
fn left_to_right<'a>(text: &'a str, feature: StoredFeature<'a>) -> &'a str {
    let latin = |(key, value)| match (key, value) {
        ("name:latin" | "name:en" | "name_en", Attribute::Text(name)) => Some(name),
        _ => None,
    };
    if is_right_to_left(text) { feature.attributes().find_map(latin).unwrap_or(text) } else { text }
}

fn icon_of(name: &str) -> [&'static str; 2] {
    let has_any = |words: &str| {
        name.split(['_', '-', ' ', ':']).any(|part| words.split(' ').any(|word| word == part))
    };
    ICONS.iter().find(|(words, _)| has_any(words)).map_or(OTHER_ICON, |&(_, icon)| icon)
}
