//! Takes a bucket URL apart.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use reqwest::Url;

use super::error::BucketError;
use super::service::Service;

/// A signature covers the path as the server encodes it, which leaves only these marks as they are.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

/// Which bucket a URL names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Address {
    pub service: Service,
    /// Azure calls this a container.
    pub bucket: String,
    /// What follows the `@` of `abfs://container@account.dfs.core.windows.net`.
    pub account_host: Option<String>,
}

impl Address {
    /// Returns `None` if the URL is not that of a bucket.
    pub fn of(url: &Url) -> Option<Result<Self, BucketError>> {
        Service::of_scheme(url.scheme()).map(|service| Self::within(service, url))
    }

    fn within(service: Service, url: &Url) -> Result<Self, BucketError> {
        let host = url.host_str().unwrap_or_default();
        let (bucket, account_host) = match (url.username(), url.password()) {
            ("", None) => (host, None),
            (container, None) if service == Service::Azure => {
                (container, Some(host.to_lowercase()))
            }
            _ => return Err(BucketError::KeysInUrl(service)),
        };
        if url.port().is_some() {
            return Err(BucketError::ServerInUrl(service));
        }
        // Azure has containers such as `$web`.
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || "-._$".contains(c);
        if !bucket.contains(char::is_alphanumeric) || !bucket.chars().all(is_allowed) {
            return Err(BucketError::NoBucketName);
        }
        Ok(Self { service, bucket: bucket.into(), account_host })
    }
}

/// The name of the object within its bucket.
pub(super) fn object_name(url: &Url) -> String {
    let path = url.path().strip_prefix('/').unwrap_or(url.path());
    percent_decode_str(path).decode_utf8_lossy().into_owned()
}

/// An object's name as it is written in a request.
pub(in crate::io) fn encoded(name: &str) -> String {
    percent_encode(name.as_bytes(), ESCAPED).to_string()
}
