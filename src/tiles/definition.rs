//! A source that is described rather than discovered.

use std::collections::BTreeMap;
use std::sync::Arc;

use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
use serde::Deserialize;

use super::backend::{Answer, Backend, CachePolicy};
use super::id::MAX_LEVEL;
use super::{SourceInfo, Tile, TileId};
use crate::net::{FetchError, Host};
use crate::text::clean;

/// A source as `config.toml` describes it. `${NAME}` in the URL or a header stands
/// for an environment variable. It has no `Debug`, since it may hold keys.
#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Definition {
    /// A URL or a path.
    #[serde(alias = "path")]
    pub url: String,
    pub credit: Option<String>,
    pub min_zoom: Option<u8>,
    pub max_zoom: Option<u8>,
    pub tile_size: Option<u32>,
    /// Of a map service.
    pub layer: Option<String>,
    pub subdomains: Option<Vec<String>>,
    #[serde(default)]
    pub headers: BTreeMap<String, String>,
    #[serde(default)]
    pub description: String,
}

impl Definition {
    /// As in "0-19"; empty where only the source itself can tell.
    pub fn zoom_range(&self) -> String {
        self.max_zoom
            .map(|highest| format!("{}-{highest}", self.min_zoom.unwrap_or(0)))
            .unwrap_or_default()
    }
}

pub(super) fn with_variables(text: &str) -> Result<String, String> {
    let mut parts = text.split("${");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.try_fold(start, |done, part| {
        let (name, rest) = part.split_once('}').ok_or("a ${ without its }")?;
        let value = std::env::var(name)
            .map_err(|_| format!("the environment variable {} is not set", clean(name)))?;
        Ok(done + &value + rest)
    })
}

pub(super) fn headers(definition: &Definition) -> Result<HeaderMap, String> {
    let header = |(name, value): (&String, &String)| {
        let pair =
            name.parse::<HeaderName>().ok().zip(HeaderValue::try_from(with_variables(value)?).ok());
        pair.ok_or_else(|| format!("the header {} has a character that HTTP forbids", clean(name)))
    };
    definition.headers.iter().map(header).collect()
}

/// A backend whose description yields to what the definition states.
pub(super) struct Amended {
    pub inner: Arc<dyn Backend>,
    pub definition: Definition,
}

impl Backend for Amended {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        let stated = &self.definition;
        Ok(self.inner.describe(policy)?.map(|own| {
            let highest = stated.max_zoom.unwrap_or(*own.levels.end()).min(MAX_LEVEL);
            SourceInfo {
                levels: stated.min_zoom.unwrap_or(*own.levels.start()).min(highest)..=highest,
                tile_size: stated.tile_size.unwrap_or(own.tile_size),
                credit: stated.credit.as_deref().map_or(own.credit, clean),
                ..own
            }
        }))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        self.inner.tile(id, policy)
    }

    fn host(&self) -> Option<Host> {
        self.inner.host()
    }

    fn with_layer(&self, name: &str) -> Option<Arc<dyn Backend>> {
        Some(Arc::new(Self {
            inner: self.inner.with_layer(name)?,
            definition: self.definition.clone(),
        }))
    }
}
