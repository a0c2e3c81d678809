//! The error for a text that cannot be read as a position. Each file here lists the causes for one
//! family of notations.

mod degrees;
mod grid;
mod link;
mod record;
mod text;

use crate::text::{clean, shortened};

pub(super) use degrees::{CoordinateError, DegreesError};
pub(super) use grid::GridError;
pub(super) use link::LinkError;
pub(super) use record::RecordError;
pub(super) use text::{Lookalike, NoPosition, TextError};

/// A message may quote part of the input, or a number of any length, so its length is limited.
const MAX_MESSAGE_LENGTH: usize = 240;

/// The error for a text that is not a position. The message is one line, which gives the cause and
/// says what to do.
///
/// ```
/// let error = mapglass::notation::read("45.1N 12.3S").unwrap_err();
/// assert_eq!(error.to_string(), "two latitudes; mark the longitude with E or W");
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", shortened(&clean(&.0.to_string()), MAX_MESSAGE_LENGTH))]
pub struct ReadError(Box<Cause>);

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum Cause {
    #[error(transparent)]
    Degrees(#[from] DegreesError),
    #[error(transparent)]
    Grid(#[from] GridError),
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error(transparent)]
    Record(#[from] RecordError),
    #[error(transparent)]
    Text(#[from] TextError),
    #[error("{0}; write latitude and longitude, as in 48.858, 2.340")]
    NoPosition(#[from] NoPosition),
    #[error("{0}; nor does it fit zoom/latitude/longitude")]
    NeitherTileNorView(#[source] ReadError),
}

impl ReadError {
    pub(super) fn new(cause: impl Into<Cause>) -> Self {
        Self(Box::new(cause.into()))
    }
}
