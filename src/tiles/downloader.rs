//! Downloads through the disk cache.

use std::ops::Range;
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use reqwest::Url;
use reqwest::header::{
    CACHE_CONTROL, CONTENT_RANGE, ETAG, EXPIRES, HeaderMap, HeaderValue, IF_MODIFIED_SINCE,
    IF_NONE_MATCH, LAST_MODIFIED, RANGE, USER_AGENT,
};

use super::SourceOptions;
use super::backend::{Answer, CachePolicy};
use super::cache::{DiskCache, Key, Record, expiry};
use crate::net::{self, FetchError, Request, Response};

const DAY: u64 = 24 * 3600;

/// How one source downloads.
#[derive(Clone, Default)]
pub(super) struct Downloader {
    pub cache: Option<Arc<DiskCache>>,
    /// The user's own headers, which may hold keys.
    pub headers: HeaderMap,
    /// The embedding program's, in place of ours.
    pub user_agent: Option<HeaderValue>,
}

pub(super) struct Resource<'a> {
    pub url: &'a Url,
    pub range: Option<Range<u64>>,
    pub max_bytes: usize,
    /// For a range of one edition of a file, which can never go stale.
    pub edition: Option<&'a str>,
}

fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs())
}

impl Downloader {
    pub fn of(options: &SourceOptions) -> Result<Self, String> {
        Ok(Self {
            cache: options.cache.clone(),
            headers: HeaderMap::new(),
            user_agent: options.user_agent_header()?,
        })
    }

    /// As `get`, but what is fresh in the cache is not asked for.
    pub fn get_unless_fresh<T>(
        &self,
        resource: &Resource,
        policy: &CachePolicy,
        decode: impl Fn(&Record) -> Result<T, FetchError>,
    ) -> Result<Answer<T>, FetchError> {
        match (self.get(resource, &CachePolicy::LocalOnly, &decode)?, policy) {
            (Answer::Stale(_) | Answer::Remote, CachePolicy::AllowNetwork(_)) => {
                self.get(resource, policy, decode)
            }
            (cached, _) => Ok(cached),
        }
    }

    /// On the network this always asks the server. An answer is stored only once
    /// `decode` has accepted it; a 404 reaches it with an empty body.
    pub fn get<T>(
        &self,
        resource: &Resource,
        policy: &CachePolicy,
        decode: impl Fn(&Record) -> Result<T, FetchError>,
    ) -> Result<Answer<T>, FetchError> {
        let variant = format!("{:?} {:?}", resource.range, resource.edition);
        let headers = self.headers.values().map(|value| value.as_bytes());
        let key = Key::of(
            [resource.url.as_str().as_bytes(), variant.as_bytes()].into_iter().chain(headers),
        );
        let cached = self.cache.as_ref().and_then(|cache| cache.get(&key));
        let cached = cached.and_then(|record| Some((decode(&record).ok()?, record)));
        let (cancel, cached) = match (policy, cached) {
            (_, Some((value, _))) if resource.edition.is_some() => return Ok(Answer::Fresh(value)),
            (CachePolicy::AllowNetwork(cancel), cached) => (cancel, cached),
            (CachePolicy::LocalOnly, Some((value, record))) if record.expires_at > now() => {
                return Ok(Answer::Fresh(value));
            }
            (CachePolicy::LocalOnly, Some((value, _))) => return Ok(Answer::Stale(value)),
            (CachePolicy::LocalOnly, None) => return Ok(Answer::Remote),
        };

        let response =
            net::get(&self.request(resource, cached.as_ref().map(|(_, record)| record)), cancel)?;
        let status = response.status.as_u16();
        let now = now();
        let mut expires_at =
            expiry(&response.headers, now, if status < 400 { 7 * DAY } else { DAY });
        let (value, record) = match (status, cached) {
            (304, Some((value, record))) => {
                if ![CACHE_CONTROL, EXPIRES].iter().any(|name| response.headers.contains_key(name))
                {
                    expires_at = Some(
                        now.saturating_add(record.expires_at.saturating_sub(record.stored_at)),
                    );
                }
                (value, record)
            }
            (200 | 204 | 206 | 404 | 410 | 416, _) => {
                let record = record_of(response);
                (decode(&record)?, record)
            }
            _ => return Err(FetchError::Damaged(status.to_string())),
        };
        match (&self.cache, expires_at) {
            (Some(cache), Some(expires_at)) => {
                cache.put(&key, &Record { stored_at: now, expires_at, ..record });
            }
            (Some(cache), None) => cache.remove(&key),
            (None, _) => {}
        }
        Ok(Answer::Fresh(value))
    }

    fn request(&self, resource: &Resource, cached: Option<&Record>) -> Request {
        let etag = cached.and_then(|record| record.etag.clone());
        let modified =
            cached.and_then(|record| record.last_modified.clone()).filter(|_| etag.is_none());
        let range = resource.range.as_ref().map(range_header);
        let headers = [(IF_NONE_MATCH, etag), (IF_MODIFIED_SINCE, modified), (RANGE, range)];
        Request {
            url: resource.url.clone(),
            headers: headers
                .into_iter()
                .filter_map(|(name, value)| Some((name, value?.parse().ok()?)))
                .chain(self.user_agent.clone().map(|name| (USER_AGENT, name)))
                .collect(),
            private_headers: self.headers.clone(),
            max_bytes: resource.max_bytes,
        }
    }
}

pub(super) fn range_header(range: &Range<u64>) -> String {
    format!("bytes={}-{}", range.start, range.end.saturating_sub(1))
}

pub(super) fn record_of(response: Response) -> Record {
    let text =
        |name| response.headers.get(name).and_then(|value| value.to_str().ok()).map(String::from);
    Record {
        status: response.status.as_u16(),
        etag: text(ETAG),
        last_modified: text(LAST_MODIFIED),
        full_length: text(CONTENT_RANGE).and_then(|range| range.rsplit('/').next()?.parse().ok()),
        body: response.body,
        ..Record::default()
    }
}
