//! Why a definition gives no formula.

use crate::coords::system::definition::BadValue;

/// Each message follows "cannot use SYSTEM: ".
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FormulaError {
    #[error("mapglass lacks its projection method, {0}")]
    UnknownMethod(String),
    #[error("it names no projection; add +proj=NAME")]
    NoMethod,
    #[error("it is geocentric, not a map; use a projected or geographic system")]
    Geocentric,
    /// The string is the parameter's key in a PROJ string.
    #[error("+{0} needs a valid value")]
    Parameter(String),
    #[error("{0}; check its parameters")]
    Other(String),
}

impl FormulaError {
    pub(super) fn parameter(key: &str) -> Self {
        Self::Parameter(key.into())
    }
}

impl From<BadValue> for FormulaError {
    fn from(error: BadValue) -> Self {
        Self::Parameter(error.key)
    }
}
