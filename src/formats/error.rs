//! Why an input cannot be read. Each format has its own error type for faults in its content, and
//! this one carries any of them, so that a new format changes nothing here.

use std::error::Error;
use std::io;
use std::sync::Arc;

use crate::text::os_error;
use crate::tiles::{ImageFileError, RasterError};

/// Marks the error type of a format, or of a part that formats share. `?` then turns it into a
/// [`ReadError`].
pub(crate) trait ContentError: Error + Send + Sync + 'static {}

impl ContentError for ImageFileError {}
impl ContentError for RasterError {}

/// The cause only. Whoever opened the input adds its name.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum ReadError {
    /// The bytes could not be had.
    #[error("{}", os_error(.0))]
    Io(#[source] Arc<io::Error>),
    /// The bytes are not what their format requires, or hold nothing to show.
    #[error(transparent)]
    Content(Arc<dyn Error + Send + Sync>),
}

impl<E: ContentError> From<E> for ReadError {
    fn from(error: E) -> Self {
        Self::Content(Arc::new(error))
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Io(Arc::new(error))
    }
}

// These three conversions serve the readers whose errors are still text.
impl From<String> for ReadError {
    fn from(message: String) -> Self {
        Self::Content(Box::<dyn Error + Send + Sync>::from(message).into())
    }
}

impl From<&str> for ReadError {
    fn from(message: &str) -> Self {
        message.to_owned().into()
    }
}

impl From<ReadError> for String {
    fn from(error: ReadError) -> Self {
        error.to_string()
    }
}
