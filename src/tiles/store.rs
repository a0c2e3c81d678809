//! The tiles of one source, loaded in the background. No call here waits for a
//! disk or a network unless its name says so.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

use super::backend::{Answer, Backend, Reach};
use super::ledger::{Job, Lane, Ledger, Loaded};
use super::{Cover, Progress, Source, SourceInfo, TileId, TileSpot};
use crate::net::Trouble;

/// OpenStreetMap's policy allows two downloads at a time.
const WORKERS: [Lane; 4] = [Lane::Disk, Lane::Disk, Lane::Network, Lane::Network];

/// Called from a worker thread when there is something new to draw.
pub(crate) type Waker = Arc<dyn Fn() + Send + Sync>;

struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    ledger: Ledger,
    waker: Option<Waker>,
    closed: bool,
}

pub(crate) struct TileStore {
    shared: Arc<Shared>,
}

impl TileStore {
    /// `None` for the built-in world, which needs no loading.
    pub fn new(source: &Source, waker: Option<Waker>) -> Option<Self> {
        let backend = source.backend.as_ref()?;
        let state = State {
            ledger: Ledger::new(source.info.clone(), source.offline),
            waker,
            closed: false,
        };
        let shared = Arc::new(Shared { state: Mutex::new(state), changed: Condvar::new() });
        for lane in WORKERS {
            let (shared, backend) = (shared.clone(), backend.clone());
            let worker = thread::Builder::new().name("guarded tiles".into());
            worker.spawn(move || shared.work(lane, &*backend)).ok()?;
        }
        Some(Self { shared })
    }

    pub fn set_waker(&self, waker: Waker) {
        self.shared.lock().waker = Some(waker);
    }

    /// `None` until a remote source has described itself.
    pub fn info(&self) -> Option<SourceInfo> {
        self.shared.lock().ledger.info.clone()
    }

    pub fn generation(&self) -> u64 {
        self.shared.lock().ledger.generation
    }

    /// Names the tiles in view, the most urgent first.
    pub fn want(&self, tiles: Vec<TileId>) {
        if self.shared.lock().ledger.want(tiles) {
            self.shared.changed.notify_all();
        }
    }

    /// The best that is loaded for each of these spots.
    pub fn cover(&self, spots: &[TileSpot]) -> Cover {
        Cover::from_ledger(spots, &self.shared.lock().ledger)
    }

    pub fn progress(&self) -> Progress {
        self.shared.lock().ledger.progress(Instant::now())
    }

    /// Blocks while `is_busy`, or until the deadline.
    pub fn wait_while(&self, deadline: Option<Instant>, is_busy: impl Fn(&Progress) -> bool) {
        let mut state = self.shared.lock();
        while is_busy(&state.ledger.progress(Instant::now()))
            && deadline.is_none_or(|at| at > Instant::now())
        {
            state = self.shared.sleep(state, deadline);
        }
    }
}

impl Drop for TileStore {
    fn drop(&mut self) {
        let mut state = self.shared.lock();
        state.closed = true;
        state.ledger.cancel_all();
        self.shared.changed.notify_all();
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn sleep<'a>(
        &self,
        state: MutexGuard<'a, State>,
        until: Option<Instant>,
    ) -> MutexGuard<'a, State> {
        match until.map(|at| at.saturating_duration_since(Instant::now())) {
            Some(wait) => {
                self.changed.wait_timeout(state, wait).unwrap_or_else(PoisonError::into_inner).0
            }
            None => self.changed.wait(state).unwrap_or_else(PoisonError::into_inner),
        }
    }

    fn work(&self, lane: Lane, backend: &dyn Backend) {
        let mut state = self.lock();
        while !state.closed {
            let (job, cancel) = match state.ledger.start(lane, Instant::now()) {
                Ok(started) => started,
                Err(due_at) => {
                    state = self.sleep(state, due_at);
                    continue;
                }
            };
            drop(state);
            let reach = if lane == Lane::Disk { Reach::Disk } else { Reach::Network(cancel) };
            let result = catch_unwind(AssertUnwindSafe(|| run(backend, job, &reach)))
                .unwrap_or_else(|_| Err(Trouble::Damaged("a tile that broke its decoder".into())));
            let waker = {
                let mut state = self.lock();
                state.ledger.finish(job, result, Instant::now());
                state.waker.clone()
            };
            self.changed.notify_all();
            waker.inspect(|wake| wake());
            state = self.lock();
        }
    }
}

fn run(backend: &dyn Backend, job: Job, reach: &Reach) -> Result<Answer<Loaded>, Trouble> {
    Ok(match job {
        Job::Describe => backend.describe(reach)?.map(Loaded::Info),
        Job::Tile(id) => backend.tile(id, reach)?.map(Loaded::Tile),
    })
}
