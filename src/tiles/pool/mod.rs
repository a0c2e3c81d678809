//! The worker threads that all tile sources share. Threads start and end with the sources that need
//! them, and sleep until there is a job or a retry falls due. The [`Scheduler`] makes the
//! decisions; this file has the threads and the locking.

mod scheduler;

use std::sync::{Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

pub(crate) use self::scheduler::Waker;
pub(super) use self::scheduler::{Member, MemberId};
use self::scheduler::{Scheduler, Task};
use super::ledger::{Dispatch, Job, Lane, Loaded};
use crate::guard::guarded;
use crate::io::{Answer, CachePolicy, FetchError};
use crate::tiles::fault::TileFault;

const LANES: [Lane; 2] = [Lane::Disk, Lane::Network];

/// There is one pool for the whole program, because the limit on requests per server must hold
/// across all sources.
pub(super) static POOL: LazyLock<Pool> = LazyLock::new(Pool::default);

#[derive(Default)]
pub(super) struct Pool {
    state: Mutex<State>,
    /// The idle workers of each lane sleep on one of these. Only one worker is woken at a time. If
    /// it finds a job, it wakes the next.
    may_have_work: [Condvar; LANES.len()],
    job_finished: Condvar,
}

#[derive(Default)]
struct State {
    scheduler: Scheduler,
    /// The number of threads in each lane.
    workers: [usize; LANES.len()],
}

impl Pool {
    /// Registers a source and starts the workers that it needs. Returns `None` if the operating
    /// system cannot start any.
    pub fn join(&'static self, member: Member) -> Option<MemberId> {
        let mut state = self.lock();
        let id = state.scheduler.join(member);
        let has_workers = LANES.into_iter().all(|lane| self.start_workers(&mut state, lane));
        drop(state);
        if !has_workers {
            self.leave(id);
        }
        self.wake_workers();
        has_workers.then_some(id)
    }

    /// Removes a source and cancels its jobs.
    pub fn leave(&self, id: MemberId) {
        let member = self.lock().scheduler.leave(id);
        // The member is dropped outside the lock, because dropping its waker runs the embedding
        // program's code.
        drop(member);
        self.wake_workers();
    }

    /// `action` runs under the lock that all sources share, so it must be brief.
    pub fn with_member<T>(&self, id: MemberId, action: impl FnOnce(&mut Member) -> T) -> T {
        action(self.lock().member(id))
    }

    /// Wakes one worker in each lane. Call this when a member may have new jobs.
    pub fn wake_workers(&self) {
        for lane_signal in &self.may_have_work {
            lane_signal.notify_one();
        }
    }

    /// Blocks while `is_busy` returns true, or until the deadline.
    pub fn wait_while(
        &self,
        id: MemberId,
        deadline: Option<Instant>,
        is_busy: impl Fn(&Member) -> bool,
    ) {
        let mut state = self.lock();
        while is_busy(state.member(id)) && deadline.is_none_or(|time| time > Instant::now()) {
            state = sleep(&self.job_finished, state, deadline);
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts threads until the lane has as many as it needs. Returns false only if it needs some
    /// and has none; with fewer than it needs, the lane still works.
    fn start_workers(&'static self, state: &mut State, lane: Lane) -> bool {
        let needed = state.scheduler.workers_needed(lane);
        let workers = &mut state.workers[lane as usize];
        while *workers < needed {
            let worker = thread::Builder::new().name("tiles".into());
            if worker.spawn(move || self.work(lane)).is_err() {
                return *workers > 0;
            }
            *workers += 1;
        }
        true
    }

    /// The main loop of a worker. It ends when the lane has more workers than it needs.
    fn work(&self, lane: Lane) {
        let may_have_work = &self.may_have_work[lane as usize];
        let mut state = self.lock();
        while state.workers[lane as usize] <= state.scheduler.workers_needed(lane) {
            match state.scheduler.start(lane, Instant::now()) {
                Dispatch::Started(task) => {
                    drop(state);
                    may_have_work.notify_one();
                    self.run_task(task);
                    state = self.lock();
                }
                Dispatch::WaitUntil(time) => state = sleep(may_have_work, state, Some(time)),
                Dispatch::Idle => state = sleep(may_have_work, state, None),
            }
        }
        state.workers[lane as usize] -= 1;
        may_have_work.notify_one();
    }

    /// Runs a task without holding the lock, records its result, and wakes whoever waits for it.
    fn run_task(&self, task: Task) {
        let result =
            guarded(|| load(&task)).unwrap_or_else(|| Err(TileFault::DecoderPanicked.into()));
        let waker = self.lock().scheduler.finish(&task, result, Instant::now());
        self.job_finished.notify_all();
        self.wake_workers();
        if let Some(wake) = waker {
            // A waker that panics must not kill this worker, which other sources rely on.
            guarded(|| wake());
        }
    }
}

impl State {
    fn member(&mut self, id: MemberId) -> &mut Member {
        self.scheduler.member(id).expect("a store leaves the pool only as it is dropped")
    }
}

/// Releases the lock and waits for `signal`, or until the given time.
fn sleep<'a>(
    signal: &Condvar,
    state: MutexGuard<'a, State>,
    until: Option<Instant>,
) -> MutexGuard<'a, State> {
    match until.map(|time| time.saturating_duration_since(Instant::now())) {
        Some(wait) => signal.wait_timeout(state, wait).unwrap_or_else(PoisonError::into_inner).0,
        None => signal.wait(state).unwrap_or_else(PoisonError::into_inner),
    }
}

/// Calls the backend for a task. Only the network lane may download.
fn load(task: &Task) -> Result<Answer<Loaded>, FetchError> {
    let policy = match task.lane {
        Lane::Disk => CachePolicy::LocalOnly,
        Lane::Network => CachePolicy::AllowNetwork(task.cancel.clone()),
    };
    Ok(match task.job {
        Job::Describe => task.backend.describe(&policy)?.map(Loaded::Info),
        Job::Tile(id) => {
            task.backend.tile_unless_cancelled(id, &policy, &task.cancel)?.map(Loaded::Tile)
        }
    })
}

#[cfg(test)]
mod tests;
