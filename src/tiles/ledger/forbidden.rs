//! Decides what a 403 for a tile means. S3 and similar servers answer 403 for a missing file, so a
//! few of them only mean that the tile set is sparse. A long streak means that the server is
//! refusing us.

use std::time::Instant;

use super::{Backoff, Job, Lane, Ledger};
use crate::io::{FetchError, Refusal};

/// This many 403s in a row are a refusal, if no tile has ever loaded. The number allows for a view
/// that lies half outside the tile set and several levels past its deepest.
const REFUSAL_STREAK_AT_START: u32 = 32;
/// This many are a refusal even after tiles have loaded, because an API key can expire.
const REFUSAL_STREAK: u32 = 256;

impl Ledger {
    /// Counts a 403 that has just been recorded. If the streak now amounts to a refusal, the server
    /// is backed off and the forbidden tiles are queued again.
    pub(super) fn count_forbidden(&mut self, refusal: Refusal, now: Instant) {
        self.forbidden_streak += 1;
        let is_tile = |job: &Job| matches!(job, Job::Tile(_));
        let is_refusal = if self.has_loaded_a_tile {
            self.forbidden_streak >= REFUSAL_STREAK
        } else {
            // It is also a refusal if every tile in view and all their ancestors got a 403.
            self.forbidden_streak >= REFUSAL_STREAK_AT_START || !self.needed().iter().any(is_tile)
        };
        if !is_refusal {
            return;
        }
        // Until a tile arrives, every further 403 counts as a refusal too.
        self.forbidden_streak = REFUSAL_STREAK;
        let error = FetchError::Refused(refusal, None);
        // The forbidden tiles may exist after all, so they must be retried.
        for (_, entry) in self.entries.iter_mut().filter(|(_, entry)| entry.was_forbidden) {
            entry.next = Some(Lane::Network);
            entry.was_forbidden = false;
            entry.backoff = Some(Backoff::after(entry.backoff.as_ref(), error.clone(), now));
        }
        self.record_server_failure(error, now);
    }
}
