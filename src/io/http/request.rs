//! What to ask of a server, and how long to wait for it.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use reqwest::Url;
use reqwest::header::HeaderMap;
use tokio::sync::Notify;

/// A busy map service may think for a long time before it answers.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);
/// A host that takes longer to accept a connection is nearly always behind a firewall.
const DEFAULT_CONNECT_TIMEOUT: Duration = Duration::from_secs(8);

/// A GET request. There is no `Debug`, because the URL and the headers may hold keys.
#[derive(Clone)]
pub(crate) struct Request {
    pub url: Url,
    pub headers: HeaderMap,
    /// Headers that may contain API keys. They are not sent on after a redirect to another origin.
    pub private_headers: HeaderMap,
    pub range: Option<Range<u64>>,
    /// How long the server may send nothing, if the user has chosen that.
    pub timeout: Option<Duration>,
    /// Whether the request is tried again if it fails in passing.
    pub retries: bool,
    /// Whether a request to a bucket goes unsigned, whatever keys the user has.
    pub withholds_keys: bool,
}

impl Request {
    pub fn new(url: Url) -> Self {
        Self {
            url,
            headers: HeaderMap::new(),
            private_headers: HeaderMap::new(),
            range: None,
            timeout: None,
            retries: false,
            withholds_keys: false,
        }
    }

    /// How long the server may send nothing.
    pub(super) fn patience(&self) -> Duration {
        self.timeout.unwrap_or(DEFAULT_TIMEOUT)
    }

    pub(super) fn connect_timeout(&self) -> Duration {
        self.timeout.unwrap_or(DEFAULT_CONNECT_TIMEOUT)
    }
}

/// A handle with which another thread can abort a request.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cancel {
    pub(super) signal: Arc<Notify>,
    is_cancelled: Arc<AtomicBool>,
}

impl Cancel {
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
        self.signal.notify_one();
    }

    /// For long work that waits for no request.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}
