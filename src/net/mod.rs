//! HTTP for worker threads: blocking calls that another thread can cancel.

mod client;
mod error;
mod host;
mod service_error;
mod unpack;

pub(crate) use client::{Cancel, Request, Response, Watcher, get, get_watched};
pub(crate) use error::FetchError;
pub(crate) use host::Host;
pub(crate) use unpack::{Packing, unpack};
