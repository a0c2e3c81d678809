//! Why a column cannot be added, and why a row cannot be converted.

use super::fact::Fact;
use super::names::NoPlace;
use crate::formats::table::RowError;
use crate::formats::{NotFixed, ReadError};
use crate::notation::{Notation, OutsideGrid};
use crate::settings::ValueError;

/// What is wrong with an item of `--add`.
#[derive(Debug, thiserror::Error)]
pub(super) enum AdditionError {
    #[error(
        "cannot add {0:?}; use {notations}, lat, lon, {facts}, doubt, or a CRS such as EPSG:3857",
        notations = Notation::NAMED.map(Notation::name).join(", "),
        facts = Fact::NAMED.map(Fact::name).join(", ")
    )]
    Unknown(String),
    #[error(transparent)]
    Crs(ValueError),
    #[error("{path}: {source}")]
    CrsFile { path: String, source: ValueError },
    #[error(transparent)]
    NotFixed(#[from] NotFixed),
}

#[derive(Debug, thiserror::Error)]
pub(super) enum NotConverted {
    #[error(transparent)]
    Unreadable(#[from] RowError),
    #[error(transparent)]
    Record(#[from] ReadError),
    #[error(transparent)]
    NoPlace(#[from] NoPlace),
    #[error("this geometry is not a single point, and only points can be converted")]
    Shape,
    #[error(transparent)]
    OutsideGrid(#[from] OutsideGrid),
    #[error("the position is outside {code}")]
    OutsideSystem { code: String },
}
