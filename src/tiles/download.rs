//! A file from a server, whole or in part, under the same options as tiles.

use std::ops::Range;

use reqwest::Url;
use reqwest::header::{HeaderMap, RANGE, USER_AGENT};

use super::Catalog;
use super::backend::{Answer, CachePolicy};
use super::cache::Record;
use super::downloader::{Downloader, Resource, range_header, record_of};
use crate::net::{self, Cancel, FetchError, Packing, Request, Watcher, unpack};

pub(crate) struct Download {
    pub bytes: Vec<u8>,
    /// The whole file's length, if the server sent only the range.
    pub full_length: Option<u64>,
    /// Changes when the file does.
    pub edition: String,
}

impl Catalog {
    /// A small file, through the cache. One from there does if the server cannot be had.
    pub fn fetch_text(&self, url: &str) -> Result<String, String> {
        const MOST_BYTES: usize = 8 << 20;
        let url = Url::parse(url).map_err(|error| format!("not a URL: {error}"))?;
        let resource = Resource { url: &url, range: None, max_bytes: MOST_BYTES, edition: None };
        let decode = |record: &Record| match record.status {
            200 => {
                Ok(String::from_utf8_lossy(&unpack(&record.body, Packing::Unstated)?).into_owned())
            }
            status => Err(FetchError::Permanent(format!("the server answers {status}"))),
        };
        let downloader = Downloader::of(&self.options)?;
        let get = |policy| {
            downloader.get_unless_fresh(&resource, &policy, decode).map(Answer::into_value)
        };
        let text = if self.options.offline {
            get(CachePolicy::LocalOnly)
        } else {
            get(CachePolicy::AllowNetwork(Cancel::default()))
        };
        let text = text.or_else(|error| {
            get(CachePolicy::LocalOnly).ok().flatten().map(Some).ok_or(error.to_string())
        })?;
        text.ok_or("offline, and not in the cache".into())
    }

    /// It is not cached. The error never holds the URL, which may hold a key.
    pub fn download(
        &self,
        url: &str,
        range: Option<Range<u64>>,
        max_bytes: usize,
        watch: Watcher,
    ) -> Result<Download, String> {
        if self.options.offline {
            return Err("offline, so it cannot be downloaded".into());
        }
        let url = Url::parse(url).map_err(|error| format!("not a URL: {error}"))?;
        let texts = [
            (USER_AGENT, self.options.user_agent.clone()),
            (RANGE, range.as_ref().map(range_header)),
        ];
        let headers = texts
            .into_iter()
            .filter_map(|(name, text)| Some((name, text?.parse().ok()?)))
            .collect();
        let request = Request { url, headers, private_headers: HeaderMap::new(), max_bytes };
        let response =
            net::get_watched(&request, &Cancel::default(), watch).map_err(|it| it.to_string())?;
        let status = response.status;
        let record = record_of(response);
        let edition = record.edition();
        let full_length = record.full_length.filter(|_| status == 206);
        if status == 200 || full_length.is_some() {
            Ok(Download { bytes: record.body, full_length, edition })
        } else {
            Err(format!("the server answers {status}"))
        }
    }
}
