//! Turns pixels into terminal cells: a glyph and two colours for each.
//!
//! A glyph splits its cell into two sides. The *ink* is the part that the glyph covers, which shows
//! the foreground colour, and the *paper* is the rest. The best colour for a side is the mean of
//! its samples, so fitting a cell is a search for the split that leaves the least squared error.

mod ascii;
mod blocks;
mod cell;
mod legible;
mod lines;
mod low_bandwidth;
mod map_edge;
mod modes;
mod mono;
mod mosaic;
mod oklab;
mod palette;
mod plain;
mod quantise;
mod split;
#[cfg(test)]
mod tests;
mod two_colors;

use ratatui::style::Color;

use cell::Cell;
pub(crate) use legible::{Contrast, luma};
pub(crate) use lines::{DOTS, Stroke, edge};
pub use modes::{Colors, Glyphs};

/// The number of samples along each side of a cell. A sample is about 1×2 screen pixels.
pub(crate) const SAMPLES: usize = 8;

type Rgb = [u8; 3];

/// What one cell shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Block {
    pub glyph: char,
    pub fg: Color,
    pub bg: Color,
    /// The colour of the map in this cell, for text drawn over it. It is the mean colour, except in
    /// a flat drawing with colours, where it is the commonest one.
    pub mean: [u8; 3],
    /// Whether the glyph is a point's marker, and not a part of the map's picture.
    pub is_marker: bool,
}

impl Block {
    /// Replaces the block by a thin line on its plain colour. A block that is partly off the map
    /// stays as it is.
    pub fn draw_line(&mut self, glyph: char, color: Color, colors: Colors) {
        if self.bg == Color::Reset && colors != Colors::None {
            return;
        }
        let bg = if self.glyph == ' ' { self.bg } else { colors.nearest(self.mean) };
        *self = Self { glyph, fg: color, bg, ..*self };
    }

    /// Darkens the block with a pattern. Without colours, a line stays as it is, and land and water get
    /// different patterns.
    pub fn stipple(&mut self, glyphs: Glyphs, colors: Colors) {
        let is_ascii = glyphs == Glyphs::Ascii;
        if colors != Colors::None {
            // Black cannot be darkened, so it turns blue.
            let is_black = colors.nearest(self.mean) == Color::Black;
            let (glyphs, color) =
                if is_black { (['░', ':'], Color::Blue) } else { (['▒', '#'], Color::Black) };
            return self.draw_line(glyphs[usize::from(is_ascii)], color, colors);
        }
        self.glyph = match self.glyph {
            ' ' => ':',
            '░' => '▒',
            '~' => '=',
            line => line,
        };
    }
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

/// Like [`fit`], but for a slow link. In true colour, a block may reuse the colours of the blocks
/// beside it to save bytes, so it depends on its whole row of this image.
pub(crate) fn fit_low_bandwidth(
    samples: &[[u8; 4]],
    columns: usize,
    glyphs: Glyphs,
    colors: Colors,
) -> Vec<Block> {
    if colors != Colors::TrueColor || columns == 0 {
        return fit(samples, columns, glyphs, colors);
    }
    let fit_row = |band| {
        let mut row = low_bandwidth::Row::default();
        for cell in (0..columns).map(|column| Cell::cut(band, column)) {
            if !cell.is_opaque() {
                row.push_block(map_edge::fit(&cell, glyphs, colors));
            } else if glyphs == Glyphs::Blocks {
                row.push(&cell, &blocks::all(&cell));
            } else {
                row.push(&cell, &[best_split(&cell, glyphs)]);
            }
        }
        row.finish()
    };
    samples.chunks_exact(columns * SAMPLES * SAMPLES).flat_map(fit_row).collect()
}

/// Like [`fit`], but for a drawing in a few flat colours. Every block uses two of those exact
/// colours. A small palette would turn a blend into a third colour, which would look like another
/// kind of land.
pub(crate) fn fit_flat(
    samples: &[[u8; 4]],
    columns: usize,
    glyphs: Glyphs,
    colors: Colors,
) -> Vec<Block> {
    fit_each(samples, columns, |cell| fit_flat_cell(cell, glyphs, colors))
}

fn fit_flat_cell(cell: &Cell, glyphs: Glyphs, colors: Colors) -> Block {
    if !cell.is_opaque() {
        return map_edge::fit(cell, glyphs, colors);
    }
    if colors == Colors::None {
        return Block {
            glyph: plain::glyph(cell, glyphs),
            mean: cell.total().mean(),
            ..Block::default()
        };
    }
    let two_colors = two_colors::TwoColors::new(cell, colors);
    let ink = colors.nearest(two_colors.ink);
    let paper = colors.nearest(two_colors.paper);
    let blank =
        Block { glyph: ' ', fg: paper, bg: paper, mean: two_colors.paper, is_marker: false };
    if ink == paper {
        return blank;
    }
    // The glyph is fitted to a black and white mask of where the ink lies.
    let Some(mask) = two_colors.mask() else { return blank };
    let split = best_split(&Cell::cut(&mask, 0), glyphs);
    match two_colors::side_of_ink(&split) {
        Some(two_colors::Side::Glyph) => Block { glyph: split.glyph, fg: ink, ..blank },
        Some(two_colors::Side::Rest) => Block { glyph: split.glyph, bg: ink, ..blank },
        None => blank,
    }
}

/// Gives all samples of an opaque cell their mean colour. `index` counts the cells row by row.
pub(crate) fn flatten(samples: &mut [[u8; 4]], columns: usize, index: usize) {
    let band_length = columns * SAMPLES * SAMPLES;
    let band = &mut samples[index / columns * band_length..][..band_length];
    let cell = Cell::cut(band, index % columns);
    if !cell.is_opaque() {
        return;
    }
    let [red, green, blue] = cell.total().mean();
    for row in band.chunks_exact_mut(columns * SAMPLES) {
        row[index % columns * SAMPLES..][..SAMPLES].fill([red, green, blue, u8::MAX]);
    }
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

/// Draws lines over the blocks of a map without colours. `samples` is laid out as for [`fit`], and
/// is transparent except for the lines.
pub(crate) fn overlay_lines(
    blocks: &mut [Block],
    samples: &[[u8; 4]],
    columns: usize,
    glyphs: Glyphs,
) {
    let bands = samples.chunks_exact(columns * SAMPLES * SAMPLES);
    let cells = bands.flat_map(|band| (0..columns).map(|column| Cell::cut(band, column)));
    for (block, cell) in blocks.iter_mut().zip(cells) {
        block.glyph = mono::line(&cell, glyphs).unwrap_or(block.glyph);
    }
}

fn fit_cell(cell: &Cell, glyphs: Glyphs, colors: Colors) -> Block {
    if !cell.is_opaque() {
        return map_edge::fit(cell, glyphs, colors);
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
