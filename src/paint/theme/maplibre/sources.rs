//! The tile sources of a style, and which of their settings are not obeyed.

use serde_json::{Value as Json, json};

use super::omissions::{Omissions, Topic, is_default};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SourceKind {
    Vector,
    Raster,
    /// Elevation tiles, for a hillshade.
    Heights,
}

/// A source that a visible layer uses.
pub(crate) struct StyleSource {
    pub name: String,
    pub kind: SourceKind,
    /// The entry in the style's `sources`.
    pub json: Json,
}

/// A source that the style does not define counts as vector tiles, because `--source` may provide
/// them.
pub(super) fn kind_of(json: &Json) -> Result<SourceKind, Unsupported> {
    match (json["type"].as_str(), json["encoding"].as_str()) {
        (Some("vector"), Some("mlt")) => Err(Unsupported("sources in the mlt encoding".into())),
        (Some("raster-dem"), Some("custom")) => {
            Err(Unsupported("sources in a custom encoding".into()))
        }
        (Some("vector") | None, _) => Ok(SourceKind::Vector),
        (Some("raster"), _) => Ok(SourceKind::Raster),
        (Some("raster-dem"), _) => Ok(SourceKind::Heights),
        (Some(other), _) => Err(Unsupported(format!("{other:.20} sources"))),
    }
}

/// Names a kind of source that is not drawn.
pub(super) struct Unsupported(pub String);

impl StyleSource {
    /// Adds the settings that have no effect although the source is shown. Other keys than the
    /// specification's are those of TileJSON, which only describe the tiles.
    pub(super) fn add_omissions(&self, omissions: &mut Omissions) {
        let mut unread = vec![
            ("volatile", json!(false)),
            ("redFactor", json!(1)),
            ("greenFactor", json!(1)),
            ("blueFactor", json!(1)),
            ("baseShift", json!(0)),
        ];
        // Rows can be turned over only in a template.
        if self.json["url"].as_str().is_some_and(|url| !url.contains("{y}")) {
            unread.push(("scheme", json!("xyz")));
        }
        for (name, default) in unread {
            if !is_default(&self.json[name], &default) {
                omissions.add(Topic::SourceSettings, name);
            }
        }
    }
}

/// The attribute that `promoteId` makes the id of the features in this source layer.
pub(super) fn promoted_id(source: &Json, source_layer: &str) -> Option<String> {
    let setting = &source["promoteId"];
    setting.as_str().or(setting[source_layer].as_str()).map(String::from)
}
