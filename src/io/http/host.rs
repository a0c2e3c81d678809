//! Identifies a server, so that concurrent downloads can be limited per server.

use std::sync::Arc;

use reqwest::Url;

/// A server's host name, with its port unless that is the default for the URL's scheme.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Host {
    name: Arc<str>,
    port: Option<u16>,
}

impl Host {
    pub fn from_url(url: &Url) -> Self {
        Self { name: url.host_str().unwrap_or_default().into(), port: url.port() }
    }
}
