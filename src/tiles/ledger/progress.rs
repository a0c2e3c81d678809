//! Summarises the state of the tiles in view, for the status line and for callers that wait.

use std::time::{Duration, Instant};

use super::{Job, Lane, Ledger};

/// A server counts as quick if its last download and all running jobs took less than this.
const QUICK: Duration = Duration::from_millis(30);

/// The tiles in view, counted by their state.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Progress {
    /// Tiles that are drawn from the source, at their own level or enlarged from an ancestor.
    pub shown: usize,
    pub loading: usize,
    /// The loading tiles that should arrive at once, because they are local or the server is quick.
    pub imminent: usize,
    /// Tiles that are given up on for now, though they may be retried.
    pub failed: usize,
    /// Tiles that the source does not have.
    pub absent: usize,
    /// Whether a tile would have to be downloaded, but offline mode is on.
    pub offline: bool,
    /// The message of an error, and the time of the next retry.
    pub error: Option<(String, Option<Instant>)>,
    /// Whether stale tiles are shown and still being revalidated with the server.
    pub revalidating: bool,
}

impl Ledger {
    pub fn progress(&self, now: Instant) -> Progress {
        let mut progress = Progress::default();
        let waits =
            self.running.values().map(|running| now.saturating_duration_since(running.since));
        let is_quick = self.latency.is_some_and(|last| waits.fold(last, Duration::max) < QUICK);
        // Each wanted job, with the job that will provide its picture. Until the metadata has
        // loaded, that is the only job.
        let jobs = if self.info.is_some() {
            self.wanted
                .iter()
                .map(|&id| (Job::Tile(id), self.provider(id).map(Job::Tile)))
                .collect()
        } else {
            vec![(Job::Describe, Some(Job::Describe))]
        };
        for (wanted_job, provider) in jobs {
            let is_remote = |job| {
                self.entries.peek(&job).is_some_and(|entry| entry.next == Some(Lane::Network))
            };
            progress.offline |= self.offline && is_remote(wanted_job);
            let Some(job) = provider else {
                progress.absent += 1;
                continue;
            };
            let entry = self.entries.peek(&job);
            let lane = entry.map_or(Some(Lane::Disk), |entry| self.next_lane(entry));
            let server_backoff =
                if lane == Some(Lane::Network) { self.server_backoff.as_ref() } else { None };
            let job_backoff = entry.and_then(|entry| entry.backoff.as_ref());
            let backoff = server_backoff.or(job_backoff);
            if let Some(backoff) = backoff {
                progress.error.get_or_insert_with(|| (backoff.error.to_string(), backoff.retry_at));
            }
            if entry.is_some_and(|entry| entry.tile.is_some()) {
                progress.shown += 1;
                progress.revalidating |= lane.is_some() && backoff.is_none();
            } else if lane.is_none() {
                progress.absent += 1;
            } else if [server_backoff, job_backoff]
                .iter()
                .flatten()
                .any(|backoff| backoff.is_exhausted(now))
            {
                progress.failed += 1;
            } else {
                progress.loading += 1;
                progress.imminent += usize::from(lane == Some(Lane::Disk) || is_quick);
            }
        }
        progress
    }
}
