//! Encodes pixels as kitty images or as sixel. It is the counterpart of `cells` for terminals that
//! can show graphics, and does no I/O.

mod choice;
mod image;
#[cfg(feature = "cli")]
pub(crate) mod kitty;
mod palette;
mod picture;
mod regions;
pub(crate) mod sixel;

pub(crate) use choice::Graphics;
pub(crate) use image::Image;
#[cfg(feature = "cli")]
pub(crate) use palette::indexed;
pub(crate) use picture::{
    CellPixels, Cells, Digest, Picture, Piece, PixelGrid, SEE_THROUGH, SEE_THROUGH_TEXT,
};
pub(crate) use regions::rectangles;
