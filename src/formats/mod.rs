//! Files and tile sources, opened as features or tiles.
//!
//! [`open()`] makes an [`Input`] of what the user wrote, and hands it to the first format in
//! the registry that recognises it.

mod archive;
pub(crate) mod encoding;
mod format;
mod geojson;
mod gpx;
mod input;
mod kml;
mod limits;
mod numbers;
pub(crate) mod open;
mod packed;
mod pins;
mod registry;
pub(crate) mod table;
mod tile_sets;
mod wkt;
mod xml;

pub(crate) use format::{Data, OpenOptions, TableOptions};
pub(crate) use input::{Input, ProgressHook};
pub(crate) use open::open;
pub(crate) use pins::{Pin, PinFile};
pub(crate) use registry::has_known_ending;

#[cfg(test)]
mod tests;
