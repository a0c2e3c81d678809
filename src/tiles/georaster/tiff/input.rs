//! The bytes of a TIFF: on the disk, in memory, or on a server that has ranges.

use std::io;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use lru::LruCache;
use reqwest::Url;
use tiff_reader::TiffError;
use tiff_reader::source::{BytesSource, FileSource, SharedSource, TiffSource};

use crate::net::{Cancel, FetchError, Host};
use crate::tiles::SourceOptions;
use crate::tiles::backend::CachePolicy;
use crate::tiles::downloader::Downloader;
use crate::tiles::ranges::{HttpRanges, Start};

/// A header is many small reads, so those are made in pages of this size.
const PAGE_BYTES: u64 = 64 << 10;
const PAGES_KEPT: NonZero<usize> = NonZero::new(32).unwrap();
/// From a server without ranges.
const MOST_WHOLE_BYTES: usize = 512 << 20;

pub(crate) enum TiffInput {
    Path(PathBuf),
    Bytes(Vec<u8>),
    Url(String, SourceOptions),
}

struct Remote {
    ranges: HttpRanges,
    length: u64,
    is_offline: bool,
    pages: Mutex<LruCache<u64, Arc<Vec<u8>>>>,
}

/// What of a server is neither in the cache nor may be asked for.
#[derive(Debug, thiserror::Error)]
#[error("offline, and not in the cache")]
pub(super) struct NotCached;

impl TiffInput {
    pub(super) fn host(&self) -> Option<(Host, bool)> {
        let Self::Url(url, options) = self else { return None };
        Some((Host::of(&Url::parse(url).ok()?), options.offline))
    }

    pub(super) fn open(self) -> Result<SharedSource, String> {
        match self {
            Self::Path(path) => {
                Ok(Arc::new(FileSource::open(&path).map_err(|error| error.to_string())?))
            }
            Self::Bytes(bytes) => Ok(Arc::new(BytesSource::new(bytes))),
            Self::Url(url, options) => {
                let url = Url::parse(&url).map_err(|error| format!("not a URL: {error}"))?;
                let is_offline = options.offline;
                let start = HttpRanges::open(
                    url,
                    Downloader::of(&options)?,
                    PAGE_BYTES,
                    MOST_WHOLE_BYTES,
                    &policy(is_offline),
                );
                match start.map_err(|error| error.to_string())?.ok_or(NotCached.to_string())? {
                    Start::Whole(bytes) => Ok(Arc::new(BytesSource::new(bytes))),
                    Start::Part { ranges, bytes, length } => {
                        let mut pages = LruCache::new(PAGES_KEPT);
                        pages.put(0, Arc::new(bytes));
                        Ok(Arc::new(Remote {
                            ranges: *ranges,
                            length,
                            is_offline,
                            pages: Mutex::new(pages),
                        }))
                    }
                }
            }
        }
    }
}

fn policy(is_offline: bool) -> CachePolicy {
    if is_offline { CachePolicy::LocalOnly } else { CachePolicy::AllowNetwork(Cancel::default()) }
}

impl Remote {
    fn download(&self, start: u64, length: u64) -> io::Result<Vec<u8>> {
        let range = start..(start + length).min(self.length);
        let bytes = self.ranges.read(range, &policy(self.is_offline), |bytes| Ok(bytes.to_vec()));
        let replaced =
            FetchError::Permanent("the file has changed on the server; open it again".into());
        let bytes = bytes.map_err(|error| {
            io::Error::other(if error == FetchError::Replaced { replaced } else { error })
        })?;
        bytes.ok_or_else(|| io::Error::other(NotCached))
    }

    fn through_pages(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let pages = || self.pages.lock().unwrap_or_else(PoisonError::into_inner);
        let first = offset / PAGE_BYTES;
        let mut bytes = Vec::new();
        for number in first..(offset + length as u64).div_ceil(PAGE_BYTES) {
            let kept = pages().get(&number).cloned();
            let page = kept
                .map_or_else(|| self.download(number * PAGE_BYTES, PAGE_BYTES).map(Arc::new), Ok)?;
            bytes.extend_from_slice(&page);
            pages().put(number, page);
        }
        let wanted =
            bytes.get((offset % PAGE_BYTES) as usize..).and_then(|rest| rest.get(..length));
        wanted.map(Vec::from).ok_or(io::ErrorKind::UnexpectedEof.into())
    }
}

impl TiffSource for Remote {
    fn len(&self) -> u64 {
        self.length
    }

    fn read_exact_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, TiffError> {
        let bytes = match length as u64 {
            wanted if offset.saturating_add(wanted) > self.length => {
                Err(io::ErrorKind::UnexpectedEof.into())
            }
            ..=PAGE_BYTES => self.through_pages(offset, length),
            wanted => self.download(offset, wanted),
        };
        bytes.map_err(|error| TiffError::Io(error, "the server's file".into()))
    }
}
