//! Why an index cannot be built or read.

use std::io;
use std::sync::Arc;

use crate::features::source::ScanError;
use crate::formats::error::{ContentError, ReadError};
use crate::text::os_error;

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum IndexError {
    #[error(
        "it is too large to hold in memory, and its index cannot be written: {}; make room on the \
         disk, or read a part with --bbox",
        os_error(.0)
    )]
    Write(#[source] Arc<io::Error>),
    #[error("its index cannot be read: {}", os_error(.0))]
    Read(#[source] Arc<io::Error>),
    #[error("its index in the cache was damaged, and has been removed; open the file again")]
    Damaged,
    #[error("its features have more than the limit of {limit} different fields")]
    TooManyFields { limit: usize },
    #[error("nobody waits for it any more")]
    Abandoned,
}

impl ContentError for IndexError {}

impl From<IndexError> for ScanError {
    fn from(error: IndexError) -> Self {
        ReadError::from(error).into()
    }
}
