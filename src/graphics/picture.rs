//! A picture that is larger than the screen, in pieces that keep their place when it pans.

use std::sync::Arc;

use euclid::default::{Box2D, Point2D, Size2D};

use super::image::{Image, is_clear};

/// Stands in each cell of a frame where the picture is to show.
pub(crate) const SEE_THROUGH: char = '\u{10eeee}';

/// Columns and rows of the whole picture.
pub(crate) type Cells = Box2D<i64>;
/// The pixels of one cell.
pub(crate) type CellPixels = Size2D<usize>;

/// How finely a picture is to be painted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelGrid {
    pub cell: CellPixels,
    /// Whether the terminal can enlarge a piece that has fewer pixels.
    pub may_be_coarser: bool,
}

pub(crate) struct Piece {
    cells: Cells,
    cell: CellPixels,
    image: Image,
    /// For each cell, row by row.
    digests: Vec<Digest>,
    key: u64,
}

/// Equal for cells that look the same.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Digest {
    hash: u64,
    pub has_holes: bool,
}

/// The pieces that reach into a window, row by row. All have equally many cells.
pub(crate) struct Picture {
    pieces: Vec<Arc<Piece>>,
    window: Cells,
    across: usize,
}

/// A full frame is a million pixels, which the standard hasher takes milliseconds over.
fn stirred(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Piece {
    pub fn new(cells: Cells, image: Image) -> Self {
        let [columns, rows] = cells.size().to_usize().to_array();
        let cell = CellPixels::new(image.width / columns, image.height() / rows);
        let mut digests = vec![Digest::default(); columns * rows];
        for (y, row) in image.pixels.chunks(image.width).enumerate() {
            let of_row = &mut digests[y / cell.height * columns..];
            for (digest, pixels) in of_row.iter_mut().zip(row.chunks(cell.width)) {
                for &pixel in pixels {
                    digest.hash = stirred(digest.hash, u32::from_le_bytes(pixel).into());
                    digest.has_holes |= is_clear(pixel);
                }
            }
        }
        let place = cells.min.to_array().map(i64::cast_unsigned);
        let words = place.into_iter().chain(digests.iter().map(|digest| digest.hash));
        Self { cells, cell, image, key: words.fold(cell.area() as u64, stirred), digests }
    }

    pub fn cells(&self) -> Cells {
        self.cells
    }

    pub fn cell(&self) -> CellPixels {
        self.cell
    }

    /// Equal for pieces that lie in the same place and look the same.
    pub fn key(&self) -> u64 {
        self.key
    }

    /// Fills `row` with the pixels from `start` on, as if each cell had `cell` of them.
    fn copy_row(&self, start: Point2D<usize>, cell: CellPixels, row: &mut [[u8; 4]]) {
        let Image { width, pixels } = &self.image;
        if cell == self.cell {
            return row.copy_from_slice(&pixels[start.y * width + start.x..][..row.len()]);
        }
        let span = |at: usize, own: usize, wanted: usize| {
            at * own / wanted..((at + 1) * own).div_ceil(wanted)
        };
        for (x, pixel) in (start.x..).zip(row) {
            let mut sum = [0; 4];
            let mut count = 0;
            for y in span(start.y, self.cell.height, cell.height) {
                for own in &pixels[y * width..][span(x, self.cell.width, cell.width)] {
                    (0..4).for_each(|channel| sum[channel] += u32::from(own[channel]));
                    count += 1;
                }
            }
            *pixel = sum.map(|sum| (sum / count) as u8);
        }
    }
}

impl Picture {
    pub fn new(pieces: Vec<Arc<Piece>>, window: Cells) -> Self {
        let is_in_first_row = |piece: &&Arc<Piece>| piece.cells.min.y <= window.min.y;
        Self { across: pieces.iter().take_while(is_in_first_row).count(), pieces, window }
    }

    pub fn window(&self) -> Cells {
        self.window
    }

    pub fn pieces(&self) -> &[Arc<Piece>] {
        &self.pieces
    }

    /// How many pieces make a row.
    pub fn across(&self) -> usize {
        self.across
    }

    /// The index of the piece that holds this cell.
    pub fn piece_at(&self, cell: Point2D<i64>) -> Option<usize> {
        let first = self.pieces.first().filter(|_| self.window.contains(cell))?.cells;
        let at = (cell - first.min).component_div(first.size().to_vector()).to_usize();
        Some(at.y * self.across + at.x)
    }

    pub fn digest_at(&self, cell: Point2D<i64>) -> Option<Digest> {
        let piece = self.pieces.get(self.piece_at(cell)?)?;
        let within = cell - piece.cells.min;
        Some(piece.digests[(within.y * piece.cells.width() + within.x) as usize])
    }

    /// A part of it, with this many pixels in each cell.
    pub fn cut(&self, area: Cells, cell: CellPixels) -> Image {
        let in_pixels = |cells: Cells, origin: Point2D<i64>| {
            cells.translate(-origin.to_vector()).to_usize().scale(cell.width, cell.height)
        };
        let size = in_pixels(area, area.min).size();
        let mut image = Image { width: size.width, pixels: vec![[0; 4]; size.area()] };
        for piece in &self.pieces {
            let Some(part) = piece.cells.intersection(&area) else { continue };
            let from = in_pixels(part, piece.cells.min);
            let to = in_pixels(part, area.min);
            for (from_y, to_y) in from.y_range().zip(to.y_range()) {
                let row = &mut image.pixels[to_y * size.width..][to.x_range()];
                piece.copy_row(Point2D::new(from.min.x, from_y), cell, row);
            }
        }
        image
    }
}
