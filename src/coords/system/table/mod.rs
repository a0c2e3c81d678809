//! The built-in table of coordinate systems, datums and datum shifts, from EPSG and Esri.

mod blocks;
mod datums;
mod entry;

pub(super) use datums::{datum_with_code, datums_named, ellipsoid, prime_meridian, shifts, unit};
pub(super) use entry::{Entry, Relevance, all, find};
