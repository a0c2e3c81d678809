//! Why the bytes of a location cannot be had.

use std::io;
use std::sync::Arc;

use reqwest::StatusCode;
use zip::result::ZipError;

use super::bucket::BucketError;
use super::fetch_error::{FetchError, Outage, Refusal};
use super::query_limit::QueryLimit;
use crate::text::os_error;

/// The cause only. It never holds a URL, which may hold a key.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum IoError {
    #[error("{}", os_error(.0))]
    System(#[source] Arc<io::Error>),
    #[error("it is not a valid URL: {0}")]
    InvalidUrl(#[from] url::ParseError),
    #[error("its key or password was hidden; write it in the place of ***")]
    Masked,
    #[error("mapglass cannot open a URL that starts with {0}://")]
    UnknownScheme(String),
    #[error("{}", in_full(.0))]
    Fetch(#[source] FetchError),
    #[error("the server answers {0}")]
    Status(StatusCode),
    #[error("offline, and not in the cache")]
    Offline,
    #[error("the file changed on the server while it was being read; open it again")]
    Changed,
    #[error("it holds more than the limit of {} MB; split it into smaller files", .limit >> 20)]
    TooLarge { limit: u64 },
    #[error("it unpacks to more than the limit of {} MB for a file of its size; unpack it first", .limit >> 20)]
    ExpandsTooFar { limit: u64 },
    #[error(
        "a temporary copy cannot be written: {}; set TMPDIR to a folder with more room",
        os_error(.0)
    )]
    NoRoomForCopy(#[source] Arc<io::Error>),
    #[error(transparent)]
    Query(#[from] QueryLimit),
    #[error("the zip archive cannot be read: {0}")]
    Zip(#[source] Arc<ZipError>),
    #[error("it holds more than the limit of {limit} files; open one of its subfolders")]
    TooManyFiles { limit: usize },
    #[error("a folder or a device stands where a file belongs")]
    NotAFile,
    #[error("the zip archive has no such member")]
    NoSuchMember,
    #[error("the zip archive is encrypted; unpack it")]
    Encrypted,
    #[error("the zip archive is compressed by another method than deflate; unpack it")]
    UnknownZipMethod,
    #[error("the zip archive is damaged: a member does not match its checksum")]
    WrongChecksum,
}

/// A failure to fetch, in more words than the status line has room for.
fn in_full(error: &FetchError) -> String {
    let status = error.bare_status().and_then(|code| StatusCode::from_u16(code).ok());
    match (error, status) {
        (FetchError::Refused(_, Some(wait)), Some(status)) => {
            format!("the server answers {status}, and asks for a wait of {} s", wait.as_secs())
        }
        (_, Some(status)) => IoError::Status(status).to_string(),
        (FetchError::Down(Outage::TimedOut | Outage::TooSlow), _) => {
            format!("{error}; --timeout SECONDS waits longer")
        }
        _ => error.to_string(),
    }
}

impl IoError {
    /// Whether the location turned out to be a folder in a bucket.
    pub fn means_folder(&self) -> bool {
        let Self::Fetch(FetchError::Refused(Refusal::Bucket(error), _)) = self else {
            return false;
        };
        matches!(**error, BucketError::Folder { .. })
    }

    /// Whether the error only says that there is no such file. Buckets answer 403 for a missing
    /// file, and a server may answer 400 or 401 to a signature that was made for another file.
    pub fn means_missing(&self) -> bool {
        match self {
            Self::System(error) => error.kind() == io::ErrorKind::NotFound,
            Self::Status(status) => status.is_client_error(),
            Self::Fetch(FetchError::Refused(Refusal::Denied(_), _) | FetchError::Reported(_)) => {
                true
            }
            Self::Fetch(FetchError::Refused(Refusal::Bucket(error), _)) => error.may_mean_missing(),
            Self::Fetch(FetchError::UnexpectedStatus(_)) | Self::NoSuchMember => true,
            _ => false,
        }
    }

    /// The error that has travelled inside an `io::Error`, as it must to pass through a `Read`.
    pub fn inside(error: &io::Error) -> Option<&Self> {
        error.get_ref()?.downcast_ref()
    }

    /// The same failure for the loader of tiles, which retries according to the kind.
    pub fn into_fetch_error(self) -> FetchError {
        match self {
            Self::Fetch(error) => error,
            other => FetchError::permanent(other),
        }
    }
}

impl From<io::Error> for IoError {
    fn from(error: io::Error) -> Self {
        Self::inside(&error).cloned().unwrap_or_else(|| Self::System(Arc::new(error)))
    }
}

impl From<IoError> for io::Error {
    fn from(error: IoError) -> Self {
        match &error {
            IoError::System(cause) => Self::new(cause.kind(), error),
            _ => Self::other(error),
        }
    }
}

impl From<FetchError> for IoError {
    fn from(error: FetchError) -> Self {
        if error == FetchError::Replaced { Self::Changed } else { Self::Fetch(error) }
    }
}

impl From<BucketError> for IoError {
    fn from(error: BucketError) -> Self {
        Self::Fetch(error.into())
    }
}

impl From<ZipError> for IoError {
    fn from(error: ZipError) -> Self {
        match error {
            ZipError::Io(error) if IoError::inside(&error).is_some() => error.into(),
            other => Self::Zip(Arc::new(other)),
        }
    }
}
