//! Why a Parquet file, or some of its rows, cannot be read.

use parquet::basic::Compression;
use parquet::errors::ParquetError;

use crate::formats::error::ContentError;
use crate::formats::gis::error::RecordError;
use crate::formats::limits::{Limit, MAX_BYTES};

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
    #[error("{0} is not read; save the file with snappy, gzip, zstd or brotli")]
    Compression(Compression),
    #[error("their group is larger than the limit of {} MB", MAX_BYTES >> 20)]
    TooLarge,
    #[error(transparent)]
    Record(#[from] RecordError),
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("{}", describe(.0))]
    Decoder(#[source] ParquetError),
}

/// A run of rows that could not be read.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", self.rows())]
pub(super) struct LostRows {
    pub first: u64,
    pub last: u64,
    #[source]
    pub cause: GroupFault,
}

impl LostRows {
    pub fn rows(&self) -> String {
        format!("rows {} to {}", self.first, self.last)
    }
}

impl ContentError for FileFault {}
impl ContentError for GroupFault {}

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
