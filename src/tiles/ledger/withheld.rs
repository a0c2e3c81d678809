//! Telling a sparse set of tiles from a server that refuses us: both answer 403.

use std::time::Instant;

use super::{Backoff, Job, Lane, Ledger};
use crate::net::FetchError;

/// This many in a row are a refusal, if no tile has ever come. It allows for a view that lies
/// half outside a set and some levels past its last.
const LONGEST_FIRST_RUN: u32 = 32;
/// And this many if one has: a key can expire.
const LONGEST_RUN: u32 = 256;

impl Ledger {
    /// After a tile has been recorded as withheld.
    pub(super) fn count_withheld(&mut self, now: Instant) {
        self.withheld_run += 1;
        let is_open = |job: &Job| matches!(job, Job::Tile(_));
        let is_refusal = if self.has_had_tile {
            self.withheld_run >= LONGEST_RUN
        } else {
            self.withheld_run >= LONGEST_FIRST_RUN || !self.needed().iter().any(is_open)
        };
        if !is_refusal {
            return;
        }
        self.withheld_run = LONGEST_RUN;
        // None of them is known to be missing after all.
        for (_, entry) in self.entries.iter_mut().filter(|(_, entry)| entry.is_withheld) {
            entry.next = Some(Lane::Network);
            entry.is_withheld = false;
            entry.backoff =
                Some(Backoff::after(entry.backoff.as_ref(), FetchError::forbidden(), now));
        }
        self.blame_server(FetchError::forbidden(), now);
    }
}
