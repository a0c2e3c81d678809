//! The book-keeping behind a tile store: what is loaded, what failed, and what to
//! do next. It does no I/O and is told the time.

mod backoff;
mod progress;
mod schedule;
mod withheld;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use lru::LruCache;

use self::backoff::Backoff;
pub(crate) use self::progress::Progress;
pub(super) use self::schedule::{Lane, Loaded};
use super::{SourceInfo, Tile, TileId};
use crate::net::Cancel;

/// What an entry costs without its tile, so that misses are bounded too.
const ENTRY_BYTES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Job {
    Describe,
    Tile(TileId),
}

#[derive(Debug, Default)]
struct Entry {
    tile: Option<Arc<Tile>>,
    /// Where the next step happens; `None` when there is nothing left to do.
    next: Option<Lane>,
    backoff: Option<Backoff>,
    /// The server answered 403, and that was taken to mean that there is no such tile.
    is_withheld: bool,
}

impl Entry {
    fn bytes(&self) -> usize {
        ENTRY_BYTES + self.tile.as_ref().map_or(0, |tile| tile.bytes())
    }
}

struct Running {
    lane: Lane,
    cancel: Cancel,
    since: Instant,
}

pub(super) struct Ledger {
    pub info: Option<SourceInfo>,
    /// Rises whenever the picture may have changed.
    pub generation: u64,
    offline: bool,
    entries: LruCache<Job, Entry>,
    bytes: usize,
    /// The tiles in view, the most urgent first.
    wanted: Vec<TileId>,
    running: HashMap<Job, Running>,
    /// How long the last download took.
    latency: Option<Duration>,
    /// Holds back every download while the server is failing.
    server: Option<Backoff>,
    /// How many tiles have been withheld since the last one that came.
    withheld_run: u32,
    /// Whether any tile has come, from the server or from the cache.
    has_had_tile: bool,
}

impl Ledger {
    pub fn new(info: Option<SourceInfo>, offline: bool) -> Self {
        Self {
            info,
            generation: 0,
            offline,
            entries: LruCache::unbounded(),
            bytes: 0,
            wanted: Vec::new(),
            running: HashMap::new(),
            latency: None,
            server: None,
            withheld_run: 0,
            has_had_tile: false,
        }
    }

    pub fn is_offline(&self) -> bool {
        self.offline
    }

    pub fn tile(&self, id: TileId) -> Option<&Arc<Tile>> {
        self.entries.peek(&Job::Tile(id))?.tile.as_ref()
    }

    pub fn loaded(&self) -> Vec<(TileId, Arc<Tile>)> {
        let loaded = |(job, entry): (&Job, &Entry)| match *job {
            Job::Tile(id) => Some((id, entry.tile.clone()?)),
            Job::Describe => None,
        };
        self.entries.iter().filter_map(loaded).collect()
    }

    /// Whether nothing more is expected for this tile.
    pub fn is_done(&self, id: TileId) -> bool {
        self.entries.peek(&Job::Tile(id)).is_some_and(|entry| self.next_lane(entry).is_none())
    }

    /// Replaces the list of tiles in view, and drops downloads that left it.
    /// Returns whether the list changed.
    pub fn want(&mut self, tiles: Vec<TileId>) -> bool {
        if tiles == self.wanted {
            return false;
        }
        self.wanted = tiles;
        let needed = self.needed();
        for job in &needed {
            self.entries.promote(job);
        }
        for (_, Running { cancel, .. }) in
            self.running.iter().filter(|(job, _)| !needed.contains(job))
        {
            cancel.cancel();
        }
        true
    }

    pub fn cancel_all(&self) {
        self.running.values().for_each(|running| running.cancel.cancel());
    }

    fn next_lane(&self, entry: &Entry) -> Option<Lane> {
        entry.next.filter(|&lane| lane == Lane::Disk || !self.offline)
    }

    /// The jobs that the view depends on: for each wanted tile, itself or, where
    /// it cannot be had, the nearest ancestor that may be.
    fn needed(&self) -> Vec<Job> {
        let mut seen = HashSet::new();
        let tiles = self.wanted.iter().filter_map(|&id| self.provider(id));
        [Job::Describe]
            .into_iter()
            .chain(tiles.filter(|&id| seen.insert(id)).map(Job::Tile))
            .collect()
    }

    fn provider(&self, id: TileId) -> Option<TileId> {
        let levels = self.info.as_ref()?.levels_to_try(id)?;
        let mut candidates = id.lineage().take_while(|above| levels.contains(&above.z));
        candidates.find(|&above| self.tile(above).is_some() || !self.is_done(above))
    }

    fn record(&mut self, job: Job, entry: Entry) {
        self.bytes += entry.bytes();
        self.bytes -= self.entries.put(job, entry).map_or(0, |old| old.bytes());
    }

    /// The memory that its tiles take.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Forgets the longest unused tiles until `bytes` are freed, or all that are left are in
    /// view or may stand in for one. Returns what was freed.
    pub fn evict(&mut self, bytes: usize) -> usize {
        let in_view = self.wanted.iter().flat_map(|id| id.lineage()).map(Job::Tile);
        let kept: HashSet<_> = in_view.chain([Job::Describe]).collect();
        let mut freed = 0;
        while freed < bytes {
            let oldest =
                self.entries.iter().rev().map(|(job, _)| *job).find(|job| !kept.contains(job));
            let Some(entry) = oldest.and_then(|job| self.entries.pop(&job)) else { break };
            freed += entry.bytes();
        }
        self.bytes -= freed;
        freed
    }
}

#[cfg(test)]
mod tests;
