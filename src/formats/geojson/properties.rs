//! A GeoJSON feature's name, attributes and simplestyle.

use serde_json::Value;

use crate::formats::feature::read_width;
use crate::formats::{Feature, Geometry, Style};
use crate::text::read_color;

/// Best first.
const NAME_KEYS: [&str; 5] = ["name", "title", "label", "name_en", "id"];
/// What simplestyle gives a fill that states no opacity.
const FILL_OPACITY: f64 = 0.6;

pub(super) fn feature(value: &Value, parts: Vec<Geometry>) -> Feature {
    let properties = &value["properties"];
    let members = properties.as_object().into_iter().flatten();
    let mut attributes: Vec<_> = members.map(|(key, value)| (key.clone(), text(value))).collect();
    attributes.retain(|(_, value)| !value.is_empty());
    let name_at = NAME_KEYS
        .iter()
        .find_map(|name| attributes.iter().position(|(key, _)| key.eq_ignore_ascii_case(name)));
    let name = name_at.map(|at| attributes.remove(at).1).unwrap_or_default();
    attributes.extend(value.get("id").map(|id| ("id".into(), text(id))));
    Feature { name, parts, style: style(properties), attributes }
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn style(properties: &Value) -> Style {
    let rgb = |key: &str| properties[key].as_str().and_then(read_color);
    let rgba = |key: &str, opacity_key: &str, usual: f64| {
        let opacity = text(&properties[opacity_key]).parse().unwrap_or(usual);
        // An opacity of zero means the same in any colour.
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
