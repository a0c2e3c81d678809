//! Reads a line of `key=value` pairs, as in logfmt and InfluxDB's line protocol.

use crate::formats::json::{Document, Json};
use crate::formats::limits::MAX_FEATURE_FIELDS;

/// These separate two pairs. Elsewhere they belong to a value, as a decimal comma does.
const SEPARATORS: [char; 3] = [',', ';', '&'];
/// A bare position such as `lat=48.1 lon=11.5` has fewer, and is better read as a notation.
const MIN_PAIRS: usize = 3;

/// Converts the pairs to a JSON object. Returns `None` if the line has too few.
pub(super) fn as_object(line: &str) -> Option<Json<'_>> {
    let keys = keys(line);
    if keys.len() < MIN_PAIRS {
        return None;
    }
    let ends = keys.iter().skip(1).map(|(start, _)| *start).chain([line.len()]);
    let members = keys
        .iter()
        .zip(ends)
        .map(|(&(start, equals), end)| (line[start..equals].into(), value(&line[equals + 1..end])));
    Some(Json::Object(members.collect()))
}

/// The offsets at which each key starts and at which its equals sign stands.
fn keys(line: &str) -> Vec<(usize, usize)> {
    let mut keys = Vec::new();
    let mut is_quoted = false;
    let mut is_escaped = false;
    let mut key_start = Some(0);
    for (offset, c) in line.char_indices() {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        if !is_quoted && (c.is_whitespace() || SEPARATORS.contains(&c)) {
            key_start = Some(offset + c.len_utf8());
        } else if !c.is_alphanumeric() && !"_.-".contains(c) {
            let start = key_start.take().filter(|&start| c == '=' && start < offset);
            keys.extend(start.map(|start| (start, offset)));
        }
        // One pair more than the limit is enough to have the record refused.
        if keys.len() > MAX_FEATURE_FIELDS {
            break;
        }
    }
    keys
}

/// Reads the value at the start of `text`, which reaches to the next key.
fn value(text: &str) -> Json<'_> {
    let text = text.trim_end().trim_end_matches(SEPARATORS);
    if text.starts_with('"')
        && let Document { value, rest: Ok(_) } = Document::parse(text)
    {
        return value;
    }
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    // An angle may go on after a space, as `48.1 S` and `48° 6' N` do.
    if word.contains('°') || ["N", "S", "E", "W"].contains(&rest.trim()) {
        return Json::Text(text.into());
    }
    let word = word.trim_end_matches(SEPARATORS);
    // InfluxDB marks an integer with an `i`.
    let number = word.strip_suffix('i').filter(|digits| digits.parse::<i64>().is_ok());
    match Document::parse(number.unwrap_or(word)) {
        Document { value, rest: Ok("") } => value,
        _ => Json::Text(word.into()),
    }
}
