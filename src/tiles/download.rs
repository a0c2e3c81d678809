//! Downloads files that are not tiles, such as styles and data files. They obey the same
//! [`SourceOptions`](super::SourceOptions) as tiles do: offline mode, the cache and the User-Agent.

use std::ops::Range;

use reqwest::header::{HeaderMap, RANGE, USER_AGENT};
use reqwest::{StatusCode, Url};

use super::Catalog;
use crate::io::{
    Answer, CachePolicy, Cancel, Compression, FetchError, OnProgress, Record, Request, Resource,
    http, range_header, to_record, unpack,
};

/// A downloaded file, or a byte range of one.
pub(crate) struct Download {
    pub bytes: Vec<u8>,
    /// The whole file's length, if the server sent only the range.
    pub full_length: Option<u64>,
    /// Identifies this revision of the file. It changes when the file does.
    pub edition: String,
}

impl Catalog {
    /// Fetches a small text file through the disk cache. If the download fails, an expired copy
    /// from the cache is used instead.
    pub fn fetch_text(&self, url: &str) -> Result<String, String> {
        const MAX_TEXT_BYTES: usize = 8 << 20;
        let url = Url::parse(url).map_err(|error| format!("not a URL: {error}"))?;
        let resource =
            Resource { url: &url, range: None, max_bytes: MAX_TEXT_BYTES, edition: None };
        let decode =
            |record: &Record| match record.status {
                200 => Ok(String::from_utf8_lossy(&unpack(&record.body, Compression::Unstated)?)
                    .into_owned()),
                status => Err(FetchError::Permanent(format!("the server answers {status}"))),
            };
        let downloader = self.options.downloader()?;
        let get = |policy| {
            downloader.get_unless_fresh(&resource, &policy, decode).map(Answer::into_value)
        };
        let first_try = if self.options.offline {
            get(CachePolicy::LocalOnly)
        } else {
            get(CachePolicy::AllowNetwork(Cancel::default()))
        };
        let text = match first_try {
            Ok(text) => text,
            Err(error) => match get(CachePolicy::LocalOnly) {
                Ok(Some(cached)) => Some(cached),
                _ => return Err(error.to_string()),
            },
        };
        text.ok_or("offline, and not in the cache".into())
    }

    /// Downloads a file, or a byte range of it, bypassing the cache. The error never contains the
    /// URL, which may contain an API key.
    pub fn download(
        &self,
        url: &str,
        range: Option<Range<u64>>,
        max_bytes: usize,
        on_progress: OnProgress,
    ) -> Result<Download, String> {
        if self.options.offline {
            return Err("offline, so it cannot be downloaded".into());
        }
        let url = Url::parse(url).map_err(|error| format!("not a URL: {error}"))?;
        let optional_headers = [
            (USER_AGENT, self.options.user_agent.clone()),
            (RANGE, range.as_ref().map(range_header)),
        ];
        let headers = optional_headers
            .into_iter()
            .filter_map(|(name, text)| Some((name, text?.parse().ok()?)))
            .collect();
        let request = Request { url, headers, private_headers: HeaderMap::new(), max_bytes };
        let response = http::get_watched(&request, &Cancel::default(), on_progress)
            .map_err(|error| error.to_string())?;
        let status = response.status;
        let record = to_record(response);
        let edition = record.edition();
        let full_length =
            if status == StatusCode::PARTIAL_CONTENT { record.full_length } else { None };
        if status == StatusCode::OK || full_length.is_some() {
            Ok(Download { bytes: record.body, full_length, edition })
        } else {
            Err(format!("the server answers {status}"))
        }
    }
}
