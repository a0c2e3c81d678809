//! Opening a source from what the user wrote.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use reqwest::header::HeaderValue;

use super::backend::{Answer, Backend, Reach};
use super::definition::{Amended, headers, with_variables};
use super::downloader::Downloader;
use super::{Definition, DiskCache, SourceInfo, sources};
use crate::text::{clean, path_of_url, shortened};

/// The name of the built-in world as a source.
pub(super) const BUILT_IN: &str = "builtin";

/// A source that cannot be opened. Its text names the source and the cause, and
/// holds no key.
///
/// ```
/// let error = mapglass::Source::open("no/such.pmtiles", &Default::default()).unwrap_err();
/// assert!(error.to_string().starts_with("no/such.pmtiles: no such file"));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{name}: {cause}")]
pub struct SourceError {
    name: String,
    cause: String,
}

/// How a source may reach its tiles. By default it may use the network, and
/// shares the `mapglass` command's disk cache, as public tile servers demand.
///
/// ```
/// let options = mapglass::SourceOptions::default().offline(true).cache_in("tiles", 50_000_000);
/// ```
#[derive(Clone, Debug)]
pub struct SourceOptions {
    pub(crate) offline: bool,
    pub(crate) cache: Option<Arc<DiskCache>>,
    pub(super) user_agent: Option<String>,
}

impl SourceOptions {
    pub(crate) const DEFAULT_CACHE_BYTES: u64 = 512_000_000;

    /// With `true` no socket is opened; cached tiles still show.
    #[must_use]
    pub fn offline(self, offline: bool) -> Self {
        Self { offline, ..self }
    }

    /// Keeps up to `bytes` of downloads in `folder`; 0 keeps none.
    #[must_use]
    pub fn cache_in(self, folder: impl Into<PathBuf>, bytes: u64) -> Self {
        Self { cache: Some(Arc::new(DiskCache::new(folder.into(), bytes))), ..self }
    }

    /// Names your program to tile servers, in place of mapglass. OpenStreetMap's tile policy
    /// demands this of every program that uses its tiles through a library. A blank name, or
    /// one that HTTP cannot carry, makes [`Source::open`] fail.
    ///
    /// ```
    /// let options = mapglass::SourceOptions::default().user_agent("ferries/1.2 (me@example.org)");
    /// ```
    #[must_use]
    pub fn user_agent(self, name: impl Into<String>) -> Self {
        Self { user_agent: Some(name.into()), ..self }
    }

    fn user_agent_header(&self) -> Result<Option<HeaderValue>, String> {
        let Some(name) = self.user_agent.as_deref().map(str::trim) else { return Ok(None) };
        match HeaderValue::from_str(name) {
            Ok(header) if !name.is_empty() => Ok(Some(header)),
            _ => Err("the User-Agent is blank, or has a character that HTTP forbids".into()),
        }
    }
}

impl Default for SourceOptions {
    fn default() -> Self {
        let cache = crate::folders::tile_cache()
            .map(|folder| Arc::new(DiskCache::new(folder, Self::DEFAULT_CACHE_BYTES)));
        Self { offline: false, cache, user_agent: None }
    }
}

/// Where map tiles come from. The default is the built-in world.
///
/// ```
/// use mapglass::{MapState, Source, SourceOptions};
/// let mut state = MapState::new(Default::default());
/// state.set_source(Source::open("osm", &SourceOptions::default().offline(true))?);
/// assert_eq!(state.credit(), "© OpenStreetMap contributors");
/// # Ok::<(), mapglass::SourceError>(())
/// ```
#[derive(Clone)]
pub struct Source {
    name: String,
    pub(super) backend: Option<Arc<dyn Backend>>,
    /// What is known without asking a server.
    pub(crate) info: Option<SourceInfo>,
    pub(super) offline: bool,
    is_remote: bool,
    spec: Option<String>,
}

impl Source {
    /// A short name that is safe to show: it holds no key.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether a path's content is some kind of tile source.
    pub(crate) fn is_at(path: &Path) -> bool {
        sources::holds_tiles(path)
    }

    pub(crate) fn is_built_in(&self) -> bool {
        self.backend.is_none()
    }

    /// What opens it again, unless that could give a key away.
    pub(crate) fn spec(&self) -> Option<&str> {
        self.spec.as_deref()
    }

    pub(crate) fn is_remote(&self) -> bool {
        self.is_remote
    }

    /// On a server that may not be asked.
    pub(crate) fn is_unreachable(&self) -> bool {
        self.is_remote && self.offline
    }

    pub(super) fn defined(
        name: Option<&str>,
        definition: &Definition,
        options: &SourceOptions,
    ) -> Result<Self, SourceError> {
        let is_remote = definition.url.contains("://") && !definition.url.starts_with("file:");
        let short_name = clean(name.unwrap_or_else(|| short_name(&definition.url)));
        let failed = |cause| {
            let name = if name.is_some() || is_remote {
                short_name.clone()
            } else {
                clean(&definition.url)
            };
            SourceError { name, cause }
        };
        // First, since `${z}` is a placeholder and not a variable.
        let url = sources::respelled(&definition.url);
        let url = if name.is_some() { with_variables(&url).map_err(failed)? } else { url };
        let url = path_of_url(&url).unwrap_or(url);
        let downloader = Downloader {
            cache: options.cache.clone(),
            headers: headers(definition).map_err(failed)?,
            user_agent: options.user_agent_header().map_err(failed)?,
        };
        let is_remote = url.contains("://");
        let inner = if is_remote {
            sources::open_url(&url, definition.subdomains.clone(), downloader)
        } else {
            sources::open_path(Path::new(&url), downloader)
        };
        let backend =
            Arc::new(Amended { inner: inner.map_err(failed)?, definition: definition.clone() });
        let spec =
            name.map(String::from).or_else(|| (!is_remote || !may_hold_key(&url)).then_some(url));
        let info = backend.describe(&Reach::Disk).ok().and_then(Answer::into_value);
        Ok(Self {
            name: shortened(&short_name, 40),
            backend: Some(backend),
            info,
            offline: options.offline,
            is_remote,
            spec,
        })
    }
}

/// A URL's host or a path's last part.
fn short_name(spec: &str) -> &str {
    match spec.split_once("://").filter(|(scheme, _)| *scheme != "file") {
        Some((_, rest)) => {
            let authority = rest.split(['/', '?', '#']).next().unwrap_or_default();
            authority.rsplit('@').next().unwrap_or_default().trim_start_matches("{s}.")
        }
        None => {
            let fixed = spec.split(['{', '$']).next().unwrap_or(spec);
            Path::new(fixed).file_name().and_then(|name| name.to_str()).unwrap_or(spec)
        }
    }
}

fn may_hold_key(url: &str) -> bool {
    url.contains(['?', '@']) || url.split(['/', '.']).any(|part| part.len() >= 16)
}

impl Default for Source {
    fn default() -> Self {
        Self {
            name: BUILT_IN.into(),
            backend: None,
            info: None,
            offline: false,
            is_remote: false,
            spec: Some(BUILT_IN.into()),
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}
