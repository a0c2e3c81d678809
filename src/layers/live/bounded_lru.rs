//! A map from feature ids to values, with limits on its length and memory. When a limit is
//! exceeded, the entries that were updated longest ago are evicted.

use lru::LruCache;

use crate::features::Id;
use crate::memory::{self, Claim};

pub(super) const MAX_IDS: usize = 100_000;
const MAX_BYTES: usize = 256 << 20;
/// A live layer and its mailbox may each take this share of the memory budget.
const BUDGET_SHARE: u64 = 4;
const COPIES_OF_ID: usize = 3;

pub(super) fn max_bytes() -> usize {
    (memory::limit() / BUDGET_SHARE).min(MAX_BYTES as u64) as usize
}

pub(super) struct BoundedLru<T> {
    /// Each value is stored with its estimated size in bytes.
    entries: LruCache<Id, (T, usize)>,
    total_bytes: usize,
    claim: Claim,
}

impl<T> Default for BoundedLru<T> {
    fn default() -> Self {
        Self { entries: LruCache::unbounded(), total_bytes: 0, claim: Claim::default() }
    }
}

impl<T> BoundedLru<T> {
    /// Inserts or replaces a value that takes about `bytes` of memory. Returns the evicted ids.
    pub fn put(&mut self, id: Id, value: T, bytes: usize) -> Vec<Id> {
        // An id may be as long as a line, and is held here, in the feature and in the set's index.
        let bytes = bytes + COPIES_OF_ID * id.text_len();
        let replaced = self.entries.put(id, (value, bytes));
        let freed_bytes = replaced.map_or(0, |(_, bytes)| bytes);
        self.total_bytes = self.total_bytes + bytes - freed_bytes;
        let mut evicted = Vec::new();
        while self.entries.len() > MAX_IDS || self.total_bytes > max_bytes() {
            let Some((id, (_, bytes))) = self.entries.pop_lru() else { break };
            self.total_bytes -= bytes;
            evicted.push(id);
        }
        self.claim.resize(self.total_bytes as u64);
        evicted
    }

    pub fn remove(&mut self, id: &Id) -> Option<T> {
        let (value, bytes) = self.entries.pop(id)?;
        self.total_bytes -= bytes;
        self.claim.resize(self.total_bytes as u64);
        Some(value)
    }

    pub fn contains(&self, id: &Id) -> bool {
        self.entries.contains(id)
    }

    pub fn oldest_first(&mut self) -> impl Iterator<Item = (&Id, &mut T)> {
        self.entries.iter_mut().rev().map(|(id, (value, _))| (id, value))
    }
}
