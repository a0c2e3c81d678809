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
    /// When the clock was last looked at.
    checked_at: Instant,
}

impl Playing {
    pub fn new(first: usize, rate: f64, now: Instant) -> Self {
        Self { first, since: now, rate, checked_at: now }
    }

    fn steps_passed(&self) -> f64 {
        (self.checked_at.saturating_duration_since(self.since).as_secs_f64() * self.rate).floor()
    }

    /// Returns the step that is due. After the last of `count` steps comes the first again.
    pub fn advance(&mut self, now: Instant, count: usize) -> usize {
        self.checked_at = now;
        (self.first + self.steps_passed() as usize) % count
    }

    /// Lets the step that is due go by.
    pub fn wait(&mut self, now: Instant) {
        self.checked_at = now;
    }

    pub fn next_change(&self) -> Instant {
        if self.rate * MIN_FRAME_TIME.as_secs_f64() > 1.0 {
            return self.checked_at + MIN_FRAME_TIME;
        }
        self.since + Duration::from_secs_f64((self.steps_passed() + 1.0) / self.rate)
    }
}
