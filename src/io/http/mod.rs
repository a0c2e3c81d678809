//! The HTTP client. Its calls block, so they belong on worker threads, and another thread can
//! cancel them. Caching is done above it, by the `Downloader`.
//!
//! [`send`] gives a response whose body is still arriving, and [`get`] gives a whole one.

mod client;
mod headers;
mod host;
mod incoming;
mod request;
mod retry;
mod send;
pub(super) mod service_error;
mod whole;

pub(super) use headers::{header_text, version, version_from};
pub(crate) use host::Host;
pub(super) use incoming::Incoming;
pub(crate) use request::{Cancel, Request};
pub(super) use retry::Retries;
pub(super) use send::send;
pub(crate) use whole::{Response, get};
