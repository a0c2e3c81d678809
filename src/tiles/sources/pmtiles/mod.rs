//! A backend for PMTiles version 3 archives, in a local file or on a server that supports range
//! requests. Only the directories that lead to a tile are read, so the archive can be any size.

mod archive;
mod format;

use std::ops::Range;

use reqwest::Url;

use self::archive::{Archive, ReadRange};
use self::format::damaged;
use crate::io::{
    CachePolicy, Downloader, FetchError, Host, HttpRanges, IoError, Record, SharedBytes,
};

/// The specification guarantees that the header and the root directory lie within this many bytes.
pub(super) const START_BYTES: u64 = 16 << 10;

/// Whether these first bytes belong to a PMTiles archive of any version, including obsolete ones.
pub(crate) fn is_pmtiles(start: &[u8]) -> bool {
    start.starts_with(b"PMTiles") || matches!(start, [b'P', b'M', 1 | 2, 0, ..])
}

/// An archive that is not opened by a URL of its own, such as a file or a member of a zip.
pub(super) type LocalArchive = Archive<SharedBytes>;

impl LocalArchive {
    pub fn open(bytes: SharedBytes) -> Result<Self, IoError> {
        let start = bytes.read_up_to(0, START_BYTES)?;
        Ok(Self::from_start(start, Some(bytes.length()), bytes)?)
    }
}

impl ReadRange for SharedBytes {
    fn read<T>(
        &self,
        range: Range<u64>,
        policy: &CachePolicy,
        decode: impl Fn(&[u8]) -> Result<T, FetchError>,
    ) -> Result<Option<T>, FetchError> {
        if self.server().is_some_and(|server| server.must_wait_for_network(policy)) {
            return Ok(None);
        }
        let mut bytes = vec![0; (range.end - range.start) as usize];
        match self.read_at(range.start, &mut bytes) {
            Ok(()) => decode(&bytes).map(Some),
            Err(IoError::System(_)) => Err(damaged()),
            Err(error) => Err(error.into_fetch_error()),
        }
    }

    fn host(&self) -> Option<Host> {
        self.server().map(|server| server.host)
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
            return Err(FetchError::RangesIgnored);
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
