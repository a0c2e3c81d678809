//! Tiles from a server, by a URL with placeholders.

use reqwest::header::HeaderMap;
use reqwest::{StatusCode, Url};

use super::backend::{Answer, Backend, Reach};
use super::decode::MAX_TILE_BYTES;
use super::{SourceInfo, Tile, TileId};
use crate::net::{self, Request, Trouble};

pub(super) struct Template {
    pattern: String,
    info: SourceInfo,
}

impl Template {
    pub fn new(pattern: &str, info: SourceInfo) -> Result<Self, String> {
        if !["{z}", "{x}", "{y}"].iter().all(|part| pattern.contains(part)) {
            return Err("a tile URL needs {z}, {x} and {y}".into());
        }
        let template = Self { pattern: pattern.into(), info };
        template.url(TileId { z: 0, x: 0, y: 0 }).map_err(|trouble| trouble.to_string())?;
        Ok(template)
    }

    fn url(&self, TileId { z, x, y }: TileId) -> Result<Url, Trouble> {
        let filled = self.pattern.replace("{z}", &z.to_string());
        let filled = filled.replace("{x}", &x.to_string()).replace("{y}", &y.to_string());
        Url::parse(&filled).map_err(|error| Trouble::Hopeless(format!("not a URL: {error}")))
    }
}

impl Backend for Template {
    fn describe(&self, _: &Reach) -> Result<Answer<SourceInfo>, Trouble> {
        Ok(Answer::Fresh(self.info.clone()))
    }

    fn tile(&self, id: TileId, reach: &Reach) -> Result<Answer<Option<Tile>>, Trouble> {
        let Reach::Network(cancel) = reach else { return Ok(Answer::Remote) };
        let (headers, private_headers) = (HeaderMap::new(), HeaderMap::new());
        let request =
            Request { url: self.url(id)?, headers, private_headers, max_bytes: MAX_TILE_BYTES };
        let response = net::get(&request, cancel)?;
        match response.status {
            StatusCode::OK | StatusCode::NO_CONTENT | StatusCode::NOT_FOUND => {
                Tile::decode(&response.body).map(Answer::Fresh)
            }
            other => Err(Trouble::Damaged(other.as_u16().to_string())),
        }
    }
}
