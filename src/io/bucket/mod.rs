//! Objects in buckets: `s3://`, `gs://` and `az://`.
//!
//! A bucket URL is an ordinary URL to the rest of mapglass. Only the HTTP client knows the
//! difference: it has a [`Bucket`] turn the URL into a signed request to the server, and
//! explain a refusal. Retries, ranges, the cache and the log are therefore those of any URL.
//!
//! Nothing here opens a socket until a request is signed, so an offline run asks for no keys.

mod access;
mod address;
mod aws;
mod azure;
mod connection;
mod environment;
mod error;
mod google;
mod key_program;
mod listing;
mod refusal;
mod service;
mod tokens;

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use object_store::client::{HttpRequest, HttpRequestBody};
use reqwest::Url;
use reqwest::header::HeaderMap;

use self::access::Access;
pub(super) use self::address::encoded;
use self::address::{Address, object_name};
use self::connection::Connection;
use self::environment::Environment;
pub(crate) use self::environment::allow_instance_credentials;
pub(crate) use self::error::BucketError;
use self::error::KeyOrigin;
pub(super) use self::listing::{Depth, Folder, Page};
use self::refusal::Refusal;
use self::service::Service;

/// The buckets that have been used so far. Each keeps its temporary keys and its true region.
static CONNECTIONS: LazyLock<Mutex<HashMap<Address, Arc<Connection>>>> =
    LazyLock::new(Mutex::default);

/// Whether URLs with this scheme name a bucket.
pub(crate) fn is_scheme(scheme: &str) -> bool {
    Service::of_scheme(scheme).is_some()
}

/// The bucket that a URL leads into.
pub(super) struct Bucket {
    address: Address,
    connection: Arc<Connection>,
    withholds_keys: bool,
}

/// What the refusal of a request means.
pub(super) enum Verdict {
    /// The server has named the bucket's region, to which the next request will go.
    TryAgain,
    /// The status says all there is to say, as 404 does for a missing object.
    Plain,
    Failed(BucketError),
}

impl Bucket {
    /// Returns `None` if the URL is not that of a bucket.
    pub fn of(url: &Url) -> Result<Option<Self>, BucketError> {
        let Some(address) = Address::of(url).transpose()? else { return Ok(None) };
        let mut connections = CONNECTIONS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(connection) = connections.get(&address) {
            return Ok(Some(Self {
                connection: connection.clone(),
                address,
                withholds_keys: false,
            }));
        }
        let bucket = Self::configured(address, &Environment::current())?;
        connections.insert(bucket.address.clone(), bucket.connection.clone());
        Ok(Some(bucket))
    }

    fn configured(address: Address, environment: &Environment) -> Result<Self, BucketError> {
        let connection = match address.service {
            Service::S3 => aws::connect(&address.bucket, environment),
            Service::Google => google::connect(&address.bucket, environment),
            Service::Azure => azure::connect(&address, environment),
        }?;
        let keys = match &connection.access {
            Ok(Access::Signed(origin, _)) => format!("keys from {origin}"),
            Ok(Access::Unsigned(variable)) => format!("unsigned by {variable}"),
            Ok(Access::Anonymous) => "no keys found".into(),
            Err(error) => error.to_string(),
        };
        tracing::debug!("bucket: {}, {keys}", connection.root.url(&connection.region()));
        Ok(Self { address, connection: Arc::new(connection), withholds_keys: false })
    }

    /// The same bucket as a stranger sees it. No key is sent or fetched, and nobody is billed.
    pub fn without_keys(self) -> Self {
        Self { withholds_keys: true, ..self }
    }

    /// Tells this bucket from one of the same name on another server, for the keys of the cache.
    pub fn identity(&self) -> String {
        self.connection.root.url("")
    }

    /// Returns the URL to send the request for `url` to, and `headers` with the signature added.
    pub async fn sign(
        &self,
        url: &Url,
        headers: HeaderMap,
    ) -> Result<(Url, HeaderMap), BucketError> {
        let region = self.connection.region().clone();
        let mut request = HttpRequest::new(HttpRequestBody::empty());
        let target = self.target(url, &region)?;
        if self.withholds_keys {
            return Ok((target, headers));
        }
        *request.uri_mut() = target.as_str().parse().map_err(|_| BucketError::UrlTooLong)?;
        request.headers_mut().extend(self.connection.headers.clone());
        // Azure's signature must cover the range and the conditions. Those of S3 need not, and a
        // proxy may then change them.
        if self.address.service == Service::Azure {
            request.headers_mut().extend(headers.clone());
        }
        if !is_presigned(url) {
            let access = self.connection.access.as_ref().map_err(Clone::clone)?;
            access.authorize(&mut request, &region).await?;
        }
        let target = request.uri().to_string().parse().map_err(|_| BucketError::UrlTooLong)?;
        request.headers_mut().extend(headers);
        Ok((target, request.into_parts().0.headers))
    }

    fn target(&self, url: &Url, region: &str) -> Result<Url, BucketError> {
        let mut target = self.connection.root.url(region);
        let name = object_name(url);
        if !name.is_empty() {
            target += &format!("/{}", encoded(&name));
        }
        let mut target = Url::parse(&target).map_err(|_| BucketError::NoBucketName)?;
        target.set_query(url.query());
        Ok(target)
    }

    /// Whether an answer with this status is one for [`Self::judge`]. The others succeed, or fail as
    /// they would at any server.
    pub fn explains(status: u16) -> bool {
        matches!(status, 301 | 307 | 400 | 401 | 403 | 404 | 409)
    }

    /// Reads the answer to a request for `url` that was not granted.
    pub fn judge(&self, url: &Url, status: u16, headers: &HeaderMap, body: &[u8]) -> Verdict {
        let refusal = Refusal::read(status, headers, body);
        if let Some(region) = refusal.true_region() {
            tracing::debug!("bucket: {} is in the region {region}", self.address.bucket);
            *self.connection.region() = region.into();
            return Verdict::TryAgain;
        }
        let root = self.connection.root.url(&self.connection.region());
        let host = super::secrets::host_of(&root).unwrap_or_default();
        let sent = match &self.connection.access {
            _ if is_presigned(url) => Ok(KeyOrigin::Url),
            _ if self.withholds_keys => Err(BucketError::KeysWithheld),
            Ok(Access::Signed(origin, _)) => Ok(origin.clone()),
            Ok(Access::Unsigned(variable)) => Err(BucketError::SigningIsOff { variable }),
            _ => Err(BucketError::NeedsKeys(self.address.service)),
        };
        refusal.into_error(&self.address, host, sent).map_or(Verdict::Plain, Verdict::Failed)
    }
}

/// Whether the URL brings its own signature, beside which a server accepts no other.
fn is_presigned(url: &Url) -> bool {
    let names = ["sig", "x-amz-signature", "x-goog-signature"];
    url.query_pairs().any(|(name, _)| names.contains(&name.to_lowercase().as_str()))
}

#[cfg(test)]
mod tests;
