//! [`Chunked`]: the storage of an array that is cut into boxes of one shape, which are decoded as a whole.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use lru::LruCache;

use super::array::{Region, Storage, checked_bytes};
use super::concurrent::for_each_at_once;
use super::error::ArrayError;
use crate::memory::{self, Claim};

/// The chunks of all arrays share this much. It lets a chunk of many steps serve them all.
const CACHE_BYTES: usize = 192 << 20;
/// What stays when other layers have filled the memory budget.
const MIN_CACHE_BYTES: usize = 16 << 20;
/// The chunks that one read works on at once may take this much, unless there is only one.
const BYTES_AT_ONCE: usize = 64 << 20;
/// Even looking for more chunks than this would seem to hang.
const MAX_CHUNKS_IN_READ: usize = 1 << 20;

/// Decodes the chunks of one array.
pub(super) trait Chunks: Send + Sync {
    /// The chunk with this index in the grid of chunks, in row-major order and native byte order. One at
    /// the array's edge has the full shape too. `None` if the chunk was never written.
    fn decode(&self, index: &[usize]) -> Result<Option<Vec<u8>>, ArrayError>;

    /// How many chunks of one read to decode at once. More than one pays if each waits for a server.
    fn at_once(&self) -> usize {
        1
    }
}

pub(super) struct Chunked<C> {
    chunks: C,
    shape: Vec<usize>,
    chunk_bytes: usize,
    /// The bytes of one element of a chunk that was never written.
    fill: Vec<u8>,
    owner: u64,
}

type Key = (u64, Vec<usize>);
type Slot = Arc<Mutex<Option<Arc<Vec<u8>>>>>;

struct Cache {
    /// Each slot has the size of its chunk. It is locked while the chunk is decoded, so that happens once.
    slots: LruCache<Key, (usize, Slot)>,
    bytes: usize,
    claim: Claim,
}

fn cache() -> MutexGuard<'static, Cache> {
    static CACHE: LazyLock<Mutex<Cache>> = LazyLock::new(|| {
        Mutex::new(Cache { slots: LruCache::unbounded(), bytes: 0, claim: Claim::default() })
    });
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    fn slot(&mut self, key: Key, bytes: usize) -> Slot {
        if let Some((_, slot)) = self.slots.get(&key) {
            return slot.clone();
        }
        let slot = Slot::default();
        self.slots.put(key, (bytes, slot.clone()));
        self.bytes += bytes;
        loop {
            self.claim.resize(self.bytes as u64);
            let limit = if memory::is_exceeded() { MIN_CACHE_BYTES } else { CACHE_BYTES };
            if self.bytes <= limit || self.slots.len() == 1 {
                return slot;
            }
            self.bytes -= self.slots.pop_lru().map_or(0, |(_, (bytes, _))| bytes);
        }
    }
}

impl<C: Chunks> Chunked<C> {
    /// `shape` is that of a chunk, and `fill` is one element. Fails if such a chunk is empty or too large.
    pub fn new(chunks: C, shape: Vec<usize>, fill: Vec<u8>) -> Result<Self, ArrayError> {
        static NEXT_OWNER: AtomicU64 = AtomicU64::new(0);
        let chunk_bytes = checked_bytes(shape.iter().copied(), fill.len(), "a chunk")?;
        if chunk_bytes == 0 {
            return Err(ArrayError::damaged("its chunks have a size of zero"));
        }
        let owner = NEXT_OWNER.fetch_add(1, Ordering::Relaxed);
        Ok(Self { chunks, shape, chunk_bytes, fill, owner })
    }

    fn decode(&self, index: &[usize]) -> Result<Option<Arc<Vec<u8>>>, ArrayError> {
        match self.chunks.decode(index)? {
            Some(bytes) if bytes.len() != self.chunk_bytes => {
                Err(ArrayError::damaged("a chunk has another size than its array states"))
            }
            bytes => Ok(bytes.map(Arc::new)),
        }
    }

    fn cached(&self, index: &[usize]) -> Result<Option<Arc<Vec<u8>>>, ArrayError> {
        /// The key and the slot take about this much, which counts for tiny chunks.
        const ENTRY_BYTES: usize = 256;
        let slot = cache().slot((self.owner, index.to_vec()), self.chunk_bytes + ENTRY_BYTES);
        let mut chunk = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if chunk.is_none() {
            *chunk = self.decode(index)?;
        }
        Ok(chunk.clone())
    }

    /// A chunk is kept if it also holds other planes, which a step along some dimension will need. The
    /// caller keeps the planes themselves, and a series would only fill the cache with chunks used once.
    pub fn is_worth_keeping(&self, region: &Region) -> bool {
        let is_deep = self.shape.iter().filter(|&&length| length > 1).count() > 2;
        let is_series = region.iter().filter(|range| range.len() > 1).count() < 2;
        let is_whole = region.iter().zip(&self.shape).all(|(range, &length)| range.len() >= length);
        is_deep && !is_series && !is_whole
    }
}

impl<C: Chunks> Storage for Chunked<C> {
    fn read(&self, region: &Region) -> Result<Vec<u8>, ArrayError> {
        let touched = chunks_touched(region, &self.shape)?;
        let filled = || self.fill.repeat(region.iter().map(Range::len).product());
        let first: Vec<_> = touched.iter().map(|range| range.start).collect();
        if chunk_extent(&first, &self.shape) == region {
            return Ok(self.decode(&first)?.map_or_else(filled, Arc::unwrap_or_clone));
        }
        let target = Mutex::new(filled());
        let is_kept = self.is_worth_keeping(region);
        let count = touched.iter().map(Range::len).product();
        let threads = self.chunks.at_once().min(BYTES_AT_ONCE / self.chunk_bytes).min(count);
        for_each_at_once(indices_in(&touched), threads, |index| {
            let chunk = if is_kept { self.cached(&index)? } else { self.decode(&index)? };
            if let Some(chunk) = chunk {
                let extent = chunk_extent(&index, &self.shape);
                let mut target = target.lock().unwrap_or_else(PoisonError::into_inner);
                copy_overlap(&chunk, &extent, &mut target, region, self.fill.len());
            }
            Ok(())
        })?;
        Ok(target.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The part of the grid of chunks that a region touches. `shape` is that of a chunk.
pub(super) fn chunks_touched(
    region: &Region,
    shape: &[usize],
) -> Result<Vec<Range<usize>>, ArrayError> {
    let touched = |(range, &length): (&Range<usize>, &usize)| {
        range.start / length..range.end.div_ceil(length)
    };
    let touched: Vec<_> = region.iter().zip(shape).map(touched).collect();
    if touched.iter().map(Range::len).fold(1, usize::saturating_mul) > MAX_CHUNKS_IN_READ {
        return Err(ArrayError::unsupported(
            "over a million chunks for values that are needed together",
        ));
    }
    Ok(touched)
}

/// The region of the array that a chunk of this shape covers.
pub(super) fn chunk_extent(index: &[usize], shape: &[usize]) -> Vec<Range<usize>> {
    let extent =
        |(&index, &length): (&usize, &usize)| index * length..(index + 1).saturating_mul(length);
    index.iter().zip(shape).map(extent).collect()
}

/// Every index in a region, in row-major order. A region without dimensions has one.
pub(super) fn indices_in(region: &Region) -> impl Iterator<Item = Vec<usize>> + use<'_> {
    let first: Vec<_> = region.iter().map(|range| range.start).collect();
    let first = region.iter().all(|range| !range.is_empty()).then_some(first);
    std::iter::successors(first, move |index| {
        let mut next = index.clone();
        for (own, range) in next.iter_mut().zip(region).rev() {
            *own += 1;
            if *own < range.end {
                return Some(next);
            }
            *own = range.start;
        }
        None
    })
}

/// Copies the elements that two boxes of the same array have in common.
pub(super) fn copy_overlap(
    source: &[u8],
    source_region: &Region,
    target: &mut [u8],
    target_region: &Region,
    element_bytes: usize,
) {
    let common = |(one, other): (&Range<usize>, &Range<usize>)| {
        one.start.max(other.start)..one.end.min(other.end)
    };
    let mut starts: Vec<_> = source_region.iter().zip(target_region).map(common).collect();
    // The last dimension is copied in runs.
    let run_bytes = starts.last().map_or(1, Range::len) * element_bytes;
    if let Some(last) = starts.last_mut() {
        last.end = last.end.min(last.start + 1);
    }
    let offset_in = |region: &Region, index: &[usize]| {
        let dimensions = region.iter().zip(index);
        dimensions.fold(0, |offset, (range, own)| offset * range.len() + (own - range.start))
            * element_bytes
    };
    for index in indices_in(&starts) {
        let run = &source[offset_in(source_region, &index)..][..run_bytes];
        target[offset_in(target_region, &index)..][..run_bytes].copy_from_slice(run);
    }
}
