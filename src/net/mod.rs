//! HTTP for worker threads: blocking calls that another thread can cancel.

mod client;
mod complaint;
mod host;
mod trouble;
mod unpack;

pub(crate) use client::{Cancel, Request, Response, Watcher, get, get_watched};
pub(crate) use host::Host;
pub(crate) use trouble::Trouble;
pub(crate) use unpack::{Packing, unpack};
