//! PMTiles version 3, from a file or over HTTP ranges. Only the directories on
//! the way to a tile are read, so size does not matter.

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
use crate::net::FetchError;
use crate::tiles::backend::CachePolicy;
use crate::tiles::cache::Record;
use crate::tiles::downloader::Downloader;
use crate::tiles::ranges::HttpRanges;

/// The header and the root directory lie within these.
pub(super) const START_BYTES: u64 = 16 << 10;

/// Of any version.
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

/// One edition of an archive on a server.
pub(super) type RemoteArchive = Archive<HttpRanges>;

impl RemoteArchive {
    pub fn new(url: Url, downloader: Downloader, start: &Record) -> Result<Self, FetchError> {
        if start.status == 200 && start.body.len() as u64 > START_BYTES {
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
