//! One layer of a MapLibre style: the filter that selects its features, and the properties that say
//! how they look.

use std::ops::Range;
use std::sync::LazyLock;

use maplibre_expr::{Color, EvaluationContext, Value};
use serde_json::Value as Json;

use super::expression::{Approximation, Expression, Reads, State};
use super::omissions::{Omissions, Topic, is_default};
use super::properties::{KINDS, Kind, Property, VISIBILITY, Where};

/// The keys that a layer may have. The last two do not concern the picture.
const KEYS: &str =
    "id type ref source source-layer minzoom maxzoom filter layout paint metadata interactive";

pub(super) struct StyleLayer {
    pub kind: Kind,
    /// The name of the layer's source. It is empty for a background.
    pub source: String,
    zooms: Range<f64>,
    filter: Option<Expression>,
    /// Each name is without the type of the layer, such as `width` for `line-width`.
    stated: Vec<(&'static str, Expression)>,
    defaults: &'static [(&'static str, Value)],
}

/// The defaults of each of `KINDS`, named like the stated properties.
static DEFAULTS: LazyLock<[Vec<(&str, Value)>; KINDS.len()]> = LazyLock::new(|| {
    KINDS.map(|(_, type_name, properties)| {
        let default_of = |property: &Property| {
            let default = compiled(&property.default(), property, &State::new())?;
            Some((short_name(property, type_name), default.value(&EvaluationContext::default())?))
        };
        properties.iter().filter_map(default_of).collect()
    })
});

fn short_name(property: &Property, type_name: &str) -> &'static str {
    property.name.strip_prefix(type_name).map_or(property.name, |rest| &rest[1..])
}

/// Where a layer reports what is left out of it.
#[derive(Default)]
pub(super) struct Report {
    pub everywhere: Omissions,
    /// What only a PNG can show.
    pub in_text: Omissions,
}

/// The layout and paint properties that a layer states.
fn stated(layer: &Json) -> impl Iterator<Item = (&String, &Json)> {
    let groups = ["layout", "paint"].into_iter().filter_map(|group| layer[group].as_object());
    groups.flatten().filter(|(_, value)| !value.is_null())
}

fn compiled(json: &Json, property: &Property, state: &State) -> Option<Expression> {
    Expression::property(json, property.ty?, &property.default(), state)
}

/// Whether a `transition` takes no time, as every change in mapglass does, or states the default.
pub(super) fn is_plain_transition(json: &Json) -> bool {
    [0, 300].iter().any(|ms| is_default(json, &serde_json::json!({"duration": ms, "delay": 0})))
}

impl Report {
    pub fn add_invalid_layer(&mut self, layer: &Json, part: &str) {
        let id = layer["id"].as_str().unwrap_or_default();
        self.everywhere.add(Topic::Layers, &format!("layer {id:.30}, whose {part} cannot be read"));
    }

    fn add_invalid_property(&mut self, layer: &Json, name: &str) {
        let id = layer["id"].as_str().unwrap_or_default();
        self.everywhere.add(Topic::Layers, &format!("the invalid {name} of layer {id:.30}"));
    }

    /// Reports the keys and properties of a layer that are not obeyed.
    fn add_omissions(&mut self, layer: &Json, known: &[Property]) {
        for key in layer.as_object().into_iter().flat_map(|members| members.keys()) {
            if !KEYS.split(' ').any(|known| known == key) {
                self.everywhere.add(Topic::Unknown, key);
            }
        }
        for (name, value) in stated(layer) {
            let Some(property) = known.iter().find(|property| property.name == name) else {
                if !name.ends_with("-transition") && name != VISIBILITY.name {
                    self.everywhere.add(Topic::Unknown, name);
                } else if name != VISIBILITY.name && !is_plain_transition(value) {
                    self.everywhere.add(Topic::Transitions, name);
                }
                continue;
            };
            match property.omission {
                _ if is_default(value, &property.default()) => {}
                Some((Topic::Transitions, _)) if value.as_f64() == Some(0.0) => {}
                Some((topic, Where::Everywhere)) => self.everywhere.add(topic, name),
                Some((topic, Where::InText)) => self.in_text.add(topic, name),
                None => {}
            }
        }
    }

    fn add_approximations(&mut self, name: &str, expression: &Expression) {
        for approximation in &expression.reads.approximations {
            match approximation {
                Approximation::Bearing => self.everywhere.add(Topic::Placement, "bearing"),
                Approximation::Locale => self.everywhere.add(Topic::Locales, name),
                Approximation::RichText => self.everywhere.add(Topic::Typography, "format"),
            }
        }
    }
}

/// Whether a layer is shown, which may depend on the style's state.
pub(super) fn is_visible(layer: &Json, state: &State, report: &mut Report) -> bool {
    let json = &layer["layout"][VISIBILITY.name];
    if json.is_null() {
        return true;
    }
    let Some(visibility) = compiled(json, &VISIBILITY, state) else {
        report.add_invalid_property(layer, VISIBILITY.name);
        return true;
    };
    visibility.value(&EvaluationContext::default()).is_none_or(|word| word.as_str() != Some("none"))
}

impl StyleLayer {
    /// Returns `None` for a layer that cannot be drawn.
    pub fn read(json: &Json, state: &State, report: &mut Report) -> Option<Self> {
        let Some(type_name) = json["type"].as_str() else {
            report.add_invalid_layer(json, if json["ref"].is_null() { "type" } else { "ref" });
            return None;
        };
        let Some(index) = KINDS.iter().position(|(_, name, _)| *name == type_name) else {
            report.everywhere.add(Topic::Layers, &format!("{type_name:.20} layers"));
            return None;
        };
        let (kind, _, known) = KINDS[index];
        report.add_omissions(json, known);
        let stated = |name: &str| stated(json).find(|(key, _)| *key == name).map(|(_, json)| json);
        let color = format!("{type_name}-color");
        // A layer that has a pattern but no colour would be drawn in black.
        if stated(&format!("{type_name}-pattern")).is_some() && stated(&color).is_none() {
            return None;
        }

        let mut filter = None;
        if !json["filter"].is_null() {
            let Some(expression) = Expression::filter(&json["filter"], state) else {
                report.add_invalid_layer(json, "filter");
                return None;
            };
            report.add_approximations("filter", &expression);
            filter = Some(expression);
        }
        let mut properties = Vec::new();
        for property in known.iter().filter(|property| property.ty.is_some()) {
            let Some(value) = stated(property.name) else { continue };
            if let Some(expression) = compiled(value, property, state) {
                report.add_approximations(property.name, &expression);
                properties.push((short_name(property, type_name), expression));
            } else if property.name == color {
                // In the default's black, the layer would hide the map.
                report.add_invalid_layer(json, &color);
                return None;
            } else {
                report.add_invalid_property(json, property.name);
            }
        }
        let mut zoom = |key: &str| {
            if !json[key].is_null() && !json[key].is_number() {
                report.add_invalid_property(json, key);
            }
            json[key].as_f64()
        };
        Some(Self {
            kind,
            source: json["source"].as_str().unwrap_or_default().into(),
            zooms: zoom("minzoom").unwrap_or(f64::MIN)..zoom("maxzoom").unwrap_or(f64::MAX),
            filter,
            stated: properties,
            defaults: &DEFAULTS[index],
        })
    }

    pub fn filter_reads(&self) -> Option<&Reads> {
        Some(&self.filter.as_ref()?.reads)
    }

    /// What each stated property reads.
    pub fn property_reads(&self) -> impl Iterator<Item = (&'static str, &Reads)> {
        self.stated.iter().map(|(name, expression)| (*name, &expression.reads))
    }

    /// Whether the layer has no zoom limits and states none of the properties that are obeyed.
    pub fn is_plain(&self) -> bool {
        let is_unlimited = self.zooms.start <= 0.0 && self.zooms.end >= 22.0;
        is_unlimited && self.property_reads().next().is_none()
    }

    pub fn states(&self, name: &str) -> bool {
        self.property_reads().any(|(stated, _)| stated == name)
    }

    pub fn shows_at(&self, zoom: f64) -> bool {
        self.zooms.contains(&zoom)
    }

    /// Whether the layer's filter accepts the feature in `context`.
    pub fn accepts(&self, context: &EvaluationContext) -> bool {
        self.filter.as_ref().is_none_or(|filter| filter.value(context) == Some(Value::Bool(true)))
    }

    pub fn at<'a>(&'a self, context: &'a EvaluationContext) -> Values<'a> {
        Values { layer: self, context }
    }
}

/// The properties of a layer for one feature and zoom. Each falls back on its default, and is
/// `None` only if it has no default or the layer's type has no such property.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub layer: &'a StyleLayer,
    context: &'a EvaluationContext,
}

impl Values<'_> {
    pub fn get(self, name: &str) -> Option<Value> {
        let stated = self.layer.stated.iter().find(|(own, _)| *own == name);
        stated.and_then(|(_, expression)| expression.value(self.context)).or_else(|| {
            let (_, default) = self.layer.defaults.iter().find(|(own, _)| *own == name)?;
            Some(default.clone())
        })
    }

    /// 0 if there is no finite value.
    pub fn number(self, name: &str) -> f32 {
        self.get(name).as_ref().map_or(0.0, finite)
    }

    pub fn numbers(self, name: &str) -> Vec<f32> {
        match self.get(name) {
            Some(Value::Array(items)) => items.iter().map(finite).collect(),
            _ => Vec::new(),
        }
    }

    pub fn offset(self, name: &str) -> [f32; 2] {
        self.numbers(name).try_into().unwrap_or_default()
    }

    /// Empty if there is no value.
    pub fn word(self, name: &str) -> String {
        match self.get(name) {
            Some(Value::String(word)) => word,
            _ => String::new(),
        }
    }

    pub fn opacity(self, name: &str) -> f32 {
        self.get(name).as_ref().map_or(1.0, finite).clamp(0.0, 1.0)
    }

    pub fn color(self, name: &str, opacity: f32) -> Option<[u8; 4]> {
        let Value::Color(color) = self.get(name)? else { return None };
        Some(rgba(color, opacity))
    }
}

pub(super) fn rgba(color: Color, opacity: f32) -> [u8; 4] {
    let alpha = color.a * f64::from(opacity);
    [color.r, color.g, color.b, alpha].map(|channel| (channel * 255.0).round() as u8)
}

fn finite(value: &Value) -> f32 {
    value.as_number().map(|number| number as f32).filter(|number| number.is_finite()).unwrap_or(0.0)
}
