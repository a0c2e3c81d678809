//! Finds a chunk in its *shard*, which is a file of many chunks with an index. A shard's chunks may be
//! shards again.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use lru::LruCache;

use super::pipeline::{Pipeline, wrong_size};
use crate::arrays::error::ArrayError;
use crate::io::{Object, SharedBytes};

/// Each shard that is kept may hold a file open.
const SHARDS_KEPT: NonZero<usize> = NonZero::new(48).unwrap();
const BYTES_KEPT: usize = 64 << 20;
/// The offset and the length of a chunk that was never written.
const ABSENT: u64 = u64::MAX;

pub(super) struct Sharding {
    /// How many chunks a shard has along each of the array's dimensions.
    pub counts: Vec<usize>,
    /// The order of the dimensions in the index.
    pub order: Vec<usize>,
    pub index: Pipeline,
    pub is_index_first: bool,
    /// The codecs through which the whole shard was written.
    pub wrapping: Option<Pipeline>,
}

/// The bytes of a chunk or a shard, which have not been read yet.
pub(super) struct Piece {
    file: SharedBytes,
    range: Range<u64>,
    resident_bytes: usize,
}

pub(super) struct Shard {
    piece: Piece,
    index: Vec<u8>,
}

impl From<Object> for Piece {
    fn from(Object { bytes, resident_bytes }: Object) -> Self {
        Self { range: 0..bytes.length(), file: bytes, resident_bytes }
    }
}

impl Piece {
    fn length(&self) -> u64 {
        self.range.end - self.range.start
    }

    fn part(&self, offset: u64, length: u64) -> Result<Self, ArrayError> {
        if offset.saturating_add(length) > self.length() {
            return Err(ArrayError::damaged("a shard is shorter than its index states"));
        }
        let start = self.range.start + offset;
        Ok(Self { file: self.file.clone(), range: start..start + length, ..*self })
    }

    pub fn decode(&self, pipeline: &Pipeline) -> Result<Vec<u8>, ArrayError> {
        if self.length() > pipeline.max_stored_bytes as u64 {
            return Err(wrong_size());
        }
        let mut bytes = vec![0; self.length() as usize];
        self.file.read_only(self.range.start, &mut bytes)?;
        pipeline.decode(bytes)
    }
}

impl Sharding {
    pub fn open(&self, mut piece: Piece) -> Result<Shard, ArrayError> {
        if let Some(wrapping) = &self.wrapping {
            piece = Object::from(piece.decode(wrapping)?).into();
        }
        let length = self.index.max_stored_bytes as u64;
        let offset = if self.is_index_first { 0 } else { piece.length().saturating_sub(length) };
        let index = piece.part(offset, length)?.decode(&self.index)?;
        Ok(Shard { piece, index })
    }

    /// Splits the index of a chunk into that of its shard, and the number of its entry there.
    pub fn split(&self, index: &[usize]) -> (Vec<usize>, usize) {
        let shard = index.iter().zip(&self.counts).map(|(own, count)| own / count).collect();
        let entry = self.order.iter().fold(0, |entry, &dimension| {
            let count = self.counts[dimension];
            entry * count + index[dimension] % count
        });
        (shard, entry)
    }
}

impl Shard {
    pub fn entry(&self, number: usize) -> Result<Option<Piece>, ArrayError> {
        let (numbers, _) = self.index.as_chunks();
        let entry = numbers.as_chunks().0.get(number).ok_or_else(wrong_size)?;
        match entry.map(u64::from_ne_bytes) {
            [ABSENT, ABSENT] => Ok(None),
            [offset, length] => self.piece.part(offset, length).map(Some),
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ShardId {
    pub key: String,
    /// The length and the date of a local file, which a model may write again.
    pub stamp: Option<(u64, SystemTime)>,
    /// The entries that lead to a shard within shards.
    pub entries: Vec<usize>,
}

#[derive(Default)]
struct Slot {
    /// It is locked while the shard is opened, so that happens once.
    shard: Mutex<Option<Option<Arc<Shard>>>>,
    bytes: AtomicUsize,
}

/// The shards of a store that were used last, with their indexes.
pub(super) struct ShardCache(Mutex<LruCache<ShardId, Arc<Slot>>>);

impl Default for ShardCache {
    fn default() -> Self {
        Self(Mutex::new(LruCache::new(SHARDS_KEPT)))
    }
}

impl ShardCache {
    fn slots(&self) -> MutexGuard<'_, LruCache<ShardId, Arc<Slot>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns `None` for a shard that was never written.
    pub fn get_or_open(
        &self,
        id: &ShardId,
        open: impl FnOnce() -> Result<Option<Shard>, ArrayError>,
    ) -> Result<Option<Arc<Shard>>, ArrayError> {
        let slot = self.slots().get_or_insert_ref(id, Arc::default).clone();
        let mut kept = slot.shard.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(shard) = &*kept {
            return Ok(shard.clone());
        }
        let shard = open()?.map(Arc::new);
        *kept = Some(shard.clone());
        let bytes = shard.as_ref().map_or(0, |own| own.index.len() + own.piece.resident_bytes);
        slot.bytes.store(bytes, Ordering::Relaxed);
        let mut slots = self.slots();
        let bytes_of = |(_, slot): (&ShardId, &Arc<Slot>)| slot.bytes.load(Ordering::Relaxed);
        while slots.len() > 1 && slots.iter().map(bytes_of).sum::<usize>() > BYTES_KEPT {
            slots.pop_lru();
        }
        Ok(shard)
    }
}
