//! Everything that is needed to send requests to one bucket.

use std::sync::{Mutex, MutexGuard, PoisonError};

use reqwest::Url;
use reqwest::header::HeaderMap;

use super::access::Access;
use super::error::BucketError;

/// Where a bucket's objects are.
pub(super) enum Root {
    /// At this URL, followed by a slash and the object's name.
    Fixed(String),
    /// At the servers of Amazon for the bucket's region.
    Amazon { bucket: String, is_in_host: bool },
}

impl Root {
    /// The root of a bucket that is the first folder at a server.
    pub fn under(endpoint: &Url, bucket: &str) -> Self {
        Self::Fixed(format!("{}/{bucket}", endpoint.as_str().trim_end_matches('/')))
    }

    pub fn url(&self, region: &str) -> String {
        let domain = if region.starts_with("cn-") { "amazonaws.com.cn" } else { "amazonaws.com" };
        match self {
            Self::Fixed(url) => url.clone(),
            Self::Amazon { bucket, is_in_host: true } => {
                format!("https://{bucket}.s3.{region}.{domain}")
            }
            Self::Amazon { bucket, .. } => format!("https://s3.{region}.{domain}/{bucket}"),
        }
    }
}

pub(super) struct Connection {
    pub root: Root,
    /// Only S3 has regions. The server may correct the one that the user has configured.
    region: Mutex<String>,
    /// Headers for every request, such as the one that says who pays.
    pub headers: HeaderMap,
    /// A fault in the keys is kept for later, because the cache can be read without them.
    pub access: Result<Access, BucketError>,
}

impl Connection {
    pub fn new(root: Root, region: &str, access: Result<Access, BucketError>) -> Self {
        Self { root, region: Mutex::new(region.into()), headers: HeaderMap::new(), access }
    }

    pub fn region(&self) -> MutexGuard<'_, String> {
        self.region.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A region becomes part of a host name, so nothing else may pass for one.
pub(super) fn is_region(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_')
}
