//! The map as a picture that extends beyond the screen. It is made of pieces, one for each chunk,
//! which keep their coordinates during a pan so that they need not be sent again.

use std::sync::Arc;

use euclid::default::{Box2D, Point2D, Size2D};

use super::image::{Image, is_clear};

/// The character in each cell of a frame where the picture is to show. It is kitty's placeholder
/// character.
pub(crate) const SEE_THROUGH: char = '\u{10eeee}';
pub(crate) const SEE_THROUGH_TEXT: &str = "\u{10eeee}";

/// A rectangle of cells, in the coordinates of the whole picture.
pub(crate) type Cells = Box2D<i64>;
/// The size of one cell in pixels.
pub(crate) type CellPixels = Size2D<usize>;

/// The resolution at which a picture is to be painted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelGrid {
    pub cell: CellPixels,
    /// Whether the terminal can enlarge a piece that has fewer pixels.
    pub may_be_coarser: bool,
}

/// The image of one rectangle of cells.
pub(crate) struct Piece {
    cells: Cells,
    cell: CellPixels,
    image: Image,
    /// One for each cell, row by row.
    digests: Vec<Digest>,
    key: u64,
}

/// A summary of a cell's pixels. Cells that look the same have equal digests.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Digest {
    hash: u64,
    /// Whether any of the pixels is transparent.
    pub has_holes: bool,
}

/// The pieces that overlap a window, row by row. All pieces have the same size in cells.
pub(crate) struct Picture {
    pieces: Vec<Arc<Piece>>,
    window: Cells,
    /// The number of pieces in a row.
    across: usize,
}

/// Mixes a word into a hash. A full frame has a million pixels, for which the standard hasher would
/// take milliseconds. The multiplier is 2⁶⁴ divided by the golden ratio.
fn mix_hash(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Piece {
    pub fn new(cells: Cells, image: Image) -> Self {
        let [columns, rows] = cells.size().to_usize().to_array();
        let cell = CellPixels::new(image.width / columns, image.height() / rows);
        let mut digests = vec![Digest::default(); columns * rows];
        for (y, row) in image.pixels.chunks(image.width).enumerate() {
            let row_digests = &mut digests[y / cell.height * columns..];
            for (digest, pixels) in row_digests.iter_mut().zip(row.chunks(cell.width)) {
                for &pixel in pixels {
                    digest.hash = mix_hash(digest.hash, u32::from_le_bytes(pixel).into());
                    digest.has_holes |= is_clear(pixel);
                }
            }
        }
        let origin = cells.min.to_array().map(i64::cast_unsigned);
        let words = origin.into_iter().chain(digests.iter().map(|digest| digest.hash));
        let key = words.fold(cell.area() as u64, mix_hash);
        Self { cells, cell, image, digests, key }
    }

    pub fn cells(&self) -> Cells {
        self.cells
    }

    pub fn cell(&self) -> CellPixels {
        self.cell
    }

    /// A hash that is equal for pieces that lie in the same place and look the same.
    pub fn key(&self) -> u64 {
        self.key
    }

    /// Fills `row` with the pixels from `start` on, resampled to a cell size of `cell`. `start` is
    /// in resampled pixels.
    fn copy_row(&self, start: Point2D<usize>, cell: CellPixels, row: &mut [[u8; 4]]) {
        let Image { width, pixels } = &self.image;
        if cell == self.cell {
            return row.copy_from_slice(&pixels[start.y * width + start.x..][..row.len()]);
        }
        // The source pixels that one resampled pixel overlaps, along one axis.
        let span = |index: usize, source_size: usize, target_size: usize| {
            index * source_size / target_size..((index + 1) * source_size).div_ceil(target_size)
        };
        for (x, pixel) in (start.x..).zip(row) {
            let mut sum = [0; 4];
            let mut count = 0;
            for y in span(start.y, self.cell.height, cell.height) {
                for source in &pixels[y * width..][span(x, self.cell.width, cell.width)] {
                    for (sum, &channel) in sum.iter_mut().zip(source) {
                        *sum += u32::from(channel);
                    }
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

    /// The cells of all pieces, which include the window.
    pub fn bounds(&self) -> Cells {
        let ends = self.pieces.first().zip(self.pieces.last());
        ends.map_or(self.window, |(first, last)| first.cells.union(&last.cells))
    }

    /// The index of the piece that holds this cell.
    fn piece_at(&self, cell: Point2D<i64>) -> Option<usize> {
        if !self.window.contains(cell) {
            return None;
        }
        let first = self.pieces.first()?.cells;
        let position = (cell - first.min).component_div(first.size().to_vector()).to_usize();
        Some(position.y * self.across + position.x)
    }

    pub fn digest_at(&self, cell: Point2D<i64>) -> Option<Digest> {
        let piece = self.pieces.get(self.piece_at(cell)?)?;
        let within = cell - piece.cells.min;
        Some(piece.digests[(within.y * piece.cells.width() + within.x) as usize])
    }

    /// Copies an area of the picture into one image, resampled to a cell size of `cell`.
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
