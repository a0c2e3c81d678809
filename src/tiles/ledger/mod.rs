//! The book-keeping for one source's tiles: which are loaded, which failed, and which to load next.
//! A [`Ledger`] does no I/O and takes the time as an argument, so tests need no threads.
//!
//! Every job first runs in the disk lane, which reads files and the cache. If that finds no fresh
//! result, the job runs again in the network lane.

mod backoff;
mod forbidden;
mod progress;
mod schedule;
mod state;

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::{Duration, Instant};

use lru::LruCache;

use self::backoff::Backoff;
pub(crate) use self::progress::Progress;
pub(super) use self::schedule::{Dispatch, Lane, Loaded};
pub(crate) use self::state::TileState;
use super::{SourceInfo, Tile, TileId};
use crate::io::Cancel;

/// The estimated memory of an entry without its tile, so that entries for missing tiles count
/// towards the budget too.
const ENTRY_BYTES: usize = 256;

/// A unit of work for the pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Job {
    /// Read the source's metadata.
    Describe,
    Tile(TileId),
}

/// What is known about a job that has run at least once.
#[derive(Debug, Default)]
struct Entry {
    tile: Option<Arc<Tile>>,
    /// The lane in which the job must run next, or `None` if it is finished.
    next: Option<Lane>,
    backoff: Option<Backoff>,
    /// The server answered 403, and that was taken to mean that there is no such tile.
    was_forbidden: bool,
}

impl Entry {
    fn bytes(&self) -> usize {
        ENTRY_BYTES + self.tile.as_ref().map_or(0, |tile| tile.bytes())
    }
}

/// A job that a worker is carrying out.
struct Running {
    lane: Lane,
    cancel: Cancel,
    since: Instant,
}

pub(super) struct Ledger {
    pub info: Option<SourceInfo>,
    /// Increases whenever the picture may have changed.
    pub generation: u64,
    offline: bool,
    /// Whether each tile is taken as it is, so that no tile of another level stands in for it.
    is_exact: bool,
    entries: LruCache<Job, Entry>,
    /// The memory that all entries use.
    bytes: usize,
    /// The tiles in view, the most urgent first.
    wanted: Vec<TileId>,
    /// Whether `wanted` has been set, so that an empty list means that nothing is in view.
    has_view: bool,
    /// The tiles that a search needs. They are loaded after those in view.
    searched: Vec<TileId>,
    running: HashMap<Job, Running>,
    /// How long the last download, or the last piece of a raster, took. `None` if it failed or none has
    /// run.
    latency: Option<Duration>,
    /// The back-off of the whole server, which holds back every download while it is failing.
    server_backoff: Option<Backoff>,
    /// How many tiles got a 403 since the last one that was downloaded successfully.
    forbidden_streak: u32,
    /// Whether any tile has ever loaded, from the server or from the cache.
    has_loaded_a_tile: bool,
}

impl Ledger {
    pub fn new(info: Option<SourceInfo>, offline: bool) -> Self {
        Self {
            info,
            generation: 0,
            offline,
            is_exact: false,
            entries: LruCache::unbounded(),
            bytes: 0,
            wanted: Vec::new(),
            has_view: false,
            searched: Vec::new(),
            running: HashMap::new(),
            latency: None,
            server_backoff: None,
            forbidden_streak: 0,
            has_loaded_a_tile: false,
        }
    }

    pub fn is_offline(&self) -> bool {
        self.offline
    }

    fn has_own_grid(&self) -> bool {
        self.info.as_ref().is_some_and(|info| info.has_own_grid)
    }

    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// Returns whether that is a change.
    pub fn set_exact(&mut self, is_exact: bool) -> bool {
        let has_changed = std::mem::replace(&mut self.is_exact, is_exact) != is_exact;
        self.generation += u64::from(has_changed);
        has_changed
    }

    /// The levels whose tiles may be drawn in the place of `id`.
    pub fn levels_to_try(&self, id: TileId) -> Option<RangeInclusive<u8>> {
        let levels = self.info.as_ref()?.levels_to_try(id)?;
        Some(if self.is_exact { id.z..=id.z } else { levels })
    }

    /// The tile to draw. Many servers send no bytes for a level that they lack, so a blank tile
    /// usually counts as missing.
    pub fn tile(&self, id: TileId) -> Option<&Arc<Tile>> {
        let tile = self.entries.peek(&Job::Tile(id))?.tile.as_ref();
        tile.filter(|tile| self.is_exact || !tile.is_blank())
    }

    pub fn loaded(&self) -> Vec<(TileId, Arc<Tile>)> {
        let loaded = |(job, entry): (&Job, &Entry)| match *job {
            Job::Tile(id) => Some((id, entry.tile.clone().filter(|tile| !tile.is_blank())?)),
            Job::Describe => None,
        };
        self.entries.iter().filter_map(loaded).collect()
    }

    /// Whether the tile has loaded or is known to be unavailable. A tile that failed with an error
    /// is not done, even if it will never be retried.
    pub fn is_done(&self, id: TileId) -> bool {
        self.lane_of(Job::Tile(id)).is_none()
    }

    /// Replaces the list of tiles in view, and cancels the jobs that are no longer needed. Returns
    /// whether the list changed.
    pub fn want(&mut self, tiles: Vec<TileId>) -> bool {
        self.has_view = true;
        if tiles == self.wanted {
            return false;
        }
        self.wanted = tiles;
        self.keep_only_needed_jobs();
        true
    }

    pub fn wanted(&self) -> &[TileId] {
        &self.wanted
    }

    /// Like [`Self::want`], for the tiles that a search needs.
    pub fn want_for_search(&mut self, tiles: Vec<TileId>) -> bool {
        if tiles == self.searched {
            return false;
        }
        self.searched = tiles;
        self.keep_only_needed_jobs();
        true
    }

    fn keep_only_needed_jobs(&mut self) {
        let needed = self.needed();
        for job in &needed {
            self.entries.promote(job);
        }
        for (job, running) in &self.running {
            if !needed.contains(job) {
                running.cancel.cancel();
            }
        }
    }

    pub fn cancel_all(&self) {
        for running in self.running.values() {
            running.cancel.cancel();
        }
    }

    /// The lane in which a job runs next, or `None` if nothing is left to try. A new job starts in
    /// the disk lane, and in offline mode the network lane never runs.
    fn lane_of(&self, job: Job) -> Option<Lane> {
        let Some(entry) = self.entries.peek(&job) else { return Some(Lane::Disk) };
        entry.next.filter(|&lane| lane == Lane::Disk || !self.offline)
    }

    /// The jobs that the view and the search depend on, the most urgent first: the metadata, and
    /// then the provider of each wanted tile.
    fn needed(&self) -> Vec<Job> {
        let mut seen = HashSet::new();
        let tiles = self.wanted.iter().chain(&self.searched).filter_map(|&id| self.provider(id));
        [Job::Describe]
            .into_iter()
            .chain(tiles.filter(|&id| seen.insert(id)).map(Job::Tile))
            .collect()
    }

    /// The tile that will be drawn in place of `id`. That is `id` itself or, if the source has no
    /// such tile, its nearest ancestor that is loaded or may still load.
    fn provider(&self, id: TileId) -> Option<TileId> {
        let levels = self.levels_to_try(id)?;
        let mut candidates =
            id.self_and_ancestors().take_while(|candidate| levels.contains(&candidate.z));
        candidates.find(|&candidate| self.tile(candidate).is_some() || !self.is_done(candidate))
    }

    /// Stores a job's entry in place of the old one, and updates the memory total.
    fn record(&mut self, job: Job, entry: Entry) {
        self.bytes += entry.bytes();
        self.bytes -= self.entries.put(job, entry).map_or(0, |old| old.bytes());
    }

    /// The memory that all entries use, including their tiles.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Drops the least recently used tiles until `bytes` are freed. Wanted tiles and their
    /// ancestors, which may stand in for them, are never dropped. Returns the bytes freed.
    pub fn evict(&mut self, bytes: usize) -> usize {
        let in_use = self.wanted.iter().chain(&self.searched);
        let in_use = in_use.flat_map(|id| id.self_and_ancestors()).map(Job::Tile);
        let kept: HashSet<_> = in_use.chain([Job::Describe]).collect();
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
