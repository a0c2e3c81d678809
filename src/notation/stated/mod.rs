//! Handles a coordinate system or a datum that a text states beside its numbers, as in
//! `EPSG:32613 501285 4398790` or `48.858, 2.340 ED50`.
//!
//! A stated system or datum is never silently ignored. Either it is applied, or the result's doubt
//! says that it was not.

pub(super) mod crs;
pub(crate) mod datum;
mod datums;
mod mention;
mod metres;
pub(super) mod named;
pub(super) mod swiss;
