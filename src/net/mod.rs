//! The HTTP client. Its calls block, so they belong on worker threads, and another thread can
//! cancel them. Caching is not done here but in `tiles`.

mod client;
mod error;
mod host;
mod service_error;
mod unpack;

pub(crate) use client::{Cancel, OnProgress, Request, Response, get, get_watched};
pub(crate) use error::FetchError;
pub(crate) use host::Host;
pub(crate) use unpack::{Compression, unpack};
