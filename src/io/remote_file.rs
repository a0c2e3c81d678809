//! Reads a file on a server at any offset, by range requests.
//!
//! Formats make many small reads, so the file is fetched in pages, and the latest are kept in
//! memory. A scan that keeps going forward fetches more pages with each request.

use std::collections::VecDeque;
use std::num::NonZero;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::Bytes;
use lru::LruCache;
use reqwest::{StatusCode, Url};

use super::cache::{DiskCache, Record};
use super::compression::Codec;
use super::downloader::{Downloader, Resource};
use super::error::IoError;
use super::fetch_error::FetchError;
use super::http::Host;
use super::limit::MAX_BYTES;
use super::policy::CachePolicy;
use super::random_access::{Access, RandomAccess, Server, SharedBytes, check_bounds};
use super::ranges::HttpRanges;

const PAGE_BYTES: u64 = 64 << 10;
/// A scan's requests double in size up to this many pages.
const MAX_PAGES_AHEAD: u64 = 128;
const PAGES_KEPT_FOR_SCAN: NonZero<usize> = NonZero::new(2 * MAX_PAGES_AHEAD as usize).unwrap();
const PAGES_KEPT_FOR_VIEW: NonZero<usize> = NonZero::new(32).unwrap();
/// An index leads to a few records here and a few there, so its pages are smaller.
const LOOKUP_PAGE_BYTES: u64 = 8 << 10;
const PAGES_KEPT_FOR_LOOKUPS: NonZero<usize> = NonZero::new(1024).unwrap();
/// A reader may go forward in several places by turns, such as in an index and in the data,
/// and so may each of several threads.
const RUNS_TRACKED: usize = 12;

/// What the request for a file's first page has shown.
pub(super) enum Start {
    Ranged(SharedBytes),
    /// The answer held the whole file.
    Whole(Vec<u8>),
    /// The file has to be downloaded from start to end.
    NoRanges,
}

struct RemoteFile {
    ranges: HttpRanges,
    length: u64,
    paging: Paging,
    server: Server,
    pages: Mutex<Pages>,
    /// A scan does without the disk cache, but lookups in the same file use it.
    cache: Option<Arc<DiskCache>>,
}

/// How a file is divided into requests.
#[derive(Clone, Copy)]
struct Paging {
    page_bytes: u64,
    /// The most pages that a request holds, unless one read needs more.
    max_pages_ahead: u64,
    /// Whether the pages that one read needs are fetched together.
    joins_pages: bool,
    /// A longer read takes one request and is one entry in the cache, as a block of a raster should.
    max_paged_bytes: u64,
}

impl Paging {
    const FOR_SCAN: Self = Self {
        page_bytes: PAGE_BYTES,
        max_pages_ahead: MAX_PAGES_AHEAD,
        joins_pages: true,
        max_paged_bytes: u64::MAX,
    };
    const FOR_VIEW: Self = Self {
        page_bytes: PAGE_BYTES,
        max_pages_ahead: 1,
        joins_pages: false,
        max_paged_bytes: PAGE_BYTES,
    };

    fn for_lookups(max_bytes_ahead: u64) -> Self {
        Self {
            page_bytes: LOOKUP_PAGE_BYTES,
            max_pages_ahead: max_bytes_ahead / LOOKUP_PAGE_BYTES,
            joins_pages: true,
            max_paged_bytes: LOOKUP_PAGE_BYTES * (MAX_PAGES_AHEAD - 1),
        }
    }
}

struct Pages {
    by_number: LruCache<u64, Bytes>,
    /// The pages of the latest requests of a scan.
    runs: VecDeque<Range<u64>>,
}

pub(super) fn open(
    url: &Url,
    downloader: &Downloader,
    access: Access,
    is_offline: bool,
) -> Result<Start, IoError> {
    // A file that is stored compressed is sent so, whatever was asked. Its ranges are useless.
    let is_useless = |first: &Record| {
        first.full_length > Some(first.body.len() as u64)
            && Codec::from_signature(&first.body).is_some()
    };
    open_unless(is_useless, url, downloader, access, is_offline)
}

/// Like [`open`], for a file whose parts are compressed one by one, so that its first bytes say nothing
/// about the whole.
pub(super) fn open_in_parts(
    url: &Url,
    downloader: &Downloader,
    is_offline: bool,
) -> Result<Start, IoError> {
    open_unless(|first| first.is_encoded, url, downloader, Access::View, is_offline)
}

fn open_unless(
    is_useless: fn(&Record) -> bool,
    url: &Url,
    downloader: &Downloader,
    access: Access,
    is_offline: bool,
) -> Result<Start, IoError> {
    let cache = downloader.cache.clone();
    let mut downloader = downloader.clone();
    // A server that ignores ranges sends the whole file. That is worth taking only if it goes into
    // the cache, since a plain download can be compressed and shows its progress.
    let mut max_bytes = MAX_BYTES as usize;
    if access != Access::View {
        downloader.cache = None;
        max_bytes = PAGE_BYTES as usize;
    }
    let resource = Resource { url, range: Some(0..PAGE_BYTES), max_bytes, edition: None };
    let first =
        match downloader
            .get(&resource, &CachePolicy::unless_offline(is_offline), |record| Ok(record.clone()))
        {
            Err(FetchError::RangesIgnored) => return Ok(Start::NoRanges),
            answer => answer?.into_value().ok_or(IoError::Offline)?,
        };
    let received = first.body.len() as u64;
    let status = StatusCode::from_u16(first.status).unwrap_or_default();
    match (status, first.full_length) {
        _ if is_useless(&first) => Ok(Start::NoRanges),
        (StatusCode::OK | StatusCode::PARTIAL_CONTENT, Some(length)) if received < length => {
            let edition = first.version().is_some().then(|| first.edition());
            let server = Server { host: Host::from_url(url), is_offline, edition };
            let ranges = HttpRanges::new(url.clone(), downloader, &first);
            let (paging, pages_kept) = if access == Access::View {
                (Paging::FOR_VIEW, PAGES_KEPT_FOR_VIEW)
            } else {
                (Paging::FOR_SCAN, PAGES_KEPT_FOR_SCAN)
            };
            let pages = Mutex::new(Pages::new(pages_kept, &first.body, PAGE_BYTES));
            Ok(Start::Ranged(Arc::new(RemoteFile { ranges, length, paging, server, pages, cache })))
        }
        // Some proxies send a range with status 200, so a full page may not be the whole file.
        (_, None) if received == PAGE_BYTES => Ok(Start::NoRanges),
        (StatusCode::OK | StatusCode::PARTIAL_CONTENT, _) => Ok(Start::Whole(first.body)),
        // An empty file has no first byte to ask for.
        (StatusCode::RANGE_NOT_SATISFIABLE, _) => Ok(Start::NoRanges),
        _ => Err(IoError::Status(status)),
    }
}

impl RemoteFile {
    fn pages(&self) -> MutexGuard<'_, Pages> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fetch(&self, range: Range<u64>) -> Result<Vec<u8>, IoError> {
        let range = range.start..range.end.min(self.length);
        let copy = |bytes: &[u8]| Ok(bytes.to_vec());
        // Without an ETag or a date, nothing shows that a cached range is of this very file.
        if !self.server.is_offline && !self.ranges.has_version() {
            return Ok(self.ranges.read_from_server(range, copy)?);
        }
        self.ranges
            .read(range, &CachePolicy::unless_offline(self.server.is_offline), copy)?
            .ok_or(IoError::Offline)
    }

    /// Returns a page. If it has to be fetched, the `count` pages from it on are fetched together.
    fn page(&self, number: u64, count: u64) -> Result<Bytes, IoError> {
        let mut pages = self.pages();
        if let Some(page) = pages.by_number.get(&number) {
            return Ok(page.clone());
        }
        let Paging { page_bytes, max_pages_ahead, joins_pages, .. } = self.paging;
        let count = if joins_pages { pages.plan_run(number, count, max_pages_ahead) } else { 1 };
        // Other threads may read what is there while this one waits for the server.
        drop(pages);
        let bytes = self.fetch(number * page_bytes..(number + count).saturating_mul(page_bytes))?;
        let mut fetched = bytes.chunks(page_bytes as usize).map(Bytes::copy_from_slice).peekable();
        let page = fetched.peek().cloned().ok_or(IoError::Changed)?;
        let mut pages = self.pages();
        for (number, page) in (number..).zip(fetched) {
            pages.by_number.put(number, page);
        }
        Ok(page)
    }
}

impl Pages {
    /// `start` is as much of the file's start as is known already.
    fn new(capacity: NonZero<usize>, start: &[u8], page_bytes: u64) -> Self {
        let mut by_number = LruCache::new(capacity);
        for (number, page) in (0..).zip(start.chunks_exact(page_bytes as usize)) {
            by_number.put(number, Bytes::copy_from_slice(page));
        }
        Self { by_number, runs: VecDeque::from([0..1; 1]) }
    }

    /// How many pages a scan should fetch from `first` on, if it needs `needed` of them now.
    fn plan_run(&mut self, first: u64, needed: u64, max_ahead: u64) -> u64 {
        // A run goes on if the reader skips no more than the last request held.
        let goes_on = |run: &Range<u64>| (run.end..2 * run.end - run.start).contains(&first);
        let earlier = self.runs.iter().position(goes_on).and_then(|index| self.runs.remove(index));
        let ahead = earlier.map_or(1, |run| 2 * (run.end - run.start));
        let wanted = needed.max(ahead.min(max_ahead)).min(MAX_PAGES_AHEAD);
        let is_missing = |number: &u64| !self.by_number.contains(number);
        let count = (first..first + wanted).take_while(is_missing).count() as u64;
        self.runs.push_front(first..first + count);
        self.runs.truncate(RUNS_TRACKED);
        count
    }
}

impl RandomAccess for RemoteFile {
    fn length(&self) -> u64 {
        self.length
    }

    fn read_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> Result<(), IoError> {
        check_bounds(offset, buffer.len(), self.length)?;
        let end = offset + buffer.len() as u64;
        let Paging { page_bytes, max_paged_bytes, .. } = self.paging;
        if buffer.len() as u64 > max_paged_bytes {
            buffer.copy_from_slice(&self.fetch(offset..end)?);
            return Ok(());
        }
        while !buffer.is_empty() {
            let number = offset / page_bytes;
            let page = self.page(number, end.div_ceil(page_bytes) - number)?;
            let wanted = &page[(offset % page_bytes) as usize..];
            let count = wanted.len().min(buffer.len());
            let (filled, rest) = buffer.split_at_mut(count);
            filled.copy_from_slice(&wanted[..count]);
            buffer = rest;
            offset += count as u64;
        }
        Ok(())
    }

    fn read_only(&self, offset: u64, buffer: &mut [u8]) -> Result<(), IoError> {
        check_bounds(offset, buffer.len(), self.length)?;
        let end = offset + buffer.len() as u64;
        // The first page came when the file was opened.
        if end <= PAGE_BYTES || buffer.is_empty() {
            return self.read_at(offset, buffer);
        }
        buffer.copy_from_slice(&self.fetch(offset..end)?);
        Ok(())
    }

    fn server(&self) -> Option<Server> {
        Some(self.server.clone())
    }

    fn for_lookups(&self, max_bytes_ahead: u64) -> Option<SharedBytes> {
        let start = self.pages().by_number.peek(&0).cloned().unwrap_or_default();
        Some(Arc::new(Self {
            ranges: self.ranges.with_cache(self.cache.clone()),
            length: self.length,
            paging: Paging::for_lookups(max_bytes_ahead),
            server: self.server.clone(),
            pages: Mutex::new(Pages::new(PAGES_KEPT_FOR_LOOKUPS, &start, LOOKUP_PAGE_BYTES)),
            cache: self.cache.clone(),
        }))
    }
}
