//! How a raster is shown: the colours that follow from its style, and the pieces in which
//! a raster is loaded for painting.

mod colouring;
mod estimate;
pub(crate) mod hillshade;
mod piece;
mod quadtree;
mod regular;
mod view;

pub(crate) use self::piece::Piece;
pub(crate) use self::quadtree::{PieceId, Quadtree};
pub(crate) use self::view::RasterView;
