//! Exponential back-off: how long to wait before retrying after a failure.

use std::time::{Duration, Instant};

use crate::io::FetchError;

// The wait after the first failure and the longest wait. Both are longer after a refusal.
const FIRST_WAIT: Duration = Duration::from_millis(400);
const FIRST_WAIT_WHEN_REFUSED: Duration = Duration::from_secs(10);
const MAX_WAIT: Duration = Duration::from_secs(20);
const MAX_WAIT_WHEN_REFUSED: Duration = Duration::from_secs(300);
/// The wait is doubled at most this many times, which keeps the multiplication from overflowing.
const MAX_DOUBLINGS: u32 = 10;
/// A tile counts as failed after this many failures, or if its next retry is further away than
/// `MAX_PATIENCE`. It is still retried.
const FAILURES_TO_GIVE_UP: u32 = 3;
const MAX_PATIENCE: Duration = Duration::from_secs(6);

/// The state after consecutive failures, of one tile or of a whole server.
#[derive(Clone, Debug)]
pub(super) struct Backoff {
    /// The latest error.
    pub error: FetchError,
    pub failures: u32,
    /// `None` if retrying will not help.
    pub retry_at: Option<Instant>,
}

impl Backoff {
    /// The state after one more failure. The wait doubles each time, with jitter so that many
    /// clients do not all come back together.
    pub fn after(earlier: Option<&Self>, error: FetchError, now: Instant) -> Self {
        let failures = earlier.map_or(1, |backoff| backoff.failures + 1);
        let doubled = |first: Duration, longest| {
            let wait = first * (1 << (failures - 1).min(MAX_DOUBLINGS));
            let jitter = 0.75 + fastrand::f64() / 4.0;
            wait.min(longest).mul_f64(jitter)
        };
        let wait = match error {
            _ if error.is_permanent() => None,
            FetchError::Refused(_, Some(retry_after)) => {
                Some(retry_after.max(doubled(FIRST_WAIT, MAX_WAIT)))
            }
            FetchError::Refused(_, None) => {
                Some(doubled(FIRST_WAIT_WHEN_REFUSED, MAX_WAIT_WHEN_REFUSED))
            }
            _ => Some(doubled(FIRST_WAIT, MAX_WAIT)),
        };
        Self { error, failures, retry_at: wait.map(|wait| now + wait) }
    }

    pub fn is_due(&self, now: Instant) -> bool {
        self.retry_at.is_some_and(|time| time <= now)
    }

    /// Whether a caller that waits for the complete picture should give up on this tile.
    pub fn is_exhausted(&self, now: Instant) -> bool {
        self.failures >= FAILURES_TO_GIVE_UP
            || self.retry_at.is_none_or(|time| time > now + MAX_PATIENCE)
    }
}
