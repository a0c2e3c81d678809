//! Why a text is not JSON.

use crate::formats::error::ContentError;
use crate::formats::limits::Limit;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum JsonError {
    #[error("the JSON cannot be read: it ends too early")]
    EndsEarly,
    #[error("the JSON cannot be read: expected a value")]
    NoValue,
    #[error("the JSON cannot be read: a key needs quotes")]
    NoKey,
    #[error("the JSON cannot be read: expected `:`")]
    NoColon,
    #[error("the JSON cannot be read: expected `,` or `{closer}`")]
    NoComma { closer: char },
    #[error("the JSON cannot be read: invalid number")]
    Number,
    #[error("the JSON cannot be read: invalid escape")]
    Escape,
    #[error("the JSON cannot be read: a string has no closing quote")]
    OpenString,
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl ContentError for JsonError {}
