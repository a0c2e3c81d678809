//! The errors of fetching data, with messages short enough for the status line.

use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use super::bucket::BucketError;

const FORBIDDEN: u16 = 403;

/// A failure to fetch or decode something. The variant decides whether and when to retry. The
/// message never contains a URL, because URLs may contain API keys.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FetchError {
    /// This response or tile was bad, but others from the same source may be fine.
    #[error("{0}")]
    Damaged(Cause),
    /// A map service has answered this request with an error report, which has these words.
    #[error("{0}")]
    Reported(String),
    /// A WMTS has reported that the layer has no tile at the requested row and column.
    #[error("the tile is out of the layer's range")]
    TileOutOfRange,
    #[error("a response of over {} KB", .limit >> 10)]
    TooLarge { limit: usize },
    #[error("data that unpacks to over {} MB", .limit >> 20)]
    UnpacksTooLarge { limit: u64 },
    #[error("damaged compressed data")]
    DamagedCompression,
    /// The status is none of those that the request could make use of.
    #[error("{0}")]
    UnexpectedStatus(u16),
    /// The server is failing or cannot be reached.
    #[error(transparent)]
    Down(#[from] Outage),
    /// The server refused the request. The duration is its `Retry-After`, if it sent one.
    #[error("{0}")]
    Refused(Refusal, Option<Duration>),
    /// A 403 for a single tile. This may not be a refusal: S3 also answers 403 for a missing file.
    #[error("{0}")]
    Forbidden(Refusal),
    /// Retrying will not help.
    #[error("{0}")]
    Permanent(Cause),
    #[error("the server ignores Range requests; download the archive")]
    RangesIgnored,
    /// The answer to a range request starts elsewhere in the file, or is not as long as it says.
    #[error("the server sent another part of the file than was asked for")]
    WrongRange,
    /// A remote file changed between two range requests.
    #[error("the archive keeps changing")]
    Replaced,
    #[error("cancelled")]
    Cancelled,
}

/// An error of whatever decodes the fetched bytes, which this module cannot know. It is equal only
/// to its own clones.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub(crate) struct Cause(Arc<dyn Error + Send + Sync>);

impl PartialEq for Cause {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// How a server fails to answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Outage {
    #[error("timed out")]
    TimedOut,
    #[error("too slow")]
    TooSlow,
    #[error("its certificate is not trusted")]
    UntrustedCertificate,
    #[error("host not found")]
    HostNotFound,
    #[error("the proxy did not connect")]
    ProxyFailed,
    #[error("connection refused")]
    ConnectionRefused,
    #[error("cannot connect")]
    CannotConnect,
    #[error("connection lost")]
    ConnectionLost,
    #[error("redirects in a loop")]
    RedirectLoop,
    #[error("redirects to an invalid URL")]
    InvalidRedirect,
    /// A status of 408, or of 500 and above.
    #[error("{0}")]
    Status(u16),
    /// Such a status, with the words of a map service's error report.
    #[error("{0}, {1}")]
    Report(u16, String),
}

/// How a server turns a request down.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the server has blocked us")]
    Blocked,
    /// A status of 401, 403 or 407.
    #[error("{0}, access denied")]
    Denied(u16),
    /// A status of 429, or a server error that comes with a time to wait.
    #[error("{0}")]
    Busy(u16),
    /// The server was not asked, because the wait that it set earlier is not over.
    #[error("busy, try again in {} s", .0.as_secs())]
    StillBusy(Duration),
    /// A bucket has refused the request, or there are no usable keys to sign it with.
    #[error(transparent)]
    Bucket(Box<BucketError>),
}

impl FetchError {
    pub fn damaged(cause: impl Error + Send + Sync + 'static) -> Self {
        Self::Damaged(Cause(Arc::new(cause)))
    }

    pub fn permanent(cause: impl Error + Send + Sync + 'static) -> Self {
        Self::Permanent(Cause(Arc::new(cause)))
    }

    /// The error as that of a single tile, for which a 403 may only mean that the tile is missing.
    pub fn for_one_tile(self) -> Self {
        let may_mean_missing = |refusal: &Refusal| match refusal {
            Refusal::Bucket(error) => error.may_mean_missing(),
            other => *other == Refusal::Denied(FORBIDDEN),
        };
        match self {
            Self::Refused(refusal, None) if may_mean_missing(&refusal) => Self::Forbidden(refusal),
            other => other,
        }
    }

    /// Whether no later attempt can succeed.
    pub fn is_permanent(&self) -> bool {
        matches!(self, Self::Permanent(_) | Self::RangesIgnored)
    }

    /// The status of the response, if the error says no more than that.
    pub(super) fn bare_status(&self) -> Option<u16> {
        match self {
            Self::UnexpectedStatus(code)
            | Self::Down(Outage::Status(code))
            | Self::Refused(Refusal::Busy(code), _) => Some(*code),
            _ => None,
        }
    }
}

impl From<BucketError> for FetchError {
    fn from(error: BucketError) -> Self {
        Self::Refused(Refusal::Bucket(Box::new(error)), None)
    }
}

impl From<reqwest::Error> for FetchError {
    fn from(error: reqwest::Error) -> Self {
        let error = error.without_url();
        // reqwest has no error kinds for most causes, so they are recognised by their messages.
        let causes = std::iter::successors(error.source(), |&cause| cause.source());
        let cause_text = causes.map(|cause| cause.to_string().to_lowercase()).collect::<String>();
        let mentions = |word| cause_text.contains(word);
        Self::Down(if error.is_timeout() {
            Outage::TimedOut
        } else if mentions("certificate") {
            Outage::UntrustedCertificate
        } else if mentions("dns error") {
            Outage::HostNotFound
        } else if mentions("tunnel") || mentions("socks") {
            Outage::ProxyFailed
        } else if mentions("refused") {
            Outage::ConnectionRefused
        } else if error.is_connect() {
            Outage::CannotConnect
        } else {
            Outage::ConnectionLost
        })
    }
}
