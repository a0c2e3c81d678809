//! Tiles from a server, by a URL with placeholders.

use reqwest::Url;
use serde_json::Value;

use super::metadata;
use super::placeholders::{KNOWN, fill, names_each_tile, respelled};
use crate::net::{FetchError, Host};
use crate::tiles::backend::{Answer, Backend, CachePolicy};
use crate::tiles::cache::Record;
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::downloader::{Downloader, Resource};
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{SourceInfo, Tile, TileId};

pub(super) struct Template {
    pattern: String,
    subdomains: Vec<String>,
    /// All subdomains count as this one.
    host: Host,
    info: SourceInfo,
    downloader: Downloader,
}

pub(super) fn parse_url(text: &str) -> Result<Url, String> {
    let url = Url::parse(text).map_err(|error| format!("not a URL: {error}"))?;
    matches!(url.scheme(), "http" | "https")
        .then_some(url)
        .ok_or_else(|| "a URL starts with http:// or https://".into())
}

impl Template {
    pub fn new(
        pattern: &str,
        subdomains: Option<Vec<String>>,
        info: SourceInfo,
        downloader: Downloader,
    ) -> Result<Self, String> {
        let pattern = respelled(pattern);
        let has = |placeholder| pattern.contains(placeholder);
        if !names_each_tile(&pattern) {
            return Err(
                "a tile URL needs {z}, {x} and {y} or {-y}, or else {q} or {bbox-epsg-3857}".into(),
            );
        }
        let subdomains = subdomains
            .filter(|list| !list.is_empty())
            .unwrap_or_else(|| ["a", "b", "c"].map(String::from).into());
        let is_vector = info.is_vector || has(".pbf") || has(".mvt");
        let top = TileId { z: 1, x: 0, y: 0 };
        let example = fill(&pattern, &subdomains, top);
        if example.contains('{') {
            return Err(format!(
                "an unknown placeholder; there are {KNOWN}, so write the others out"
            ));
        }
        let example = parse_url(&example)?;
        let domain = fill(&pattern.replacen("://{s}.", "://", 1), &subdomains, top);
        let host = Host::of(&parse_url(&domain).unwrap_or(example));
        Ok(Self { pattern, subdomains, host, info: SourceInfo { is_vector, ..info }, downloader })
    }

    /// `base` is where the TileJSON came from. Keys meant for that server go to no other.
    pub fn from_tilejson(
        json: &Value,
        base: Option<&Url>,
        mut downloader: Downloader,
    ) -> Result<Self, String> {
        let pattern = json["tiles"][0].as_str().ok_or("a TileJSON with no tile URL")?;
        let pattern = match base
            .filter(|_| !pattern.contains("://"))
            .and_then(|base| base.join(pattern).ok())
        {
            Some(joined) => respelled(joined.as_str()),
            None => respelled(pattern),
        };
        if base.is_some_and(|base| {
            !Url::parse(&pattern).is_ok_and(|tiles| tiles.origin() == base.origin())
        }) {
            downloader.headers.clear();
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

    fn url_of(&self, id: TileId) -> String {
        fill(&self.pattern, &self.subdomains, id)
    }
}

impl Backend for Template {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        let mut info = self.info.clone();
        // The quadkey of level 0 is empty, and no server has that.
        if self.pattern.contains("{q}") {
            info.levels = *info.levels.start().max(&1)..=*info.levels.end().max(&1);
        }
        Ok(Answer::Fresh(info))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let url = parse_url(&self.url_of(id)).map_err(FetchError::Permanent)?;
        let resource =
            Resource { url: &url, range: None, max_bytes: MAX_TILE_BYTES, edition: None };
        let decode = |record: &Record| Tile::decode(&record.body, &self.info.declared);
        self.downloader.get(&resource, policy, decode).map_err(|error| {
            if error == FetchError::forbidden() { FetchError::Forbidden } else { error }
        })
    }

    fn host(&self) -> Option<Host> {
        Some(self.host.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The quadkey is the example of the Bing Maps tile system's documentation.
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
