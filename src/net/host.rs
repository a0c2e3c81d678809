//! Telling servers apart.

use std::sync::Arc;

use reqwest::Url;

/// A server's name, and its port where that is not the usual one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Host {
    name: Arc<str>,
    port: Option<u16>,
}

impl Host {
    pub fn of(url: &Url) -> Self {
        Self { name: url.host_str().unwrap_or_default().into(), port: url.port() }
    }
}
