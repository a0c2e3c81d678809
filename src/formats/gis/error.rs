//! The faults that the binary GIS formats have in common.

use std::io;

use crate::formats::error::{ContentError, ReadError};
use crate::formats::wkb::WkbError;
use crate::io::IoError;
use crate::text::os_error;

/// Why a record could not be read.
#[derive(Debug, thiserror::Error)]
pub(super) enum RecordError {
    /// The bytes could not be had, which says nothing about the file's content.
    #[error("{}", os_error(.0))]
    Io(#[from] io::Error),
    #[error(transparent)]
    Damaged(#[from] Damage),
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Damage {
    #[error("the file ends here, and seems to be cut short")]
    CutShort,
    #[error("a record claims {length} bytes, so the file is damaged from here")]
    TooLong { length: usize },
    #[error("a record has no length")]
    NoLength,
    #[error("its index is damaged; ogr2ogr can write a copy with a new one")]
    Index,
    #[error("its header is damaged")]
    Header,
    #[error("it is cut short within its header")]
    HeaderCutShort,
}

/// Why the geometry of one feature is left out.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum ShapeError {
    #[error("its geometry is damaged")]
    Damaged,
    #[error("its collections are nested deeper than the limit of {limit} levels")]
    TooDeep { limit: usize },
    #[error("its parts repeat to more than the limit of {limit} times its size")]
    Repeats { limit: usize },
    #[error(transparent)]
    Wkb(#[from] WkbError),
}

impl RecordError {
    /// Separates a failure to read, which ends the whole attempt, from damage to the file.
    pub fn into_damage(self) -> io::Result<Damage> {
        match self {
            Self::Io(error) => Err(error),
            Self::Damaged(damage) => Ok(damage),
        }
    }

    /// Describes any damage as `fault`, but keeps the cause of a failure to read.
    pub fn or_fault(self, fault: impl ContentError) -> ReadError {
        self.into_damage().map_or_else(ReadError::from, |_| fault.into())
    }
}

impl ContentError for Damage {}

impl From<IoError> for RecordError {
    fn from(error: IoError) -> Self {
        Self::Io(error.into())
    }
}

impl From<RecordError> for ReadError {
    fn from(error: RecordError) -> Self {
        error.into_damage().map_or_else(Self::from, Self::from)
    }
}
