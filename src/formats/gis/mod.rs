//! The binary formats of GIS programs: a stated CRS, typed columns, and a geometry for each row.
//!
//! All but Parquet are read here and not by crates, so that a damaged file gives what precedes the damage,
//! and no count in a file is trusted with memory.

mod bytes;
mod collector;
pub(super) mod flatgeobuf;
pub(super) mod geopackage;
pub(super) mod parquet;
pub(super) mod shapefile;
