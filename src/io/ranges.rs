//! Reads byte ranges of a remote file, such as a PMTiles archive or a cloud-optimized GeoTIFF.
//!
//! Every range must come from the same revision ("edition") of the file. If the file changes on the
//! server, a read fails with [`FetchError::Replaced`].

use std::ops::Range;
use std::sync::Arc;

use reqwest::Url;

use super::cache::{DiskCache, Record};
use super::downloader::{Downloader, Resource};
use super::fetch_error::FetchError;
use super::policy::{Answer, CachePolicy};

/// This many of the file's first bytes go into the cache key. It is the size of a PMTiles header.
const HEADER_BYTES_IN_KEY: usize = 127;

/// One edition of a remote file.
#[derive(Clone)]
pub(crate) struct HttpRanges {
    url: Url,
    downloader: Downloader,
    /// The [`Record::edition`] of the first response: the file's version and length.
    edition: String,
    /// The [`Record::version`] of the first response, for checking responses that omit the length.
    version: Option<String>,
    /// The edition plus the file's first bytes, for the cache key. The bytes tell revisions apart
    /// when the server sends neither `ETag` nor `Last-Modified`.
    cache_edition: String,
}

impl HttpRanges {
    /// `start` is the response to a request for the file's first bytes.
    pub fn new(url: Url, downloader: Downloader, start: &Record) -> Self {
        let edition = start.edition();
        let header = &start.body[..start.body.len().min(HEADER_BYTES_IN_KEY)];
        let cache_edition = format!("{edition} {header:?}");
        Self { url, downloader, edition, version: start.version(), cache_edition }
    }

    /// The same edition, read through this cache.
    pub(super) fn with_cache(&self, cache: Option<Arc<DiskCache>>) -> Self {
        Self { downloader: Downloader { cache, ..self.downloader.clone() }, ..self.clone() }
    }

    /// Whether the server identifies the file's revision, by an `ETag` or a date.
    pub(super) fn has_version(&self) -> bool {
        self.version.is_some()
    }

    /// Reads and decodes a range. Returns `None` if it is not cached and `policy` forbids the
    /// network.
    pub fn read<T>(
        &self,
        range: Range<u64>,
        policy: &CachePolicy,
        decode: impl Fn(&[u8]) -> Result<T, FetchError>,
    ) -> Result<Option<T>, FetchError> {
        let resource = self.resource(range);
        let decode = |record: &Record| decode(self.checked(record, &resource)?);
        self.downloader.get(&resource, policy, decode).map(Answer::into_value)
    }

    /// Like `read`, but asks the server even if the range is cached.
    pub(super) fn read_from_server<T>(
        &self,
        range: Range<u64>,
        decode: impl Fn(&[u8]) -> Result<T, FetchError>,
    ) -> Result<T, FetchError> {
        let resource = self.resource(range);
        self.downloader.refresh(&resource, |record| decode(self.checked(record, &resource)?))
    }

    fn resource(&self, range: Range<u64>) -> Resource<'_> {
        let max_bytes = (range.end - range.start) as usize;
        let edition = Some(self.cache_edition.as_str());
        Resource { url: &self.url, range: Some(range), max_bytes, edition }
    }

    /// The body of a response, if it is the whole range and of this edition.
    fn checked<'a>(&self, record: &'a Record, asked: &Resource) -> Result<&'a [u8], FetchError> {
        let is_whole = record.body.len() == asked.max_bytes;
        match record.status {
            206 if is_whole && record.edition() == self.edition => Ok(&record.body),
            // Some proxies send the range with status 200, with or without `Content-Range`.
            200 if is_whole && record.version() == self.version => Ok(&record.body),
            200 if !is_whole && record.version() == self.version => Err(FetchError::RangesIgnored),
            _ => Err(FetchError::Replaced),
        }
    }
}
