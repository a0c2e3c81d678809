//! Reads named arrays of any number of dimensions from NetCDF, Zarr and GRIB.
//!
//! Each format opens as an [`ArraySet`], which has the data model of NetCDF: arrays with named dimensions
//! and attributes. Nothing here knows what a number means. GRIB has no such model, so its reader arranges
//! the messages as arrays, and describes them by the CF conventions.

mod aec;
mod array;
mod attributes;
mod bits;
mod chunked;
mod codecs;
mod concurrent;
mod error;
pub(crate) mod grib;
pub(crate) mod netcdf;
pub(crate) mod zarr;

pub(crate) use self::array::{Array, ArraySet, Dimension, Element, Region, Storage, Values};
pub(crate) use self::attributes::{Attribute, Attributes};
pub(crate) use self::error::ArrayError;
