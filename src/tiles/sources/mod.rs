//! The backends for each kind of tile source, and the code that picks one. A local path is
//! recognised by its content, and a URL by its form.

mod folder;
mod geopackage;
mod mbtiles;
mod metadata;
mod placeholders;
mod plain_url;
mod pmtiles;
mod services;
pub(crate) mod sqlite;
mod survey;
mod template;

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use self::folder::Folder;
use self::geopackage::GeoPackage;
pub(crate) use self::geopackage::GeoPackageTiles;
use self::mbtiles::MbTiles;
pub(super) use self::metadata::credit;
pub(super) use self::placeholders::normalize_placeholders;
use self::plain_url::PlainUrl;
pub(super) use self::services::ServiceAddress;
pub(crate) use self::services::are_capabilities;
#[cfg(any(test, fuzzing))]
pub(crate) use self::services::try_description;
use self::services::{MAX_DESCRIPTION_BYTES, Service};
use self::template::Template;
use super::backend::Backend;
use super::{SourceInfo, VectorTile};
use crate::io::Downloader;

/// The size limit for a TileJSON document or an archive's metadata.
const MAX_JSON_BYTES: usize = 2 << 20;
/// How much of a file is read to recognise its format.
const SNIFF_BYTES: u64 = 4096;
/// Where an SQLite header's application ID starts with "GP" in a GeoPackage.
const APPLICATION_ID: Range<usize> = 68..70;

/// The kinds of local source.
#[derive(Clone, Copy)]
enum Kind {
    /// A saved capabilities document of a WMS or WMTS.
    Capabilities,
    Folder,
    GeoPackage,
    MbTiles,
    PmTiles,
    TileJson,
}

/// Sets `is_vector` and `tile_size` from the first bytes of a sample tile.
fn with_tile_format(start: &[u8], info: SourceInfo) -> SourceInfo {
    let tile_size = imagesize::blob_size(start).map(|size| size.width as u32);
    SourceInfo {
        is_vector: tile_size.is_err() && image::guess_format(start).is_err(),
        tile_size: tile_size.unwrap_or(256),
        ..info
    }
}

fn read_json(path: &Path) -> Option<Value> {
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(MAX_JSON_BYTES as u64).read_to_end(&mut bytes).ok()?;
    metadata::parse_json(&bytes)
}

/// Recognises a local source by its content. The error says why the path is not a source.
fn kind_of(path: &Path) -> Result<Kind, String> {
    let metadata = path.metadata().map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => {
            "no such file, folder or source; `mapglass sources` lists the names".into()
        }
        _ => error.to_string(),
    })?;
    if metadata.is_dir() {
        return Ok(Kind::Folder);
    }
    let mut start = Vec::new();
    // Only regular files are read. Reading a pipe would take its data away from the next reader.
    if metadata.is_file() {
        File::open(path)
            .and_then(|file| file.take(SNIFF_BYTES).read_to_end(&mut start))
            .map_err(|error| error.to_string())?;
    }
    let is_tilejson = || {
        start.contains(&b'{')
            && metadata.len() <= MAX_JSON_BYTES as u64
            && read_json(path).is_some_and(|json| json["tiles"].is_array())
    };
    if start.starts_with(b"SQLite format 3\0") {
        let is_geopackage = start.get(APPLICATION_ID) == Some(b"GP");
        Ok(if is_geopackage { Kind::GeoPackage } else { Kind::MbTiles })
    } else if are_capabilities(&String::from_utf8_lossy(&start))
        && metadata.len() <= MAX_DESCRIPTION_BYTES as u64
    {
        Ok(Kind::Capabilities)
    } else if pmtiles::is_archive(&start) {
        Ok(Kind::PmTiles)
    } else if is_tilejson() {
        Ok(Kind::TileJson)
    } else if VectorTile::has_signature(&start) {
        Err("one vector tile does not say where it lies; put it in a folder as Z/X/Y.pbf".into())
    } else {
        Err("not MBTiles, PMTiles, TileJSON or a z/x/y folder".into())
    }
}

/// Whether a path should be opened as a tile source. The extension counts too, so that a damaged
/// archive gets an error message about tiles.
pub(super) fn holds_tiles(path: &Path) -> bool {
    kind_of(path).is_ok()
        || path.extension().is_some_and(|extension| {
            ["mbtiles", "pmtiles", "pbf"].iter().any(|known| extension == *known)
        })
}

/// Opens a local file, a folder, or a path template such as `tiles/{z}/{x}/{y}.png`.
pub(super) fn open_path(path: &Path, downloader: Downloader) -> Result<Arc<dyn Backend>, String> {
    if let Some(template) = path.to_str().filter(|text| text.contains('{') && !path.exists()) {
        return Ok(Arc::new(Folder::from_template(template)?));
    }
    Ok(match kind_of(path)? {
        Kind::Capabilities => {
            let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
            Arc::new(Service::from_capabilities(&bytes, downloader)?)
        }
        Kind::GeoPackage => Arc::new(GeoPackage::open(path)?),
        Kind::Folder => Arc::new(Folder::open(path)?),
        Kind::MbTiles => Arc::new(MbTiles::open(path)?),
        Kind::PmTiles => {
            Arc::new(pmtiles::LocalArchive::open(path).map_err(|error| error.to_string())?)
        }
        Kind::TileJson => {
            let json = read_json(path).unwrap_or_default();
            Arc::new(Template::from_tilejson(&json, None, downloader)?)
        }
    })
}

/// Opens a map service, a URL template, or the URL of a TileJSON document or PMTiles archive.
/// Nothing is downloaded yet.
pub(super) fn open_url(
    url: &str,
    subdomains: Option<Vec<String>>,
    downloader: Downloader,
) -> Result<Arc<dyn Backend>, String> {
    Ok(if let Some(address) = ServiceAddress::parse(url) {
        Arc::new(Service::from_address(address, downloader))
    } else if url.contains('{') {
        Arc::new(Template::new(url, subdomains, SourceInfo::default(), downloader)?)
    } else {
        Arc::new(PlainUrl::new(template::parse_url(url)?, downloader))
    })
}
