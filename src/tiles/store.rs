//! The tiles of one source, loaded in the background. No call here waits for a
//! disk or a network unless its name says so.

use std::sync::Arc;
use std::time::Instant;

use super::ledger::Ledger;
use super::pool::{Member, MemberId, POOL, Waker};
use super::{Cover, Progress, Source, SourceInfo, Tile, TileId, TileSpot};

/// A source's place in the pool of workers. Dropping it cancels its work.
pub(crate) struct TileStore {
    id: MemberId,
}

impl TileStore {
    /// `None` for the built-in world, which needs no loading.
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

    /// `None` until a remote source has described itself.
    pub fn info(&self) -> Option<SourceInfo> {
        self.read(|ledger| ledger.info.clone())
    }

    pub fn generation(&self) -> u64 {
        self.read(|ledger| ledger.generation)
    }

    /// Names the tiles in view, the most urgent first.
    pub fn want(&self, tiles: Vec<TileId>) {
        if POOL.with_member(self.id, |member| member.ledger.want(tiles)) {
            POOL.wake_workers();
        }
    }

    /// The best that is loaded for each of these spots.
    pub fn cover(&self, spots: &[TileSpot]) -> Cover {
        self.read(|ledger| Cover::from_ledger(spots, ledger))
    }

    pub fn loaded(&self) -> Vec<(TileId, Arc<Tile>)> {
        self.read(Ledger::loaded)
    }

    pub fn progress(&self) -> Progress {
        self.read(|ledger| ledger.progress(Instant::now()))
    }

    /// Blocks while `is_busy`, or until the deadline. `is_busy` runs under the lock that all
    /// stores share, so it must not ask any of them.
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
