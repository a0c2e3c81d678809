//! The words with which a map service refuses a request, whatever its status says.

use reqwest::Url;
use serde_json::Value;

use crate::text::{clean, shortened};

pub(super) const MOST_BYTES: usize = 32 << 10;
const WIDTH: usize = 240;
/// A shorter value in a URL is no key.
const SHORTEST_KEY: usize = 8;
pub(super) const KEY_WORDS: [&str; 7] = ["key", "token", "secret", "auth", "pass", "sig", "app"];

/// From an OGC exception report or ArcGIS's JSON. It holds no key of `url`.
pub(super) fn service_error_in(body: &[u8], url: &Url) -> Option<String> {
    let is_markup = body.len() <= MOST_BYTES
        && matches!(body.trim_ascii_start().first(), Some(b'<' | b'{' | 0xef));
    let text = is_markup.then(|| String::from_utf8_lossy(body))?;
    let mut words = of_ogc(&text).or_else(|| of_arcgis(&text))?;
    for (name, value) in url.query_pairs().filter(|(_, value)| value.len() >= SHORTEST_KEY) {
        if KEY_WORDS.iter().any(|word| name.to_lowercase().contains(word)) {
            words = words.replace(&*value, "…");
        }
    }
    Some(shortened(&Vec::from_iter(clean(&words).split_whitespace()).join(" "), WIDTH))
}

fn of_ogc(text: &str) -> Option<String> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text.trim_start(), options).ok()?;
    let report = Some(document.root_element())
        .filter(|root| root.tag_name().name().ends_with("ExceptionReport"))?;
    let code = report
        .descendants()
        .find_map(|node| node.attribute("code").or(node.attribute("exceptionCode")));
    let words: String =
        report.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect();
    Some(code.map_or(words.clone(), |code| format!("{code}: {words}")))
}

fn of_arcgis(text: &str) -> Option<String> {
    let error = &serde_json::from_str::<Value>(text).ok()?["error"];
    let details = error["details"].as_array().into_iter().flatten().filter_map(Value::as_str);
    Some(Vec::from_iter([error["message"].as_str()?].into_iter().chain(details)).join(" "))
}
