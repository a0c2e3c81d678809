//! The HTTP client. Its calls block, so they belong on worker threads, and another thread can
//! cancel them. Caching is done above it, by the `Downloader`.

mod client;
mod host;
mod service_error;

pub(crate) use client::{Cancel, OnProgress, Request, Response, get, get_watched};
pub(crate) use host::Host;
