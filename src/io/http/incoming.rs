//! A response whose body is still arriving.

use std::time::{Duration, Instant};

use bytes::Bytes;
use reqwest::StatusCode;
use reqwest::header::HeaderMap;

use super::client::block_on;
use super::headers::ContentRange;
use super::request::{Cancel, Request};
use crate::io::fetch_error::{FetchError, Outage};

/// A body must arrive within the timeout, plus the time that it would take at this speed. This
/// stops a server from holding a worker for ever by sending a byte now and then.
const MIN_BYTES_PER_SECOND: u64 = 1000;

pub(in crate::io) struct Incoming {
    pub status: StatusCode,
    pub headers: HeaderMap,
    length: Option<u64>,
    response: reqwest::Response,
    cancel: Cancel,
    patience: Duration,
    received: u64,
    /// The time spent in waiting for the body. A slow reader does not count against the server.
    waited: Duration,
}

impl Incoming {
    pub(super) fn new(response: reqwest::Response, request: &Request, cancel: &Cancel) -> Self {
        Self {
            status: response.status(),
            headers: response.headers().clone(),
            length: response.content_length(),
            response,
            cancel: cancel.clone(),
            patience: request.patience(),
            received: 0,
            waited: Duration::ZERO,
        }
    }

    /// The length of the body as it is sent, if the server has stated it.
    pub fn length(&self) -> Option<u64> {
        self.length
    }

    pub fn range(&self) -> Option<ContentRange> {
        ContentRange::from_headers(&self.headers)
    }

    /// Blocks until more of the body has arrived. Returns `None` at its end.
    pub fn chunk(&mut self) -> Result<Option<Bytes>, FetchError> {
        let earned = Duration::from_secs(self.received / MIN_BYTES_PER_SECOND);
        let left = self.patience.saturating_add(earned).saturating_sub(self.waited);
        let outage = if left < self.patience { Outage::TooSlow } else { Outage::TimedOut };
        let started = Instant::now();
        let chunk = block_on(&self.cancel, async {
            let chunk = tokio::time::timeout(left.min(self.patience), self.response.chunk());
            Ok(chunk.await.map_err(|_| outage)??)
        })?;
        self.waited += started.elapsed();
        self.received += chunk.as_ref().map_or(0, |chunk| chunk.len() as u64);
        Ok(chunk)
    }
}
