//! A backend for map services: WMS, WMTS and ArcGIS.
//!
//! The service's description is downloaded first, and lists its layers. One layer is chosen, and
//! its grid of images becomes a raster that `georaster` warps to Web Mercator tiles.

mod address;
mod arcgis;
mod description;
mod error;
mod grid;
mod wms;
mod wmts;

use std::sync::{Arc, OnceLock};

use reqwest::Url;

pub(in crate::tiles) use self::address::ServiceAddress;
use self::description::{Description, ServiceLayer};
use self::error::ServiceError;
use crate::io::{
    Answer, CachePolicy, Compression, Downloader, FetchError, Host, Record, Resource, unpack,
};
use crate::tiles::backend::{Backend, ServiceCapabilities};
use crate::tiles::{RasterStyle, RasterView, SourceInfo, Tile, TileId};

pub(super) const MAX_DESCRIPTION_BYTES: usize = 32 << 20;
/// The root elements of capabilities in WMS 1.3.0 and 1.1.1.
const WMS_ROOTS: [&str; 2] = ["WMS_Capabilities", "WMT_MS_Capabilities"];
const WMTS_ROOT: &str = "Capabilities";

/// One layer of a map service.
pub(super) struct Service {
    /// `None` if the capabilities were read from a local file.
    address: Option<ServiceAddress>,
    downloader: Downloader,
    /// The name or title of the layer that the user asked for.
    wanted: Option<String>,
    /// Set once it has been downloaded. The backends for the service's other layers share it.
    description: Arc<OnceLock<Description>>,
    /// The chosen layer, prepared on first use.
    prepared: OnceLock<Result<PreparedLayer, FetchError>>,
}

/// A layer that is ready to serve tiles.
struct PreparedLayer {
    view: RasterView,
    info: SourceInfo,
}

/// Whether the start of a document looks like WMS or WMTS capabilities.
pub(crate) fn are_capabilities(start: &str) -> bool {
    let has_root =
        |root: &str| start.contains(&format!("<{root}")) || start.contains(&format!(":{root} "));
    // Other OGC services have a root named `Capabilities` too, so the namespace is checked.
    WMS_ROOTS.into_iter().any(has_root)
        || (has_root(WMTS_ROOT) && start.contains("opengis.net/wmts"))
}

impl Service {
    pub fn from_address(address: ServiceAddress, downloader: Downloader) -> Self {
        Self {
            wanted: address.layer(),
            address: Some(address),
            downloader,
            description: Arc::default(),
            prepared: OnceLock::new(),
        }
    }

    /// Opens a service from a capabilities document that was saved to a file.
    pub fn from_capabilities(bytes: &[u8], downloader: Downloader) -> Result<Self, ServiceError> {
        let description = Arc::new(read(bytes, None)?.into());
        Ok(Self { address: None, downloader, wanted: None, description, prepared: OnceLock::new() })
    }

    /// The layer that is shown, after fetching the description if necessary. Returns `None` if the
    /// description is not cached and `policy` forbids the network.
    fn layer(&self, policy: &CachePolicy) -> Result<Option<&PreparedLayer>, FetchError> {
        let Some(description) = self.fetch_description(policy)? else { return Ok(None) };
        let prepare = || self.prepare_layer(description).map_err(FetchError::from);
        match self.prepared.get_or_init(prepare) {
            Ok(layer) => Ok(Some(layer)),
            Err(error) => Err(error.clone()),
        }
    }

    /// The service's description, which is read from the cache or the server on first use.
    fn fetch_description(&self, policy: &CachePolicy) -> Result<Option<&Description>, FetchError> {
        if let Some(description) = self.description.get() {
            return Ok(Some(description));
        }
        let Some(address) = &self.address else { return Ok(None) };
        let url = address.description_url();
        let resource =
            Resource { url: &url, range: None, max_bytes: MAX_DESCRIPTION_BYTES, edition: None };
        let decode = |record: &Record| match record.status {
            200 => read(&unpack(&record.body, Compression::Unstated)?, address.base())
                .map_err(FetchError::from),
            status => Err(ServiceError::NotFound { status }.into()),
        };
        let answer = self.downloader.get_unless_fresh(&resource, policy, decode)?;
        Ok(answer.into_value().map(|description| self.description.get_or_init(|| description)))
    }

    /// Prepares the requested layer, or the first layer if none was requested.
    fn prepare_layer(
        &self,
        Description { kind, layers }: &Description,
    ) -> Result<PreparedLayer, ServiceError> {
        let shown = match &self.wanted {
            Some(wanted) => find_layer(layers, wanted)?,
            None => 0,
        };
        let layer = layers.get(shown).ok_or(ServiceError::NoLayers)?;
        let user_server: Option<Url> = self.address.as_ref().map(ServiceAddress::description_url);
        let raster = (layer.grid)()?.into_raster(self.downloader.clone(), user_server.as_ref())?;
        let capabilities = ServiceCapabilities {
            kind: kind.clone(),
            crs: raster.system().code().into(),
            layers: layers.iter().map(|layer| [layer.name.clone(), layer.title.clone()]).collect(),
            shown,
            // ArcGIS's first layer is the whole map, which needs no choice by the user.
            is_chosen: self.wanted.is_some() || layers.len() == 1 || kind == "ArcGIS",
        };
        let view = RasterView::new(Arc::new(raster), RasterStyle::default())?;
        let info = SourceInfo {
            credit: layer.credit.clone(),
            levels: view.native_levels(),
            bounds: layer.bounds.or(Some(view.raster.bounds())),
            capabilities: Some(Arc::new(capabilities)),
            ..SourceInfo::default()
        };
        Ok(PreparedLayer { view, info })
    }
}

/// The index of the layer with exactly this name or, failing that, with this name or title in any
/// case. The error lists the layers that exist.
fn find_layer(layers: &[ServiceLayer], wanted: &str) -> Result<usize, ServiceError> {
    let lower_wanted = wanted.to_lowercase();
    let matches_loosely = |layer: &ServiceLayer| {
        layer.name.to_lowercase() == lower_wanted || layer.title.to_lowercase() == lower_wanted
    };
    let exact = layers.iter().position(|layer| layer.name == wanted);
    exact.or_else(|| layers.iter().position(matches_loosely)).ok_or_else(|| {
        let names = layers.iter().map(|layer| layer.name.clone()).collect();
        ServiceError::NoSuchLayer { wanted: wanted.into(), names }
    })
}

/// Parses a service's description. The kind of service is detected from the content, because the
/// guess from its URL may be wrong.
fn read(bytes: &[u8], base: Option<Url>) -> Result<Description, ServiceError> {
    // Older servers use Latin-1, of which Windows-1252 is a superset.
    let text = match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => encoding_rs::WINDOWS_1252.decode(bytes).0,
    };
    let text = text.trim_start_matches(['\u{feff}', ' ', '\r', '\n']);
    if let (Ok(json), Some(base)) = (serde_json::from_str(text), &base) {
        return arcgis::read(json, base);
    }
    if !are_capabilities(text) {
        return Err(ServiceError::NotAService);
    }
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options)?;
    let root = document.root_element();
    if root.tag_name().name() == WMTS_ROOT { wmts::read(root, base) } else { wms::read(root, base) }
}

impl Backend for Service {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(self.layer(policy)?.map_or(Answer::Remote, |layer| Answer::Fresh(layer.info.clone())))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        self.layer(policy)?.map_or(Ok(Answer::Remote), |layer| layer.view.tile(id, policy))
    }

    fn host(&self) -> Option<Host> {
        // Images may come from another server than the description does.
        let image_host = self.prepared.get().and_then(|layer| layer.as_ref().ok()?.view.host());
        image_host.or_else(|| Some(Host::from_url(&self.address.as_ref()?.description_url())))
    }

    fn with_layer(&self, name: &str) -> Option<Arc<dyn Backend>> {
        Some(Arc::new(Self {
            address: self.address.clone(),
            downloader: self.downloader.clone(),
            wanted: Some(name.into()),
            description: self.description.clone(),
            prepared: OnceLock::new(),
        }))
    }
}

/// The fuzzer's entry point. It parses a description without contacting any server, and returns
/// every text from it that could be shown to the user.
#[cfg(any(test, fuzzing))]
pub(crate) fn try_description(bytes: &[u8]) -> Vec<String> {
    let description = match read(bytes, "http://127.0.0.1/service".parse().ok()) {
        Ok(description) => Arc::new(OnceLock::from(description)),
        Err(cause) => return vec![cause.to_string()],
    };
    let service = Service {
        address: None,
        downloader: Downloader::default(),
        wanted: None,
        description,
        prepared: OnceLock::new(),
    };
    _ = service.tile(TileId { z: 0, x: 0, y: 0 }, &CachePolicy::LocalOnly);
    match service.layer(&CachePolicy::LocalOnly) {
        Ok(Some(PreparedLayer {
            info: SourceInfo { credit, capabilities: Some(capabilities), .. },
            ..
        })) => [credit, &capabilities.kind]
            .into_iter()
            .chain(capabilities.layers.iter().flatten())
            .cloned()
            .collect(),
        Ok(_) => Vec::new(),
        Err(error) => vec![error.to_string()],
    }
}
