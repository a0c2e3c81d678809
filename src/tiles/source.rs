//! The public [`Source`] type, and opening one from a name, a URL or a path.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::backend::Backend;
use super::definition::{WithOverrides, expand_variables, headers};
use super::terrain::{HeightTiles, TerrainError};
use super::{
    Definition, Elevation, SourceInfo, SourceOptions, TileFile, TileSetError, raster_pieces,
    sources,
};
use crate::io::{Answer, CachePolicy, Downloader, secrets};
use crate::raster::RasterView;
use crate::text::{clean, path_from_file_url, shortened};

/// The name of the built-in world as a source.
pub(super) const BUILT_IN: &str = "builtin";

/// A source's name is truncated to this many terminal cells.
const MAX_NAME_WIDTH: usize = 40;

/// The placeholders by which a template is recognised, in lower case.
const TEMPLATE_PLACEHOLDERS: [&str; 5] = ["{z}", "{zoom}", "{q}", "{tilematrix}", "{bbox"];

/// Any of the errors in opening a source.
pub(crate) type Cause = Box<dyn std::error::Error + Send + Sync>;
/// Recognises the set of tiles at a path. The registry of formats does this, which is above this
/// module.
pub(crate) type OpenPath = fn(&Path) -> Result<TileFile, Cause>;

/// The error for a source that cannot be opened. Its message names the source and the cause, and
/// never contains an API key.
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
    /// `None` for the built-in world.
    pub(super) backend: Option<Arc<dyn Backend>>,
    /// The metadata, if it was available without contacting a server.
    pub(crate) info: Option<SourceInfo>,
    pub(super) offline: bool,
    is_remote: bool,
    /// A URL has `***` in the place of each secret.
    spec: Option<String>,
    /// Set if the source is a single georeferenced raster, such as a GeoTIFF.
    pub(crate) raster: Option<Arc<RasterView>>,
    /// Set if the source is a terrain layer, which shades the map under it.
    pub(crate) elevation: Option<Elevation>,
}

impl Source {
    /// A short name that is safe to show, because it contains no API key.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether a URL or path has a placeholder for a tile's zoom level, quadkey or box.
    pub(crate) fn is_template(spec: &str) -> bool {
        let spec = spec.to_lowercase().replace("%7b", "{").replace("%7d", "}");
        TEMPLATE_PLACEHOLDERS.iter().any(|placeholder| spec.contains(placeholder))
    }

    pub(crate) fn is_built_in(&self) -> bool {
        self.backend.is_none()
    }

    /// The name, URL or path that opens this source again, if there is one. A URL has `***` in the
    /// place of anything that might be an API key.
    pub(crate) fn spec(&self) -> Option<&str> {
        self.spec.as_deref()
    }

    pub(crate) fn is_remote(&self) -> bool {
        self.is_remote
    }

    pub(super) fn with_info(&self, info: SourceInfo) -> Self {
        Self { info: Some(info), ..self.clone() }
    }

    /// Whether the source is on a server while offline mode is on.
    pub(crate) fn is_unreachable(&self) -> bool {
        self.is_remote && self.offline
    }

    /// Makes a source from a georeferenced raster.
    pub(crate) fn from_raster(name: &str, view: RasterView, options: &SourceOptions) -> Self {
        let name = shortened(&clean(name), MAX_NAME_WIDTH);
        let is_remote = view.raster.image.host().is_some();
        Self { name, offline: options.offline, is_remote, spec: None, ..Self::default() }
            .showing(view)
    }

    /// The same map service showing another layer, or `None` if the source is not a map service.
    /// This may read the disk cache.
    pub(crate) fn with_layer(&self, name: &str) -> Option<Self> {
        let backend = self.backend.as_ref()?.with_layer(name)?;
        let info = backend.describe(&CachePolicy::LocalOnly).ok().and_then(Answer::into_value);
        Some(Self { backend: Some(backend), info, ..self.clone() })
    }

    /// Whether the source is a map service. Only those answer `with_layer`, and for any name.
    pub(crate) fn is_service(&self) -> bool {
        self.backend.as_ref().is_some_and(|backend| backend.with_layer("").is_some())
    }

    /// Whether a URL is that of a WMS, a WMTS or an ArcGIS map.
    pub(crate) fn is_service_at(url: &str) -> bool {
        sources::ServiceAddress::parse(url).is_some()
    }

    /// A copy of this source that draws `view`, such as the same raster in another style.
    pub(crate) fn showing(&self, view: RasterView) -> Self {
        let view = Arc::new(view);
        Self {
            backend: Some(view.clone()),
            info: Some(raster_pieces::info_of(&view)),
            raster: Some(view),
            ..self.clone()
        }
    }

    /// Turns a source of elevation data into a terrain layer, which shades the layers under it.
    pub(crate) fn into_terrain(self) -> Result<Self, TerrainError> {
        if self.elevation.is_some() {
            return Ok(self);
        }
        if let Some(view) = &self.raster {
            let shaded = self.showing(view.as_terrain()?);
            return Ok(Self { elevation: shaded.raster.clone().map(Elevation::Raster), ..shaded });
        }
        if self.info.as_ref().is_some_and(|info| info.is_vector) {
            return Err(TerrainError::NotHeights);
        }
        let backend = self.backend.clone().ok_or(TerrainError::NotHeights)?;
        let tiles = Arc::new(HeightTiles::new(backend, self.offline));
        Ok(Self { backend: Some(tiles.clone()), elevation: Some(Elevation::Tiles(tiles)), ..self })
    }

    /// Opens a source from its definition, without downloading anything. `name` is the source's
    /// name in the catalog, or `None` if the user gave a URL or a path directly. Only named sources
    /// have environment variables expanded in their URL.
    pub(super) fn defined(
        name: Option<&str>,
        definition: &Definition,
        options: &SourceOptions,
        open_path: OpenPath,
    ) -> Result<Self, SourceError> {
        let is_defined_as_url =
            definition.url.contains("://") && !definition.url.starts_with("file:");
        let short_name = clean(name.unwrap_or_else(|| short_name(&definition.url)));
        // An error shows a path in full, but only the host of a URL, which may contain an API key.
        let shown = if name.is_some() || is_defined_as_url { &short_name } else { &definition.url };
        let to_error =
            |cause: Cause| SourceError { name: clean(shown), cause: clean(&cause.to_string()) };
        // Placeholders are normalized before variables are expanded, because `${z}` is a
        // placeholder.
        let mut url = sources::normalize_placeholders(&definition.url);
        if name.is_some() {
            url = expand_variables(&url).map_err(|error| to_error(error.into()))?;
        }
        let url = path_from_file_url(&url).unwrap_or(url);
        let inner = open_backend(&url, definition, options, open_path).map_err(to_error)?;
        let inner =
            definition.layer.as_ref().and_then(|name| inner.with_layer(name)).unwrap_or(inner);
        let backend = Arc::new(WithOverrides { inner, definition: definition.clone() });
        let mut source = Self::from_backend(&short_name, backend, url.contains("://"), options);
        source.spec = Some(name.map_or_else(|| secrets::shown(&url), String::from));
        Ok(source)
    }

    /// Opens a set of tiles that has been recognised. `spec` is the path that opens it again.
    pub(crate) fn from_file(
        name: &str,
        spec: Option<String>,
        file: TileFile,
        options: &SourceOptions,
    ) -> Result<Self, TileSetError> {
        let url = if let TileFile::Url(url) = &file { Some(url.to_string()) } else { None };
        let is_remote = file.is_on_server();
        let name = url.as_deref().map_or(name, short_name).to_owned();
        let spec = spec.or(url.as_deref().map(secrets::shown));
        let backend = file.open(options.downloader()?)?;
        Ok(Self { spec, ..Self::from_backend(&clean(&name), backend, is_remote, options) })
    }

    fn from_backend(
        name: &str,
        backend: Arc<dyn Backend>,
        is_on_server: bool,
        options: &SourceOptions,
    ) -> Self {
        // A map service is remote even if its capabilities were read from a local file. Only a
        // service answers `with_layer`, and it does so for any name.
        let is_service = backend.with_layer("").is_some();
        Self {
            name: shortened(name, MAX_NAME_WIDTH),
            info: backend.describe(&CachePolicy::LocalOnly).ok().and_then(Answer::into_value),
            backend: Some(backend),
            offline: options.offline,
            is_remote: is_on_server || is_service,
            spec: None,
            ..Self::default()
        }
    }
}

fn open_backend(
    url: &str,
    definition: &Definition,
    options: &SourceOptions,
    open_path: OpenPath,
) -> Result<Arc<dyn Backend>, Cause> {
    let downloader = Downloader { headers: headers(definition)?, ..options.downloader()? };
    let path = Path::new(url);
    Ok(if url.contains("://") {
        sources::open_url(url, definition.subdomains.clone(), downloader)?
    } else if url.contains('{') && !path.exists() {
        sources::open_path_template(url)?
    } else {
        open_path(path)?.open(downloader)?
    })
}

/// The host of a URL, or the last component of a path before any placeholder or variable.
fn short_name(spec: &str) -> &str {
    if let Some(host) = secrets::host_of(spec).filter(|host| !host.is_empty()) {
        host.trim_start_matches("{s}.")
    } else {
        let fixed = spec.split(['{', '$']).next().unwrap_or(spec);
        Path::new(fixed).file_name().and_then(|name| name.to_str()).unwrap_or(spec)
    }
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
