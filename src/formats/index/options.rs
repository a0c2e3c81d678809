//! `IndexOptions`: what the user's settings and the input mean for an index.

use std::path::PathBuf;
use std::sync::Arc;

use super::key::CacheKey;
use crate::coords::Bounds;
use crate::features::DateOrder;
use crate::formats::progress::ArrivalHook;
use crate::io::DiskCache;
use crate::memory;

/// Features are held in memory up to this size, or up to a share of what is left of the budget.
const MAX_WHOLE_BYTES: u64 = 100 << 20;
const BUDGET_BYTES_PER_WHOLE_BYTE: u64 = 4;
/// So few features are not worth an index, even if the budget is used up.
const MIN_WHOLE_BYTES: u64 = 32 << 10;

/// How much memory the features of a layer may take, if they are to be held whole.
pub(in crate::formats) fn max_whole_bytes() -> u64 {
    (memory::available() / BUDGET_BYTES_PER_WHOLE_BYTE).clamp(MIN_WHOLE_BYTES, MAX_WHOLE_BYTES)
}

#[derive(Clone, Default)]
pub(in crate::formats) struct IndexOptions {
    /// `None` if caching is turned off.
    pub cache: Option<Arc<DiskCache>>,
    /// `None` if the index cannot serve another run, as for a pipe.
    pub key: Option<CacheKey>,
    /// Only the features that overlap this box are wanted.
    pub bounds: Option<Bounds>,
    pub date_order: Option<DateOrder>,
    pub on_arrival: Option<ArrivalHook>,
    pub max_whole_bytes: u64,
}

impl IndexOptions {
    /// Adds something else on which the features depend, such as a layer's name.
    pub fn depending_on(mut self, fact: &str) -> Self {
        if let Some(key) = &mut self.key {
            key.add(fact);
        }
        self
    }

    /// Where in the cache the index belongs.
    pub(super) fn path(&self) -> Option<PathBuf> {
        let parts = [self.key.as_ref()?.text(), &format!("{:?}", self.bounds)];
        Some(self.cache.as_ref()?.index_path(parts.map(str::as_bytes)))
    }
}
