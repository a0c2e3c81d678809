//! Measures a stream's reports per second. The figure is averaged and changes at most once a
//! second, so that it is steady enough to read.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

const SECOND: Duration = Duration::from_secs(1);
/// The rate is averaged over this time, and falls to zero after a silence of this length.
const WINDOW: Duration = Duration::from_millis(2500);

#[derive(Default)]
pub(super) struct Rate {
    /// Recent values of the total, each with the time at which it was seen. Empty after a silence.
    samples: VecDeque<(Instant, u64)>,
    total: u64,
    /// When `per_second` was last computed.
    computed_at: Option<Instant>,
    pub per_second: f64,
}

impl Rate {
    /// Records that `total` reports have been received since the stream began.
    pub fn update(&mut self, now: Instant, total: u64) {
        let previous_total = std::mem::replace(&mut self.total, total);
        if total == previous_total {
            if self.next_change().is_some_and(|reset_time| reset_time <= now) {
                *self = Self { total, ..Self::default() };
            }
            return;
        }
        self.samples.push_back((now, total));
        // Keep one sample from before the window, so that the average spans all of it.
        while self.samples.get(1).is_some_and(|&(time, _)| now - time >= WINDOW) {
            self.samples.pop_front();
        }
        let (first_time, first_total) = self.samples[0];
        if self.computed_at.is_none_or(|time| now - time >= SECOND) {
            self.per_second = match self.computed_at.replace(now) {
                Some(_) => (total - first_total) as f64 / (now - first_time).as_secs_f64(),
                // No time has been measured yet, so count the first batch as one second's worth.
                None => (total - previous_total) as f64,
            };
        }
    }

    /// When the rate falls to zero if no more reports arrive.
    pub fn next_change(&self) -> Option<Instant> {
        self.samples.back().map(|&(time, _)| time + WINDOW)
    }
}
