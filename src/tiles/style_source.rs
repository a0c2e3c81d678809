//! Opens a tile source from an entry in the `sources` of a MapLibre style.

use std::path::Path;

use reqwest::Url;
use serde_json::Value;

use super::source::OpenPath;
use super::sources::{bounds, credit};
use super::{Catalog, Definition, Source, SourceError};
use crate::io::bucket;

#[derive(Debug, thiserror::Error)]
pub(crate) enum StyleSourceError {
    #[error("a source of the style has no URL")]
    NoUrl,
    #[error("a source of the style is not on http or https")]
    NotOnWeb,
    #[error("a source of the style has an invalid URL")]
    InvalidUrl,
    #[error(transparent)]
    Source(#[from] SourceError),
}

impl Catalog {
    /// Opens the source that `json` describes. `origin` is the path or URL of the style itself,
    /// against which a relative address is resolved.
    pub fn open_style_source_with(
        &self,
        json: &Value,
        origin: &str,
        open_path: OpenPath,
    ) -> Result<Source, StyleSourceError> {
        let stated =
            json["url"].as_str().or(json["tiles"][0].as_str()).ok_or(StyleSourceError::NoUrl)?;
        let address = ["pmtiles://", "mbtiles://"]
            .iter()
            .find_map(|scheme| stated.strip_prefix(scheme))
            .unwrap_or(stated);
        let url = resolve_address(address, origin)?;
        let level = |key: &str| json[key].as_f64().map(|level| level as u8);
        let edges = serde_json::from_value(json["bounds"].clone()).ok();
        let definition = Definition {
            url: if json["scheme"] == "tms" { url.replace("{y}", "{-y}") } else { url },
            credit: Some(credit(json)).filter(|credit| !credit.is_empty()),
            min_zoom: level("minzoom"),
            max_zoom: level("maxzoom"),
            tile_size: json["tileSize"].as_f64().map(|size| (size as u32).clamp(256, 2048)),
            bounds: edges.and_then(bounds),
            ..Definition::default()
        };
        Ok(Source::defined(None, &definition, &self.options, open_path)?)
    }
}

/// Resolves a source's address against the location of its style. A style from a server can refer
/// only to HTTP and HTTPS URLs, so that it cannot make mapglass read a local file or use the
/// keys for a bucket.
fn resolve_address(address: &str, origin: &str) -> Result<String, StyleSourceError> {
    let is_http = |text: &str| text.starts_with("https://") || text.starts_with("http://");
    let is_in_bucket =
        |text: &str| text.split_once("://").is_some_and(|(scheme, _)| bucket::is_scheme(scheme));
    let is_on_web = |text: &str| is_http(text) || (is_in_bucket(text) && !is_http(origin));
    if is_on_web(address) {
        return Ok(address.into());
    }
    if address.contains(":/") {
        return Err(StyleSourceError::NotOnWeb);
    }
    if is_on_web(origin)
        && let Ok(base) = Url::parse(origin)
    {
        return match base.join(address) {
            Ok(url) if is_on_web(url.as_str()) => Ok(url.into()),
            _ => Err(StyleSourceError::InvalidUrl),
        };
    }
    Ok(Path::new(origin).with_file_name(address).to_string_lossy().into_owned())
}
