//! One layer of a MapLibre style: the filter that selects its features, and the properties that say
//! how they look.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use maplibre_expr::{EvaluationContext, Type, Value};
use serde_json::Value as Json;

use super::expression::{AttributeNames, Expression};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Background,
    Fill,
    Line,
    Circle,
    Symbol,
}

/// Properties that are not supported although they change a map noticeably, each with the word by
/// which it is reported to the user.
const UNSUPPORTED: [(&str, &str); 8] = [
    ("fill-pattern", "patterns"),
    ("line-pattern", "patterns"),
    ("background-pattern", "patterns"),
    ("line-gradient", "gradients"),
    ("line-offset", "offsets"),
    ("fill-translate", "offsets"),
    ("line-blur", "blurs"),
    ("circle-blur", "blurs"),
];

pub(super) struct StyleLayer {
    pub kind: Kind,
    zooms: Range<f64>,
    filter: Option<Expression>,
    /// Keyed by the property's name without its prefix, such as `width` for `line-width`.
    properties: HashMap<&'static str, Expression>,
    /// The JSON text of `text-font`. It is only searched for words such as "Bold".
    pub font: String,
    /// Whether symbols are placed along lines. An icon is then taken to be a road shield behind the
    /// text.
    pub is_along_line: bool,
}

/// The attributes of one source layer that the style's expressions read.
#[derive(Default)]
pub(super) struct UsedAttributes {
    /// Read by the filters and properties of fills, lines and circles.
    pub by_shapes: AttributeNames,
    /// Read by the filters of symbol layers.
    pub by_symbol_filters: AttributeNames,
    /// Read by the properties of symbol layers. These are kept apart because they include the name,
    /// which differs for nearly every feature.
    pub by_symbols: AttributeNames,
}

/// The supported properties of a kind of layer, without their prefix, and the type of each.
fn properties_of(kind: Kind) -> Vec<(&'static str, Type)> {
    let mut all = vec![("color", Type::Color), ("opacity", Type::Number)];
    match kind {
        Kind::Background => {}
        Kind::Fill => all.push(("outline-color", Type::Color)),
        Kind::Line => all.extend([
            ("width", Type::Number),
            ("gap-width", Type::Number),
            ("dasharray", Type::Value),
        ]),
        Kind::Circle => all.extend([
            ("radius", Type::Number),
            ("stroke-width", Type::Number),
            ("stroke-color", Type::Color),
        ]),
        Kind::Symbol => all.extend([
            ("field", Type::Formatted),
            ("transform", Type::String),
            ("icon-image", Type::ResolvedImage),
        ]),
    }
    all
}

/// A paint or layout property of a layer.
fn property<'a>(layer: &'a Json, name: &str) -> Option<&'a Json> {
    layer["paint"].get(name).or(layer["layout"].get(name))
}

/// A property whose value cannot be parsed, or has the wrong type.
struct InvalidProperty {
    name: String,
}

/// Parses the supported properties of a layer.
fn read_properties(
    layer: &Json,
    kind: Kind,
    prefix: &str,
    keys: &mut AttributeNames,
) -> Result<HashMap<&'static str, Expression>, InvalidProperty> {
    let mut properties = HashMap::new();
    for (short_name, expected) in properties_of(kind) {
        // `icon-image` is the one property of a symbol layer whose prefix is not `text`.
        let name = if short_name.starts_with("icon") {
            short_name.into()
        } else {
            format!("{prefix}-{short_name}")
        };
        let Some(json) = property(layer, &name) else { continue };
        // A list of numbers, such as a dash pattern, must be quoted to be a valid expression.
        let is_list = json.get(0).is_some_and(Json::is_number);
        let json = if is_list { &serde_json::json!(["literal", json]) } else { json };
        let expression =
            Expression::property(&name, json, expected, keys).ok_or(InvalidProperty { name })?;
        properties.insert(short_name, expression);
    }
    Ok(properties)
}

/// Adds to `left_out` the properties of a layer that are ignored when it is drawn.
fn report_unsupported(layer: &Json, left_out: &mut BTreeSet<String>) {
    if layer["type"] == "fill-extrusion" {
        left_out.insert("the height of buildings".into());
    }
    for (name, description) in UNSUPPORTED {
        if property(layer, name).is_some() {
            left_out.insert(description.into());
        }
    }
}

impl StyleLayer {
    /// Parses a layer, and records in `used` the attributes that it reads. Anything unsupported is
    /// described in `left_out`. Returns `None` for a layer that is hidden or cannot be drawn.
    pub fn read(
        json: &Json,
        used: &mut UsedAttributes,
        left_out: &mut BTreeSet<String>,
    ) -> Option<Self> {
        if json["layout"]["visibility"] == "none" {
            return None;
        }
        let has = |name: &str| property(json, name).is_some();
        let type_name = json["type"].as_str()?;
        let (kind, prefix) = match type_name {
            "background" => (Kind::Background, type_name),
            "fill" | "fill-extrusion" => (Kind::Fill, type_name),
            "line" => (Kind::Line, type_name),
            "circle" => (Kind::Circle, type_name),
            "symbol" => (Kind::Symbol, "text"),
            other => {
                left_out.insert(format!("{other:.20} layers"));
                return None;
            }
        };
        report_unsupported(json, left_out);
        // A layer that has a pattern but no colour would be drawn in black.
        if has(&format!("{prefix}-pattern")) && !has(&format!("{prefix}-color")) {
            return None;
        }

        let mut report_invalid = |part: &str| {
            let id = json["id"].as_str().unwrap_or_default();
            left_out.insert(format!("layer {id:.30}, whose {part} cannot be read"));
        };
        let is_symbol = kind == Kind::Symbol;
        let mut filter = None;
        if !json["filter"].is_null() {
            let keys = if is_symbol { &mut used.by_symbol_filters } else { &mut used.by_shapes };
            filter = Expression::filter(&json["filter"], keys);
            if filter.is_none() {
                report_invalid("filter");
                return None;
            }
        }
        let keys = if is_symbol { &mut used.by_symbols } else { &mut used.by_shapes };
        let properties = match read_properties(json, kind, prefix, keys) {
            Ok(properties) => properties,
            Err(InvalidProperty { name }) => {
                report_invalid(&name);
                return None;
            }
        };
        Some(Self {
            kind,
            zooms: json["minzoom"].as_f64().unwrap_or(f64::MIN)
                ..json["maxzoom"].as_f64().unwrap_or(f64::MAX),
            filter,
            properties,
            font: property(json, "text-font").map(Json::to_string).unwrap_or_default(),
            is_along_line: property(json, "symbol-placement")
                .is_some_and(|placement| placement.to_string().contains("line")),
        })
    }

    pub fn shows_at(&self, zoom: f64) -> bool {
        self.zooms.contains(&zoom)
    }

    /// Whether the layer's filter accepts the feature in `context`.
    pub fn accepts(&self, context: &EvaluationContext) -> bool {
        self.filter.as_ref().is_none_or(|filter| filter.value(context) == Some(Value::Bool(true)))
    }

    pub fn value(&self, name: &str, context: &EvaluationContext) -> Option<Value> {
        self.properties.get(name)?.value(context)
    }

    pub fn number(&self, name: &str, context: &EvaluationContext) -> Option<f32> {
        let number = self.value(name, context)?.as_number()? as f32;
        number.is_finite().then_some(number)
    }

    /// A colour property, multiplied by the layer's opacity. A missing colour is black, except that
    /// an outline has no default. Returns `None` if there is nothing to see.
    pub fn color(&self, name: &str, context: &EvaluationContext) -> Option<[u8; 4]> {
        let [red, green, blue, alpha] = match self.value(name, context) {
            Some(Value::Color(color)) => color.to_rgba255(),
            _ if name == "outline-color" => return None,
            _ => [0.0, 0.0, 0.0, 1.0],
        };
        let alpha = alpha * f64::from(self.number("opacity", context).unwrap_or(1.0)) * 255.0;
        let color = [red, green, blue, alpha].map(|channel| channel.round() as u8);
        (color[3] > 0).then_some(color)
    }
}
