//! Which source's job runs next, and whose tiles leave memory. Like a ledger, it does no
//! I/O and is told the time.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Instant;

use crate::net::{Cancel, FetchError, Host};
use crate::tiles::backend::{Answer, Backend};
use crate::tiles::ledger::{Job, Lane, Ledger, Loaded};

/// Our own choice, to be polite to servers that run on donations.
const JOBS_PER_HOST: usize = 2;
/// In each lane. There are this many workers for each source, up to [`most_workers`], so a
/// source that hangs holds only its own share of them.
const JOBS_PER_SOURCE: usize = 2;
/// For the decoded tiles of all sources together. Those in view are kept beyond it.
pub(super) const MEMORY_BUDGET: usize = 24 << 20;

/// Disk workers decode, and so need a core. Network workers mostly wait.
fn most_workers(lane: Lane) -> usize {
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

/// A job in the hands of a worker.
pub(super) struct Task {
    pub member: MemberId,
    pub lane: Lane,
    pub job: Job,
    pub backend: Arc<dyn Backend>,
    pub cancel: Cancel,
}

struct Running {
    member: MemberId,
    lane: Lane,
    job: Job,
    host: Option<Host>,
}

#[derive(Default)]
pub(super) struct Scheduler {
    /// The one that has waited longest for its turn comes first.
    members: Vec<(MemberId, Member)>,
    /// Of members that have left too, until their workers have noticed.
    running: Vec<Running>,
    last_id: u64,
}

impl Scheduler {
    pub fn join(&mut self, member: Member) -> MemberId {
        self.last_id += 1;
        self.members.insert(0, (MemberId(self.last_id), member));
        MemberId(self.last_id)
    }

    /// Cancels the member's jobs, and gives it back.
    pub fn leave(&mut self, id: MemberId) -> Option<Member> {
        let index = self.members.iter().position(|(own, _)| *own == id)?;
        let (_, member) = self.members.remove(index);
        member.ledger.cancel_all();
        Some(member)
    }

    pub fn member(&mut self, id: MemberId) -> Option<&mut Member> {
        self.members.iter_mut().find(|(own, _)| *own == id).map(|(_, member)| member)
    }

    pub fn workers_needed(&self, lane: Lane) -> usize {
        let uses_lane = |member: &Member| {
            lane == Lane::Disk || !member.ledger.is_offline() && member.backend.host().is_some()
        };
        let sources = self.members.iter().filter(|(_, member)| uses_lane(member)).count();
        let has_left = |id| self.members.iter().all(|(own, _)| *own != id);
        let abandoned = self.running.iter().filter(|run| run.lane == lane && has_left(run.member));
        (sources * JOBS_PER_SOURCE + abandoned.count()).min(most_workers(lane))
    }

    /// Starts the next job of a lane. Without one, gives the time at which one falls due, if any.
    pub fn start(&mut self, lane: Lane, now: Instant) -> Result<Task, Option<Instant>> {
        let mut due_at = None;
        for index in self.turn_order(lane) {
            let (id, member) = &mut self.members[index];
            let host = if lane == Lane::Network { member.backend.host() } else { None };
            let at_host = self.running.iter().filter(|run| host.is_some() && run.host == host);
            if at_host.count() >= JOBS_PER_HOST {
                continue;
            }
            match member.ledger.start(lane, now) {
                Ok((job, cancel)) => {
                    let backend = member.backend.clone();
                    let task = Task { member: *id, lane, job, backend, cancel };
                    self.running.push(Running { member: task.member, lane, job, host });
                    // To the back of the line.
                    self.members[index..].rotate_left(1);
                    return Ok(task);
                }
                Err(own) => due_at = due_at.into_iter().chain(own).min(),
            }
        }
        Err(due_at)
    }

    /// The indices of the members that may start a job. Those with fewer under way come
    /// first, or a source with slow jobs would end up with all that is shared.
    fn turn_order(&self, lane: Lane) -> Vec<usize> {
        let under_way = |index: &usize| {
            let id = self.members[*index].0;
            self.running.iter().filter(|run| run.member == id && run.lane == lane).count()
        };
        let mut order: Vec<_> = (0..self.members.len()).collect();
        order.retain(|index| under_way(index) < JOBS_PER_SOURCE);
        order.sort_by_key(under_way);
        order
    }

    /// Gives the member's waker, to be called once no lock is held.
    pub fn finish(
        &mut self,
        task: &Task,
        result: Result<Answer<Loaded>, FetchError>,
        now: Instant,
    ) -> Option<Waker> {
        self.running.retain(|run| (run.member, run.job) != (task.member, task.job));
        let member = self.member(task.member)?;
        member.ledger.finish(task.job, result, now);
        let waker = member.waker.clone();
        self.keep_to_budget();
        waker
    }

    /// The source that holds the most gives way first.
    fn keep_to_budget(&mut self) {
        let mut ledgers: Vec<_> =
            self.members.iter_mut().map(|(_, member)| &mut member.ledger).collect();
        let held: usize = ledgers.iter().map(|ledger| ledger.bytes()).sum();
        let mut excess = held.saturating_sub(MEMORY_BUDGET);
        ledgers.sort_by_key(|ledger| Reverse(ledger.bytes()));
        for ledger in ledgers {
            if excess > 0 {
                excess = excess.saturating_sub(ledger.evict(excess));
            }
        }
    }
}
