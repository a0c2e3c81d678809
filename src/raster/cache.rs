//! The recently used blocks of all rasters. They share one cache, so that two hundred files need no
//! more memory than one.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use lru::LruCache;

use super::blocks::{Block, BlockId, BlockResult};
use crate::memory::{self, Claim};

const MEMORY_BUDGET: usize = 80 << 20;
/// With less than this, the blocks of one piece would be read again and again.
const MIN_MEMORY: usize = 8 << 20;
/// The estimated memory of a cache entry without its pixels, so that empty blocks count too.
const ENTRY_BYTES: usize = 256;

static STATE: LazyLock<Mutex<State>> = LazyLock::new(|| {
    Mutex::new(State {
        blocks: LruCache::unbounded(),
        bytes: 0,
        claim: Claim::default(),
        read_locks: Vec::new(),
    })
});

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    owner: u64,
    block: BlockId,
}

struct State {
    blocks: LruCache<Key, Arc<Block>>,
    bytes: usize,
    claim: Claim,
    /// A lock for each block that some thread is reading, so that no block is read twice at once.
    read_locks: Vec<(Key, Arc<Mutex<()>>)>,
}

impl State {
    fn insert(&mut self, key: Key, block: Arc<Block>) {
        self.bytes += memory_of(&block);
        self.bytes -= self.blocks.put(key, block).map_or(0, |old| memory_of(&old));
        // The cache also shrinks when other layers have filled the shared budget.
        loop {
            self.claim.resize(self.bytes as u64);
            let limit = if memory::is_exceeded() { MIN_MEMORY } else { MEMORY_BUDGET };
            if self.bytes <= limit || self.blocks.len() == 1 {
                return;
            }
            self.bytes -= self.blocks.pop_lru().map_or(0, |(_, old)| memory_of(&old));
        }
    }

    fn read_lock(&mut self, key: Key) -> Arc<Mutex<()>> {
        // Drop the locks that no thread holds or waits for any more.
        self.read_locks.retain(|(_, lock)| Arc::strong_count(lock) > 1);
        if let Some((_, lock)) = self.read_locks.iter().find(|(locked, _)| *locked == key) {
            return lock.clone();
        }
        let lock = Arc::<Mutex<()>>::default();
        self.read_locks.push((key, lock.clone()));
        lock
    }
}

fn memory_of(block: &Block) -> usize {
    ENTRY_BYTES + block.bytes.capacity() + block.mask.capacity()
}

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One image's share of the cache. The blocks of an image that is gone age out like any others.
pub(super) struct BlockCache {
    owner: u64,
}

impl BlockCache {
    pub fn new() -> Self {
        static NEXT_OWNER: AtomicU64 = AtomicU64::new(0);
        Self { owner: NEXT_OWNER.fetch_add(1, Ordering::Relaxed) }
    }

    /// Returns the block if it is in memory. This never waits for a read in progress.
    pub fn get(&self, block: BlockId) -> Option<Arc<Block>> {
        state().blocks.get(&Key { owner: self.owner, block }).cloned()
    }

    /// Returns the cached block, or calls `read` and caches the result. If another thread is
    /// already reading the same block, this waits for that thread instead.
    pub fn get_or_read(
        &self,
        id: BlockId,
        read: impl FnOnce() -> BlockResult<Block>,
    ) -> BlockResult<Arc<Block>> {
        if let Some(block) = self.get(id) {
            return Ok(block);
        }
        let key = Key { owner: self.owner, block: id };
        let read_lock = state().read_lock(key);
        let _guard = read_lock.lock().unwrap_or_else(PoisonError::into_inner);
        // Another thread may have read the block while this one waited.
        if let Some(block) = self.get(id) {
            return Ok(block);
        }
        let block = Arc::new(read()?);
        // A stale block is not kept, or it would never be revalidated.
        if !block.is_stale {
            state().insert(key, block.clone());
        }
        Ok(block)
    }
}
