//! Opens rasters: single files, mosaics of many, and the results of `--expr`. These files work out
//! where a raster lies and what it is made of, and [`crate::raster`] reads its pixels.

pub(super) mod embedded;
pub(super) mod file;
pub(super) mod folder;
mod grouping;
mod member;
mod sidecars;
pub(super) mod vrt;
