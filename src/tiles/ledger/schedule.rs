//! Chooses the next job of a source, and records the result of a finished job.

use std::sync::Arc;
use std::time::Instant;

use super::{Backoff, Entry, Job, Ledger, Running};
use crate::net::{Cancel, FetchError};
use crate::tiles::backend::Answer;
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

impl Ledger {
    /// Starts the most urgent job of a lane. If no job can start now, the error holds the time at
    /// which a retry falls due, if there is one.
    pub fn start(&mut self, lane: Lane, now: Instant) -> Result<(Job, Cancel), Option<Instant>> {
        let server_backoff =
            if lane == Lane::Network { self.server_backoff.as_ref() } else { None };
        // No download may overtake a more urgent tile that is still being looked up in the cache.
        let is_on_disk =
            |job: &Job| self.running.get(job).is_some_and(|running| running.lane == Lane::Disk);
        let in_turn =
            self.needed().into_iter().take_while(|job| lane == Lane::Disk || !is_on_disk(job));
        let waiting = in_turn.filter(|job| !self.running.contains_key(job));
        let mut due_at = None::<Instant>;
        let mut best = None::<(Job, (u32, bool))>;
        for job in waiting {
            let entry = self.entries.peek(&job);
            if entry.map_or(Some(Lane::Disk), |entry| self.next_lane(entry)) != Some(lane) {
                continue;
            }
            let job_backoff = entry.and_then(|entry| entry.backoff.as_ref());
            let mut backoffs = job_backoff.into_iter().chain(server_backoff);
            if let Some(pending) = backoffs.find(|backoff| !backoff.is_due(now)) {
                due_at = due_at.into_iter().chain(pending.retry_at).min();
                continue;
            }
            // Fewer failures come first, so that a failing tile does not starve those behind it.
            let failures = job_backoff.map_or(0, |backoff| backoff.failures);
            // During a streak of 403s, the other tiles in view go before ancestors, because they
            // show better whether the server is refusing us.
            let is_in_view = || matches!(job, Job::Tile(id) if self.wanted.contains(&id));
            let can_wait = self.forbidden_streak > 0 && !is_in_view();
            let rank = (failures, can_wait);
            if best.is_none_or(|(_, best_rank)| rank < best_rank) {
                best = Some((job, rank));
            }
        }
        let (job, _) = best.ok_or(due_at)?;
        let cancel = Cancel::default();
        self.running.insert(job, Running { lane, cancel: cancel.clone(), since: now });
        Ok((job, cancel))
    }

    /// Records the result of a job that [`Self::start`] handed out.
    pub fn finish(&mut self, job: Job, result: Result<Answer<Loaded>, FetchError>, now: Instant) {
        let Some(Running { lane, since, .. }) = self.running.remove(&job) else { return };
        if lane == Lane::Network {
            self.latency = if result.is_ok() { Some(now - since) } else { None };
        }
        let old = self.entries.peek(&job);
        // A stale tile stays visible if revalidating it fails.
        let mut entry = Entry { tile: old.and_then(|old| old.tile.clone()), ..Entry::default() };
        match result {
            Err(FetchError::Cancelled) => return,
            Err(FetchError::Forbidden) => entry.was_forbidden = true,
            Err(error) => {
                let earlier = old.and_then(|old| old.backoff.as_ref());
                // An error on disk is not retried: a damaged file will still be damaged later.
                let job_error = match lane {
                    Lane::Disk => FetchError::Permanent(error.to_string()),
                    Lane::Network => error.clone(),
                };
                entry.next = Some(lane);
                entry.backoff = Some(Backoff::after(earlier, job_error, now));
                if lane == Lane::Network {
                    self.record_server_failure(error, now);
                }
            }
            Ok(answer) => {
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
                if entry.tile.is_some() && lane == Lane::Network {
                    self.forbidden_streak = 0;
                }
                if lane == Lane::Network {
                    self.record_server_success(now);
                }
            }
        }
        let was_forbidden = entry.was_forbidden;
        self.record(job, entry);
        if was_forbidden {
            self.count_forbidden(now);
        }
        self.generation += 1;
    }

    /// Starts or extends the back-off of the whole server.
    pub(super) fn record_server_failure(&mut self, error: FetchError, now: Instant) {
        // Requests that fail together count as one failure. A refusal or a permanent error is
        // recorded even so, because it may ask for a longer wait.
        let previous = self.server_backoff.as_ref();
        let is_new_failure = previous.is_none_or(|backoff| backoff.is_due(now));
        if !is_new_failure && !matches!(error, FetchError::Refused(..) | FetchError::Permanent(_)) {
            return;
        }
        let mut backoff = Backoff::after(if is_new_failure { previous } else { None }, error, now);
        // A wait that is already under way is never shortened.
        if let Some(retry_at) = &mut backoff.retry_at
            && let Some(previous_retry_at) = previous.and_then(|previous| previous.retry_at)
        {
            *retry_at = previous_retry_at.max(*retry_at);
        }
        self.server_backoff = Some(backoff);
    }

    /// Ends the server's back-off after a success, unless the server itself asked for the wait.
    fn record_server_success(&mut self, now: Instant) {
        let is_asked_for = |backoff: &Backoff| {
            matches!(backoff.error, FetchError::Refused(..)) && !backoff.is_due(now)
        };
        self.server_backoff = self.server_backoff.take().filter(is_asked_for);
    }
}
