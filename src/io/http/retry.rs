//! Tries a request again after a failure that is likely to pass.

use std::time::Duration;

use super::request::Request;
use crate::io::fetch_error::{FetchError, Outage, Refusal};

const MAX_RETRIES: u32 = 4;
/// The wait doubles after each failure, so the retries take about four seconds in all.
const FIRST_WAIT: Duration = Duration::from_millis(300);
/// The statuses of a server that is overloaded or restarting.
const PASSING_STATUSES: [u16; 5] = [408, 500, 502, 503, 504];

/// The retries that one request has left.
pub(in crate::io) struct Retries {
    left: u32,
    next_wait: Duration,
    /// A server that asks for a longer wait than this is given up on.
    longest_wait: Duration,
}

impl Retries {
    pub fn for_request(request: &Request) -> Self {
        let left = if request.retries { MAX_RETRIES } else { 0 };
        Self { left, next_wait: FIRST_WAIT, longest_wait: request.patience() }
    }

    /// Calls `attempt` until it succeeds or there is no point in going on.
    pub fn run<T>(
        &mut self,
        mut attempt: impl FnMut() -> Result<T, FetchError>,
    ) -> Result<T, FetchError> {
        loop {
            match attempt() {
                Err(error) => self.wait_after(error)?,
                success => return success,
            }
        }
    }

    /// Sleeps until the next attempt is due, or returns the error if there is to be none.
    pub fn wait_after(&mut self, error: FetchError) -> Result<(), FetchError> {
        let Some(wait) = self.next_wait_after(&error) else { return Err(error) };
        tracing::debug!(%error, ?wait, "retrying");
        std::thread::sleep(wait);
        Ok(())
    }

    fn next_wait_after(&mut self, error: &FetchError) -> Option<Duration> {
        let asked_for = match error {
            FetchError::Refused(Refusal::Busy(_), wait) => wait.unwrap_or_default(),
            FetchError::Down(Outage::ConnectionLost | Outage::CannotConnect) => Duration::ZERO,
            FetchError::Down(Outage::Status(code)) if PASSING_STATUSES.contains(code) => {
                Duration::ZERO
            }
            _ => return None,
        };
        if asked_for > self.longest_wait {
            return None;
        }
        self.left = self.left.checked_sub(1)?;
        // The jitter keeps many clients from all coming back together.
        let wait = self.next_wait.mul_f64(0.75 + fastrand::f64() / 4.0);
        self.next_wait *= 2;
        Some(wait.max(asked_for))
    }
}

#[test]
fn waits_grow_and_end_and_obey_the_server() {
    let request = Request { retries: true, ..Request::new("http://host".parse().unwrap()) };
    let busy =
        |seconds| FetchError::Refused(Refusal::Busy(429), Some(Duration::from_secs(seconds)));
    let mut retries = Retries::for_request(&request);
    assert_eq!(retries.next_wait_after(&busy(3600)), None);
    assert_eq!(retries.next_wait_after(&Outage::TimedOut.into()), None);
    assert_eq!(retries.next_wait_after(&busy(7)), Some(Duration::from_secs(7)));
    let unavailable = Outage::Status(503).into();
    let waits: Vec<_> = std::iter::from_fn(|| retries.next_wait_after(&unavailable)).collect();
    assert!(waits.len() == 3 && waits.is_sorted(), "{waits:?}");
}
