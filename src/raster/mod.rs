//! Grids of numbers in their own CRS, and what the numbers mean.
//!
//! - A file is opened as a [`SourceImage`], whose [`Blocks`] decode its pixels.
//! - An [`Image`] reads any [`Lattice`](lattice::Lattice) of pixels from the overview that suits it, through one cache.
//!   Its pixels may also be computed from other images, as those of a mosaic are.
//! - A [`GeoRaster`] is an image with a place on the earth.
//! - A [`RasterView`] gives a raster a style, and cuts it into the [`Piece`]s that are painted.

mod bands;
mod blocks;
mod cache;
mod classes;
mod dimensions;
mod display;
mod error;
mod expression;
mod footprint;
mod georaster;
mod image;
mod irregular;
mod lattice;
mod mosaic;
mod picture;
mod placement;
mod points;
mod profile;
mod samples;
mod scan;
mod source_image;
mod tiff;

pub(crate) use self::bands::Band;
pub(crate) use self::blocks::{
    Block, BlockError, BlockId, BlockResult, Blocks, LevelLayout, Pixel, PixelPlace, PixelPoint,
};
pub(crate) use self::dimensions::{
    Axis, AxisKind, Calendar, ChoiceError, Coordinates, Date, Dates, MILLIS_PER_DAY, SliceChoice,
};
pub(crate) use self::display::{Piece, PieceId, Quadtree, RasterView, hillshade};
pub(crate) use self::error::{ImageFileError, RasterError};
pub(crate) use self::expression::{Expression, Operand, Variable, arrows, band_number};
pub(crate) use self::footprint::Footprint;
pub(crate) use self::georaster::{Cube, GeoRaster, Slice, Values};
pub(crate) use self::image::{Image, ReadContext};
pub(crate) use self::irregular::{Curvilinear, Edges, Irregular, Row, Rows};
pub(crate) use self::mosaic::{BandCopy, Member, MemberError};
pub(crate) use self::placement::{ControlPoint, Placement, ToWorld};
pub(crate) use self::points::{AtPoint, PointValues};
pub(crate) use self::profile::Reading;
pub(crate) use self::samples::{Interpretation, NumberType, Sample, Samples};
pub(crate) use self::scan::Scan;
pub(crate) use self::source_image::SourceImage;
