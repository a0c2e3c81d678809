//! The user's own data: files drawn over the map, and pins.
//!
//! [`load`] knows a file's format by its content. Each format's reader hands features and
//! problems to a [`Builder`], which indexes them as a [`Layer`].

mod builder;
pub(crate) mod encoding;
mod extent;
mod feature;
mod geojson;
mod gpx;
mod kml;
mod layer;
mod limits;
mod load;
pub(crate) mod measure;
mod near;
mod outline;
mod pins;
mod rows;
pub(crate) mod table;
mod wkt;
mod xml;

pub(crate) use builder::Builder;
pub(crate) use extent::union_of;
pub(crate) use feature::{Feature, Geometry, Style};
pub(crate) use layer::Layer;
pub(crate) use load::load;
pub(crate) use pins::{Pin, PinFile};
pub(crate) use table::TableOptions;

#[cfg(test)]
mod tests;
