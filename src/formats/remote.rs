//! A file on a web server.

use percent_encoding::percent_decode_str;

use super::limits::MAX_BYTES;
use crate::tiles::Catalog;

#[derive(Clone)]
pub(super) struct Remote {
    /// Up to the end of the path.
    address: String,
    /// With its `?`. It may hold a key.
    query: String,
    catalog: Catalog,
}

/// The name of the file that an http or https URL ends in.
pub(super) fn file_name(url: &str) -> Option<String> {
    let rest = url.strip_prefix("https://").or(url.strip_prefix("http://"))?;
    let (_, path) = rest.split(['?', '#']).next()?.split_once('/')?;
    Some(percent_decode_str(path.rsplit('/').next()?).decode_utf8_lossy().into())
}

impl Remote {
    pub fn new(url: &str, catalog: &Catalog) -> Self {
        let url = url.split('#').next().unwrap_or(url);
        let (address, query) = url.split_at(url.find('?').unwrap_or(url.len()));
        Self { address: address.into(), query: query.into(), catalog: catalog.clone() }
    }

    /// The file beside it that differs only in its ending.
    pub fn with_ending(&self, ending: &str) -> Self {
        let stem = self.address.rsplit_once('.').map_or(&*self.address, |(stem, _)| stem);
        Self { address: format!("{stem}.{ending}"), ..self.clone() }
    }

    pub fn name(&self) -> String {
        file_name(&self.address).unwrap_or_default()
    }

    pub fn download(&self) -> Result<Vec<u8>, String> {
        self.catalog.download(&format!("{}{}", self.address, self.query), MAX_BYTES as usize)
    }
}
