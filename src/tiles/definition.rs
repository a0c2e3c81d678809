//! A source's definition in the config file or the catalog. Its settings override the metadata that
//! the source itself reports.

use std::collections::BTreeMap;
use std::sync::Arc;

use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
use serde::Deserialize;

use super::backend::{Backend, Listed, Listing};
use super::id::MAX_LEVEL;
use super::{SourceInfo, Tile, TileId};
use crate::coords::Bounds;
use crate::io::{Answer, CachePolicy, FetchError, Host, secrets};
use crate::text::clean;

/// A source as `config.toml` describes it. `${NAME}` in the URL or in a header stands for an
/// environment variable. The type does not implement `Debug`, because it may contain API keys.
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
    /// Only a MapLibre style can state these.
    #[serde(skip)]
    pub bounds: Option<Bounds>,
    /// The layer to show, if the source is a map service.
    pub layer: Option<String>,
    /// The values for `{s}` in a URL template.
    pub subdomains: Option<Vec<String>>,
    /// Extra HTTP headers to send with each request.
    #[serde(default)]
    pub headers: BTreeMap<String, String>,
    #[serde(default)]
    pub description: String,
}

impl Definition {
    /// The zoom range for display, such as "0-19". Empty if the definition has no maximum zoom.
    pub fn zoom_range(&self) -> String {
        self.max_zoom
            .map(|highest| format!("{}-{highest}", self.min_zoom.unwrap_or(0)))
            .unwrap_or_default()
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum DefinitionError {
    #[error("a ${{ has no closing }}")]
    UnclosedVariable,
    #[error("the environment variable {0} is not set")]
    UnsetVariable(String),
    #[error("the header {0} has a character that HTTP forbids")]
    InvalidHeader(String),
}

/// Replaces each `${NAME}` with the value of that environment variable.
pub(super) fn expand_variables(text: &str) -> Result<String, DefinitionError> {
    let mut parts = text.split("${");
    let mut expanded = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (name, rest) = part.split_once('}').ok_or(DefinitionError::UnclosedVariable)?;
        let value = std::env::var(name).map_err(|_| DefinitionError::UnsetVariable(name.into()))?;
        // Within a URL, a variable is likely to be a key.
        if expanded.contains("://") && !expanded.starts_with("file:") {
            secrets::protect(&value);
        }
        expanded.push_str(&value);
        expanded.push_str(rest);
    }
    Ok(expanded)
}

/// The definition's HTTP headers, with environment variables expanded.
pub(super) fn headers(definition: &Definition) -> Result<HeaderMap, DefinitionError> {
    let header = |(name, value): (&String, &String)| {
        let value = expand_variables(value)?;
        secrets::protect_header(name, &value);
        let pair = name.parse::<HeaderName>().ok().zip(HeaderValue::try_from(value).ok());
        pair.ok_or_else(|| DefinitionError::InvalidHeader(name.clone()))
    };
    definition.headers.iter().map(header).collect()
}

/// Wraps a backend, and overrides its metadata with the settings of a [`Definition`].
pub(super) struct WithOverrides {
    pub inner: Arc<dyn Backend>,
    pub definition: Definition,
}

impl Backend for WithOverrides {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        let overrides = &self.definition;
        Ok(self.inner.describe(policy)?.map(|reported| {
            let highest = overrides.max_zoom.unwrap_or(*reported.levels.end()).min(MAX_LEVEL);
            SourceInfo {
                levels: overrides.min_zoom.unwrap_or(*reported.levels.start()).min(highest)
                    ..=highest,
                tile_size: overrides.tile_size.unwrap_or(reported.tile_size),
                bounds: overrides.bounds.or(reported.bounds),
                // An archive would otherwise be asked for tiles outside the bounds too.
                has_index: reported.has_index && overrides.bounds.is_none(),
                credit: overrides.credit.as_deref().map_or(reported.credit, clean),
                ..reported
            }
        }))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        self.inner.tile(id, policy)
    }

    fn list(&self, listing: Listing, policy: &CachePolicy) -> Result<Answer<Listed>, FetchError> {
        self.inner.list(listing, policy)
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
