//! Parses the metadata keys that TileJSON, MBTiles and PMTiles share. Any key may be missing, and
//! numbers may be given as strings.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde_json::Value;

use super::MAX_JSON_BYTES;
use crate::coords::Bounds;
use crate::text::{clean, shortened};
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{DeclaredLayers, SourceInfo, TileId};

const MAX_CREDIT_WIDTH: usize = 200;

/// Parses JSON, ignoring a byte order mark.
pub(super) fn parse_json(bytes: &[u8]) -> Option<Value> {
    serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)).ok()
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

pub(super) fn level(value: &Value) -> Option<u8> {
    number(value).map(|level| (level as u8).min(MAX_LEVEL))
}

/// Makes bounds from west, south, east and north. Some programs write bounds with no area, such as
/// all zeros, to mean "unknown", and those give `None`.
pub(in crate::tiles) fn bounds(edges: [f64; 4]) -> Option<Bounds> {
    Bounds::from_edges(edges)
        .filter(|bounds| bounds.east > bounds.west && bounds.north > bounds.south)
}

/// The extent of these tiles.
pub(super) fn bounds_of(tiles: impl IntoIterator<Item = TileId>) -> Option<Bounds> {
    tiles.into_iter().map(TileId::extent).reduce(|a, b| a.union(&b)).map(Bounds::from_mercator)
}

/// The `attribution` as plain text. It is often HTML, so tags are removed and entities decoded.
pub(in crate::tiles) fn credit(metadata: &Value) -> String {
    let mut parts = metadata["attribution"].as_str().unwrap_or_default().split('<');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        if part.starts_with("br") {
            text.push(' ');
        }
        text.push_str(part.split_once('>').map_or(part, |(_, after)| after));
    }
    shortened(&clean(&html_escape::decode_html_entities(&text)), MAX_CREDIT_WIDTH)
}

/// The layers in `vector_layers` and `tilestats`. MBTiles, and folders exported from them, nest both
/// in a string of JSON under the key `json`.
pub(super) fn declared(metadata: &Value) -> DeclaredLayers {
    let inner = metadata["json"].as_str().and_then(|text| parse_json(text.as_bytes()));
    DeclaredLayers::from_metadata(inner.as_ref().unwrap_or(metadata))
}

/// Builds a source's info from its metadata. The credit and the layers come only from the metadata,
/// and anything else that it lacks is taken from `fallback`.
pub(super) fn describe(metadata: &Value, fallback: SourceInfo) -> SourceInfo {
    // TileJSON has an array, and MBTiles a comma-separated string.
    let edges: Option<Vec<f64>> = match &metadata["bounds"] {
        Value::Array(items) => items.iter().map(number).collect(),
        other => other
            .as_str()
            .and_then(|text| text.split(',').map(|edge| edge.trim().parse().ok()).collect()),
    };
    let declared_bounds = edges.and_then(|edges| bounds(edges.try_into().ok()?));
    let highest = level(&metadata["maxzoom"]).unwrap_or(*fallback.levels.end());
    let lowest = level(&metadata["minzoom"]).unwrap_or(*fallback.levels.start()).min(highest);
    SourceInfo {
        credit: credit(metadata),
        declared: declared(metadata),
        levels: lowest..=highest,
        bounds: declared_bounds.or(fallback.bounds),
        tile_size: number(&metadata["tileSize"])
            .map_or(fallback.tile_size, |size| (size as u32).clamp(256, 2048)),
        ..fallback
    }
}

/// Reads a small JSON file. Returns `None` if it is missing, too large or not JSON.
pub(super) fn read_json(path: &Path) -> Option<Value> {
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(MAX_JSON_BYTES as u64).read_to_end(&mut bytes).ok()?;
    parse_json(&bytes)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_credit_loses_its_tags_and_control_characters() {
        let html = "<a href=\"x?key=1\">&copy; A</a><br/>B&#27;[2J\u{1b}]0;x\u{7}";
        let text = credit(&json!({ "attribution": html }));
        assert!(
            text.starts_with("© A B") && !text.contains("key") && !text.contains(char::is_control),
            "{text}"
        );
    }

    #[test]
    fn numbers_may_be_strings_and_nonsense_is_ignored() {
        let info = describe(
            &json!({ "minzoom": "8", "maxzoom": 99, "bounds": "1, 2,3,4" }),
            SourceInfo::default(),
        );
        assert_eq!((info.levels, info.bounds), (8..=24, Bounds::from_edges([1.0, 2.0, 3.0, 4.0])));
        assert_eq!(
            describe(&json!({ "minzoom": [], "bounds": [0, 0, 0, 0] }), SourceInfo::default()),
            SourceInfo::default()
        );
    }
}
