//! Evaluates a style's symbol layers for one tile. Text becomes a label, and an icon becomes a
//! single character.

use std::collections::HashMap;

use maplibre_expr::{FormatSection, Value};

use super::feature::Subject;
use super::layer::{StyleLayer, Values, rgba};
use super::sheet::StyleSheet;
use crate::paint::theme::label_style::{LabelStyle, TextAnchor, Typography};
use crate::text::{clean, is_right_to_left};
use crate::tiles::{Attribute, GeometryType, NamedFeature, StoredFeature, TileId, VectorTile};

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

/// How many letters of ordinary text fit in the length of the font's size.
const LETTERS_PER_EM: f32 = 1.8;
/// The size of text is limited to this many view pixels.
const MAX_TEXT_SIZE: f32 = 256.0;
const MAX_LINES: usize = 5;

/// A feature's label, as a style describes it.
pub(crate) struct Symbol {
    /// This has the first line of the text.
    pub named: NamedFeature,
    pub further_lines: Vec<String>,
    pub style: LabelStyle,
    /// The character beside the text, and its ASCII fallback.
    pub icon: Option<[&'static str; 2]>,
    /// The columns after which the text is wrapped. Text on a line is never wrapped.
    pub wrap_width: Option<usize>,
    /// Of two labels that are equally important, the one with the lower key is placed first.
    pub sort_key: f32,
}

/// What the labels of one layer share, for all features that its other properties cannot tell apart.
struct Look<'a> {
    layer: &'a StyleLayer,
    style: LabelStyle,
    typography: Typography,
    is_lowercase: bool,
    placement: Placement,
    wrap_width: usize,
    text_opacity: f32,
    has_icon: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Placement {
    Point,
    Line,
    LineCenter,
}

/// `source` names the style's source that the tile is from, if it is from one.
pub(super) fn from_tile(
    tile: &VectorTile,
    id: TileId,
    source: Option<&str>,
    sheet: &StyleSheet,
    zoom: f64,
) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    tile.for_each_layer(|layer| {
        let Some(index) = sheet.find(source, layer.name()) else { return };
        let source_layer = &sheet.source_layers[index];
        let layers = source_layer.symbols.iter().map(|&index| &sheet.layers[index]);
        let layers: Vec<_> = layers.filter(|layer| layer.shows_at(zoom)).collect();
        if layers.is_empty() {
            return;
        }
        let promoted_id = source_layer.promoted_id.as_deref();
        // Filters run once for each signature, not once for each feature.
        let mut looks_by_signature = HashMap::new();
        for (index, feature) in layer.features().enumerate() {
            let subject = Subject { feature, index, tile: id, promoted_id };
            let looks: &mut Vec<Look> = looks_by_signature
                .entry(subject.signature(&source_layer.read_by_looks))
                .or_insert_with_key(|signature| {
                    let context = subject.context(signature, zoom);
                    let matching = layers.iter().filter(|layer| layer.accepts(&context));
                    matching.map(|layer| Look::new(layer, layer.at(&context))).collect()
                });
            if !looks.is_empty() {
                let signature = subject.signature(&source_layer.read_by_contents);
                let context = subject.context(&signature, zoom);
                symbols.extend(
                    looks.iter().filter_map(|look| look.symbol(feature, look.layer.at(&context))),
                );
            }
        }
    });
    symbols
}

impl<'a> Look<'a> {
    fn new(layer: &'a StyleLayer, values: Values) -> Self {
        let typography = typography(values);
        let [red, green, blue, _] = typography.color;
        let transform = values.word("text-transform");
        let mut style = LabelStyle {
            color: [red, green, blue],
            is_capitals: transform == "uppercase",
            ..LabelStyle::default()
        };
        if let Some(Value::Array(fonts)) = values.get("text-font") {
            set_font(&mut style, fonts.first().and_then(Value::as_str).unwrap_or_default());
        }
        Self {
            layer,
            style,
            typography,
            is_lowercase: transform == "lowercase",
            placement: match values.word("placement").as_str() {
                "line" => Placement::Line,
                "line-center" => Placement::LineCenter,
                _ => Placement::Point,
            },
            wrap_width: (values.number("text-max-width") * LETTERS_PER_EM).round() as usize,
            text_opacity: values.opacity("text-opacity"),
            has_icon: values.opacity("icon-opacity") > 0.0,
        }
    }

    /// Returns `None` if the layer gives the feature neither text nor an icon that can be seen.
    fn symbol(&self, mut feature: StoredFeature, values: Values) -> Option<Symbol> {
        if self.placement != Placement::Point {
            // An area is labelled on its outline, and a point has no line to be labelled on.
            if feature.form == GeometryType::Point {
                return None;
            }
            feature.form = GeometryType::Line;
        }
        let is_on_line = feature.form == GeometryType::Line;
        let icon_name = match values.get("icon-image") {
            Some(Value::Image { name, .. } | Value::String(name)) if self.has_icon => Some(name),
            _ => None,
        };
        // On a line, an icon is taken to be a road shield behind the text.
        let icon = if is_on_line { None } else { icon_name.as_deref().map(icon_of) };
        let mut style = LabelStyle { is_sign: is_on_line && icon_name.is_some(), ..self.style };
        let mut typography = self.typography;
        let mut text = String::new();
        if let Some(Value::Formatted(sections)) = values.get("text-field") {
            if let Some(first) = sections.iter().find(|section| !section.text.trim().is_empty()) {
                self.apply_format(first, &mut style, &mut typography);
            }
            if typography.color[3] > 0 && typography.size > 0.0 {
                text = sections.into_iter().map(|section| section.text).collect();
            }
        }

        let mut lines = self.lines(&text, feature);
        let has_text = !lines.is_empty();
        let mut named = if has_text {
            feature.named(&lines.remove(0))?
        } else {
            // An icon without text becomes the text itself.
            typography = typography.for_icon_alone();
            feature.named(icon?[0])?
        };
        if self.placement == Placement::LineCenter {
            named.spots = vec![named.spots[named.spots.len() / 2]];
        }
        Some(Symbol {
            named,
            further_lines: lines,
            style: LabelStyle { typography: Some(typography), ..style },
            icon: if has_text { icon } else { None },
            wrap_width: (!is_on_line).then_some(self.wrap_width),
            sort_key: values.number("sort-key"),
        })
    }

    /// A label has one look, which is that of its first section.
    fn apply_format(
        &self,
        section: &FormatSection,
        style: &mut LabelStyle,
        typography: &mut Typography,
    ) {
        if let Some(color) = section.text_color {
            let [red, green, blue, alpha] = rgba(color, self.text_opacity);
            style.color = [red, green, blue];
            typography.color = [red, green, blue, alpha];
        }
        if let Some(fonts) = &section.font_stack {
            set_font(style, fonts.split(',').next().unwrap_or_default());
        }
        typography.size =
            (typography.size * section.scale.unwrap_or(1.0) as f32).min(MAX_TEXT_SIZE);
    }

    /// The lines that are not blank. One that repeats the name in another script is left out,
    /// because it would double the room that the label takes and may have no font.
    fn lines(&self, text: &str, feature: StoredFeature) -> Vec<String> {
        let is_other_name = |line: &str| {
            let is_line =
                |(key, value): (&str, _)| key.contains("name") && value == Attribute::Text(line);
            let is_in_latin = line.chars().all(is_latin) && line.chars().any(char::is_alphanumeric);
            !is_in_latin && feature.attributes().any(is_line)
        };
        let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        let first = lines.next().map(|line| left_to_right(line, feature));
        let further = lines.filter(|line| !is_other_name(line) && Some(*line) != first);
        let cased =
            |line: &str| if self.is_lowercase { clean(&line.to_lowercase()) } else { clean(line) };
        first.into_iter().chain(further).take(MAX_LINES).map(cased).collect()
    }
}

/// Whether a character is no letter, or one from Unicode's blocks of Latin letters.
fn is_latin(character: char) -> bool {
    !character.is_alphabetic() || matches!(character, '\0'..='\u{2ff}' | '\u{1e00}'..='\u{1eff}')
}

fn set_font(style: &mut LabelStyle, font: &str) {
    let has_any = |words: &[&str]| words.iter().any(|word| font.contains(word));
    style.is_bold = has_any(&["Bold", "bold", "Black", "Heavy"]);
    style.is_italic = has_any(&["Italic", "Oblique"]);
}

fn typography(values: Values) -> Typography {
    let opacity = values.opacity("text-opacity");
    let size = values.number("text-size").clamp(0.0, MAX_TEXT_SIZE);
    let color = values.color("text-color", opacity).unwrap_or_default();
    // MapLibre's icons bring their own colours. Ours take that of the text, unless one is stated.
    let icon_color = if values.layer.states("icon-color") { "icon-color" } else { "text-color" };

    let mut offset = values.offset("text-offset");
    let mut distance = [0.0; 2];
    let mut anchors = [None; TextAnchor::COUNT];
    if let Some(Value::Array(names)) = values.get("text-variable-anchor") {
        for (anchor, name) in anchors.iter_mut().zip(names.iter().filter_map(Value::as_str)) {
            *anchor = Some(TextAnchor::named(name));
        }
        distance = std::mem::take(&mut offset).map(f32::abs);
    } else {
        anchors[0] = Some(TextAnchor::named(&values.word("text-anchor")));
    }
    let radius = values.number("text-radial-offset").max(0.0);
    if radius > 0.0 {
        offset = [0.0; 2];
        distance = [radius; 2];
    }
    let shift = values.offset("text-translate");
    Typography {
        size,
        line_height: values.number("text-line-height").max(0.0),
        color,
        icon_color: values.color(icon_color, values.opacity("icon-opacity")).unwrap_or(color),
        halo_color: values.color("text-halo-color", opacity).unwrap_or_default(),
        // The specification limits a halo to a quarter of the font's size.
        halo_width: values.number("text-halo-width").clamp(0.0, size / 4.0),
        justification: match values.word("text-justify").as_str() {
            "left" => Some(0.0),
            "right" => Some(1.0),
            "center" => Some(0.5),
            _ => None,
        },
        anchors,
        offset: [0, 1].map(|axis| offset[axis] * size + shift[axis]),
        distance: distance.map(|ems| ems * size),
        is_radial: radius > 0.0,
    }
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
