//! Says which step is due while a dimension plays. That depends only on the clock, so steps are skipped
//! when the disk or the link cannot keep up.

use std::time::{Duration, Instant};

/// Frames are not drawn more often than this, however fast the steps go by.
const MIN_FRAME_TIME: Duration = Duration::from_millis(40);

pub(super) struct Playing {
    first: usize,
    since: Instant,
    /// In steps a second.
    rate: f64,
}

impl Playing {
    pub fn new(first: usize, rate: f64, now: Instant) -> Self {
        Self { first, since: now, rate }
    }

    fn steps_until(&self, now: Instant) -> f64 {
        (now.saturating_duration_since(self.since).as_secs_f64() * self.rate).floor()
    }

    /// After the last of `count` steps comes the first again.
    pub fn step_at(&self, now: Instant, count: usize) -> usize {
        (self.first + self.steps_until(now) as usize) % count
    }

    pub fn next_change(&self, now: Instant) -> Instant {
        let due = self.since + Duration::from_secs_f64((self.steps_until(now) + 1.0) / self.rate);
        if self.rate * MIN_FRAME_TIME.as_secs_f64() > 1.0 { now + MIN_FRAME_TIME } else { due }
    }
}
