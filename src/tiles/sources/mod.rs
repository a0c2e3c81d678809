//! The backends for each kind of tile source. The caller has recognised a file by its content,
//! and a URL is recognised here by its form.

mod folder;
mod geopackage;
mod mbtiles;
mod metadata;
mod placeholders;
mod plain_url;
mod pmtiles;
mod services;
mod sqlite;
mod survey;
mod template;

use std::path::PathBuf;
use std::sync::Arc;

use reqwest::Url;

use self::folder::{Folder, FolderError};
use self::geopackage::GeoPackage;
pub(crate) use self::geopackage::is_on_web_grid;
use self::mbtiles::MbTiles;
pub(super) use self::metadata::{bounds, credit};
pub(super) use self::placeholders::normalize_placeholders;
use self::plain_url::PlainUrl;
pub(crate) use self::pmtiles::is_pmtiles;
pub(super) use self::services::ServiceAddress;
pub(crate) use self::services::are_capabilities;
#[cfg(any(test, fuzzing))]
pub(crate) use self::services::try_description;
use self::services::{MAX_DESCRIPTION_BYTES, Service, ServiceError};
use self::sqlite::DatabaseError;
use self::template::{Template, TemplateError};
use super::SourceInfo;
use super::backend::Backend;
use super::options::BadUserAgent;
use crate::io::sqlite::Database;
use crate::io::{Downloader, IoError, SharedBytes};

/// The size limit for a TileJSON document or an archive's metadata.
const MAX_JSON_BYTES: usize = 2 << 20;

/// A set of tiles whose kind has been recognised.
pub(crate) enum TileFile {
    /// The capabilities document of a WMS or WMTS.
    Capabilities(Vec<u8>),
    Folder(PathBuf),
    /// A package with the name of one of its tables. Without a name, its first table is used.
    GeoPackage(Database, Option<String>),
    MbTiles(Database),
    PmTiles(SharedBytes),
    TileJson(Vec<u8>),
    /// A TileJSON document or a PMTiles archive on a server.
    Url(Url),
}

/// Why a set of tiles cannot be opened.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TileSetError {
    #[error(transparent)]
    UserAgent(#[from] BadUserAgent),
    #[error(transparent)]
    Io(#[from] IoError),
    #[error(transparent)]
    Folder(#[from] FolderError),
    #[error(transparent)]
    Database(#[from] DatabaseError),
    #[error(transparent)]
    Service(#[from] ServiceError),
    #[error(transparent)]
    Template(#[from] TemplateError),
    #[error("it is a description of over {} MB", .limit >> 20)]
    DocumentTooLarge { limit: usize },
}

impl TileFile {
    /// No document that describes tiles is longer than this.
    pub const MAX_DOCUMENT_BYTES: u64 = MAX_DESCRIPTION_BYTES as u64;

    /// Whether its bytes are fetched from a server as they are needed.
    pub(super) fn is_on_server(&self) -> bool {
        match self {
            Self::GeoPackage(database, _) | Self::MbTiles(database) => database.server().is_some(),
            Self::PmTiles(bytes) => bytes.server().is_some(),
            Self::Url(_) => true,
            Self::Capabilities(_) | Self::Folder(_) | Self::TileJson(_) => false,
        }
    }

    pub(super) fn open(self, downloader: Downloader) -> Result<Arc<dyn Backend>, TileSetError> {
        let check_length = |bytes: &[u8], limit| {
            if bytes.len() > limit { Err(TileSetError::DocumentTooLarge { limit }) } else { Ok(()) }
        };
        Ok(match self {
            Self::Capabilities(bytes) => {
                check_length(&bytes, MAX_DESCRIPTION_BYTES)?;
                Arc::new(Service::from_capabilities(&bytes, downloader)?)
            }
            Self::Folder(path) => Arc::new(Folder::open(&path)?),
            Self::GeoPackage(database, table) => Arc::new(GeoPackage::open(database, table)?),
            Self::MbTiles(database) => Arc::new(MbTiles::open(database)?),
            Self::PmTiles(bytes) => Arc::new(pmtiles::LocalArchive::open(bytes)?),
            Self::TileJson(bytes) => {
                check_length(&bytes, MAX_JSON_BYTES)?;
                let json = metadata::parse_json(&bytes).unwrap_or_default();
                Arc::new(Template::from_tilejson(&json, None, downloader)?)
            }
            Self::Url(url) => Arc::new(PlainUrl::new(url, downloader)),
        })
    }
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

/// Opens a path template such as `tiles/{z}/{x}/{y}.png`.
pub(super) fn open_path_template(template: &str) -> Result<Arc<dyn Backend>, TileSetError> {
    Ok(Arc::new(Folder::from_template(template)?))
}

/// Opens a map service, a URL template, or the URL of a TileJSON document or PMTiles archive.
/// Nothing is downloaded yet.
pub(super) fn open_url(
    url: &str,
    subdomains: Option<Vec<String>>,
    downloader: Downloader,
) -> Result<Arc<dyn Backend>, TileSetError> {
    Ok(if let Some(address) = ServiceAddress::parse(url) {
        Arc::new(Service::from_address(address, downloader))
    } else if url.contains('{') {
        Arc::new(Template::new(url, subdomains, SourceInfo::default(), downloader)?)
    } else {
        Arc::new(PlainUrl::new(template::parse_url(url)?, downloader))
    })
}
