//! Why a text is not a position.

use crate::coords::CoordError;
use crate::text::{clean, shortened};

/// Text that gives no position. The message is one line: the cause and the way out.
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
        // A message may quote a part of the input, or a number of any length.
        Self(shortened(&clean(message.as_ref()), 240))
    }

    /// For a cause whose way out is simply to write a position.
    pub(super) fn with_example(cause: &str) -> Self {
        Self::new(format!("{cause}; write latitude and longitude, as in 48.858, 2.340"))
    }

    pub(super) fn out_of_range(error: CoordError) -> Self {
        Self::new(format!("{error}; check the digits and the order"))
    }
}
