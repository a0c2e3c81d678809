//! Keeps the pages that were used last, so that moving the map a little reads nothing again. All
//! Parquet files share the room, since a folder may have thousands.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use lru::LruCache;
use parquet::column::page::Page;

use super::table::PageTable;
use crate::memory::{self, Claim};

const MAX_BYTES: u64 = 32 << 20;
/// The cache takes no more than one part in this many of the memory budget.
const PARTS_OF_BUDGET: u64 = 16;
/// What an entry takes besides its content.
const ENTRY_BYTES: u64 = 256;

static CACHE: LazyLock<Mutex<Cache>> = LazyLock::new(|| {
    Cache { entries: LruCache::unbounded(), bytes: 0, claim: Claim::default() }.into()
});

/// Identifies a column chunk or one of its pages.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub file: u64,
    pub group: usize,
    pub column: usize,
    /// The offset of the page in the file, or `None` for the chunk's table of pages.
    pub page: Option<u64>,
}

#[derive(Clone)]
pub(super) enum Entry {
    /// A decompressed page.
    Page(Box<Page>),
    Table(Arc<PageTable>),
}

struct Cache {
    entries: LruCache<Key, Entry>,
    bytes: u64,
    claim: Claim,
}

impl Entry {
    fn bytes(&self) -> u64 {
        let content = match self {
            Self::Page(page) => page.buffer().len(),
            Self::Table(table) => size_of_val(&table.pages[..]),
        };
        ENTRY_BYTES + content as u64
    }
}

impl Cache {
    fn lock() -> MutexGuard<'static, Self> {
        CACHE.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Drops the oldest entries until the rest fit in `capacity` and in the memory budget.
    fn shrink_to(&mut self, capacity: u64) {
        while (self.bytes > capacity || !self.claim.try_resize(self.bytes))
            && let Some((_, oldest)) = self.entries.pop_lru()
        {
            self.bytes -= oldest.bytes();
        }
    }
}

pub(super) fn get(key: Key) -> Option<Entry> {
    Cache::lock().entries.get(&key).cloned()
}

pub(super) fn put(key: Key, entry: Entry) {
    let capacity = MAX_BYTES.min(memory::limit() / PARTS_OF_BUDGET);
    if entry.bytes() > capacity {
        return;
    }
    let mut cache = Cache::lock();
    cache.bytes += entry.bytes();
    if let Some(replaced) = cache.entries.put(key, entry) {
        cache.bytes -= replaced.bytes();
    }
    cache.shrink_to(capacity);
}

/// Drops all that is kept of a file.
pub(super) fn forget(file: u64) {
    let mut cache = Cache::lock();
    let keys: Vec<_> =
        cache.entries.iter().map(|(&key, _)| key).filter(|key| key.file == file).collect();
    for key in keys {
        cache.bytes -= cache.entries.pop(&key).map_or(0, |entry| entry.bytes());
    }
    cache.shrink_to(MAX_BYTES);
}
