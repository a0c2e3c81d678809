//! Reads a live line of `key=value` pairs, as in logfmt and InfluxDB's line protocol.

use serde_json::{Map, Value};

/// Converts the pairs to a JSON object. Returns `None` for two pairs or fewer, because a bare
/// position such as `lat=48.1 lon=11.5` is better read as a notation.
pub(super) fn as_object(line: &str) -> Option<Value> {
    let mut is_quoted = false;
    let words = line.split(|c: char| {
        is_quoted ^= c == '"';
        !is_quoted && (c == ',' || c.is_whitespace())
    });
    let is_key = |key: &str| key.chars().all(|c| c.is_alphanumeric() || "_.-".contains(c));
    let pairs = words.filter_map(|word| word.split_once('=')).filter(|(key, _)| is_key(key));
    let typed = |text: &str| serde_json::from_str(text).unwrap_or_else(|_| Value::from(text));
    let members: Map<_, _> = pairs.map(|(key, text)| (key.into(), typed(text))).collect();
    (members.len() > 2).then(|| members.into())
}
