//! The renderer's handle on the tiles of one source, which are loaded in the background. Only
//! [`TileStore::wait_while`] waits for the disk or the network.

use std::sync::Arc;
use std::time::Instant;

use super::ledger::Ledger;
use super::pool::{Member, MemberId, POOL, Waker};
use super::{Cover, Progress, Source, SourceInfo, Tile, TileId, TileSpot, TileState};

/// A source that is registered with the shared worker pool. Dropping the store cancels its jobs and
/// frees its tiles.
pub(crate) struct TileStore {
    id: MemberId,
}

impl TileStore {
    /// Registers a source. Returns `None` for the built-in world, which needs no loading, or if no
    /// worker thread can be started.
    pub fn new(source: &Source, waker: Option<Waker>) -> Option<Self> {
        let backend = source.backend.clone()?;
        let ledger = Ledger::new(source.info.clone(), source.offline);
        Some(Self { id: POOL.join(Member { ledger, backend, waker })? })
    }

    pub fn set_waker(&self, waker: Waker) {
        POOL.with_member(self.id, |member| member.waker.replace(waker));
    }

    pub fn waker(&self) -> Option<Waker> {
        POOL.with_member(self.id, |member| member.waker.clone())
    }

    /// The source's metadata. For a remote source this is `None` until it has been downloaded.
    pub fn info(&self) -> Option<SourceInfo> {
        self.read(|ledger| ledger.info.clone())
    }

    /// A counter that increases whenever the loaded tiles may have changed.
    pub fn generation(&self) -> u64 {
        self.read(|ledger| ledger.generation)
    }

    /// Sets the tiles to load: those in view, the most urgent first.
    pub fn want(&self, tiles: Vec<TileId>) {
        let has_changed = POOL.with_member(self.id, |member| member.ledger.want(tiles));
        if has_changed {
            POOL.wake_workers();
        }
    }

    /// Loads the same tiles as another store.
    pub fn want_like(&self, other: &Self) {
        self.want(other.read(|ledger| ledger.wanted().to_vec()));
    }

    /// While this is on, no tile of another level stands in for one that is missing or loading.
    pub fn set_exact(&self, is_exact: bool) {
        if POOL.with_member(self.id, |member| member.ledger.set_exact(is_exact)) {
            POOL.wake_workers();
        }
    }

    pub fn state_of(&self, id: TileId) -> TileState {
        self.read(|ledger| ledger.state_of(id))
    }

    /// Sets the tiles that a search needs. They share the limits and the back-off of those in view.
    pub fn want_for_search(&self, tiles: Vec<TileId>) {
        if POOL.with_member(self.id, |member| member.ledger.want_for_search(tiles)) {
            POOL.wake_workers();
        }
    }

    pub fn search_progress(&self) -> Progress {
        self.read(|ledger| ledger.search_progress(Instant::now()))
    }

    /// The best loaded tile for each of these spots.
    pub fn cover(&self, spots: &[TileSpot]) -> Cover {
        self.read(|ledger| Cover::from_ledger(spots, ledger))
    }

    /// All tiles that are in memory, whether in view or not.
    pub fn loaded(&self) -> Vec<(TileId, Arc<Tile>)> {
        self.read(Ledger::loaded)
    }

    pub fn progress(&self) -> Progress {
        self.read(|ledger| ledger.progress(Instant::now()))
    }

    /// Blocks while `is_busy` returns true, or until the deadline. `is_busy` runs under the lock
    /// that all stores share, so it would deadlock if it called any store.
    pub fn wait_while(&self, deadline: Option<Instant>, is_busy: impl Fn(&Progress) -> bool) {
        POOL.wait_while(self.id, deadline, |member| {
            is_busy(&member.ledger.progress(Instant::now()))
        });
    }

    fn read<T>(&self, read: impl FnOnce(&Ledger) -> T) -> T {
        POOL.with_member(self.id, |member| read(&member.ledger))
    }
}

impl Drop for TileStore {
    fn drop(&mut self) {
        POOL.leave(self.id);
    }
}
