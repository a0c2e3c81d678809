//! Chooses the next job of a source, and records the result of a finished job.

use std::sync::Arc;
use std::time::Instant;

use super::{Backoff, Entry, Job, Ledger, Running};
use crate::io::{Answer, Cancel, FetchError, Outage};
use crate::tiles::{SourceInfo, Tile};

/// A group of workers. The disk and the network have separate workers, so that a stalled server
/// never holds up a cached tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tiles) enum Lane {
    Disk,
    Network,
}

/// The result of a successful [`Job`].
pub(in crate::tiles) enum Loaded {
    Info(SourceInfo),
    Tile(Option<Tile>),
}

/// The answer to a worker that asks for a job.
pub(in crate::tiles) enum Dispatch<T> {
    /// This job now counts as running, and the worker must carry it out.
    Started(T),
    /// No job can start now, but a failed one may be retried at this time.
    WaitUntil(Instant),
    /// No job can start, and no retry is pending.
    Idle,
}

impl<T> Dispatch<T> {
    /// The answer when no job can start. `next_retry` is the earliest retry, if any is pending.
    pub fn nothing_until(next_retry: Option<Instant>) -> Self {
        next_retry.map_or(Self::Idle, Self::WaitUntil)
    }

    #[cfg(test)]
    pub fn started(self) -> Option<T> {
        if let Self::Started(job) = self { Some(job) } else { None }
    }
}

/// Orders the jobs that are ready to start. The lowest rank goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Fewer failures come first, so that a failing tile does not starve those behind it.
    failures: u32,
    /// During a streak of 403s, ancestors are put off in favour of the other tiles in view, because
    /// those show better whether the server is refusing us.
    is_put_off: bool,
}

/// Whether the server has answered, and only what it made of this request is at fault.
fn concerns_one_tile(error: &FetchError) -> bool {
    const INTERNAL_SERVER_ERROR: u16 = 500;
    matches!(
        error,
        FetchError::Damaged(_)
            | FetchError::DamagedCompression
            | FetchError::Reported(_)
            | FetchError::TooLarge { .. }
            | FetchError::UnpacksTooLarge { .. }
            | FetchError::UnexpectedStatus(_)
            | FetchError::Down(
                Outage::Status(INTERNAL_SERVER_ERROR) | Outage::Report(INTERNAL_SERVER_ERROR, _)
            )
    )
}

impl Ledger {
    /// Starts the job of a lane that has the best [`Rank`]. Among equals, the most urgent wins.
    pub fn start(&mut self, lane: Lane, now: Instant) -> Dispatch<(Job, Cancel)> {
        let server_backoff =
            if lane == Lane::Network { self.server_backoff.as_ref() } else { None };
        let mut next_retry = None::<Instant>;
        let mut best = None::<(Job, Rank)>;
        for job in self.waiting_jobs(lane) {
            let job_backoff = self.entries.peek(&job).and_then(|entry| entry.backoff.as_ref());
            let mut backoffs = job_backoff.into_iter().chain(server_backoff);
            if let Some(pending) = backoffs.find(|backoff| !backoff.is_due(now)) {
                next_retry = next_retry.into_iter().chain(pending.retry_at).min();
                continue;
            }
            let rank = Rank {
                failures: job_backoff.map_or(0, |backoff| backoff.failures),
                is_put_off: self.forbidden_streak > 0 && !self.is_in_view(job),
            };
            if best.is_none_or(|(_, best_rank)| rank < best_rank) {
                best = Some((job, rank));
            }
        }
        let Some((job, _)) = best else { return Dispatch::nothing_until(next_retry) };
        let cancel = Cancel::default();
        self.running.insert(job, Running { lane, cancel: cancel.clone(), since: now });
        Dispatch::Started((job, cancel))
    }

    /// The needed jobs that wait to run in `lane`, the most urgent first.
    fn waiting_jobs(&self, lane: Lane) -> impl Iterator<Item = Job> {
        // No download may overtake a more urgent tile that is still being looked up in the cache.
        let holds_back_the_rest = move |job: &Job| {
            lane == Lane::Network
                && self.running.get(job).is_some_and(|running| running.lane == Lane::Disk)
        };
        self.needed()
            .into_iter()
            .take_while(move |job| !holds_back_the_rest(job))
            .filter(move |&job| !self.running.contains_key(&job) && self.lane_of(job) == Some(lane))
    }

    fn is_in_view(&self, job: Job) -> bool {
        matches!(job, Job::Tile(id) if self.wanted.contains(&id))
    }

    /// Records the result of a job that [`Self::start`] handed out.
    pub fn finish(&mut self, job: Job, result: Result<Answer<Loaded>, FetchError>, now: Instant) {
        let Some(Running { lane, since, .. }) = self.running.remove(&job) else { return };
        if lane == Lane::Network || self.has_own_grid() {
            self.latency = if result.is_ok() { Some(now - since) } else { None };
        }
        // A stale tile stays visible if revalidating it fails.
        let old_tile = self.entries.peek(&job).and_then(|old| old.tile.clone());
        let mut entry = Entry { tile: old_tile, ..Entry::default() };
        let mut forbidden = None;
        match result {
            // The old entry stays, so the job runs again if it is needed again.
            Err(FetchError::Cancelled) => return,
            Err(FetchError::Forbidden(refusal)) => {
                entry.was_forbidden = true;
                forbidden = Some(refusal);
            }
            Err(error) => {
                entry.next = Some(lane);
                entry.backoff = Some(self.job_backoff_after(job, lane, &error, now));
                // Whoever checks tiles wants to see which of them fail, and the others too.
                if lane == Lane::Network && !(self.is_exact && concerns_one_tile(&error)) {
                    self.record_server_failure(error, now);
                }
            }
            Ok(answer) => self.record_answer(&mut entry, answer, lane, now),
        }
        self.record(job, entry);
        if let Some(refusal) = forbidden {
            self.count_forbidden(refusal, now);
        }
        self.generation += 1;
    }

    /// The back-off of one job after it has failed once more.
    fn job_backoff_after(&self, job: Job, lane: Lane, error: &FetchError, now: Instant) -> Backoff {
        // An error on disk is not retried: a damaged file will still be damaged later.
        let error = match lane {
            Lane::Disk => FetchError::permanent(error.clone()),
            Lane::Network => error.clone(),
        };
        let earlier = self.entries.peek(&job).and_then(|entry| entry.backoff.as_ref());
        Backoff::after(earlier, error, now)
    }

    /// Stores what a job has loaded, and notes in `entry` whether the network is still needed.
    fn record_answer(
        &mut self,
        entry: &mut Entry,
        answer: Answer<Loaded>,
        lane: Lane,
        now: Instant,
    ) {
        let is_final = matches!(answer, Answer::Fresh(_)) || lane == Lane::Network;
        entry.next = if is_final { None } else { Some(Lane::Network) };
        match answer.into_value() {
            Some(Loaded::Info(info)) => self.info = Some(info),
            Some(Loaded::Tile(tile)) => entry.tile = tile.map(Arc::new),
            None => {}
        }
        if entry.tile.is_some() {
            self.has_loaded_a_tile = true;
        }
        if lane == Lane::Network {
            if entry.tile.is_some() {
                self.forbidden_streak = 0;
            }
            self.record_server_success(now);
        }
    }

    /// Starts or extends the back-off of the whole server.
    pub(super) fn record_server_failure(&mut self, error: FetchError, now: Instant) {
        let previous = self.server_backoff.as_ref();
        let is_under_way = previous.is_some_and(|backoff| !backoff.is_due(now));
        let mut backoff = if !is_under_way {
            Backoff::after(previous, error, now)
        } else if matches!(error, FetchError::Refused(..)) || error.is_permanent() {
            // Such an error may ask for a longer wait, so it replaces the back-off. The request was
            // sent before the wait began and must not double it, so the count of failures stays.
            let failures = previous.map_or(1, |previous| previous.failures);
            Backoff { failures, ..Backoff::after(None, error, now) }
        } else {
            // Requests that fail together count as one failure.
            return;
        };
        // A wait that is already under way is never shortened.
        if let Some(retry_at) = &mut backoff.retry_at
            && let Some(previous_retry_at) = previous.and_then(|previous| previous.retry_at)
        {
            *retry_at = previous_retry_at.max(*retry_at);
        }
        self.server_backoff = Some(backoff);
    }

    /// Ends the server's back-off after a success. Only the wait after a refusal runs its course.
    fn record_server_success(&mut self, now: Instant) {
        let must_be_waited_out = |backoff: &Backoff| {
            matches!(backoff.error, FetchError::Refused(..)) && !backoff.is_due(now)
        };
        self.server_backoff = self.server_backoff.take().filter(must_be_waited_out);
    }
}
