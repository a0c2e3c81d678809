//! Reads ranges of a file. From a server, the ranges that will be needed are fetched together.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use bytes::Bytes;

use crate::formats::gis::parquet::error::GroupFault;
use crate::formats::limits::MAX_BYTES;
use crate::formats::parallel;
use crate::io::SharedBytes;

/// Ranges are fetched in one request if no more than this lies between them.
const MAX_GAP_BYTES: u64 = 16 << 10;
/// No range is added to a request that would grow beyond this, so that large ones run side by side.
const MAX_REQUEST_BYTES: u64 = 4 << 20;
/// No more than this is fetched in advance. The rest is fetched when it is read.
const MAX_HELD_BYTES: u64 = 48 << 20;
pub(super) const PARALLEL_REQUESTS: usize = 8;

pub(super) struct Fetcher {
    file: SharedBytes,
    /// What has been fetched in advance, each with its offset.
    held: Mutex<Vec<(u64, Bytes)>>,
}

impl Fetcher {
    pub fn new(file: SharedBytes) -> Self {
        Self { file, held: Mutex::default() }
    }

    pub fn is_remote(&self) -> bool {
        self.file.server().is_some()
    }

    pub fn read(&self, range: Range<u64>) -> Result<Bytes, GroupFault> {
        if let Some(bytes) = self.held_part(&range) {
            return Ok(bytes);
        }
        let length = range.end - range.start;
        if range.end > self.file.length() {
            return Err(GroupFault::CutShort);
        } else if length > MAX_BYTES {
            return Err(GroupFault::TooLarge);
        }
        let mut bytes = vec![0; length as usize];
        self.file.read_only(range.start, &mut bytes)?;
        Ok(bytes.into())
    }

    /// Fetches ranges that are about to be read, and holds them until `release` is called.
    pub fn prefetch(&self, mut ranges: Vec<Range<u64>>) -> Result<(), GroupFault> {
        let held_bytes: u64 = self.held().iter().map(|(_, bytes)| bytes.len() as u64).sum();
        let mut room = MAX_HELD_BYTES.saturating_sub(held_bytes);
        ranges.retain(|range| range.end <= self.file.length() && self.held_part(range).is_none());
        let mut requests = coalesced(ranges);
        requests.retain(|request| {
            let left = room.checked_sub(request.end - request.start);
            room = left.unwrap_or(room);
            left.is_some()
        });
        let fetch = |request: &Range<u64>| self.read(request.clone());
        for (request, bytes) in
            requests.iter().zip(parallel::map(&requests, PARALLEL_REQUESTS, fetch))
        {
            self.held().push((request.start, bytes?));
        }
        Ok(())
    }

    pub fn release(&self) {
        self.held().clear();
    }

    pub fn held_part(&self, range: &Range<u64>) -> Option<Bytes> {
        self.held().iter().find_map(|(offset, bytes)| {
            let start = usize::try_from(range.start.checked_sub(*offset)?).ok()?;
            let end = usize::try_from(range.end - offset).ok()?;
            (end <= bytes.len()).then(|| bytes.slice(start..end))
        })
    }

    fn held(&self) -> MutexGuard<'_, Vec<(u64, Bytes)>> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Joins the ranges that lie close together.
fn coalesced(mut ranges: Vec<Range<u64>>) -> Vec<Range<u64>> {
    ranges.retain(|range| !range.is_empty());
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, joined| {
        let joins = next.start <= joined.end + MAX_GAP_BYTES
            && (next.end <= joined.end || next.end - joined.start <= MAX_REQUEST_BYTES);
        if joins {
            joined.end = joined.end.max(next.end);
        }
        joins
    });
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn near_ranges_share_a_request_until_it_is_large() {
        let ranges = vec![900_000..5_000_000, 0..10, 100..200, 150..160, 800_000..900_000];
        assert_eq!(coalesced(ranges), [0..200, 800_000..900_000, 900_000..5_000_000]);
    }
}
