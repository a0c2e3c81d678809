//! Why an input cannot be read. Each format has its own error type for faults in its content, and
//! this one carries any of them, so that a new format changes nothing here.

use std::error::Error;
use std::io;
use std::sync::Arc;

use crate::features::source::ScanError;
use crate::io::IoError;
use crate::raster::{ImageFileError, RasterError};
use crate::text::clean;
use crate::tiles::{BadUserAgent, SourceError, TileSetError};

/// Marks the error type of a format, or of a part that formats share. `?` then turns it into a
/// [`ReadError`].
pub(crate) trait ContentError: Error + Send + Sync + 'static {}

impl ContentError for BadUserAgent {}
impl ContentError for TileSetError {}
impl ContentError for ImageFileError {}
impl ContentError for RasterError {}

/// The cause only. Whoever opened the input adds its name. A cause may quote the input, so its
/// control characters are removed.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum ReadError {
    /// The bytes could not be had.
    #[error("{}", clean(&.0.to_string()))]
    Io(#[from] IoError),
    /// The bytes are not what their format requires, or hold nothing to show.
    #[error("{}", clean(&.0.to_string()))]
    Content(#[source] Arc<dyn Error + Send + Sync>),
}

/// Why an argument cannot be opened. The message names it, but never shows a URL.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("{name}: {cause}")]
    Input {
        name: String,
        #[source]
        cause: ReadError,
    },
    #[error(transparent)]
    Source(#[from] SourceError),
}

impl<E: ContentError> From<E> for ReadError {
    fn from(error: E) -> Self {
        Self::Content(Arc::new(error))
    }
}

impl From<ReadError> for ScanError {
    fn from(error: ReadError) -> Self {
        Self(Arc::new(error))
    }
}

impl From<ScanError> for ReadError {
    fn from(ScanError(cause): ScanError) -> Self {
        cause.downcast_ref().cloned().unwrap_or(Self::Content(cause))
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Io(error.into())
    }
}
