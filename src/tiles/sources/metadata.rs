//! The keys that TileJSON, MBTiles and PMTiles metadata share. Any may be missing,
//! and numbers may come as strings.

use serde_json::Value;

use crate::coords::Bounds;
use crate::text::{clean, shortened};
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{Declared, SourceInfo, TileId};

const LONGEST_CREDIT: usize = 200;

pub(super) fn parse_json(bytes: &[u8]) -> Option<Value> {
    serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)).ok()
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

pub(super) fn level(value: &Value) -> Option<u8> {
    number(value).map(|level| (level as u8).min(MAX_LEVEL))
}

/// Bounds without area are a writer's way of saying nothing.
pub(super) fn bounds(edges: [f64; 4]) -> Option<Bounds> {
    Bounds::from_edges(edges)
        .filter(|bounds| bounds.east > bounds.west && bounds.north > bounds.south)
}

/// The extent of these tiles.
pub(super) fn bounds_of(tiles: impl IntoIterator<Item = TileId>) -> Option<Bounds> {
    tiles.into_iter().map(TileId::extent).reduce(|a, b| a.union(&b)).map(Bounds::of_mercator)
}

/// Attribution is often HTML.
pub(in crate::tiles) fn credit(metadata: &Value) -> String {
    let mut parts = metadata["attribution"].as_str().unwrap_or_default().split('<');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        text.push_str(if part.starts_with("br") { " " } else { "" });
        text.push_str(part.split_once('>').map_or(part, |(_, after)| after));
    }
    shortened(&clean(&html_escape::decode_html_entities(&text)), LONGEST_CREDIT)
}

/// MBTiles, and the folders that are made from them, keep the list in a text of JSON.
pub(super) fn declared(metadata: &Value) -> Declared {
    let inner = metadata["json"].as_str().and_then(|text| parse_json(text.as_bytes()));
    Declared::from_list(&inner.as_ref().unwrap_or(metadata)["vector_layers"])
}

/// `fallback`, with whatever the metadata states.
pub(super) fn describe(metadata: &Value, fallback: SourceInfo) -> SourceInfo {
    let edges: Option<Vec<f64>> = match &metadata["bounds"] {
        Value::Array(items) => items.iter().map(number).collect(),
        other => other
            .as_str()
            .and_then(|text| text.split(',').map(|edge| edge.trim().parse().ok()).collect()),
    };
    let stated = edges.and_then(|edges| bounds(edges.try_into().ok()?));
    let highest = level(&metadata["maxzoom"]).unwrap_or(*fallback.levels.end());
    SourceInfo {
        credit: credit(metadata),
        declared: declared(metadata),
        levels: level(&metadata["minzoom"]).unwrap_or(*fallback.levels.start()).min(highest)
            ..=highest,
        bounds: stated.or(fallback.bounds),
        tile_size: number(&metadata["tileSize"])
            .map_or(fallback.tile_size, |size| (size as u32).clamp(256, 2048)),
        ..fallback
    }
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
