//! Opening a source from what the user wrote.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::backend::{Answer, Backend, CachePolicy};
use super::definition::{Amended, headers, with_variables};
use super::downloader::Downloader;
use super::terrain::{HeightTiles, NOT_HEIGHTS};
use super::{Definition, Elevation, RasterView, SourceInfo, SourceOptions, sources};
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
    /// Of one that is a single raster.
    pub(crate) raster: Option<Arc<RasterView>>,
    /// Of one that shades the map.
    pub(crate) elevation: Option<Elevation>,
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

    pub(crate) fn of_raster(name: &str, view: RasterView, options: &SourceOptions) -> Self {
        let name = shortened(&clean(name), 40);
        let is_remote = view.host().is_some();
        Self { name, offline: options.offline, is_remote, spec: None, ..Self::default() }
            .showing(view)
    }

    /// `None` unless it is a map service. It may read the disk.
    pub(crate) fn with_layer(&self, name: &str) -> Option<Self> {
        let backend = self.backend.as_ref()?.with_layer(name)?;
        let info = backend.describe(&CachePolicy::LocalOnly).ok().and_then(Answer::into_value);
        Some(Self { backend: Some(backend), info, ..self.clone() })
    }

    /// Whether a URL is that of a WMS, a WMTS or an ArcGIS map.
    pub(crate) fn is_service_at(url: &str) -> bool {
        sources::Address::of(url).is_some()
    }

    /// The same raster with another look.
    pub(crate) fn showing(&self, view: RasterView) -> Self {
        let view = Arc::new(view);
        Self {
            backend: Some(view.clone()),
            info: Some(view.info()),
            raster: Some(view),
            ..self.clone()
        }
    }

    /// Its heights, as shadows for the layers under it.
    pub(crate) fn into_terrain(self) -> Result<Self, String> {
        if self.elevation.is_some() {
            return Ok(self);
        } else if let Some(view) = &self.raster {
            let shaded = self.showing(view.as_terrain()?);
            return Ok(Self { elevation: shaded.raster.clone().map(Elevation::Raster), ..shaded });
        }
        let tiles =
            self.backend.clone().filter(|_| self.info.as_ref().is_none_or(|info| !info.is_vector));
        let tiles = Arc::new(HeightTiles::new(tiles.ok_or(NOT_HEIGHTS)?, self.offline));
        Ok(Self { backend: Some(tiles.clone()), elevation: Some(Elevation::Tiles(tiles)), ..self })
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
            headers: headers(definition).map_err(failed)?,
            ..Downloader::of(options).map_err(failed)?
        };
        let is_remote = url.contains("://");
        let inner = if is_remote {
            sources::open_url(&url, definition.subdomains.clone(), downloader)
        } else {
            sources::open_path(Path::new(&url), downloader)
        };
        let inner = inner.map_err(failed)?;
        let inner =
            definition.layer.as_ref().and_then(|name| inner.with_layer(name)).unwrap_or(inner);
        let is_remote = is_remote || inner.with_layer("").is_some();
        let backend = Arc::new(Amended { inner, definition: definition.clone() });
        let spec =
            name.map(String::from).or_else(|| (!is_remote || !may_hold_key(&url)).then_some(url));
        let info = backend.describe(&CachePolicy::LocalOnly).ok().and_then(Answer::into_value);
        Ok(Self {
            name: shortened(&short_name, 40),
            backend: Some(backend),
            info,
            offline: options.offline,
            is_remote,
            spec,
            ..Self::default()
        })
    }
}

/// A URL's host or a path's last part.
fn short_name(spec: &str) -> &str {
    if let Some((_, rest)) = spec.split_once("://").filter(|(scheme, _)| *scheme != "file") {
        let authority = rest.split(['/', '?', '#']).next().unwrap_or_default();
        authority.rsplit('@').next().unwrap_or_default().trim_start_matches("{s}.")
    } else {
        let fixed = spec.split(['{', '$']).next().unwrap_or(spec);
        Path::new(fixed).file_name().and_then(|name| name.to_str()).unwrap_or(spec)
    }
}

fn may_hold_key(url: &str) -> bool {
    let is_plain = |pair: &str| {
        ["service=", "request=", "version=", "layer"]
            .iter()
            .any(|start| pair.to_lowercase().starts_with(start))
    };
    let (url, query) = url.split_once('?').unwrap_or((url, ""));
    !query.split_terminator('&').all(is_plain)
        || url.contains('@')
        || url.split(['/', '.']).any(|part| part.len() >= 16)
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
            raster: None,
            elevation: None,
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}
