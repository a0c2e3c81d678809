//! A backend for PMTiles version 3 archives, in a local file or on a server that supports range
//! requests. Only the directories that lead to a tile are read, so the archive can be any size.

mod archive;
mod format;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use reqwest::Url;

use self::archive::{Archive, ReadRange};
use self::format::damaged;
use crate::io::{CachePolicy, Downloader, FetchError, HttpRanges, Record};

/// The specification guarantees that the header and the root directory lie within this many bytes.
pub(super) const START_BYTES: u64 = 16 << 10;

/// Whether these first bytes belong to a PMTiles archive of any version, including obsolete ones.
pub(super) fn is_archive(start: &[u8]) -> bool {
    start.starts_with(b"PMTiles") || matches!(start, [b'P', b'M', 1 | 2, 0, ..])
}

pub(super) type LocalArchive = Archive<Mutex<File>>;

impl LocalArchive {
    pub fn open(path: &Path) -> Result<Self, FetchError> {
        let read_start = || {
            let file = File::open(path)?;
            let mut start = Vec::new();
            (&file).take(START_BYTES).read_to_end(&mut start)?;
            std::io::Result::Ok((start, file.metadata()?.len(), file))
        };
        let (start, length, file) =
            read_start().map_err(|error| FetchError::Permanent(error.to_string()))?;
        Self::from_start(start, Some(length), Mutex::new(file))
    }
}

impl ReadRange for Mutex<File> {
    fn read<T>(
        &self,
        range: Range<u64>,
        _: &CachePolicy,
        decode: impl Fn(&[u8]) -> Result<T, FetchError>,
    ) -> Result<Option<T>, FetchError> {
        let mut bytes = vec![0; (range.end - range.start) as usize];
        let mut file = self.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(range.start))
            .and_then(|_| file.read_exact(&mut bytes))
            .map_err(|_| damaged())?;
        drop(file);
        decode(&bytes).map(Some)
    }
}

/// An archive on a server. It reads one revision of the file, and must be reopened if that changes.
pub(super) type RemoteArchive = Archive<HttpRanges>;

impl RemoteArchive {
    /// `start` is the response to a request for the first [`START_BYTES`].
    pub fn new(url: Url, downloader: Downloader, start: &Record) -> Result<Self, FetchError> {
        if start.status == 200 && start.body.len() as u64 > START_BYTES {
            // The server sent the whole file. A bad header is the more useful error, if there is
            // one.
            format::Header::parse(&start.body)?;
            return Err(FetchError::ranges_ignored());
        }
        Self::from_start(
            start.body.clone(),
            start.full_length,
            HttpRanges::new(url, downloader, start),
        )
    }
}

impl ReadRange for HttpRanges {
    fn read<T>(
        &self,
        range: Range<u64>,
        policy: &CachePolicy,
        decode: impl Fn(&[u8]) -> Result<T, FetchError>,
    ) -> Result<Option<T>, FetchError> {
        HttpRanges::read(self, range, policy, decode)
    }
}
