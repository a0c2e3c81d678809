//! Chooses how many pixels a cell of the picture has, from the protocol and the link's speed.

use std::time::Instant;

use super::Terminal;
use crate::graphics::{CellPixels, PixelGrid};
use crate::terminal::protocol::Protocol;

/// The most pixels that a picture may have, which is as many as an 8K screen has.
const MAX_PIXELS: usize = 7680 * 4320;

impl Terminal {
    /// The resolution at which to paint the next frame's picture, or `None` if the frame should be
    /// drawn in characters. `modest_cell` is a lower resolution that is good enough for a slow
    /// link.
    pub(crate) fn pixel_grid(
        &mut self,
        protocol: Protocol,
        modest_cell: CellPixels,
    ) -> Option<PixelGrid> {
        let screen = self.size();
        let fits = |cell: &CellPixels| {
            cell.area() * usize::from(screen.width) * usize::from(screen.height) <= MAX_PIXELS
        };
        let font_cell = self.probe.capabilities.font_cell.map(|cell| cell.map(usize::from).into());
        let cell = match protocol {
            Protocol::Kitty(_) => {
                let is_affordable = |cell: &CellPixels| {
                    fits(cell) && (self.sender.is_fast() || cell.area() < modest_cell.area())
                };
                font_cell.filter(is_affordable).unwrap_or(modest_cell)
            }
            Protocol::Placeholders => font_cell.unwrap_or(modest_cell),
            Protocol::Sixel(sixel) => {
                // An image in the last row would move the cursor below it, and scroll the screen.
                let has_only_last_row = screen.height < 2;
                if has_only_last_row || self.sender.defers_pixels(Instant::now()) {
                    return None;
                }
                sixel.cell
            }
        };
        let may_be_coarser = matches!(protocol, Protocol::Kitty(_));
        fits(&cell).then_some(PixelGrid { cell, may_be_coarser })
    }
}
