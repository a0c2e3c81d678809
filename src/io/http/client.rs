//! The runtime that requests run on, and the connections that they share.

use std::collections::HashMap;
use std::error::Error;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;

use reqwest::{Client, ClientBuilder, Url, redirect};
use tokio::runtime::{Builder, Runtime};

use super::request::Cancel;
use crate::io::fetch_error::FetchError;
use crate::io::tls;

const USER_AGENT: &str =
    concat!("mapglass/", env!("CARGO_PKG_VERSION"), " (terminal map explorer)");

/// Created on first use, so that an offline run never touches the network stack.
static RUNTIME: LazyLock<Result<Runtime, FetchError>> = LazyLock::new(|| {
    Builder::new_multi_thread().worker_threads(1).enable_all().build().map_err(setup_error)
});
static CLIENTS: LazyLock<Mutex<HashMap<ClientKind, Client>>> = LazyLock::new(Mutex::default);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ClientKind {
    has_tls: bool,
    connect_timeout: Duration,
}

/// Blocks until the future is done or the request is cancelled.
pub(super) fn block_on<T>(
    cancel: &Cancel,
    future: impl Future<Output = Result<T, FetchError>>,
) -> Result<T, FetchError> {
    RUNTIME.as_ref().map_err(FetchError::clone)?.block_on(async {
        tokio::select! {
            biased;
            () = cancel.signal.notified() => Err(FetchError::Cancelled),
            outcome = future => outcome,
        }
    })
}

/// Chooses the client for a URL. A plain HTTP URL needs TLS too if it goes through an HTTPS proxy.
pub(super) fn client_for(url: &Url, connect_timeout: Duration) -> Result<Client, FetchError> {
    let proxies = ["http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"].map(std::env::var);
    let has_tls = url.scheme() == "https"
        || proxies.iter().flatten().any(|proxy| proxy.starts_with("https:"));
    let kind = ClientKind { has_tls, connect_timeout };
    let mut clients = CLIENTS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(client) = clients.get(&kind) {
        return Ok(client.clone());
    }
    let client = kind.build().map_err(setup_error)?;
    clients.insert(kind, client.clone());
    Ok(client)
}

impl ClientKind {
    fn build(self) -> reqwest::Result<Client> {
        if self.has_tls {
            tls::client(|| self.builder())
        } else {
            tls::plain_client(self.builder())
        }
    }

    fn builder(self) -> ClientBuilder {
        let builder = Client::builder().user_agent(USER_AGENT).redirect(redirect::Policy::none());
        builder.connect_timeout(self.connect_timeout)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("cannot set up the network: {}", innermost(.0.as_ref()))]
struct SetupError(#[source] Box<dyn Error + Send + Sync>);

/// reqwest's own message says only "builder error".
fn innermost(error: &dyn Error) -> String {
    error.source().map_or_else(|| error.to_string(), innermost)
}

fn setup_error(error: impl Error + Send + Sync + 'static) -> FetchError {
    FetchError::permanent(SetupError(error.into()))
}
