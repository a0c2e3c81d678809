//! Pixels to glyphs and colours.
//!
//! A glyph splits its cell in two, and the best colour for each side is that
//! side's mean. So fitting is a search for the split that explains the most.

mod ascii;
mod blocks;
mod cell;
mod modes;
mod mono;
mod mosaic;
mod oklab;
mod palette;
mod quantise;
mod rim;
mod split;
#[cfg(test)]
mod tests;

use ratatui::style::Color;

use cell::Cell;
pub use modes::{Colors, Glyphs};

/// Samples along each side of a cell. A sample is 1×2 screen pixels.
pub(crate) const SAMPLES: usize = 8;

type Rgb = [u8; 3];

/// What one cell shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Block {
    pub glyph: char,
    pub fg: Color,
    pub bg: Color,
    /// The mean colour of the map in this cell, for text drawn over it.
    pub mean: [u8; 3],
}

/// Fits a row-major image of premultiplied RGBA samples, `columns` cells wide.
///
/// Each block depends on its own cell alone, so a panned picture repeats exactly
/// and an image may be fitted in pieces.
pub(crate) fn fit(
    samples: &[[u8; 4]],
    columns: usize,
    glyphs: Glyphs,
    colors: Colors,
) -> Vec<Block> {
    if columns == 0 {
        return Vec::new();
    }
    let mut blocks = Vec::with_capacity(samples.len() / (SAMPLES * SAMPLES));
    for band in samples.chunks_exact(columns * SAMPLES * SAMPLES) {
        let cells = (0..columns).map(|column| Cell::cut(band, column));
        blocks.extend(cells.map(|cell| fit_cell(&cell, glyphs, colors)));
    }
    blocks
}

/// Without colours: puts lines, painted on a clear image like that of `fit`, over its blocks.
pub(crate) fn ink_lines(blocks: &mut [Block], samples: &[[u8; 4]], columns: usize, glyphs: Glyphs) {
    let bands = samples.chunks_exact(columns * SAMPLES * SAMPLES);
    let cells = bands.flat_map(|band| (0..columns).map(|column| Cell::cut(band, column)));
    for (block, cell) in blocks.iter_mut().zip(cells) {
        block.glyph = mono::line(&cell, glyphs).unwrap_or(block.glyph);
    }
}

fn fit_cell(cell: &Cell, glyphs: Glyphs, colors: Colors) -> Block {
    if !cell.is_opaque() {
        return rim::fit(cell, glyphs, colors);
    }
    let mean = cell.total().mean();
    if colors == Colors::None {
        return Block { glyph: mono::glyph(cell, glyphs), mean, ..Block::default() };
    }
    let split = match glyphs {
        Glyphs::Blocks => blocks::best(cell),
        Glyphs::Half => blocks::half(cell),
        Glyphs::Sextant => mosaic::sextants(cell),
        Glyphs::Octant => mosaic::octants(cell),
        Glyphs::Braille => mosaic::braille(cell),
        Glyphs::Ascii => ascii::best(cell),
    };
    if colors == Colors::TrueColor && split.is_faint() {
        let flat = colors.nearest(mean);
        return Block { glyph: ' ', fg: flat, bg: flat, mean };
    }
    let (fg, bg) = colors.pair(&split);
    Block { glyph: if fg == bg { ' ' } else { split.glyph }, fg, bg, mean }
}
