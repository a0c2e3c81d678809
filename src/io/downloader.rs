//! Downloads through the disk cache. An expired entry is revalidated with a conditional request
//! (`If-None-Match` or `If-Modified-Since`), so that an unchanged tile is not sent again.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use reqwest::Url;
use reqwest::header::{
    CACHE_CONTROL, ETAG, EXPIRES, HeaderMap, HeaderValue, IF_MODIFIED_SINCE, IF_NONE_MATCH,
    LAST_MODIFIED, USER_AGENT,
};

use super::bucket::Bucket;
use super::cache::{DiskCache, Key, Record, expiry};
use super::compression::Codec;
use super::fetch_error::FetchError;
use super::http::{self, Cancel, Request, Response, header_text};
use super::policy::{Answer, CachePolicy};
use super::secrets;

const DAY_SECONDS: u64 = 24 * 3600;
/// How long a response stays fresh, in seconds, if the server does not say.
const DEFAULT_LIFETIME: u64 = 7 * DAY_SECONDS;
/// The same for an error response such as 404.
const DEFAULT_ERROR_LIFETIME: u64 = DAY_SECONDS;

/// The cache and the HTTP headers that one source downloads with.
#[derive(Clone, Default)]
pub(crate) struct Downloader {
    pub cache: Option<Arc<DiskCache>>,
    /// The headers that the user configured. They may contain API keys.
    pub headers: HeaderMap,
    /// The User-Agent of a program that embeds the map. It replaces mapglass's own.
    pub user_agent: Option<HeaderValue>,
    /// How long a server may send nothing, if the user has chosen that.
    pub timeout: Option<Duration>,
    /// Whether a request that fails in passing is tried again. The loader of tiles does that
    /// itself, so that no worker has to wait.
    pub retries: bool,
    /// Whether requests to buckets go unsigned, whatever keys the user has.
    pub withholds_keys: bool,
}

/// What to download: a URL, or a byte range of it.
pub(crate) struct Resource<'a> {
    pub url: &'a Url,
    pub range: Option<Range<u64>>,
    pub max_bytes: usize,
    /// Ties a byte range to one revision of the file (see [`Record::edition`]). The edition is part
    /// of the cache key, so such an entry never goes stale.
    pub edition: Option<&'a str>,
}

/// A cached response, and the value that it decodes to.
struct Decoded<T> {
    value: T,
    record: Record,
}

/// The current time in seconds since 1970.
fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs())
}

impl Downloader {
    /// Like [`Self::get`], but sends no request if the cache has a fresh copy.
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

    /// Fetches a resource and decodes it.
    ///
    /// With [`CachePolicy::LocalOnly`] this reads only the cache. With the network allowed it
    /// always asks the server, except for a cached range of a known edition. A response is stored
    /// only after `decode` has accepted it. A 404 is passed to `decode` too, with an empty body.
    pub fn get<T>(
        &self,
        resource: &Resource,
        policy: &CachePolicy,
        decode: impl Fn(&Record) -> Result<T, FetchError>,
    ) -> Result<Answer<T>, FetchError> {
        let key = self.cache_key(resource);
        let cached = self.cache.as_ref().and_then(|cache| cache.get(&key));
        // An entry that cannot be decoded counts as missing.
        let cached =
            cached.and_then(|record| Some(Decoded { value: decode(&record).ok()?, record }));
        if cached.is_some() {
            tracing::debug!(
                url = secrets::shown(resource.url.as_str()),
                range = resource.range.as_ref().map(tracing::field::debug),
                "in the cache"
            );
        }
        let is_immutable = resource.edition.is_some();
        match (policy, cached) {
            (_, Some(cached)) if is_immutable => Ok(Answer::Fresh(cached.value)),
            (CachePolicy::AllowNetwork(cancel), cached) => {
                self.download(resource, &key, cached, cancel, decode).map(Answer::Fresh)
            }
            (CachePolicy::LocalOnly, Some(Decoded { value, record })) => {
                let is_fresh = record.expires_at > now();
                Ok(if is_fresh { Answer::Fresh(value) } else { Answer::Stale(value) })
            }
            (CachePolicy::LocalOnly, None) => Ok(Answer::Remote),
        }
    }

    /// Downloads a resource whatever the cache holds, and stores it there.
    pub(super) fn refresh<T>(
        &self,
        resource: &Resource,
        decode: impl Fn(&Record) -> Result<T, FetchError>,
    ) -> Result<T, FetchError> {
        self.download(resource, &self.cache_key(resource), None, &Cancel::default(), decode)
    }

    /// Asks the server for the resource, or whether the `cached` copy is still valid, and updates
    /// the cache entry under `key`.
    fn download<T>(
        &self,
        resource: &Resource,
        key: &Key,
        cached: Option<Decoded<T>>,
        cancel: &Cancel,
        decode: impl Fn(&Record) -> Result<T, FetchError>,
    ) -> Result<T, FetchError> {
        let cached_record = cached.as_ref().map(|cached| &cached.record);
        let response =
            http::get(&self.request_for(resource, cached_record), resource.max_bytes, cancel)?;
        let status = response.status.as_u16();
        let now = now();
        let default_lifetime = if status < 400 { DEFAULT_LIFETIME } else { DEFAULT_ERROR_LIFETIME };
        let mut expires_at = expiry(&response.headers, now, default_lifetime);
        let (value, record) = match (status, cached) {
            (304, Some(Decoded { value, record })) => {
                // "Not Modified" without a new lifetime renews the entry's previous lifetime.
                let headers = &response.headers;
                if !headers.contains_key(CACHE_CONTROL) && !headers.contains_key(EXPIRES) {
                    let previous_lifetime = record.expires_at.saturating_sub(record.stored_at);
                    expires_at = Some(now.saturating_add(previous_lifetime));
                }
                (value, record)
            }
            // These either carry the data or say that there is none. Both are worth caching.
            (200 | 204 | 206 | 404 | 410 | 416, _) => {
                let record = to_record(response);
                (decode(&record)?, record)
            }
            _ => return Err(FetchError::UnexpectedStatus(status)),
        };
        if let Some(cache) = &self.cache {
            match expires_at {
                Some(expires_at) => {
                    cache.put(key, &Record { stored_at: now, expires_at, ..record });
                }
                // The server forbids storing this response.
                None => cache.remove(key),
            }
        }
        Ok(value)
    }

    /// The key covers the URL, the range, the edition and the values of the user's headers.
    fn cache_key(&self, resource: &Resource) -> Key {
        let variant = format!("{:?} {:?}", resource.range, resource.edition);
        // The same bucket URL names another object if the user changes the endpoint.
        let server = Bucket::of(resource.url).ok().flatten().map(|bucket| bucket.identity());
        let headers = self.headers.values().map(|value| value.as_bytes());
        let headers = headers.chain(server.iter().map(String::as_bytes));
        Key::from_parts(
            [resource.url.as_str().as_bytes(), variant.as_bytes()].into_iter().chain(headers),
        )
    }

    /// A plain request for the URL, with this downloader's headers and patience.
    pub(super) fn request(&self, url: &Url) -> Request {
        Request {
            headers: self.user_agent.iter().map(|name| (USER_AGENT, name.clone())).collect(),
            private_headers: self.headers.clone(),
            timeout: self.timeout,
            retries: self.retries,
            withholds_keys: self.withholds_keys,
            ..Request::new(url.clone())
        }
    }

    /// The request for a resource, which is conditional if there is a `cached` copy.
    fn request_for(&self, resource: &Resource, cached: Option<&Record>) -> Request {
        let mut request = Request { range: resource.range.clone(), ..self.request(resource.url) };
        let condition = cached.and_then(|record| match (&record.etag, &record.last_modified) {
            (Some(etag), _) => Some((IF_NONE_MATCH, etag.parse::<HeaderValue>().ok()?)),
            (None, modified) => Some((IF_MODIFIED_SINCE, modified.as_ref()?.parse().ok()?)),
        });
        request.headers.extend(condition);
        request
    }
}

/// Converts a response to a cache record. The caller fills in the times.
fn to_record(response: Response) -> Record {
    let text = |name| header_text(&response.headers, name).map(String::from);
    Record {
        status: response.status.as_u16(),
        etag: text(ETAG),
        last_modified: text(LAST_MODIFIED),
        full_length: response.full_length,
        sent_length: Some(response.sent_length),
        is_encoded: Codec::from_content_encoding(&response.headers)
            .is_ok_and(|codecs| matches!(codecs[..], [Codec::Gzip | Codec::Zstd, ..])),
        body: response.body,
        ..Record::default()
    }
}
