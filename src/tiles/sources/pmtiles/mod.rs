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
use crate::net::Trouble;
use crate::tiles::backend::{Answer, Reach};
use crate::tiles::cache::Record;
use crate::tiles::downloader::{Downloader, Resource};

/// The header and the root directory lie within these.
pub(super) const START_BYTES: u64 = 16 << 10;

/// Of any version.
pub(super) fn is_archive(start: &[u8]) -> bool {
    start.starts_with(b"PMTiles") || matches!(start, [b'P', b'M', 1 | 2, 0, ..])
}

pub(super) type LocalArchive = Archive<Mutex<File>>;

impl LocalArchive {
    pub fn open(path: &Path) -> Result<Self, Trouble> {
        let read_start = || {
            let (file, mut start) = (File::open(path)?, Vec::new());
            (&file).take(START_BYTES).read_to_end(&mut start)?;
            std::io::Result::Ok((start, file.metadata()?.len(), file))
        };
        let (start, length, file) =
            read_start().map_err(|error| Trouble::Hopeless(error.to_string()))?;
        Self::from_start(start, Some(length), Mutex::new(file))
    }
}

impl ReadRange for Mutex<File> {
    fn read<T>(
        &self,
        range: Range<u64>,
        _: &Reach,
        decode: impl Fn(&[u8]) -> Result<T, Trouble>,
    ) -> Result<Option<T>, Trouble> {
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

pub(super) struct HttpRanges {
    url: Url,
    downloader: Downloader,
    /// As the server states it.
    edition: String,
    /// The same without the file's length.
    version: Option<String>,
    /// With the header's bytes too, for servers that state nothing.
    cache_name: String,
}

impl RemoteArchive {
    pub fn new(url: Url, downloader: Downloader, start: &Record) -> Result<Self, Trouble> {
        if start.status == 200 && start.body.len() as u64 > START_BYTES {
            format::Header::parse(&start.body)?;
            return Err(Trouble::ranges_ignored());
        }
        let edition = start.edition();
        let cache_name = format!("{edition} {:?}", &start.body[..start.body.len().min(127)]);
        Self::from_start(
            start.body.clone(),
            start.full_length,
            HttpRanges { url, downloader, edition, version: start.version(), cache_name },
        )
    }
}

impl ReadRange for HttpRanges {
    fn read<T>(
        &self,
        range: Range<u64>,
        reach: &Reach,
        decode: impl Fn(&[u8]) -> Result<T, Trouble>,
    ) -> Result<Option<T>, Trouble> {
        let max_bytes = (range.end - range.start) as usize;
        let resource = Resource {
            url: &self.url,
            range: Some(range),
            max_bytes,
            edition: Some(&self.cache_name),
        };
        let answer = self.downloader.get(&resource, reach, |record| match record.status {
            206 if record.edition() == self.edition && record.body.len() == max_bytes => {
                decode(&record.body)
            }
            // Some proxies send the range under the wrong status, with or without its header.
            200 if record.body.len() == max_bytes => match self.version == record.version() {
                true => decode(&record.body),
                false => Err(Trouble::Replaced),
            },
            200 => Err(Trouble::ranges_ignored()),
            _ => Err(Trouble::Replaced),
        });
        answer.map(Answer::into_value)
    }
}
