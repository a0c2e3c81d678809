//! Why a geometry, or a part of it, is left out.

use std::error::Error;
use std::sync::Arc;

use crate::features::FaultKind;
use crate::formats::error::ContentError;
use crate::formats::limits::Limit;
use crate::formats::numbers::PositionError;
use crate::formats::system::SystemError;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum GeometryError {
    #[error("the geometry is empty")]
    Empty,
    #[error("a position needs two numbers")]
    NotTwoNumbers,
    #[error("a circular string needs three points, and two more for each further arc")]
    IncompleteArc,
    #[error("{0}; the longitude comes first in this format")]
    NotLonLat(#[source] PositionError),
    #[error(transparent)]
    System(#[from] SystemError),
    #[error(transparent)]
    Limit(#[from] Limit),
    /// A fault in how the geometry is written, as the error type of its format describes it.
    #[error(transparent)]
    Encoding(Arc<dyn Error + Send + Sync>),
}

impl GeometryError {
    pub(in crate::formats) fn encoding(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::Encoding(cause.into().into())
    }

    pub(in crate::formats) fn fault_kind(&self) -> FaultKind {
        match self {
            Self::Empty => FaultKind::MissingGeometry,
            Self::Encoding(_) | Self::IncompleteArc | Self::Limit(_) => FaultKind::Unreadable,
            _ => FaultKind::InvalidCoordinate,
        }
    }
}

impl ContentError for GeometryError {}
