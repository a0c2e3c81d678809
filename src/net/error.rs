//! What went wrong, in words for the status line.

use std::time::Duration;

const FORBIDDEN: &str = "403, access denied";

/// A failure to get something. The text never holds a URL, since URLs hold keys.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FetchError {
    /// One answer was bad; others may be fine.
    #[error("{0}")]
    Damaged(String),
    /// The server or the way to it is failing.
    #[error("{0}")]
    Down(String),
    /// The server told us to stay away, perhaps for a stated time.
    #[error("{0}")]
    Refused(String, Option<Duration>),
    /// A 403 for one tile, which is also how S3 says that there is no such file.
    #[error("{FORBIDDEN}")]
    Forbidden,
    /// Asking again will not help.
    #[error("{0}")]
    Permanent(String),
    /// A file changed between two requests for parts of it.
    #[error("the archive keeps changing")]
    Replaced,
    #[error("cancelled")]
    Cancelled,
}

impl FetchError {
    pub fn forbidden() -> Self {
        Self::Refused(FORBIDDEN.into(), None)
    }

    pub fn ranges_ignored() -> Self {
        Self::Permanent("the server ignores Range requests; download the archive".into())
    }
}

impl From<reqwest::Error> for FetchError {
    fn from(error: reqwest::Error) -> Self {
        let error = error.without_url();
        let causes = std::iter::successors(std::error::Error::source(&error), |e| e.source());
        let story = causes.map(|cause| cause.to_string().to_lowercase()).collect::<String>();
        let told = |word| story.contains(word);
        let words = if error.is_timeout() {
            "timed out"
        } else if told("certificate") {
            "its certificate is not trusted"
        } else if told("dns error") {
            "host not found"
        } else if told("tunnel") || told("socks") {
            "the proxy did not connect"
        } else if told("refused") {
            "connection refused"
        } else if error.is_connect() {
            "cannot connect"
        } else {
            "connection lost"
        };
        Self::Down(words.into())
    }
}
