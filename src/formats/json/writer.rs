//! Writes a value as compact JSON, for a field that holds an array or an object.

use super::document::parse_whole;
use super::error::JsonError;
use super::value::Json;
use crate::formats::limits::{Limit, MAX_FEATURE_TEXT_BYTES};

pub(in crate::formats) fn to_text(value: &Json) -> Result<String, JsonError> {
    let mut text = String::new();
    write(value, &mut text)?;
    Ok(text)
}

fn write(value: &Json, text: &mut String) -> Result<(), JsonError> {
    match value {
        Json::Null | Json::NotFinite(_) => text.push_str("null"),
        Json::Boolean(boolean) => text.push_str(if *boolean { "true" } else { "false" }),
        Json::Number(_, written) => text.push_str(written),
        Json::Text(content) => write_string(content, text),
        Json::Position(position) => write_position(position.point, position.height, text),
        Json::Path(path) => {
            text.push('[');
            for (index, &point) in path.points.iter().enumerate() {
                text.push_str(if index == 0 { "" } else { "," });
                write_position(point, path.heights.get(index).copied().unwrap_or(f64::NAN), text);
            }
            text.push(']');
        }
        Json::List(list) => write(&parse_whole(list)?, text)?,
        Json::Array(items) => {
            text.push('[');
            for (index, item) in items.iter().enumerate() {
                text.push_str(if index == 0 { "" } else { "," });
                write(item, text)?;
            }
            text.push(']');
        }
        Json::Object(members) => {
            text.push('{');
            for (index, (key, member)) in members.iter().enumerate() {
                text.push_str(if index == 0 { "" } else { "," });
                write_string(key, text);
                text.push(':');
                write(member, text)?;
            }
            text.push('}');
        }
    }
    if text.len() > MAX_FEATURE_TEXT_BYTES { Err(Limit::FeatureText.into()) } else { Ok(()) }
}

fn write_position([x, y]: [f64; 2], height: f64, text: &mut String) {
    let third = if height.is_nan() { String::new() } else { format!(",{height}") };
    text.push_str(&format!("[{x},{y}{third}]"));
}

fn write_string(content: &str, text: &mut String) {
    text.push_str(&serde_json::Value::from(content).to_string());
}
