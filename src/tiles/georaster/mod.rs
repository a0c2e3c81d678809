//! A grid of pixels in a system of its own, warped to the web's tiles as they are asked for.
//!
//! A GeoTIFF, a picture with a world file and a map service are all such grids. Each is read in
//! blocks, from the level of its pyramid that suits the view, so that cost follows the view.

mod blocks;
mod colouring;
mod footprint;
mod picture;
mod pyramid;
mod ramp;
mod samples;
mod source_image;
mod style;
mod tiff;
mod view;
mod warp;

pub(in crate::tiles) use self::blocks::{Block, BlockId, Blocks, Level, Miss, Pixel, Reading};
pub(crate) use self::blocks::{PixelPlace, ToWorld};
pub(crate) use self::pyramid::{GeoRaster, Values};
pub(crate) use self::ramp::Ramp;
pub(in crate::tiles) use self::samples::Samples;
pub(crate) use self::source_image::SourceImage;
pub(crate) use self::style::{Bands, RasterStyle, Stretch};
pub(crate) use self::tiff::TiffInput;
pub(crate) use self::view::RasterView;
