//! Reads the binary formats of GIS programs. Each has a CRS, typed columns and one geometry per
//! row, and each passes its rows to a `Collector`.
//!
//! Parquet and SQLite are read with crates, but Shapefiles, FlatGeobuf and WKB are decoded here.
//! That way a damaged file still yields the features before the damage, and a count in a file is
//! never trusted to size an allocation.

mod bytes;
mod cells;
mod error;
pub(super) mod flatgeobuf;
pub(super) mod folder;
pub(super) mod geopackage;
pub(super) mod parquet;
mod pieces;
pub(super) mod shapefile;
mod source;
