//! HTTP for worker threads: blocking calls that another thread can cancel.

mod client;
mod trouble;

pub(crate) use client::{Cancel, Request, get};
pub(crate) use trouble::Trouble;
