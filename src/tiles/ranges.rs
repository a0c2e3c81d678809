//! Parts of one edition of a file on a server.

use std::ops::Range;

use reqwest::Url;

use super::backend::{Answer, CachePolicy};
use super::cache::Record;
use super::downloader::{Downloader, Resource};
use crate::net::FetchError;

pub(super) struct HttpRanges {
    url: Url,
    downloader: Downloader,
    /// As the server states it.
    edition: String,
    /// The same without the file's length.
    version: Option<String>,
    /// With the header's bytes too, for servers that state nothing.
    cache_name: String,
}

/// What a server gives for the first bytes of a file.
pub(super) enum Start {
    Whole(Vec<u8>),
    Part { ranges: Box<HttpRanges>, bytes: Vec<u8>, length: u64 },
}

impl HttpRanges {
    /// `start` is the answer to a request for the file's first bytes.
    pub fn new(url: Url, downloader: Downloader, start: &Record) -> Self {
        let edition = start.edition();
        let cache_name = format!("{edition} {:?}", &start.body[..start.body.len().min(127)]);
        Self { url, downloader, edition, version: start.version(), cache_name }
    }

    /// Asks for the first `count` bytes. A server without ranges may send up to `max_bytes`.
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

    /// `None` where they are out of reach.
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
            edition: Some(&self.cache_name),
        };
        let answer = self.downloader.get(&resource, policy, |record| match record.status {
            206 if record.edition() == self.edition && record.body.len() == max_bytes => {
                decode(&record.body)
            }
            // Some proxies send the range under the wrong status, with or without its header.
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
