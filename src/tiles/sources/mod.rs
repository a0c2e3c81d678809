//! One backend for each kind of source, told apart by content.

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
use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use self::folder::Folder;
use self::geopackage::GeoPackage;
pub(crate) use self::geopackage::GeoPackageTiles;
use self::mbtiles::MbTiles;
pub(super) use self::metadata::credit;
pub(super) use self::placeholders::respelled;
use self::plain_url::PlainUrl;
pub(super) use self::services::Address;
pub(crate) use self::services::are_capabilities;
#[cfg(any(test, fuzzing))]
pub(crate) use self::services::try_description;
use self::services::{MAX_DESCRIPTION_BYTES, Service};
use self::template::Template;
use super::SourceInfo;
use super::backend::Backend;
use super::downloader::Downloader;

/// A TileJSON or a block of metadata.
const MAX_JSON_BYTES: usize = 2 << 20;

#[derive(Clone, Copy)]
enum Kind {
    Capabilities,
    Folder,
    GeoPackage,
    MbTiles,
    PmTiles,
    TileJson,
}

/// What the start of one tile says about its source.
fn amended_by_tile(start: &[u8], info: SourceInfo) -> SourceInfo {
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

fn kind_of(path: &Path) -> Result<Kind, String> {
    let metadata = path.metadata().map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => {
            "no such file, folder or source; `mapglass sources` lists the names".into()
        }
        _ => error.to_string(),
    })?;
    let mut start = Vec::new();
    // Reading a pipe here would take its data from whoever reads it next.
    if metadata.is_file() {
        File::open(path)
            .and_then(|file| file.take(4096).read_to_end(&mut start))
            .map_err(|error| error.to_string())?;
    }
    match &start[..] {
        _ if metadata.is_dir() => Ok(Kind::Folder),
        start if start.starts_with(b"SQLite format 3\0") => {
            Ok(if start.get(68..70) == Some(b"GP") { Kind::GeoPackage } else { Kind::MbTiles })
        }
        start
            if are_capabilities(&String::from_utf8_lossy(start))
                && metadata.len() <= MAX_DESCRIPTION_BYTES as u64 =>
        {
            Ok(Kind::Capabilities)
        }
        start if pmtiles::is_archive(start) => Ok(Kind::PmTiles),
        start
            if start.contains(&b'{')
                && metadata.len() <= MAX_JSON_BYTES as u64
                && read_json(path).is_some_and(|json| json["tiles"].is_array()) =>
        {
            Ok(Kind::TileJson)
        }
        [0x1a, ..] => {
            Err("one vector tile does not say where it lies; put it in a folder as Z/X/Y.pbf"
                .into())
        }
        _ => Err("not MBTiles, PMTiles, TileJSON or a z/x/y folder".into()),
    }
}

pub(super) fn holds_tiles(path: &Path) -> bool {
    kind_of(path).is_ok()
        || path.extension().is_some_and(|extension| {
            ["mbtiles", "pmtiles", "pbf"].iter().any(|known| extension == *known)
        })
}

pub(super) fn open_path(path: &Path, downloader: Downloader) -> Result<Arc<dyn Backend>, String> {
    if let Some(template) = path.to_str().filter(|text| text.contains('{') && !path.exists()) {
        return Ok(Arc::new(Folder::from_template(template)?));
    }
    Ok(match kind_of(path)? {
        Kind::Capabilities => Arc::new(Service::of_file(
            &std::fs::read(path).map_err(|error| error.to_string())?,
            downloader,
        )?),
        Kind::GeoPackage => Arc::new(GeoPackage::open(path)?),
        Kind::Folder => Arc::new(Folder::open(path)?),
        Kind::MbTiles => Arc::new(MbTiles::open(path)?),
        Kind::PmTiles => {
            Arc::new(pmtiles::LocalArchive::open(path).map_err(|error| error.to_string())?)
        }
        Kind::TileJson => Arc::new(Template::from_tilejson(
            &read_json(path).unwrap_or_default(),
            None,
            downloader,
        )?),
    })
}

pub(super) fn open_url(
    url: &str,
    subdomains: Option<Vec<String>>,
    downloader: Downloader,
) -> Result<Arc<dyn Backend>, String> {
    Ok(if let Some(address) = Address::of(url) {
        Arc::new(Service::at(address, downloader))
    } else if url.contains('{') {
        Arc::new(Template::new(url, subdomains, SourceInfo::default(), downloader)?)
    } else {
        Arc::new(PlainUrl::new(template::parse_url(url)?, downloader))
    })
}
