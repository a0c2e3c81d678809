//! Why a variable cannot be shown.

use crate::arrays::ArrayError;
use crate::formats::error::{ContentError, ReadError};
use crate::raster::ChoiceError;

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum GridError {
    #[error(transparent)]
    Array(ArrayError),
    #[error("it has no variable \"{wanted}\", but {names}")]
    NoSuchVariable { wanted: String, names: String },
    #[error("nothing to draw: none of its variables has two dimensions on a map")]
    NoVariable,
    #[error("{name}: {cause}")]
    In {
        name: String,
        #[source]
        cause: ReadError,
    },
    #[error("it has no latitude and longitude, and no x and y")]
    NoCoordinates,
    #[error(
        "it is on an unstructured mesh or a list of points, which mapglass cannot draw; \
         cdo remapnn puts it on a grid"
    )]
    Unstructured,
    #[error("its grid moves with time, which mapglass cannot draw")]
    MovingGrid,
    #[error("its coordinate {0} neither rises nor falls throughout, or has missing values")]
    Unordered(String),
    #[error("its latitudes and longitudes are all missing or all the same")]
    NoPositions,
    #[error("it is on a rotated grid, and does not say where the pole is")]
    NoPole,
    #[error(
        "it uses the grid mapping \"{0}\", which mapglass does not know; --override-crs takes its place"
    )]
    UnknownMapping(String),
    #[error("its grid mapping lacks {0}; --override-crs takes its place")]
    IncompleteMapping(&'static str),
    #[error("its coordinate {name} is in \"{unit}\", which does not suit its CRS")]
    WrongUnit { name: String, unit: String },
    #[error("its dimension {0} has no steps yet")]
    NoSteps(String),
    #[error("it is on another grid than the first file")]
    OtherGrid,
    #[error(
        "--arrows: it has no pair of variables that looks like a wind or a current; name two, as in --arrows=u,v"
    )]
    NoVectors,
    #[error("no file matches it")]
    NoMatch,
    #[error(
        "--time and --slice are for files that have further dimensions, such as NetCDF, Zarr and GRIB"
    )]
    NoDimensions,
}

impl ContentError for GridError {}
impl ContentError for ChoiceError {}

impl From<ArrayError> for ReadError {
    fn from(error: ArrayError) -> Self {
        match error {
            ArrayError::Io(error) => Self::Io(error),
            other => GridError::Array(other).into(),
        }
    }
}

/// Says which variable or file an error is about. A failure to fetch stays as it is, since it may pass.
pub(super) fn within(name: &str, cause: ReadError) -> ReadError {
    match cause {
        ReadError::Io(_) => cause,
        ReadError::Content(_) => GridError::In { name: name.into(), cause }.into(),
    }
}
