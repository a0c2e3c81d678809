//! Gives the bytes of anything that mapglass reads, wherever they are.
//!
//! A [`Location`] opens as a [`Body`]: a stream, or [`SharedBytes`] that can be read at any offset.
//! Local files, servers and the members of a zip `archive` all end up as one of the two, so the
//! formats above know nothing about where their bytes come from. A location may also be a folder of
//! many small files, each of which is an `object`.
//!
//! Every request goes through `http`. A file on a server is a `download` if it is read from start
//! to end, and a `remote_file` if it is read by range. Tiles and ranges pass through the
//! [`Downloader`], which keeps them in the disk `cache`. A request for an object in a `bucket` is
//! signed on its way out, and `secrets` says which parts of a URL may be shown.

mod archive;
pub(crate) mod bucket;
mod cache;
mod compression;
mod download;
mod downloader;
mod error;
mod failure_log;
mod fetch_error;
mod folder;
pub(crate) mod http;
mod limit;
mod location;
mod object;
mod policy;
pub(crate) mod query;
mod query_limit;
mod random_access;
mod ranges;
mod remote;
mod remote_file;
pub(crate) mod secrets;
mod shared_file;
mod spool;
pub(crate) mod sqlite;
mod tls;
mod xml;

pub(crate) use archive::Archive;
pub(crate) use cache::{DiskCache, Record};
pub(crate) use compression::{Codec, Compression, unpack};
pub(crate) use downloader::{Downloader, Resource};
pub(crate) use error::IoError;
pub(crate) use failure_log::FailureLog;
pub(crate) use fetch_error::Outage;
pub(crate) use fetch_error::{FetchError, Refusal};
pub(crate) use folder::FolderFile;
pub(crate) use http::{Cancel, Host, Request};
pub(crate) use limit::{Limited, MAX_BYTES, Meter};
pub(crate) use location::Location;
pub(crate) use object::Object;
pub(crate) use policy::{Answer, CachePolicy};
pub(crate) use random_access::{Access, Body, Reader, Seekable, Server, SharedBytes, Stream};
pub(crate) use ranges::HttpRanges;
pub(crate) use remote::Remote;
pub(crate) use shared_file::open_among_many;
pub(crate) use spool::spool;
pub(crate) use xml::parse_xml;
