//! The errors of fetching data, with messages short enough for the status line.

use std::time::Duration;

const FORBIDDEN: &str = "403, access denied";

/// A failure to fetch or decode something. The variant decides whether and when to retry. The
/// message never contains a URL, because URLs may contain API keys.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FetchError {
    /// This response or tile was bad, but others from the same source may be fine.
    #[error("{0}")]
    Damaged(String),
    /// The server is failing or cannot be reached.
    #[error("{0}")]
    Down(String),
    /// The server refused the request. The duration is its `Retry-After`, if it sent one.
    #[error("{0}")]
    Refused(String, Option<Duration>),
    /// A 403 for a single tile. This may not be a refusal: S3 also answers 403 for a missing file.
    #[error("{FORBIDDEN}")]
    Forbidden,
    /// Retrying will not help.
    #[error("{0}")]
    Permanent(String),
    /// A remote file changed between two range requests.
    #[error("the archive keeps changing")]
    Replaced,
    #[error("cancelled")]
    Cancelled,
}

impl FetchError {
    /// A 403 that counts as a refusal by the server, unlike [`Self::Forbidden`].
    pub fn refused_with_403() -> Self {
        Self::Refused(FORBIDDEN.into(), None)
    }

    pub fn ranges_ignored() -> Self {
        Self::Permanent("the server ignores Range requests; download the archive".into())
    }
}

impl From<reqwest::Error> for FetchError {
    fn from(error: reqwest::Error) -> Self {
        let error = error.without_url();
        // reqwest has no error kinds for most causes, so they are recognised by their messages.
        let causes = std::iter::successors(std::error::Error::source(&error), |e| e.source());
        let cause_text = causes.map(|cause| cause.to_string().to_lowercase()).collect::<String>();
        let mentions = |word| cause_text.contains(word);
        let message = if error.is_timeout() {
            "timed out"
        } else if mentions("certificate") {
            "its certificate is not trusted"
        } else if mentions("dns error") {
            "host not found"
        } else if mentions("tunnel") || mentions("socks") {
            "the proxy did not connect"
        } else if mentions("refused") {
            "connection refused"
        } else if error.is_connect() {
            "cannot connect"
        } else {
            "connection lost"
        };
        Self::Down(message.into())
    }
}
