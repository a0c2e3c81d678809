//! Summarises the state of the tiles in view, for the status line and for callers that wait.

use std::time::{Duration, Instant};

use super::{Job, Lane, Ledger};
use crate::tiles::TileId;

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
    /// Tiles that the source does not have, or that are not cached while offline mode is on.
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
        // A raster's grid has no tiles at all beyond its edge.
        if self.has_own_grid() && self.has_view && self.wanted.is_empty() {
            return Progress { absent: 1, ..Progress::default() };
        }
        self.progress_of(&self.wanted, now)
    }

    /// The state of the tiles that a search needs.
    pub fn search_progress(&self, now: Instant) -> Progress {
        self.progress_of(&self.searched, now)
    }

    fn progress_of(&self, tiles: &[TileId], now: Instant) -> Progress {
        let mut progress = Progress::default();
        let is_quick = self.is_server_quick(now);
        // Each wanted job, with the job that will provide its picture. Until the metadata has
        // loaded, that is the only job.
        let jobs = if self.info.is_some() {
            tiles.iter().map(|&id| (Job::Tile(id), self.provider(id).map(Job::Tile))).collect()
        } else {
            vec![(Job::Describe, Some(Job::Describe))]
        };
        for (wanted_job, provider) in jobs {
            let wanted_entry = self.entries.peek(&wanted_job);
            let needs_network = wanted_entry.is_some_and(|entry| entry.next == Some(Lane::Network));
            progress.offline |= self.offline && needs_network;
            match provider {
                Some(job) => self.count_job(job, is_quick, now, &mut progress),
                None => progress.absent += 1,
            }
        }
        progress
    }

    fn is_server_quick(&self, now: Instant) -> bool {
        let waits =
            self.running.values().map(|running| now.saturating_duration_since(running.since));
        self.latency.is_some_and(|last| waits.fold(last, Duration::max) < QUICK)
    }

    /// Counts one job as shown, absent, failed or loading. The first error found is reported.
    fn count_job(&self, job: Job, is_quick: bool, now: Instant, progress: &mut Progress) {
        let entry = self.entries.peek(&job);
        let lane = self.lane_of(job);
        let server_backoff =
            if lane == Some(Lane::Network) { self.server_backoff.as_ref() } else { None };
        let job_backoff = entry.and_then(|entry| entry.backoff.as_ref());
        let backoff = server_backoff.or(job_backoff);
        if let Some(backoff) = backoff {
            progress.error.get_or_insert_with(|| (backoff.error.to_string(), backoff.retry_at));
        }
        let mut backoffs = server_backoff.into_iter().chain(job_backoff);
        if matches!(job, Job::Tile(id) if self.tile(id).is_some()) {
            progress.shown += 1;
            progress.revalidating |= lane.is_some() && backoff.is_none();
        } else if lane.is_none() {
            progress.absent += 1;
        } else if backoffs.any(|backoff| backoff.is_exhausted(now)) {
            progress.failed += 1;
        } else {
            progress.loading += 1;
            // A piece of a raster may take seconds even from a disk.
            let is_stored_tile = lane == Some(Lane::Disk) && !self.has_own_grid();
            progress.imminent += usize::from(is_stored_tile || is_quick);
        }
    }
}
