//! How a raster is shown: the user's style, the colours that follow from it, and the pieces in which
//! a raster is loaded for painting.

mod colouring;
mod estimate;
pub(crate) mod hillshade;
mod piece;
mod quadtree;
mod ramp;
mod scale;
mod style;
mod view;

pub(crate) use self::piece::Piece;
pub(crate) use self::quadtree::{PieceId, Quadtree};
pub(crate) use self::ramp::Ramp;
pub(crate) use self::scale::{ColorScale, Ranges, Stretch, ValueRange};
pub(crate) use self::style::{Bands, RasterStyle};
pub(crate) use self::view::RasterView;
