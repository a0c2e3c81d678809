//! Sets up the TLS of an HTTP client.

use reqwest::{Certificate, Client, ClientBuilder};
use webpki_root_certs::TLS_SERVER_ROOT_CERTS;

/// A client that trusts the system's root certificates. A bare server or container may have none,
/// and then Mozilla's are used.
pub(super) fn client(builder: impl Fn() -> ClientBuilder) -> reqwest::Result<Client> {
    install_provider();
    let roots = TLS_SERVER_ROOT_CERTS.iter().flat_map(|root| Certificate::from_der(root));
    builder().build().or_else(|_| builder().tls_certs_only(roots).build())
}

/// A client for plain HTTP. Reading the system's certificates takes longer than drawing the first
/// frame.
pub(super) fn plain_client(builder: ClientBuilder) -> reqwest::Result<Client> {
    install_provider();
    builder.tls_certs_only([]).build()
}

fn install_provider() {
    // This fails harmlessly if a program that embeds the map has installed its own provider.
    #[allow(deprecated, reason = "ring builds with any C compiler, and in seconds")]
    let _ = rustls::crypto::ring::default_provider().install_default();
}
