//! Why a layer cannot be followed, restyled, reloaded or used as terrain.

use std::io;
use std::sync::Arc;

use crate::features::StyleError;
use crate::formats::{OpenError, ReadError};
use crate::raster::RasterError;
use crate::style::InvalidValue;
use crate::text::os_error;
use crate::tiles::TerrainError;

/// Why a file cannot be followed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FollowError {
    #[error("{path}: {}", os_error(.cause))]
    Unreadable {
        path: String,
        #[source]
        cause: io::Error,
    },
    /// The flags name a CRS that cannot be used.
    #[error(transparent)]
    Options(#[from] ReadError),
}

/// Why a layer does not take a part of a style.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RestyleError {
    #[error("this layer has no fields")]
    NoFields,
    #[error("it is drawn as tiles; open it alone with --layer to use the features of one layer")]
    DrawnAsTiles,
    #[error(transparent)]
    Style(#[from] StyleError),
    #[error(transparent)]
    Value(#[from] InvalidValue),
    #[error(transparent)]
    Raster(#[from] RasterError),
    /// The property is meant for another kind of layer.
    #[error("this layer has no such property")]
    OtherKind,
    #[error("it is not coloured or sized by a field; add --color-by FIELD")]
    NoField,
    #[error("{field} holds text, which cannot be divided into ranges")]
    RangesOfText { field: String },
    #[error("the breaks and the field {field} must both be numbers, or both be dates")]
    OtherKindOfBreaks { field: String },
    #[error("points and lines have only three sizes, so they can show only three classes")]
    TooManySizes,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum NotTerrain {
    #[error("it holds features and no heights; terrain needs elevation data")]
    Features,
    #[error(transparent)]
    Source(TerrainError),
}

/// Why a changed file does not replace its layer. The message leaves out the file's name, because
/// it is shown beside the layer.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum ReloadError {
    #[error(transparent)]
    Unreadable(ReadError),
    #[error("the file no longer contains this layer")]
    LayerGone,
    #[error("it seems half-written{}", .last_problem.iter().map(|problem| format!(" ({problem})")).collect::<String>())]
    HalfWritten { last_problem: Option<String> },
}

impl From<OpenError> for ReloadError {
    fn from(error: OpenError) -> Self {
        Self::Unreadable(match error {
            OpenError::Input { cause, .. } => cause,
            other => ReadError::Content(Arc::new(other)),
        })
    }
}
