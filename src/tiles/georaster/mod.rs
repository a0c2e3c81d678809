//! Georeferenced rasters: grids of pixels in any CRS, warped to Web Mercator tiles on demand.
//!
//! A GeoTIFF, an image with a world file and a map service are all treated as such grids. Each is
//! read in blocks, from the pyramid level that suits the view, so the cost depends on the view and
//! not on the size of the raster.
//!
//! A file is opened as a [`SourceImage`], placed on the earth as a [`GeoRaster`], and given colours
//! by a [`RasterView`], which serves the tiles.

mod bands;
mod blocks;
mod colouring;
mod error;
mod footprint;
mod picture;
mod points;
mod pyramid;
mod ramp;
mod samples;
mod scan;
mod source_image;
mod style;
mod tiff;
mod view;
mod warp;

pub(crate) use self::bands::Band;
pub(in crate::tiles) use self::blocks::{
    Block, BlockError, BlockId, BlockResult, Blocks, Level, Pixel,
};
pub(crate) use self::blocks::{PixelPlace, ToWorld};
pub(crate) use self::error::{ImageFileError, RasterError};
pub(crate) use self::points::{AtPoint, PointValues};
pub(crate) use self::pyramid::{GeoRaster, Values};
pub(crate) use self::ramp::Ramp;
pub(crate) use self::samples::Sample;
pub(in crate::tiles) use self::samples::Samples;
pub(crate) use self::scan::Scan;
pub(crate) use self::source_image::SourceImage;
pub(crate) use self::style::{Bands, RasterStyle, Stretch};
pub(crate) use self::view::RasterView;
