//! Why an array cannot be opened or read.

use crate::io::IoError;

/// The texts may hold names from the file, so they are cleaned where they are shown.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum ArrayError {
    #[error(transparent)]
    Io(#[from] IoError),
    /// The text says what is wrong, such as "a chunk does not match its checksum".
    #[error("it is damaged: {0}")]
    Damaged(String),
    #[error("it is cut short")]
    CutShort,
    /// The text names what a valid file may use, such as "the zfp filter".
    #[error("it uses {0}, which mapglass cannot read")]
    Unsupported(String),
    #[error("{what} is over the limit of {} MB once decoded", .limit >> 20)]
    TooLarge { what: &'static str, limit: usize },
    #[error("it is no Zarr store, because it holds no zarr.json, .zgroup or .zarray")]
    NoStore,
    #[error(
        "it has no consolidated metadata, and a web server cannot list its arrays; add the name of \
         one array to the URL"
    )]
    Unlistable,
}

impl ArrayError {
    pub fn damaged(what: impl Into<String>) -> Self {
        Self::Damaged(what.into())
    }

    pub fn unsupported(what: impl Into<String>) -> Self {
        Self::Unsupported(what.into())
    }
}
