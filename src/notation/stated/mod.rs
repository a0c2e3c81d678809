//! What a text states about its own numbers: a coordinate system or a datum.
//!
//! Either is applied, or the answer's doubt says that it was not.

pub(super) mod crs;
pub(crate) mod datum;
mod datums;
mod mention;
mod metres;
pub(super) mod named;
pub(super) mod swiss;
