//! How the tiles in view are doing.

use std::time::{Duration, Instant};

use super::{Job, Lane, Ledger};

const QUICK: Duration = Duration::from_millis(30);

/// The tiles in view, counted by their state.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Progress {
    /// Drawn from the source, at their own level or enlarged.
    pub shown: usize,
    pub loading: usize,
    /// Of those loading, the ones on this machine or on a server that answers at once.
    pub imminent: usize,
    /// Given up for now, though they may be tried again.
    pub failed: usize,
    /// The source has nothing there.
    pub absent: usize,
    /// The source would have to be asked, and may not be.
    pub offline: bool,
    /// What is wrong, and when the next try is.
    pub error: Option<(String, Option<Instant>)>,
    /// Whether stale tiles are still being checked.
    pub revalidating: bool,
}

impl Ledger {
    pub fn progress(&self, now: Instant) -> Progress {
        let mut progress = Progress::default();
        let waits =
            self.running.values().map(|running| now.saturating_duration_since(running.since));
        let is_quick = self.latency.is_some_and(|last| waits.fold(last, Duration::max) < QUICK);
        let jobs = match self.info {
            Some(_) => self
                .wanted
                .iter()
                .map(|&id| (Job::Tile(id), self.provider(id).map(Job::Tile)))
                .collect(),
            None => vec![(Job::Describe, Some(Job::Describe))],
        };
        for (asked, provider) in jobs {
            let is_remote =
                |job| self.entries.peek(&job).is_some_and(|e| e.next == Some(Lane::Network));
            progress.offline |= self.offline && is_remote(asked);
            let Some(job) = provider else {
                progress.absent += 1;
                continue;
            };
            let entry = self.entries.peek(&job);
            let lane = entry.map_or(Some(Lane::Disk), |entry| self.next_lane(entry));
            let server = self.server.as_ref().filter(|_| lane == Some(Lane::Network));
            let runs = || server.into_iter().chain(entry.and_then(|entry| entry.backoff.as_ref()));
            if let Some(run) = runs().next() {
                progress.error.get_or_insert_with(|| (run.error.to_string(), run.retry_at));
            }
            if entry.is_some_and(|entry| entry.tile.is_some()) {
                progress.shown += 1;
                progress.revalidating |= lane.is_some() && runs().next().is_none();
            } else if lane.is_none() {
                progress.absent += 1;
            } else if runs().any(|run| run.is_exhausted(now)) {
                progress.failed += 1;
            } else {
                progress.loading += 1;
                progress.imminent += usize::from(lane == Some(Lane::Disk) || is_quick);
            }
        }
        progress
    }
}
