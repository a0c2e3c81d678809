//! Gives the TIFF reader access to a file's bytes, whether on disk, in memory, or on a server that
//! supports range requests.

use std::io;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use lru::LruCache;
use reqwest::Url;
use tiff_reader::TiffError;
use tiff_reader::source::{BytesSource, FileSource, SharedSource, TiffSource};

use crate::io::{CachePolicy, Cancel, FetchError, Host, HttpRanges, Start};
use crate::tiles::SourceOptions;

/// Parsing a header takes many small reads, so these are served from cached pages of this size.
const PAGE_BYTES: u64 = 64 << 10;
const MAX_CACHED_PAGES: NonZero<usize> = NonZero::new(32).unwrap();
/// The largest file that is downloaded whole from a server that ignores range requests.
const MAX_WHOLE_FILE_BYTES: usize = 512 << 20;

/// Where a TIFF file is.
pub(crate) enum TiffInput {
    Path(PathBuf),
    Bytes(Vec<u8>),
    Url(String, SourceOptions),
}

/// A file on a server, read by range requests.
struct RemoteFile {
    ranges: HttpRanges,
    length: u64,
    is_offline: bool,
    /// The cached pages, by page number.
    pages: Mutex<LruCache<u64, Arc<Vec<u8>>>>,
}

/// The error for a range that is not cached while offline mode is on.
#[derive(Debug, thiserror::Error)]
#[error("offline, and not in the cache")]
pub(super) struct NotCached;

/// The server that a remote TIFF is on.
pub(super) struct Server {
    pub host: Host,
    /// Whether offline mode is on, so that only cached ranges can be read.
    pub is_offline: bool,
}

impl TiffInput {
    /// Returns `None` for a local file.
    pub(super) fn server(&self) -> Option<Server> {
        let Self::Url(url, options) = self else { return None };
        Some(Server { host: Host::from_url(&Url::parse(url).ok()?), is_offline: options.offline })
    }

    pub(super) fn open(self) -> Result<SharedSource, String> {
        match self {
            Self::Path(path) => {
                Ok(Arc::new(FileSource::open(&path).map_err(|error| error.to_string())?))
            }
            Self::Bytes(bytes) => Ok(Arc::new(BytesSource::new(bytes))),
            Self::Url(url, options) => open_url(&url, &options),
        }
    }
}

fn open_url(url: &str, options: &SourceOptions) -> Result<SharedSource, String> {
    let url = Url::parse(url).map_err(|error| format!("not a URL: {error}"))?;
    let is_offline = options.offline;
    let downloader = options.downloader()?;
    let start =
        HttpRanges::open(url, downloader, PAGE_BYTES, MAX_WHOLE_FILE_BYTES, &policy(is_offline))
            .map_err(|error| error.to_string())?;
    match start {
        None => Err(NotCached.to_string()),
        Some(Start::Whole(bytes)) => Ok(Arc::new(BytesSource::new(bytes))),
        Some(Start::Part { ranges, bytes, length }) => {
            let mut pages = LruCache::new(MAX_CACHED_PAGES);
            pages.put(0, Arc::new(bytes));
            Ok(Arc::new(RemoteFile {
                ranges: *ranges,
                length,
                is_offline,
                pages: Mutex::new(pages),
            }))
        }
    }
}

fn policy(is_offline: bool) -> CachePolicy {
    if is_offline { CachePolicy::LocalOnly } else { CachePolicy::AllowNetwork(Cancel::default()) }
}

impl RemoteFile {
    /// Fetches a range. A [`FetchError`] or [`NotCached`] is wrapped in the `io::Error`, so that it
    /// can be recovered after passing through the TIFF reader.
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

    /// Reads a small range from cached pages, downloading the pages that are missing.
    fn read_from_pages(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let pages = || self.pages.lock().unwrap_or_else(PoisonError::into_inner);
        let first = offset / PAGE_BYTES;
        let mut bytes = Vec::new();
        for number in first..(offset + length as u64).div_ceil(PAGE_BYTES) {
            let cached = pages().get(&number).cloned();
            let page = match cached {
                Some(page) => page,
                None => Arc::new(self.download(number * PAGE_BYTES, PAGE_BYTES)?),
            };
            bytes.extend_from_slice(&page);
            pages().put(number, page);
        }
        let wanted =
            bytes.get((offset % PAGE_BYTES) as usize..).and_then(|rest| rest.get(..length));
        wanted.map(Vec::from).ok_or(io::ErrorKind::UnexpectedEof.into())
    }
}

impl TiffSource for RemoteFile {
    fn len(&self) -> u64 {
        self.length
    }

    fn read_exact_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, TiffError> {
        let bytes = if offset.saturating_add(length as u64) > self.length {
            Err(io::ErrorKind::UnexpectedEof.into())
        } else if length as u64 <= PAGE_BYTES {
            self.read_from_pages(offset, length)
        } else {
            self.download(offset, length as u64)
        };
        bytes.map_err(|error| TiffError::Io(error, "the server's file".into()))
    }
}
