//! Decides which source's job runs next, and which source's tiles are evicted from memory. Like a
//! [`Ledger`], it does no I/O and takes the time as an argument.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Instant;

use crate::io::{Answer, Cancel, FetchError, Host};
use crate::tiles::backend::Backend;
use crate::tiles::ledger::{Dispatch, Job, Lane, Ledger, Loaded};

/// The limit on concurrent downloads from one server. It is low to be polite to servers that run on
/// donations.
const JOBS_PER_HOST: usize = 2;
/// The limit on one source's concurrent jobs in each lane. There are this many workers for each
/// source, up to [`max_workers`], so a source that hangs blocks only its own share of them.
const JOBS_PER_SOURCE: usize = 2;
use crate::memory::{self, Claim};

/// The memory for the decoded tiles of all sources together. Tiles in view are kept even if they
/// exceed it.
pub(super) const MEMORY_BUDGET: usize = 24 << 20;

/// Disk workers spend their time decoding, so each needs a core. Network workers mostly wait.
fn max_workers(lane: Lane) -> usize {
    match lane {
        Lane::Disk => 4,
        Lane::Network => 32,
    }
}

/// Called from a worker thread when there is something new to draw.
pub(crate) type Waker = Arc<dyn Fn() + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tiles) struct MemberId(u64);

/// A source that the pool works for.
pub(in crate::tiles) struct Member {
    pub ledger: Ledger,
    pub backend: Arc<dyn Backend>,
    pub waker: Option<Waker>,
}

/// A job that was handed to a worker, with everything needed to run it.
pub(super) struct Task {
    pub member: MemberId,
    pub lane: Lane,
    pub job: Job,
    pub backend: Arc<dyn Backend>,
    pub cancel: Cancel,
}

/// The scheduler's record of a [`Task`] that has not finished.
struct Running {
    member: MemberId,
    lane: Lane,
    job: Job,
    /// The server that the job downloads from. `None` in the disk lane.
    host: Option<Host>,
}

#[derive(Default)]
pub(super) struct Scheduler {
    claim: Claim,
    /// The member that has waited longest for its turn comes first.
    members: Vec<(MemberId, Member)>,
    /// This includes the jobs of members that have left, until their workers finish them.
    running: Vec<Running>,
    last_id: u64,
}

impl Scheduler {
    pub fn join(&mut self, member: Member) -> MemberId {
        self.last_id += 1;
        self.members.insert(0, (MemberId(self.last_id), member));
        MemberId(self.last_id)
    }

    /// Removes a member, cancels its jobs, and returns it.
    pub fn leave(&mut self, id: MemberId) -> Option<Member> {
        let index = self.members.iter().position(|(member_id, _)| *member_id == id)?;
        let (_, member) = self.members.remove(index);
        member.ledger.cancel_all();
        Some(member)
    }

    pub fn member(&mut self, id: MemberId) -> Option<&mut Member> {
        self.members.iter_mut().find(|(member_id, _)| *member_id == id).map(|(_, member)| member)
    }

    /// How many workers a lane should have. A worker that is still busy for a member that has left
    /// is counted too, so that it does not take the place of another.
    pub fn workers_needed(&self, lane: Lane) -> usize {
        let uses_lane = |member: &Member| {
            lane == Lane::Disk || !member.ledger.is_offline() && member.backend.host().is_some()
        };
        let sources = self.members.iter().filter(|(_, member)| uses_lane(member)).count();
        let has_left = |id| self.members.iter().all(|(member_id, _)| *member_id != id);
        let abandoned =
            self.running.iter().filter(|running| running.lane == lane && has_left(running.member));
        (sources * JOBS_PER_SOURCE + abandoned.count()).min(max_workers(lane))
    }

    /// Starts a job of the first member in turn that has one, and whose server is not fully busy.
    pub fn start(&mut self, lane: Lane, now: Instant) -> Dispatch<Task> {
        let mut next_retry = None::<Instant>;
        for index in self.turn_order(lane) {
            let (id, member) = &mut self.members[index];
            let host = if lane == Lane::Network { member.backend.host() } else { None };
            let jobs_at_host =
                self.running.iter().filter(|running| host.is_some() && running.host == host);
            if jobs_at_host.count() >= JOBS_PER_HOST {
                continue;
            }
            match member.ledger.start(lane, now) {
                Dispatch::Started((job, cancel)) => {
                    let backend = member.backend.clone();
                    let task = Task { member: *id, lane, job, backend, cancel };
                    self.running.push(Running { member: task.member, lane, job, host });
                    // Move this member to the back of the queue.
                    self.members[index..].rotate_left(1);
                    return Dispatch::Started(task);
                }
                Dispatch::WaitUntil(time) => {
                    next_retry = Some(next_retry.map_or(time, |other| other.min(time)));
                }
                Dispatch::Idle => {}
            }
        }
        Dispatch::nothing_until(next_retry)
    }

    /// The indices of the members that may start a job, those with the fewest running jobs first.
    /// Otherwise a source with slow jobs would end up with all of a shared server's slots.
    fn turn_order(&self, lane: Lane) -> Vec<usize> {
        let running_count = |index: &usize| {
            let id = self.members[*index].0;
            self.running
                .iter()
                .filter(|running| running.member == id && running.lane == lane)
                .count()
        };
        let mut order: Vec<_> = (0..self.members.len()).collect();
        order.retain(|index| running_count(index) < JOBS_PER_SOURCE);
        order.sort_by_key(running_count);
        order
    }

    /// Records a task's result. Returns the member's waker, which the caller must call after
    /// releasing the lock.
    pub fn finish(
        &mut self,
        task: &Task,
        result: Result<Answer<Loaded>, FetchError>,
        now: Instant,
    ) -> Option<Waker> {
        self.running.retain(|running| (running.member, running.job) != (task.member, task.job));
        let member = self.member(task.member)?;
        member.ledger.finish(task.job, result, now);
        let waker = member.waker.clone();
        self.enforce_memory_budget();
        waker
    }

    /// Evicts tiles until all sources fit in [`MEMORY_BUDGET`], starting with the source that uses
    /// the most.
    fn enforce_memory_budget(&mut self) {
        let mut ledgers: Vec<_> =
            self.members.iter_mut().map(|(_, member)| &mut member.ledger).collect();
        let held: usize = ledgers.iter().map(|ledger| ledger.bytes()).sum();
        self.claim.resize(held.min(MEMORY_BUDGET) as u64);
        let mut excess = held.saturating_sub(if memory::is_exceeded() { 0 } else { MEMORY_BUDGET });
        ledgers.sort_by_key(|ledger| Reverse(ledger.bytes()));
        for ledger in ledgers {
            if excess > 0 {
                excess = excess.saturating_sub(ledger.evict(excess));
            }
        }
    }
}
