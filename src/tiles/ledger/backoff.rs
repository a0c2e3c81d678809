//! When to try again after a failure.

use std::time::{Duration, Instant};

use crate::net::FetchError;

const FIRST_WAIT: Duration = Duration::from_millis(400);
const FIRST_WAIT_WHEN_REFUSED: Duration = Duration::from_secs(10);
const LONGEST_WAIT: Duration = Duration::from_secs(20);
const LONGEST_WAIT_WHEN_REFUSED: Duration = Duration::from_secs(300);

/// A run of failures, of one tile or of a whole server.
#[derive(Clone, Debug)]
pub(super) struct Backoff {
    pub error: FetchError,
    pub failures: u32,
    /// `None` where asking again will not help.
    pub retry_at: Option<Instant>,
}

impl Backoff {
    /// The run after one more failure. The wait doubles each time, with jitter so
    /// that many clients do not come back together.
    pub fn after(earlier: Option<&Self>, error: FetchError, now: Instant) -> Self {
        let failures = earlier.map_or(1, |run| run.failures + 1);
        let doubled = |first: Duration, longest| {
            (first * (1 << (failures - 1).min(10)))
                .min(longest)
                .mul_f64(0.75 + fastrand::f64() / 4.0)
        };
        let wait = match error {
            FetchError::Permanent(_) => None,
            FetchError::Refused(_, Some(stated)) => {
                Some(stated.max(doubled(FIRST_WAIT, LONGEST_WAIT)))
            }
            FetchError::Refused(_, None) => {
                Some(doubled(FIRST_WAIT_WHEN_REFUSED, LONGEST_WAIT_WHEN_REFUSED))
            }
            _ => Some(doubled(FIRST_WAIT, LONGEST_WAIT)),
        };
        Self { error, failures, retry_at: wait.map(|wait| now + wait) }
    }

    pub fn is_due(&self, now: Instant) -> bool {
        self.retry_at.is_some_and(|at| at <= now)
    }

    /// Whether someone who waits for the whole picture should stop waiting.
    pub fn is_exhausted(&self, now: Instant) -> bool {
        self.failures >= 3 || self.retry_at.is_none_or(|at| at > now + Duration::from_secs(6))
    }
}
