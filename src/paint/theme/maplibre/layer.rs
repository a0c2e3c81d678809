//! One layer of a style: which features it takes, and what it says of their look.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use maplibre_expr::{EvaluationContext, Type, Value};
use serde_json::Value as Json;

use super::expression::{Expression, Keys};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Background,
    Fill,
    Line,
    Circle,
    Symbol,
}

/// The properties that change a map much and are not drawn, by what the user would call them.
const LEFT_OUT: [(&str, &str); 8] = [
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
    /// Without the prefix that is its kind, such as `line-`.
    properties: HashMap<&'static str, Expression>,
    /// As it is written, since only its words matter.
    pub font: String,
    /// Whether its icon lies behind its text, as a shield does.
    pub is_along_line: bool,
}

/// What a source layer's filters and properties look at.
#[derive(Default)]
pub(super) struct Needs {
    pub of_shapes: Keys,
    pub of_symbol_filters: Keys,
    pub of_symbols: Keys,
}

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

impl StyleLayer {
    /// `None` for one that is hidden, or that is added to `left_out`.
    pub fn read(json: &Json, needs: &mut Needs, left_out: &mut BTreeSet<String>) -> Option<Self> {
        let stated = |name: &str| json["paint"].get(name).or(json["layout"].get(name));
        let type_name = json["type"].as_str().filter(|_| json["layout"]["visibility"] != "none")?;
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
        left_out.extend((type_name == "fill-extrusion").then(|| "the height of buildings".into()));
        left_out.extend(
            LEFT_OUT
                .iter()
                .filter(|(name, _)| stated(name).is_some())
                .map(|(_, words)| (*words).into()),
        );
        // Without its pattern it would be black.
        if stated(&format!("{prefix}-pattern")).is_some()
            && stated(&format!("{prefix}-color")).is_none()
        {
            return None;
        }

        let mut unreadable = |what: &str| {
            _ = left_out.insert(format!(
                "layer {:.30}, for its {what}",
                json["id"].as_str().unwrap_or_default()
            ));
        };
        let [of_filter, of_rest] = match kind {
            Kind::Symbol => [Some(&mut needs.of_symbol_filters), Some(&mut needs.of_symbols)],
            _ => [Some(&mut needs.of_shapes), None],
        };
        let of_filter = of_filter?;
        let filter = match json
            .get("filter")
            .filter(|filter| !filter.is_null())
            .map(|filter| Expression::filter(filter, of_filter))
        {
            Some(None) => {
                unreadable("filter");
                return None;
            }
            filter => filter.flatten(),
        };
        let keys = of_rest.unwrap_or(of_filter);
        let mut properties = HashMap::new();
        for (short, expected) in properties_of(kind) {
            let name =
                if short.starts_with("icon") { short.into() } else { format!("{prefix}-{short}") };
            let Some(json) = stated(&name) else { continue };
            let is_list = json.get(0).is_some_and(Json::is_number);
            let json = if is_list { &serde_json::json!(["literal", json]) } else { json };
            let Some(expression) = Expression::property(&name, json, expected, keys) else {
                unreadable(&name);
                return None;
            };
            properties.insert(short, expression);
        }
        Some(Self {
            kind,
            zooms: json["minzoom"].as_f64().unwrap_or(f64::MIN)
                ..json["maxzoom"].as_f64().unwrap_or(f64::MAX),
            filter,
            properties,
            font: stated("text-font").map(Json::to_string).unwrap_or_default(),
            is_along_line: stated("symbol-placement")
                .is_some_and(|placement| placement.to_string().contains("line")),
        })
    }

    pub fn shows_at(&self, zoom: f64) -> bool {
        self.zooms.contains(&zoom)
    }

    pub fn takes(&self, context: &EvaluationContext) -> bool {
        self.filter.as_ref().is_none_or(|filter| filter.value(context) == Some(Value::Bool(true)))
    }

    pub fn value(&self, name: &str, context: &EvaluationContext) -> Option<Value> {
        self.properties.get(name)?.value(context)
    }

    pub fn number(&self, name: &str, context: &EvaluationContext) -> Option<f32> {
        self.value(name, context)?
            .as_number()
            .map(|number| number as f32)
            .filter(|number| number.is_finite())
    }

    /// With the layer's opacity. Its main colour is black unless it says otherwise.
    pub fn color(&self, name: &str, context: &EvaluationContext) -> Option<[u8; 4]> {
        let [red, green, blue, alpha] = match self.value(name, context) {
            Some(Value::Color(color)) => color.to_rgba255(),
            _ if name == "outline-color" => return None,
            _ => [0.0, 0.0, 0.0, 1.0],
        };
        let alpha = alpha * f64::from(self.number("opacity", context).unwrap_or(1.0)) * 255.0;
        Some([red, green, blue, alpha].map(|channel| channel.round() as u8))
            .filter(|color| color[3] > 0)
    }
}
