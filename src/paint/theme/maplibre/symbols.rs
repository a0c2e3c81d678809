//! A tile's labels at a zoom: their text stays text, and their icons become characters.

use std::collections::HashMap;

use maplibre_expr::{EvaluationContext, Value};

use super::expression::context_of;
use super::layer::StyleLayer;
use super::sheet::StyleSheet;
use crate::paint::theme::label_style::LabelStyle;
use crate::text::is_right_to_left;
use crate::tiles::{Attribute, Form, Named, StoredFeature, VectorTile};

/// By the words in an icon's name; the first that fits. Each has its stand-in in ASCII.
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

pub(crate) struct Symbol {
    pub named: Named,
    pub style: LabelStyle,
    pub icon: Option<[&'static str; 2]>,
}

pub(super) fn of(tile: &VectorTile, sheet: &StyleSheet, zoom: f64) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    tile.for_each_layer(|layer| {
        let Some(source_layer) = sheet.source_layers.iter().find(|own| own.name == layer.name())
        else {
            return;
        };
        let layers: Vec<_> = source_layer
            .symbols
            .iter()
            .map(|&at| &sheet.layers[at])
            .filter(|it| it.shows_at(zoom))
            .collect();
        let needs = &source_layer.needs;
        let mut takers = HashMap::new();
        for feature in layer.features().filter(|_| !layers.is_empty()) {
            let takers: &mut Vec<&StyleLayer> = takers
                .entry(needs.of_symbol_filters.signature_of(feature))
                .or_insert_with_key(|signature| {
                    let context = context_of(signature, zoom);
                    layers.iter().copied().filter(|layer| layer.takes(&context)).collect()
                });
            if !takers.is_empty() {
                let context = context_of(&needs.of_symbols.signature_of(feature), zoom);
                symbols
                    .extend(takers.iter().filter_map(|layer| symbol_of(feature, layer, &context)));
            }
        }
    });
    symbols
}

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
    let is_on_line = layer.is_along_line || feature.form == Form::Line;
    let icon = icon_name.as_deref().filter(|_| !is_on_line).map(icon_of);
    let whole = match layer.value("field", context) {
        Some(Value::Formatted(sections)) => {
            sections.into_iter().map(|section| section.text).collect()
        }
        Some(Value::String(text)) => text,
        _ => String::new(),
    };
    // Further lines repeat the name in other scripts.
    let line = whole.lines().map(str::trim).find(|line| !line.is_empty());
    let text = line.map(|line| readable(line, feature)).or(icon.map(|[fancy, _]| fancy))?;
    let style = LabelStyle {
        color: [red, green, blue],
        is_bold: layer.font.contains("Bold"),
        is_italic: layer.font.contains("Italic"),
        is_capitals: layer
            .value("transform", context)
            .is_some_and(|it| it.as_str() == Some("uppercase")),
        is_sign: is_on_line && icon_name.is_some(),
    };
    Some(Symbol { named: feature.named(text)?, style, icon: icon.filter(|_| line.is_some()) })
}

/// Most terminals would write Arabic and Hebrew backwards.
fn readable<'a>(text: &'a str, feature: StoredFeature<'a>) -> &'a str {
    let latin = |(key, value)| match (key, value) {
        ("name:latin" | "name:en" | "name_en", Attribute::Text(name)) => Some(name),
        _ => None,
    };
    if is_right_to_left(text) { feature.attributes().find_map(latin).unwrap_or(text) } else { text }
}

fn icon_of(name: &str) -> [&'static str; 2] {
    let has_any = |words: &str| {
        name.split(['_', '-', ' ', ':']).any(|own| words.split(' ').any(|word| word == own))
    };
    ICONS.iter().find(|(words, _)| has_any(words)).map_or(OTHER_ICON, |&(_, icon)| icon)
}
