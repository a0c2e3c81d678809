//! Pixels to glyphs and colours.
//!
//! A glyph splits its cell in two, and the best colour for each side is that
//! side's mean. So fitting is a search for the split that explains the most.

mod ascii;
mod blocks;
mod cell;
mod inks;
mod legible;
mod modes;
mod mono;
mod mosaic;
mod oklab;
mod palette;
mod plain;
mod quantise;
mod rim;
mod split;
#[cfg(test)]
mod tests;
mod thrifty;

use ratatui::style::Color;

use cell::Cell;
pub(crate) use legible::{Contrast, luma};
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
    /// Whether the glyph stands for a point, and not for the picture.
    pub is_marker: bool,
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
    fit_each(samples, columns, |cell| fit_cell(cell, glyphs, colors))
}

/// As [`fit`], but for a slow link: in true colour a block may share its colours with
/// those beside it. So it depends on its whole row of this image.
pub(crate) fn fit_thriftily(
    samples: &[[u8; 4]],
    columns: usize,
    glyphs: Glyphs,
    colors: Colors,
) -> Vec<Block> {
    if colors != Colors::TrueColor || columns == 0 {
        return fit(samples, columns, glyphs, colors);
    }
    let fit_row = |band| {
        let mut row = thrifty::Row::default();
        for cell in (0..columns).map(|column| Cell::cut(band, column)) {
            match glyphs {
                _ if !cell.is_opaque() => row.push_block(rim::fit(&cell, glyphs, colors)),
                Glyphs::Blocks => row.push(&cell, &blocks::all(&cell)),
                _ => row.push(&cell, &[best_split(&cell, glyphs)]),
            }
        }
        row.finish()
    };
    samples.chunks_exact(columns * SAMPLES * SAMPLES).flat_map(fit_row).collect()
}

/// As [`fit`], for a drawing in a few flat colours. Every block has two of those very colours
/// and never a blend, which a small palette would turn into a third kind of ground.
pub(crate) fn fit_inks(
    samples: &[[u8; 4]],
    columns: usize,
    glyphs: Glyphs,
    colors: Colors,
) -> Vec<Block> {
    fit_each(samples, columns, |cell| match colors {
        _ if !cell.is_opaque() => rim::fit(cell, glyphs, colors),
        Colors::None => Block {
            glyph: plain::glyph(cell, glyphs),
            mean: cell.total().mean(),
            ..Block::default()
        },
        _ => {
            let inks = inks::Inks::of(cell, colors);
            let fg = colors.nearest(inks.ink);
            let bg = colors.nearest(inks.paper);
            let mask = inks.mask().filter(|_| fg != bg);
            let split = mask.map(|mask| best_split(&Cell::cut(&mask, 0), glyphs));
            let (glyph, fg, bg) =
                match split.and_then(|split| inks::side_of_ink(&split).zip(Some(split))) {
                    Some((inks::Side::Glyph, split)) => (split.glyph, fg, bg),
                    Some((inks::Side::Rest, split)) => (split.glyph, bg, fg),
                    None => (' ', bg, bg),
                };
            Block { glyph, fg, bg, mean: inks.paper, is_marker: false }
        }
    })
}

fn fit_each(samples: &[[u8; 4]], columns: usize, fit: impl Fn(&Cell) -> Block) -> Vec<Block> {
    if columns == 0 {
        return Vec::new();
    }
    let mut blocks = Vec::with_capacity(samples.len() / (SAMPLES * SAMPLES));
    for band in samples.chunks_exact(columns * SAMPLES * SAMPLES) {
        blocks.extend((0..columns).map(|column| fit(&Cell::cut(band, column))));
    }
    blocks
}

#[inline]
fn best_split(cell: &Cell, glyphs: Glyphs) -> split::Split {
    match glyphs {
        Glyphs::Blocks => blocks::best(cell),
        Glyphs::Half => blocks::half(cell),
        Glyphs::Sextant => mosaic::sextants(cell),
        Glyphs::Octant => mosaic::octants(cell),
        Glyphs::Braille => mosaic::braille(cell),
        Glyphs::Ascii => ascii::best(cell),
    }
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
    let split = best_split(cell, glyphs);
    if colors == Colors::TrueColor && split.is_faint() {
        let flat = colors.nearest(mean);
        return Block { glyph: ' ', fg: flat, bg: flat, mean, is_marker: false };
    }
    let (fg, bg) = colors.pair(&split);
    Block { glyph: if fg == bg { ' ' } else { split.glyph }, fg, bg, mean, is_marker: false }
}
