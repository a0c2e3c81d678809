//! Turns a path or a URL into a `Location`, without reading anything there.

use std::path::Path;

use super::error::{OpenError, ReadError};
use crate::io::{Location, Remote};
use crate::text::path_from_file_url;
use crate::tiles::Catalog;

/// The location of a path, of `-` or of a URL.
pub(super) fn locate(spec: &str, catalog: &Catalog) -> Result<Location, OpenError> {
    if let Some(path) = path_from_file_url(spec) {
        return Ok(Location::Path(path.into()));
    }
    if !spec.contains("://") {
        return Ok(Location::from_path(Path::new(spec)));
    }
    let failed = |cause| OpenError::Input { name: "the URL".into(), cause };
    remote(spec, catalog).map(Location::Remote).map_err(failed)
}

/// Fetches a small text, such as a style, through the disk cache.
pub(crate) fn fetch_text(url: &str, catalog: &Catalog) -> Result<String, ReadError> {
    Ok(remote(url, catalog)?.cached_text()?)
}

fn remote(url: &str, catalog: &Catalog) -> Result<Remote, ReadError> {
    Ok(Remote::new(url, catalog.options.downloader()?, catalog.options.offline)?)
}
