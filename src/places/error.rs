//! Why a text is not a place.

use crate::notation::ReadError;

const EMPTY_MARKER: &str = "this marks an empty value, and is not a place";

/// Why a text can be read neither as a position nor as a name.
#[derive(Debug, thiserror::Error)]
pub(crate) enum LookupError {
    #[error(transparent)]
    Notation(#[from] ReadError),
    #[error("X,Y needs a zone, as in --crs utm:33N")]
    NeedsZone,
    #[error("the point is outside the area that {projection} can show")]
    OutsideProjection { projection: String },
    #[error("{EMPTY_MARKER}")]
    EmptyMarker,
    #[error("{EMPTY_MARKER}; for the town, write \"{town}\"")]
    EmptyMarkerOrTown { town: String },
}
