//! A backend for map services: WMS, WMTS and ArcGIS.
//!
//! The service's description is downloaded first, and lists its layers. `wms`, `wmts` or `arcgis`
//! makes a plan for the chosen layers from it and from the user's URL. The plan's grid of images
//! becomes a pyramid of images that `warped` turns into Web Mercator tiles.

mod address;
mod arcgis;
mod crs;
mod description;
mod dimension;
mod error;
mod grid;
mod images;
mod scales;
mod warp;
mod warped;
mod wms;
mod wmts;
mod xml;

use std::sync::{Arc, OnceLock};

use serde_json::Value;

pub(in crate::tiles) use self::address::ServiceAddress;
use self::address::UserUrl;
use self::arcgis::ArcGis;
use self::description::Description;
pub(crate) use self::error::ServiceError;
use self::wms::Wms;
use self::wmts::Wmts;
use crate::io::{
    Answer, CachePolicy, Compression, Downloader, FetchError, Host, Record, Resource, unpack,
};
use crate::text::clean;
use crate::tiles::backend::{Backend, ServiceCapabilities};
use crate::tiles::{SourceInfo, Tile, TileId};

pub(super) const MAX_DESCRIPTION_BYTES: usize = 32 << 20;
/// The root elements of capabilities in WMS 1.3.0 and 1.1.1.
const WMS_ROOTS: [&str; 2] = ["WMS_Capabilities", "WMT_MS_Capabilities"];
const WMTS_ROOT: &str = "Capabilities";

/// The chosen layers of a map service.
pub(super) struct Service {
    user: UserUrl,
    downloader: Downloader,
    /// The names or titles of the layers that the user asked for.
    wanted: Option<String>,
    /// Set once it has been downloaded. The backends for the service's other layers share it.
    document: Arc<OnceLock<Document>>,
    /// The chosen layers, prepared on first use.
    prepared: OnceLock<Result<Prepared, FetchError>>,
}

/// What a service says about itself.
enum Document {
    Images(Box<dyn Description>),
    /// The JSON of an ArcGIS VectorTileServer.
    VectorTiles(Value),
}

/// Layers that are ready to serve tiles.
struct Prepared {
    backend: Box<dyn Backend>,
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
        let user = UserUrl(Some(address));
        Self {
            wanted: user.layers(),
            user,
            downloader,
            document: Arc::default(),
            prepared: OnceLock::new(),
        }
    }

    /// Opens a service from a capabilities document that was saved to a file.
    pub fn from_capabilities(bytes: &[u8], downloader: Downloader) -> Result<Self, ServiceError> {
        let document = Arc::new(read(bytes)?.into());
        Ok(Self {
            user: UserUrl::default(),
            downloader,
            wanted: None,
            document,
            prepared: OnceLock::new(),
        })
    }

    /// The layers that are shown, after fetching the description if necessary. Returns `None` if the
    /// description is not cached and `policy` forbids the network.
    fn prepared(&self, policy: &CachePolicy) -> Result<Option<&Prepared>, FetchError> {
        let Some(document) = self.fetch_document(policy)? else { return Ok(None) };
        let prepare = || match document {
            Document::Images(description) => Ok(self.prepare_images(&**description)?),
            Document::VectorTiles(json) => Ok(self.prepare_vector_tiles(json)?),
        };
        self.prepared.get_or_init(prepare).as_ref().map(Some).map_err(FetchError::clone)
    }

    /// The service's description, which is read from the cache or the server on first use.
    fn fetch_document(&self, policy: &CachePolicy) -> Result<Option<&Document>, FetchError> {
        if let Some(document) = self.document.get() {
            return Ok(Some(document));
        }
        let Some(address) = &self.user.0 else { return Ok(None) };
        let url = address.description_url();
        let resource =
            Resource { url: &url, range: None, max_bytes: MAX_DESCRIPTION_BYTES, edition: None };
        let decode = |record: &Record| match record.status {
            200 => Ok(read(&unpack(&record.body, Compression::Unstated)?)?),
            status => Err(ServiceError::NotFound { status }.into()),
        };
        let answer = self.downloader.get_unless_fresh(&resource, policy, decode)?;
        Ok(answer.into_value().map(|document| self.document.get_or_init(|| document)))
    }

    /// Prepares the requested layers, or the first layer if none was requested.
    fn prepare_images(&self, description: &dyn Description) -> Result<Prepared, ServiceError> {
        let plan = description.plan(self.wanted.as_deref(), &self.user)?;
        let layers = description.layers();
        let farthest_scale = plan.grid.farthest_scale;
        let raster = images::raster_of(plan.grid, self.downloader.clone(), self.user.url())?;
        let notes = plan.notes.into_iter().chain(self.user.note());
        let capabilities = ServiceCapabilities {
            kind: description.protocol(),
            crs: raster.system().code().into(),
            is_chosen: self.wanted.is_some() || layers.len() == 1 || plan.is_whole_map,
            layers,
            shown: plan.name,
            styles: plan.styles,
            notes: notes.map(|note| clean(&note)).collect(),
        };
        let own = raster.info();
        let info = SourceInfo {
            credit: plan.credit,
            levels: own.levels,
            bounds: plan.bounds.or(own.bounds),
            farthest_scale,
            capabilities: Some(Arc::new(capabilities)),
            ..SourceInfo::default()
        };
        Ok(Prepared { backend: Box::new(raster), info })
    }

    fn prepare_vector_tiles(&self, json: &Value) -> Result<Prepared, ServiceError> {
        let template = arcgis::vector_tiles(json, &self.user, self.downloader.clone())?;
        Ok(Prepared { info: template.info().clone(), backend: Box::new(template) })
    }
}

/// Parses a service's description. The kind of service is detected from the content, because the
/// guess from its URL may be wrong.
fn read(bytes: &[u8]) -> Result<Document, ServiceError> {
    // Older servers use Latin-1, of which Windows-1252 is a superset.
    let text = match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => encoding_rs::WINDOWS_1252.decode(bytes).0,
    };
    let text = text.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']);
    if let Ok(json) = serde_json::from_str(text) {
        if arcgis::has_vector_tiles(&json) {
            return Ok(Document::VectorTiles(json));
        }
        return Ok(Document::Images(Box::new(ArcGis::read(json)?)));
    }
    if !are_capabilities(text) {
        return Err(ServiceError::NotAService);
    }
    let document = crate::io::parse_xml(text)?;
    let root = document.root_element();
    Ok(Document::Images(if root.tag_name().name() == WMTS_ROOT {
        Box::new(Wmts::read(root)?)
    } else {
        Box::new(Wms::read(root)?)
    }))
}

impl Backend for Service {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(self.prepared(policy)?.map_or(Answer::Remote, |layer| Answer::Fresh(layer.info.clone())))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        self.prepared(policy)?.map_or(Ok(Answer::Remote), |layer| layer.backend.tile(id, policy))
    }

    fn host(&self) -> Option<Host> {
        // Images may come from another server than the description does.
        let image_host = self.prepared.get().and_then(|layer| layer.as_ref().ok()?.backend.host());
        image_host.or_else(|| Some(Host::from_url(&self.user.0.as_ref()?.description_url())))
    }

    fn with_layer(&self, name: &str) -> Option<Arc<dyn Backend>> {
        Some(Arc::new(Self {
            user: self.user.clone(),
            downloader: self.downloader.clone(),
            wanted: Some(name.into()),
            document: self.document.clone(),
            prepared: OnceLock::new(),
        }))
    }
}

/// The fuzzer's entry point. It parses a description without contacting any server, and returns
/// every text from it that could be shown to the user.
#[cfg(any(test, fuzzing))]
pub(crate) fn try_description(bytes: &[u8]) -> Vec<String> {
    let document = match read(bytes) {
        Ok(document) => Arc::new(OnceLock::from(document)),
        Err(cause) => return vec![cause.to_string()],
    };
    let service = Service {
        user: UserUrl(ServiceAddress::parse("http://127.0.0.1/service")),
        downloader: Downloader::default(),
        wanted: None,
        document,
        prepared: OnceLock::new(),
    };
    _ = service.tile(TileId { z: 0, x: 0, y: 0 }, &CachePolicy::LocalOnly);
    match service.prepared(&CachePolicy::LocalOnly) {
        Ok(Some(Prepared {
            info: SourceInfo { credit, capabilities: Some(capabilities), .. },
            ..
        })) => [credit, &capabilities.kind, &capabilities.shown]
            .into_iter()
            .chain(capabilities.layers.iter().flatten())
            .chain(&capabilities.styles)
            .chain(&capabilities.notes)
            .cloned()
            .collect(),
        Ok(Some(Prepared { info, .. })) => vec![info.credit.clone(), "vector tiles".into()],
        Ok(None) => Vec::new(),
        Err(error) => vec![error.to_string()],
    }
}
