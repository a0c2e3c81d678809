//! Reads the JSON of Zarr's documents.

use serde_json::{Map, Value};

use crate::arrays::error::ArrayError;

/// JSON has no words for these, so Zarr writes them as texts. In attributes, Python writes them bare.
const NOT_FINITE: [(&str, f64); 3] =
    [("NaN", f64::NAN), ("Infinity", f64::INFINITY), ("-Infinity", f64::NEG_INFINITY)];
/// Marks a text that stands for a float while a document is parsed.
const FLOAT_MARK: char = '\0';

/// serde_json may round a float wrongly in its last place, and such a fill value would match no element.
/// So floats pass through it as texts.
pub(super) fn parse(bytes: &[u8]) -> Option<Value> {
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\0');
    let mut document = serde_json::from_str(&with_floats_quoted(text)).ok()?;
    restore_floats(&mut document);
    Some(document)
}

fn with_floats_quoted(mut rest: &str) -> String {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
    let mut quoted = String::with_capacity(rest.len());
    let mut is_in_string = false;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '\\' if rest[1..].starts_with(['\\', '"']) => 2,
            _ if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let (token, after) = rest.split_at(length);
        is_in_string ^= first == '"';
        if !is_in_string && token.parse::<i128>().is_err() && token.parse::<f64>().is_ok() {
            quoted += &format!("\"\\u{:04x}{token}\"", u32::from(FLOAT_MARK));
        } else {
            quoted += token;
        }
        rest = after;
    }
    quoted
}

fn restore_floats(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(restore_floats),
        Value::Object(fields) => fields.values_mut().for_each(restore_floats),
        Value::String(text) => {
            if let Some(token) = text.strip_prefix(FLOAT_MARK)
                && let Ok(number) = token.parse::<f64>()
            {
                *value = if number.is_finite() { number.into() } else { token.into() };
            }
        }
        _ => {}
    }
}

pub(super) fn number(value: &Value) -> Option<f64> {
    let word = || NOT_FINITE.iter().find(|(word, _)| value == word).map(|&(_, number)| number);
    value.as_f64().or_else(word)
}

/// NCZarr has written the settings of codecs as texts.
pub(super) fn count(value: &Value) -> Option<usize> {
    let count = value.as_u64().or_else(|| value.as_str()?.parse().ok())?;
    count.try_into().ok()
}

pub(super) fn counts(value: &Value) -> Option<Vec<usize>> {
    value.as_array()?.iter().map(count).collect()
}

/// The name and the configuration of a codec, a data type or another extension of version 3.
pub(super) fn named(value: &Value) -> Option<(&str, &Value)> {
    Some((value.as_str().or(value["name"].as_str())?, &value["configuration"]))
}

pub(super) fn fields(value: &Value) -> impl Iterator<Item = (&str, &Value)> {
    value.as_object().into_iter().flat_map(Map::iter).map(|(name, value)| (name.as_str(), value))
}

/// The error for a field of the metadata.
pub(super) fn invalid(field: &str) -> ArrayError {
    ArrayError::damaged(format!("its {field} is missing or invalid"))
}
