//! The worker threads that all tile sources share. They start and end with the sources
//! that need them, and sleep until there is a job or a retry falls due.

mod scheduler;

use std::sync::{Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

pub(crate) use self::scheduler::Waker;
pub(super) use self::scheduler::{Member, MemberId};
use self::scheduler::{Scheduler, Task};
use super::backend::{Answer, CachePolicy};
use super::ledger::{Job, Lane, Loaded};
use crate::guard::guarded;
use crate::net::FetchError;

const LANES: [Lane; 2] = [Lane::Disk, Lane::Network];

/// One for the whole program, since a server's limit holds for the whole program.
pub(super) static POOL: LazyLock<Pool> = LazyLock::new(Pool::default);

#[derive(Default)]
pub(super) struct Pool {
    state: Mutex<State>,
    /// Where each lane's idle workers sleep. One is woken at a time: if it finds a job, it
    /// wakes the next.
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
    /// `None` if the system starts no thread.
    pub fn join(&'static self, member: Member) -> Option<MemberId> {
        let mut state = self.lock();
        let id = state.scheduler.join(member);
        let is_staffed = LANES.into_iter().all(|lane| self.start_workers(&mut state, lane));
        drop(state);
        if !is_staffed {
            self.leave(id);
        }
        self.wake_workers();
        is_staffed.then_some(id)
    }

    pub fn leave(&self, id: MemberId) {
        let member = self.lock().scheduler.leave(id);
        // Outside the lock, since dropping the waker runs the embedding program's code.
        drop(member);
        self.wake_workers();
    }

    /// `action` runs under the lock that all sources share, so it must be brief.
    pub fn with_member<T>(&self, id: MemberId, action: impl FnOnce(&mut Member) -> T) -> T {
        action(self.lock().member(id))
    }

    /// To be called when a member may have new jobs.
    pub fn wake_workers(&self) {
        self.may_have_work.iter().for_each(Condvar::notify_one);
    }

    /// Blocks while `is_busy`, or until the deadline.
    pub fn wait_while(
        &self,
        id: MemberId,
        deadline: Option<Instant>,
        is_busy: impl Fn(&Member) -> bool,
    ) {
        let mut state = self.lock();
        while is_busy(state.member(id)) && deadline.is_none_or(|at| at > Instant::now()) {
            state = sleep(&self.job_finished, state, deadline);
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns whether the lane can do its work, if need be with fewer threads.
    fn start_workers(&'static self, state: &mut State, lane: Lane) -> bool {
        let needed = state.scheduler.workers_needed(lane);
        let workers = &mut state.workers[lane as usize];
        while *workers < needed {
            // The terminal's panic hook knows by the name that this thread catches its panics.
            let worker = thread::Builder::new().name("tiles".into());
            if worker.spawn(move || self.work(lane)).is_err() {
                return *workers > 0;
            }
            *workers += 1;
        }
        true
    }

    fn work(&self, lane: Lane) {
        let may_have_work = &self.may_have_work[lane as usize];
        let mut state = self.lock();
        while state.workers[lane as usize] <= state.scheduler.workers_needed(lane) {
            match state.scheduler.start(lane, Instant::now()) {
                Ok(task) => {
                    drop(state);
                    may_have_work.notify_one();
                    self.carry_out(task);
                    state = self.lock();
                }
                Err(due_at) => state = sleep(may_have_work, state, due_at),
            }
        }
        state.workers[lane as usize] -= 1;
        may_have_work.notify_one();
    }

    fn carry_out(&self, task: Task) {
        let result = guarded(|| load(&task))
            .unwrap_or_else(|| Err(FetchError::Damaged("a tile that broke its decoder".into())));
        let waker = self.lock().scheduler.finish(&task, result, Instant::now());
        self.job_finished.notify_all();
        self.wake_workers();
        if let Some(wake) = waker {
            // A waker that panics must not cost the other sources a worker.
            guarded(|| wake());
        }
    }
}

impl State {
    fn member(&mut self, id: MemberId) -> &mut Member {
        self.scheduler.member(id).expect("a store leaves the pool only as it is dropped")
    }
}

fn sleep<'a>(
    signal: &Condvar,
    state: MutexGuard<'a, State>,
    until: Option<Instant>,
) -> MutexGuard<'a, State> {
    match until.map(|at| at.saturating_duration_since(Instant::now())) {
        Some(wait) => signal.wait_timeout(state, wait).unwrap_or_else(PoisonError::into_inner).0,
        None => signal.wait(state).unwrap_or_else(PoisonError::into_inner),
    }
}

fn load(task: &Task) -> Result<Answer<Loaded>, FetchError> {
    let policy = match task.lane {
        Lane::Disk => CachePolicy::LocalOnly,
        Lane::Network => CachePolicy::AllowNetwork(task.cancel.clone()),
    };
    Ok(match task.job {
        Job::Describe => task.backend.describe(&policy)?.map(Loaded::Info),
        Job::Tile(id) => task.backend.tile(id, &policy)?.map(Loaded::Tile),
    })
}

#[cfg(test)]
mod tests;
