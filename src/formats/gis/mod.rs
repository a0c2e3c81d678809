//! Reads the binary formats of GIS programs. Each has a CRS, typed columns and one geometry per
//! row, and each passes its rows to a `Collector`.
//!
//! Except for Parquet, the formats are decoded here rather than by their usual crates. That way a
//! damaged file still yields the features before the damage, and a count in a file is never trusted
//! to size an allocation.

mod bytes;
mod collector;
pub(super) mod flatgeobuf;
pub(super) mod geopackage;
pub(super) mod parquet;
pub(super) mod shapefile;
