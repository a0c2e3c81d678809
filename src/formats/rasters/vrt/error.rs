//! Why a VRT cannot be opened.

use crate::formats::error::{ContentError, ReadError};
use crate::formats::foreign::raster_remedy;

#[derive(Debug, thiserror::Error)]
pub(super) enum VrtError {
    #[error("its XML is damaged")]
    DamagedXml,
    #[error("its {0} is missing or invalid")]
    Invalid(&'static str),
    #[error("it uses {0:.60}, which mapglass does not read in a VRT")]
    Unsupported(String),
    #[error("it lists no files")]
    NoFiles,
    #[error("{count} of the {total} files that it lists cannot be found, such as {first:.200}")]
    Missing { first: String, count: usize, total: usize },
    #[error("it is on a server, and may not name a file on this computer or in a bucket of yours")]
    LeavesServer,
    #[error("it names its files relative to itself, so it must be opened by its path")]
    NoFolder,
    #[error("its VRTs are nested too deeply")]
    TooDeep,
    #[error("it is over the limit of {limit_mb} MB")]
    TooLong { limit_mb: usize },
}

impl ContentError for VrtError {}

/// A VRT that GDAL can read, with the command that makes a GeoTIFF of it.
#[derive(Debug, thiserror::Error)]
#[error("{cause}; {remedy}")]
struct Convertible {
    #[source]
    cause: ReadError,
    remedy: String,
}

impl ContentError for Convertible {}

pub(super) fn with_remedy(cause: ReadError, path: &str) -> ReadError {
    let ReadError::Content(content) = &cause else { return cause };
    if matches!(content.downcast_ref(), Some(VrtError::Unsupported(_))) {
        Convertible { cause, remedy: raster_remedy(path) }.into()
    } else {
        cause
    }
}
