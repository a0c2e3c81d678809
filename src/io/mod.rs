//! Fetches bytes.

mod cache;
mod compression;
mod downloader;
mod fetch_error;
pub(crate) mod http;
mod policy;
pub(crate) mod query;
mod ranges;
#[allow(dead_code, reason = "the HTTP client does not use all of it yet")]
pub(crate) mod secrets;

pub(crate) use cache::{DiskCache, Record};
pub(crate) use compression::{Compression, unpack};
pub(crate) use downloader::{Downloader, Resource, range_header, to_record};
pub(crate) use fetch_error::FetchError;
pub(crate) use http::{Cancel, Host, OnProgress, Request};
pub(crate) use policy::{Answer, CachePolicy};
pub(crate) use ranges::{HttpRanges, Start};
