//! A backend that downloads tiles by a URL template such as `https://host/{z}/{x}/{y}.png`. The
//! template comes from the user or from a TileJSON document.

use std::str::FromStr;

use reqwest::Url;
use serde_json::Value;

use super::metadata;
use super::placeholders::{KNOWN_PLACEHOLDERS, fill, identifies_tile, normalize_placeholders};
use crate::io::{
    Answer, CachePolicy, Downloader, FetchError, Host, Record, Remote, Resource, bucket,
};
use crate::tiles::backend::Backend;
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{SourceInfo, Tile, TileId};

/// Of the statuses from this one up, the downloader passes on only those that mean "not there".
const FIRST_ERROR_STATUS: u16 = 400;

/// Why a URL, a URL template or a TileJSON document cannot be used for tiles.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TemplateError {
    #[error("not a URL: {0}")]
    InvalidUrl(#[source] <Url as FromStr>::Err),
    #[error("a URL starts with http:// or https://, or for a bucket with s3://, gs:// or az://")]
    UnknownScheme,
    #[error("its tiles are in a bucket; give their s3://, gs:// or az:// template as the source")]
    BucketNamedByServer,
    #[error(
        "a tile URL needs {{z}}, {{x}} and {{y}} or {{-y}}, or else {{q}} or {{bbox-epsg-3857}}"
    )]
    MissingPlaceholder,
    #[error(
        "an unknown placeholder; mapglass fills in {KNOWN_PLACEHOLDERS}, \
         so replace any other with its value"
    )]
    UnknownPlaceholder,
    #[error("a TileJSON with no tile URL")]
    NoTileUrl,
}

impl From<TemplateError> for FetchError {
    fn from(error: TemplateError) -> Self {
        Self::permanent(error)
    }
}

pub(super) struct Template {
    pattern: String,
    subdomains: Vec<String>,
    /// The host without its `{s}` subdomain, so that all subdomains share one limit on downloads.
    host: Host,
    info: SourceInfo,
    downloader: Downloader,
}

/// Parses a URL, and requires it to be one that mapglass can fetch.
pub(super) fn parse_url(text: &str) -> Result<Url, TemplateError> {
    let url = Url::parse(text).map_err(TemplateError::InvalidUrl)?;
    if Remote::can_fetch(url.scheme()) { Ok(url) } else { Err(TemplateError::UnknownScheme) }
}

impl Template {
    /// Checks a template by filling it in for one tile. `subdomains` defaults to a, b and c.
    pub fn new(
        pattern: &str,
        subdomains: Option<Vec<String>>,
        info: SourceInfo,
        downloader: Downloader,
    ) -> Result<Self, TemplateError> {
        let pattern = normalize_placeholders(pattern);
        let has = |placeholder| pattern.contains(placeholder);
        if !identifies_tile(&pattern) {
            return Err(TemplateError::MissingPlaceholder);
        }
        let subdomains = subdomains
            .filter(|list| !list.is_empty())
            .unwrap_or_else(|| ["a", "b", "c"].map(String::from).into());
        let is_vector = info.is_vector || has(".pbf") || has(".mvt");
        let example_tile = TileId { z: 1, x: 0, y: 0 };
        let example = fill(&pattern, &subdomains, example_tile);
        if example.contains('{') {
            return Err(TemplateError::UnknownPlaceholder);
        }
        let example = parse_url(&example)?;
        let domain = fill(&pattern.replacen("://{s}.", "://", 1), &subdomains, example_tile);
        let host = Host::from_url(&parse_url(&domain).unwrap_or(example));
        Ok(Self { pattern, subdomains, host, info: SourceInfo { is_vector, ..info }, downloader })
    }

    /// Opens the first tile URL of a TileJSON document. `base` is the document's own URL, or `None`
    /// for a local file. The user's headers may hold API keys for the server of `base`, so they are
    /// dropped if the tiles are on another.
    pub fn from_tilejson(
        json: &Value,
        base: Option<&Url>,
        mut downloader: Downloader,
    ) -> Result<Self, TemplateError> {
        let pattern = json["tiles"][0].as_str().ok_or(TemplateError::NoTileUrl)?;
        let joined = match base {
            Some(base) if !pattern.contains("://") => base.join(pattern).ok(),
            _ => None,
        };
        let pattern = normalize_placeholders(joined.as_ref().map_or(pattern, Url::as_str));
        if let Some(base) = base {
            // A web server must not decide what the user's keys for a bucket are used for.
            let names_bucket =
                pattern.split_once("://").is_some_and(|(scheme, _)| bucket::is_scheme(scheme));
            if names_bucket && !bucket::is_scheme(base.scheme()) {
                return Err(TemplateError::BucketNamedByServer);
            }
            let is_same_origin =
                Url::parse(&pattern).is_ok_and(|tiles| tiles.origin() == base.origin());
            if !is_same_origin {
                downloader.headers.clear();
            }
        }
        let pattern =
            if json["scheme"] == "tms" { pattern.replace("{y}", "{-y}") } else { pattern };
        let info = metadata::describe(
            json,
            SourceInfo {
                levels: 0..=MAX_LEVEL,
                is_vector: json["vector_layers"].is_array(),
                ..SourceInfo::default()
            },
        );
        Self::new(&pattern, None, info, downloader)
    }

    pub fn info(&self) -> &SourceInfo {
        &self.info
    }

    fn url_of(&self, id: TileId) -> String {
        fill(&self.pattern, &self.subdomains, id)
    }
}

impl Backend for Template {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        let mut info = self.info.clone();
        // The quadkey of level 0 is the empty string, which no server accepts.
        if self.pattern.contains("{q}") {
            info.levels = *info.levels.start().max(&1)..=*info.levels.end().max(&1);
        }
        Ok(Answer::Fresh(info))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let url = parse_url(&self.url_of(id))?;
        let resource =
            Resource { url: &url, range: None, max_bytes: MAX_TILE_BYTES, edition: None };
        let decode = |record: &Record| {
            if record.status >= FIRST_ERROR_STATUS {
                return Ok(None);
            }
            let tile = Tile::decode(&record.body, &self.info.declared)?;
            Ok(Some(tile.stored_in(record.sent_length.unwrap_or(record.body.len()))))
        };
        // A 403 for one tile may only mean that it is missing. The ledger decides which it is.
        self.downloader.get(&resource, policy, decode).map_err(FetchError::for_one_tile)
    }

    fn host(&self) -> Option<Host> {
        Some(self.host.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected quadkey is the example in the documentation of the Bing Maps tile system.
    #[test]
    fn every_placeholder_is_filled() {
        let pattern = "http://{s}.test/%7Bz%7D/{x}/{y}/{-y}{r}/{q}";
        let template =
            Template::new(pattern, None, SourceInfo::default(), Downloader::default()).unwrap();
        assert_eq!(template.url_of(TileId { z: 3, x: 3, y: 5 }), "http://c.test/3/3/5/2/213");
    }

    #[test]
    fn subdomains_are_one_host() {
        let host = |start| {
            let pattern = format!("{start}/{{z}}/{{x}}/{{y}}");
            Template::new(&pattern, None, SourceInfo::default(), Downloader::default())
                .unwrap()
                .host
        };
        assert_eq!(host("https://{s}.tile.test"), host("http://tile.test/other"));
        assert_ne!(host("https://tile.test:8080"), host("https://tile.test"));
    }
}
