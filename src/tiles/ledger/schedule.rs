//! Handing out jobs and taking in their results.

use std::sync::Arc;
use std::time::Instant;

use super::{Backoff, Entry, Job, Ledger, Running};
use crate::net::{Cancel, FetchError};
use crate::tiles::backend::Answer;
use crate::tiles::{SourceInfo, Tile};

/// Disk and network have their own workers, so a stalled server never holds up
/// a cached tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tiles) enum Lane {
    Disk,
    Network,
}

pub(in crate::tiles) enum Loaded {
    Info(SourceInfo),
    Tile(Option<Tile>),
}

impl Ledger {
    /// Starts the most urgent job of a lane. Without one, gives the time at which
    /// one falls due, if any.
    pub fn start(&mut self, lane: Lane, now: Instant) -> Result<(Job, Cancel), Option<Instant>> {
        let server = self.server.as_ref().filter(|_| lane == Lane::Network);
        // No download overtakes a more urgent tile that is still being looked for in the cache.
        let is_on_disk = |job: &Job| self.running.get(job).is_some_and(|it| it.lane == Lane::Disk);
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
            let own = entry.and_then(|entry| entry.backoff.as_ref());
            // While tiles are being withheld, the rest of the view says more than stand-ins do.
            let can_wait =
                self.withheld_run > 0 && !matches!(job, Job::Tile(id) if self.wanted.contains(&id));
            let rank = (own.map_or(0, |run| run.failures), can_wait);
            match own.into_iter().chain(server).find(|run| !run.is_due(now)) {
                Some(run) => due_at = due_at.into_iter().chain(run.retry_at).min(),
                // A tile that keeps failing must not starve the ones behind it.
                None if best.is_none_or(|(_, lowest)| rank < lowest) => best = Some((job, rank)),
                None => {}
            }
        }
        let (job, _) = best.ok_or(due_at)?;
        let cancel = Cancel::default();
        self.running.insert(job, Running { lane, cancel: cancel.clone(), since: now });
        Ok((job, cancel))
    }

    pub fn finish(&mut self, job: Job, result: Result<Answer<Loaded>, FetchError>, now: Instant) {
        let Some(Running { lane, since, .. }) = self.running.remove(&job) else { return };
        if lane == Lane::Network {
            self.latency = result.is_ok().then(|| now - since);
        }
        let old = self.entries.peek(&job);
        let mut entry = Entry { tile: old.and_then(|old| old.tile.clone()), ..Entry::default() };
        match result {
            Err(FetchError::Cancelled) => return,
            Err(FetchError::Forbidden) => entry.is_withheld = true,
            Err(error) => {
                let earlier = old.and_then(|old| old.backoff.as_ref());
                // A file that is damaged now will still be damaged in a second.
                let own = match lane {
                    Lane::Disk => FetchError::Permanent(error.to_string()),
                    Lane::Network => error.clone(),
                };
                entry.next = Some(lane);
                entry.backoff = Some(Backoff::after(earlier, own, now));
                if lane == Lane::Network {
                    self.blame_server(error, now);
                }
            }
            Ok(answer) => {
                let is_final = matches!(answer, Answer::Fresh(_)) || lane == Lane::Network;
                entry.next = (!is_final).then_some(Lane::Network);
                answer.map(|loaded| match loaded {
                    Loaded::Info(info) => self.info = Some(info),
                    Loaded::Tile(tile) => entry.tile = tile.map(Arc::new),
                });
                if entry.tile.is_some() {
                    self.has_had_tile = true;
                }
                if entry.tile.is_some() && lane == Lane::Network {
                    self.withheld_run = 0;
                }
                if lane == Lane::Network {
                    self.forgive_server(now);
                }
            }
        }
        let is_withheld = entry.is_withheld;
        self.record(job, entry);
        if is_withheld {
            self.count_withheld(now);
        }
        self.generation += 1;
    }

    pub(super) fn blame_server(&mut self, error: FetchError, now: Instant) {
        // Two requests that fail together are one failure.
        let is_news = self.server.as_ref().is_none_or(|run| run.is_due(now));
        if is_news || matches!(error, FetchError::Refused(..) | FetchError::Permanent(_)) {
            let run = Backoff::after(self.server.as_ref().filter(|_| is_news), error, now);
            let earlier = self.server.as_ref().and_then(|old| old.retry_at);
            self.server = Some(Backoff {
                retry_at: run.retry_at.map(|at| at.max(earlier.unwrap_or(at))),
                ..run
            });
        }
    }

    /// A success ends the back-off, but not a wait that the server asked for.
    fn forgive_server(&mut self, now: Instant) {
        let is_asked_for =
            |run: &Backoff| matches!(run.error, FetchError::Refused(..)) && !run.is_due(now);
        self.server = self.server.take().filter(is_asked_for);
    }
}
