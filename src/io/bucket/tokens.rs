//! What object_store needs in order to fetch temporary keys.
//!
//! object_store asks the cloud's metadata service whenever it has been given no keys. Two things
//! keep it from doing so unasked. Its builders are only ever given one complete source of keys, and
//! never the environment. And the client that it gets refuses plain HTTP, which is all that
//! metadata services speak, unless it was made with an [`InstancePermit`].

use std::error::Error;
use std::time::Duration;

use object_store::client::{HttpClient, HttpConnector};
use object_store::{ClientOptions, RetryConfig};
use reqwest::{Client, redirect};

use super::environment::InstancePermit;
use super::error::{BucketError, KeyOrigin, safe_detail};
use crate::io::tls;

const TIMEOUT: Duration = Duration::from_secs(20);
/// A metadata service is on the same machine, so it answers at once or does not exist.
const METADATA_CONNECT_TIMEOUT: Duration = Duration::from_secs(1);
const MAX_RETRIES: usize = 2;

/// Gives object_store its HTTP clients.
#[derive(Debug)]
pub(super) struct Connector(HttpClient);

impl Connector {
    /// For a service on the internet at which one signs in.
    pub fn for_sign_in(origin: &KeyOrigin) -> Result<Self, BucketError> {
        let client = tls::client(|| Client::builder().https_only(true).timeout(TIMEOUT));
        client
            .map(|client| Self(HttpClient::new(client)))
            .map_err(|error| unavailable(origin, &error))
    }

    pub fn for_metadata(_permit: InstancePermit) -> Result<Self, BucketError> {
        let client = tls::client(|| {
            // A proxy would answer with the keys of its own machine.
            let builder = Client::builder().no_proxy().redirect(redirect::Policy::none());
            builder.connect_timeout(METADATA_CONNECT_TIMEOUT).timeout(TIMEOUT)
        });
        let client = client.map_err(|error| unavailable(&KeyOrigin::Instance, &error))?;
        Ok(Self(HttpClient::new(client)))
    }
}

impl HttpConnector for Connector {
    fn connect(&self, _options: &ClientOptions) -> object_store::Result<HttpClient> {
        Ok(self.0.clone())
    }
}

/// object_store would go on trying for three minutes.
pub(super) fn few_retries() -> RetryConfig {
    RetryConfig { max_retries: MAX_RETRIES, retry_timeout: TIMEOUT, ..RetryConfig::default() }
}

/// Reports the innermost cause, because the errors around it only name parts of the library.
pub(super) fn unavailable(origin: &KeyOrigin, error: &(dyn Error + 'static)) -> BucketError {
    let causes = std::iter::successors(Some(error), |&error| error.source());
    let cause = causes.last().unwrap_or(error);
    let detail = cause.downcast_ref().map_or_else(|| cause.to_string(), crate::text::os_error);
    BucketError::KeysUnavailable { origin: origin.clone(), detail: safe_detail(&detail) }
}
