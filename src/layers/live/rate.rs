//! How many reports come in a second, in a figure that holds still enough to be read.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

const SECOND: Duration = Duration::from_secs(1);
/// The rate is a mean over this long, and falls to zero after a silence of this length.
const WINDOW: Duration = Duration::from_millis(2500);

#[derive(Default)]
pub(super) struct Rate {
    /// When the count rose, and to what. Empty in a silence.
    counts: VecDeque<(Instant, u64)>,
    count: u64,
    stated_at: Option<Instant>,
    pub per_second: f64,
}

impl Rate {
    pub fn update(&mut self, now: Instant, count: u64) {
        let before = std::mem::replace(&mut self.count, count);
        if self.next_change().is_some_and(|at| at <= now) && count == before {
            *self = Self { count, ..Self::default() };
        }
        if count == before {
            return;
        }
        self.counts.push_back((now, count));
        while self.counts.get(1).is_some_and(|&(at, _)| now - at >= WINDOW) {
            self.counts.pop_front();
        }
        let (since, first) = self.counts[0];
        if self.stated_at.is_none_or(|at| now - at >= SECOND) {
            self.per_second = match self.stated_at.replace(now) {
                Some(_) => (count - first) as f64 / (now - since).as_secs_f64(),
                None => (count - before) as f64,
            };
        }
    }

    pub fn next_change(&self) -> Option<Instant> {
        self.counts.back().map(|&(at, _)| at + WINDOW)
    }
}
