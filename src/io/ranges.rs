//! Reads byte ranges of a remote file, such as a PMTiles archive or a cloud-optimized GeoTIFF.
//!
//! Every range must come from the same revision ("edition") of the file. If the file changes on the
//! server, a read fails with [`FetchError::Replaced`].

use std::ops::Range;

use reqwest::Url;

use super::cache::Record;
use super::downloader::{Downloader, Resource};
use super::fetch_error::FetchError;
use super::policy::{Answer, CachePolicy};

/// This many of the file's first bytes go into the cache key. It is the size of a PMTiles header.
const HEADER_BYTES_IN_KEY: usize = 127;

/// One edition of a remote file.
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

/// The result of requesting the first bytes of a file.
pub(crate) enum Start {
    /// The server does not support ranges, and sent the whole file.
    Whole(Vec<u8>),
    /// The server sent the first `bytes` of a file that is `length` bytes long.
    Part { ranges: Box<HttpRanges>, bytes: Vec<u8>, length: u64 },
}

impl HttpRanges {
    /// `start` is the response to a request for the file's first bytes.
    pub fn new(url: Url, downloader: Downloader, start: &Record) -> Self {
        let edition = start.edition();
        let header = &start.body[..start.body.len().min(HEADER_BYTES_IN_KEY)];
        let cache_edition = format!("{edition} {header:?}");
        Self { url, downloader, edition, version: start.version(), cache_edition }
    }

    /// Requests the first `count` bytes. A server that ignores ranges may send the whole file, up
    /// to `max_bytes`. Returns `None` if the bytes are not cached and `policy` forbids the network.
    pub fn open(
        url: Url,
        downloader: Downloader,
        count: u64,
        max_bytes: usize,
        policy: &CachePolicy,
    ) -> Result<Option<Start>, FetchError> {
        let resource = Resource { url: &url, range: Some(0..count), max_bytes, edition: None };
        let start = |record: &Record| match (record.status, record.full_length) {
            (200, _) => Ok(Start::Whole(record.body.clone())),
            (206, Some(length)) => {
                let ranges = Box::new(Self::new(url.clone(), downloader.clone(), record));
                Ok(Start::Part { ranges, bytes: record.body.clone(), length })
            }
            (status, _) => Err(FetchError::Permanent(format!("the server answers {status}"))),
        };
        downloader.get(&resource, policy, start).map(Answer::into_value)
    }

    /// Reads and decodes a range. Returns `None` if it is not cached and `policy` forbids the
    /// network.
    pub fn read<T>(
        &self,
        range: Range<u64>,
        policy: &CachePolicy,
        decode: impl Fn(&[u8]) -> Result<T, FetchError>,
    ) -> Result<Option<T>, FetchError> {
        let max_bytes = (range.end - range.start) as usize;
        let resource = Resource {
            url: &self.url,
            range: Some(range),
            max_bytes,
            edition: Some(&self.cache_edition),
        };
        let answer = self.downloader.get(&resource, policy, |record| match record.status {
            206 if record.edition() == self.edition && record.body.len() == max_bytes => {
                decode(&record.body)
            }
            // Some proxies send the range with status 200, with or without `Content-Range`.
            200 if record.body.len() == max_bytes => {
                if self.version == record.version() {
                    decode(&record.body)
                } else {
                    Err(FetchError::Replaced)
                }
            }
            200 => Err(FetchError::ranges_ignored()),
            _ => Err(FetchError::Replaced),
        });
        answer.map(Answer::into_value)
    }
}
