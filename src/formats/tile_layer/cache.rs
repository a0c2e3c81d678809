//! Keeps what has been made of the tiles that were read last.

use std::sync::{Mutex, MutexGuard, PoisonError};

use lru::LruCache;

use crate::memory::{self, Claim};
use crate::tiles::TileId;

const MAX_BYTES: u64 = 24 << 20;
/// The share of the free memory budget that one cache may take.
const BUDGET_DIVISOR: u64 = 8;
/// A tile and its neighbours are kept whatever their size, since joining goes back and forth.
const MIN_TILES: usize = 9;
const ENTRY_BYTES: u64 = 256;

pub(super) struct TileCache<T>(Mutex<Entries<T>>);

struct Entries<T> {
    by_tile: LruCache<TileId, (T, u64)>,
    bytes: u64,
    claim: Claim,
}

impl<T: Clone> TileCache<T> {
    pub fn new() -> Self {
        Self(Mutex::new(Entries {
            by_tile: LruCache::unbounded(),
            bytes: 0,
            claim: Claim::default(),
        }))
    }

    pub fn get(&self, id: TileId) -> Option<T> {
        self.lock().by_tile.get(&id).map(|(value, _)| value.clone())
    }

    pub fn put(&self, id: TileId, value: T, bytes: u64) {
        let bytes = bytes + ENTRY_BYTES;
        let limit = MAX_BYTES.min(memory::available() / BUDGET_DIVISOR);
        let entries = &mut *self.lock();
        entries.bytes += bytes;
        entries.bytes -= entries.by_tile.put(id, (value, bytes)).map_or(0, |(_, old)| old);
        while entries.bytes > limit && entries.by_tile.len() > MIN_TILES {
            entries.bytes -= entries.by_tile.pop_lru().map_or(0, |(_, (_, old))| old);
        }
        entries.claim.resize(entries.bytes);
    }

    fn lock(&self) -> MutexGuard<'_, Entries<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
