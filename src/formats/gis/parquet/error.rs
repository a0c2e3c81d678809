//! Why a Parquet file, or some of its rows, cannot be read.

use std::ops::Range;

use parquet::errors::ParquetError;

use crate::formats::error::{ContentError, ReadError};
use crate::formats::limits::{Limit, MAX_BYTES};
use crate::io::IoError;

#[derive(Debug, thiserror::Error)]
pub(super) enum FileFault {
    #[error("the file is cut short, and Parquet cannot be read without its footer")]
    CutShort,
    #[error("its Parquet footer is damaged")]
    Footer,
    #[error("it is GeoParquet, not a table; convert reads Parquet with columns of positions")]
    NotATable,
    #[error("its GeoParquet metadata is not JSON")]
    MetadataNotJson(#[source] serde_json::Error),
    #[error("it lacks its geometry column \"{name:.40}\"")]
    NoGeometryColumn { name: String },
    #[error("its geometry has the unknown encoding {name:.40}")]
    UnknownEncoding { name: String },
}

/// What ends the reading of a row group.
#[derive(Debug, thiserror::Error)]
pub(super) enum GroupFault {
    /// The `parquet` crate has panicked on them.
    #[error("they are damaged")]
    Rows,
    #[error("a page is damaged")]
    Page,
    #[error("a page does not match its checksum")]
    Checksum,
    #[error("the file ends before them")]
    CutShort,
    #[error("LZO is not read; save the file with another compression, such as zstd")]
    Lzo,
    #[error("they are kept in another file; open the folder instead")]
    InOtherFile,
    #[error("a page is larger than the limit of {} MB", MAX_BYTES >> 20)]
    TooLarge,
    #[error(transparent)]
    Io(#[from] IoError),
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("{}", describe(.0))]
    Decoder(#[source] ParquetError),
}

/// A run of rows that could not be read.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", self.rows())]
pub(super) struct LostRows {
    /// The first and the last row, counted from 1.
    first: u64,
    last: u64,
    #[source]
    pub cause: GroupFault,
}

impl GroupFault {
    /// Separates a failure to read or a limit, which ends the whole query, from damage to the group.
    pub fn into_damage(self) -> Result<Self, ReadError> {
        match self {
            Self::Io(error) => Err(error.into()),
            Self::Limit(limit) => Err(limit.into()),
            damage => Ok(damage),
        }
    }
}

impl LostRows {
    /// `rows` are counted within a group, which starts at the row `offset` of the file.
    pub fn new(offset: u64, rows: Range<u64>, cause: GroupFault) -> Self {
        Self { first: offset + rows.start + 1, last: offset + rows.end, cause }
    }

    pub fn rows(&self) -> String {
        format!("rows {} to {}", self.first, self.last)
    }
}

impl ContentError for FileFault {}
impl ContentError for GroupFault {}
impl ContentError for LostRows {}

/// Our own faults travel through the `parquet` crate inside its error.
impl From<GroupFault> for ParquetError {
    fn from(fault: GroupFault) -> Self {
        Self::External(Box::new(fault))
    }
}

impl From<ParquetError> for GroupFault {
    fn from(error: ParquetError) -> Self {
        let ParquetError::External(inner) = error else { return Self::Decoder(error) };
        match inner.downcast() {
            Ok(fault) => *fault,
            Err(other) => Self::Decoder(ParquetError::External(other)),
        }
    }
}

fn describe(error: &ParquetError) -> String {
    if let ParquetError::General(cause) = error { cause.clone() } else { error.to_string() }
}
