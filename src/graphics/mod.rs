//! Pixels to kitty's images or to sixel, as `cells` makes glyphs of them. No I/O.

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
pub(crate) use picture::{CellPixels, Cells, Digest, Picture, Piece, PixelGrid, SEE_THROUGH};
pub(crate) use regions::rectangles;
