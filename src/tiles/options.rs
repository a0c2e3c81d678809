//! The public options for opening a source: offline mode, the disk cache, the User-Agent and the
//! timeout.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use reqwest::header::HeaderValue;

use crate::io::{DiskCache, Downloader};

/// Options for opening a [`Source`](super::Source). By default a source may use the network, and it
/// shares the `mapglass` command's disk cache, because public tile servers require caching.
///
/// ```
/// let options = mapglass::SourceOptions::default().offline(true).cache_in("tiles", 50_000_000);
/// ```
#[derive(Clone, Debug)]
pub struct SourceOptions {
    pub(crate) offline: bool,
    pub(crate) cache: Option<Arc<DiskCache>>,
    user_agent: Option<String>,
    timeout: Option<Duration>,
    pub(super) withholds_keys: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("the User-Agent is blank, or has a character that HTTP forbids")]
pub(crate) struct BadUserAgent;

impl SourceOptions {
    pub(crate) const DEFAULT_CACHE_BYTES: u64 = 512_000_000;

    /// Turns offline mode on or off. When it is on, no socket is opened, but cached tiles are still
    /// shown.
    #[must_use]
    pub fn offline(self, offline: bool) -> Self {
        Self { offline, ..self }
    }

    /// Caches up to `bytes` of downloads in `folder`. With 0, nothing is cached.
    #[must_use]
    pub fn cache_in(self, folder: impl Into<PathBuf>, bytes: u64) -> Self {
        Self { cache: Some(Arc::new(DiskCache::new(folder.into(), bytes))), ..self }
    }

    /// Sets the User-Agent that identifies your program to tile servers, in place of mapglass's.
    /// OpenStreetMap's tile policy requires this of every program that uses its tiles through a
    /// library. A blank name, or one that is not a valid header value, makes `Source::open` fail.
    ///
    /// ```
    /// let options = mapglass::SourceOptions::default().user_agent("ferries/1.2 (me@example.org)");
    /// ```
    #[must_use]
    pub fn user_agent(self, name: impl Into<String>) -> Self {
        Self { user_agent: Some(name.into()), ..self }
    }

    /// Sets how long a server may send nothing before a request fails. By default that is 30
    /// seconds, and 8 seconds for accepting the connection.
    ///
    /// ```
    /// let options = mapglass::SourceOptions::default().timeout(std::time::Duration::from_secs(90));
    /// ```
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// The cache and the headers that downloads with these options use.
    pub(crate) fn downloader(&self) -> Result<Downloader, BadUserAgent> {
        let user_agent = self.user_agent_header()?;
        Ok(Downloader {
            cache: self.cache.clone(),
            user_agent,
            timeout: self.timeout,
            withholds_keys: self.withholds_keys,
            ..Downloader::default()
        })
    }

    fn user_agent_header(&self) -> Result<Option<HeaderValue>, BadUserAgent> {
        let Some(name) = self.user_agent.as_deref().map(str::trim) else { return Ok(None) };
        match HeaderValue::from_str(name) {
            Ok(header) if !name.is_empty() => Ok(Some(header)),
            _ => Err(BadUserAgent),
        }
    }
}

impl Default for SourceOptions {
    fn default() -> Self {
        let cache = crate::folders::tile_cache()
            .map(|folder| Arc::new(DiskCache::new(folder, Self::DEFAULT_CACHE_BYTES)));
        Self { offline: false, cache, user_agent: None, timeout: None, withholds_keys: false }
    }
}
