//! The user's files.
//!
//! [`load`] knows a file's format by its content. Each format's reader hands features and
//! problems to a [`Builder`], which indexes them as a [`FeatureSet`].

pub(crate) mod encoding;
mod geojson;
mod gpx;
mod kml;
mod limits;
mod load;
mod numbers;
mod pins;
pub(crate) mod table;
mod wkt;
mod xml;

pub(crate) use load::load;
pub(crate) use pins::{Pin, PinFile};
pub(crate) use table::TableOptions;

#[cfg(test)]
mod tests;
