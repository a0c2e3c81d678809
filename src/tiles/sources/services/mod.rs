//! Map services: WMS, WMTS and ArcGIS. Each describes its layers, and one of those is shown.

mod address;
mod arcgis;
mod description;
mod grid;
mod wms;
mod wmts;

use std::sync::{Arc, OnceLock};

use reqwest::Url;

pub(in crate::tiles) use self::address::Address;
use self::description::Description;
use crate::net::{FetchError, Host, Packing, unpack};
use crate::text::{clean, shortened};
use crate::tiles::backend::{Answer, Backend, CachePolicy, ServiceCapabilities};
use crate::tiles::cache::Record;
use crate::tiles::downloader::{Downloader, Resource};
use crate::tiles::{RasterStyle, RasterView, SourceInfo, Tile, TileId};

pub(super) const MAX_DESCRIPTION_BYTES: usize = 32 << 20;
const LISTED_WIDTH: usize = 300;
const ROOTS: [&str; 3] = ["WMS_Capabilities", "WMT_MS_Capabilities", "Capabilities"];

pub(super) struct Service {
    /// `None` for capabilities in a file.
    address: Option<Address>,
    downloader: Downloader,
    wanted: Option<String>,
    /// Shared by its layers.
    description: Arc<OnceLock<Description>>,
    shown: OnceLock<Result<(RasterView, SourceInfo), FetchError>>,
}

/// Whether these first bytes are those of capabilities.
pub(crate) fn are_capabilities(start: &str) -> bool {
    let has_root =
        |root: &&str| start.contains(&format!("<{root}")) || start.contains(&format!(":{root} "));
    ROOTS[..2].iter().any(has_root) || has_root(&ROOTS[2]) && start.contains("opengis.net/wmts")
}

impl Service {
    pub fn at(address: Address, downloader: Downloader) -> Self {
        Self {
            wanted: address.layer(),
            address: Some(address),
            downloader,
            description: Arc::default(),
            shown: OnceLock::new(),
        }
    }

    pub fn of_file(bytes: &[u8], downloader: Downloader) -> Result<Self, String> {
        let description = Arc::new(read(bytes, None)?.into());
        Ok(Self { address: None, downloader, wanted: None, description, shown: OnceLock::new() })
    }

    /// `None` if only the network could tell.
    fn shown(&self, policy: &CachePolicy) -> Result<Option<&(RasterView, SourceInfo)>, FetchError> {
        if let (None, Some(address)) = (self.description.get(), &self.address) {
            let url = address.of_description();
            let resource = Resource {
                url: &url,
                range: None,
                max_bytes: MAX_DESCRIPTION_BYTES,
                edition: None,
            };
            let decode = |record: &Record| match record.status {
                200 => read(&unpack(&record.body, Packing::Unstated)?, address.base())
                    .map_err(FetchError::Permanent),
                status => Err(FetchError::Permanent(format!("{status}, no service at this URL"))),
            };
            let answer = self.downloader.get_unless_fresh(&resource, policy, decode)?;
            let Some(description) = answer.into_value() else { return Ok(None) };
            self.description.get_or_init(|| description);
        }
        let shown = self.description.get().map(|description| {
            self.shown.get_or_init(|| self.choose(description).map_err(FetchError::Permanent))
        });
        shown.map(|shown| shown.as_ref().map_err(FetchError::clone)).transpose()
    }

    /// Without a wish, the first.
    fn choose(
        &self,
        Description { kind, layers }: &Description,
    ) -> Result<(RasterView, SourceInfo), String> {
        let position = |wanted: &String| {
            let by_name = layers.iter().position(|layer| layer.name == *wanted);
            by_name.or_else(|| {
                layers.iter().position(|layer| {
                    [&layer.name, &layer.title]
                        .iter()
                        .any(|name| name.to_lowercase() == wanted.to_lowercase())
                })
            })
        };
        let names = || {
            shortened(
                &Vec::from_iter(layers.iter().map(|layer| &*layer.name)).join(", "),
                LISTED_WIDTH,
            )
        };
        let shown = match &self.wanted {
            Some(wanted) => position(wanted).ok_or_else(|| {
                format!("it has no layer \"{}\", but {}", shortened(&clean(wanted), 40), names())
            })?,
            None => 0,
        };
        let layer = layers.get(shown).ok_or("it lists no layer with a name")?;
        let own_server: Option<Url> = self.address.as_ref().map(Address::of_description);
        let raster = (layer.grid)()?.into_raster(self.downloader.clone(), own_server.as_ref())?;
        let capabilities = ServiceCapabilities {
            kind: kind.clone(),
            crs: raster.system().code().into(),
            layers: layers.iter().map(|layer| [layer.name.clone(), layer.title.clone()]).collect(),
            shown,
            is_chosen: self.wanted.is_some() || layers.len() == 1 || kind == "ArcGIS",
        };
        let view = RasterView::new(Arc::new(raster), RasterStyle::default())?;
        let info = SourceInfo {
            credit: layer.credit.clone(),
            levels: view.own_levels(),
            bounds: layer.bounds.or(Some(view.raster.bounds())),
            capabilities: Some(Arc::new(capabilities)),
            ..SourceInfo::default()
        };
        Ok((view, info))
    }
}

/// By its content, since an address may be of another kind than it seems.
fn read(bytes: &[u8], base: Option<Url>) -> Result<Description, String> {
    let latin = || encoding_rs::WINDOWS_1252.decode(bytes).0;
    let text = str::from_utf8(bytes).map_or_else(|_| latin(), Into::into);
    let text = text.trim_start_matches(['\u{feff}', ' ', '\r', '\n']);
    if let (Ok(json), Some(base)) = (serde_json::from_str(text), &base) {
        return arcgis::read(json, base);
    }
    if !are_capabilities(text) {
        return Err("its answer is not that of a map service".into());
    }
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options);
    let document =
        document.map_err(|error| clean(&format!("its capabilities are damaged: {error}")))?;
    match document.root_element() {
        root if root.tag_name().name() == ROOTS[2] => wmts::read(root, base),
        root => wms::read(root, base),
    }
}

impl Backend for Service {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(self.shown(policy)?.map_or(Answer::Remote, |(_, info)| Answer::Fresh(info.clone())))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        self.shown(policy)?.map_or(Ok(Answer::Remote), |(view, _)| view.tile(id, policy))
    }

    fn host(&self) -> Option<Host> {
        let of_tiles = self.shown.get().and_then(|shown| shown.as_ref().ok()?.0.host());
        of_tiles.or_else(|| Some(Host::of(&self.address.as_ref()?.of_description())))
    }

    fn with_layer(&self, name: &str) -> Option<Arc<dyn Backend>> {
        let address = self.address.clone();
        let downloader = self.downloader.clone();
        let description = self.description.clone();
        Some(Arc::new(Self {
            address,
            downloader,
            wanted: Some(name.into()),
            description,
            shown: OnceLock::new(),
        }))
    }
}

/// All that would be shown of a description, with no server asked.
#[cfg(any(test, fuzzing))]
pub(crate) fn try_description(bytes: &[u8]) -> Vec<String> {
    let description = match read(bytes, "http://127.0.0.1/service".parse().ok()) {
        Ok(description) => Arc::new(OnceLock::from(description)),
        Err(cause) => return vec![cause],
    };
    let (downloader, shown) = Default::default();
    let service = Service { address: None, downloader, wanted: None, description, shown };
    _ = service.tile(TileId { z: 0, x: 0, y: 0 }, &CachePolicy::LocalOnly);
    match service.shown(&CachePolicy::LocalOnly) {
        Ok(Some((_, SourceInfo { credit, capabilities: Some(capabilities), .. }))) => {
            [credit, &capabilities.kind]
                .into_iter()
                .chain(capabilities.layers.iter().flatten())
                .cloned()
                .collect()
        }
        outcome => Vec::from_iter(outcome.err().map(|error| error.to_string())),
    }
}
