//! Builds a feature from GeoJSON properties: its attributes, name and id, and its style according
//! to the simplestyle specification.

use serde_json::Value;

use crate::features::{self, Feature, Geometry, Id, Style, Time};
use crate::formats::numbers::read_width;
use crate::text::parse_color;

/// The properties that may hold a feature's name, in order of preference.
const NAME_KEYS: [&str; 5] = ["name", "title", "label", "name_en", "id"];
/// The default `fill-opacity` in simplestyle.
const FILL_OPACITY: f64 = 0.6;

pub(in crate::formats) fn feature(
    properties: &Value,
    own_id: &Value,
    geometry: Geometry,
) -> Feature {
    let members = properties.as_object().into_iter().flatten();
    let mut feature = Feature::new(geometry);
    for (key, value) in members {
        feature.push_attribute(key, typed(value));
    }
    let holds_name = |name: &&str| {
        feature.attributes().position(|(key, value)| {
            key.eq_ignore_ascii_case(name) && !value.to_string().is_empty()
        })
    };
    if let Some(attribute) = NAME_KEYS.iter().find_map(holds_name) {
        feature.name_after(attribute);
    }
    Feature { id: id(own_id), style: style(properties), ..feature }
}

/// Converts a JSON value to an attribute value. A string that parses as a time becomes a time.
/// Arrays and objects have no attribute type, so they become their JSON text.
pub(in crate::formats) fn typed(value: &Value) -> features::Value {
    match value {
        Value::Null => features::Value::Null,
        Value::Bool(boolean) => (*boolean).into(),
        Value::Number(number) => match (number.as_i64(), number.as_u64()) {
            (Some(signed), _) => signed.into(),
            (_, Some(unsigned)) => unsigned.into(),
            _ => number.as_f64().into(),
        },
        Value::String(text) => Time::parse(text).map_or_else(|| text.into(), Into::into),
        Value::Array(_) | Value::Object(_) => value.to_string().into(),
    }
}

fn id(value: &Value) -> Option<Id> {
    let integer = value.as_i64().map(Id::from).or(value.as_u64().map(Id::from));
    integer.or_else(|| Some(text(value)).filter(|text| !text.is_empty()).map(Id::from))
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn style(properties: &Value) -> Style {
    let rgb = |key: &str| properties[key].as_str().and_then(parse_color);
    let rgba = |key: &str, opacity_key: &str, default_opacity: f64| {
        let opacity = text(&properties[opacity_key]).parse().unwrap_or(default_opacity);
        // With an opacity of zero the colour does not matter, so it may be missing.
        let [r, g, b] = rgb(key).or((opacity == 0.0).then_some([0; 3]))?;
        Some([r, g, b, (opacity * 255.0).round() as u8])
    };
    Style {
        stroke: rgba("stroke", "stroke-opacity", 1.0),
        width: read_width(&text(&properties["stroke-width"])),
        fill: rgba("fill", "fill-opacity", FILL_OPACITY),
        marker: rgb("marker-color"),
    }
}
