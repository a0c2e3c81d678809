//! The error for a text that cannot be read as a position.

use crate::coords::CoordError;
use crate::text::{clean, shortened};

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
#[error("{0}")]
pub struct ReadError(String);

impl ReadError {
    pub(super) fn new(message: impl AsRef<str>) -> Self {
        Self(shortened(&clean(message.as_ref()), MAX_MESSAGE_LENGTH))
    }

    /// An error that gives `cause` and then an example of a valid position.
    pub(super) fn with_example(cause: &str) -> Self {
        Self::new(format!("{cause}; write latitude and longitude, as in 48.858, 2.340"))
    }

    pub(super) fn out_of_range(error: CoordError) -> Self {
        Self::new(format!("{error}; check the digits and the order"))
    }
}
