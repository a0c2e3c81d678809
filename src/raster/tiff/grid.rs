//! How an image is cut into tiles or strips, and where each lies in the file. Both are called
//! chunks here. If the bands are stored apart, each band is a plane with chunks of its own.

use euclid::{Box2D, Size2D, point2, size2};
use tiff_reader::{Ifd, TagValue};

use crate::raster::blocks::Pixel;
use crate::raster::error::ImageFileError;

// Tag numbers.
const STRIP_OFFSETS: u16 = 273;
const STRIP_BYTE_COUNTS: u16 = 279;
const TILE_OFFSETS: u16 = 324;
const TILE_BYTE_COUNTS: u16 = 325;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct ChunkId {
    pub column: usize,
    pub row: usize,
}

/// A run of bytes in the file.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub start: u64,
    pub length: u64,
}

pub(super) struct Grid {
    /// The size of the image.
    pub size: Size2D<usize, Pixel>,
    /// The size of a chunk. Those at the right and bottom edges may reach past the image.
    pub chunk: Size2D<usize, Pixel>,
    /// The size of the file's own tiles or strips.
    stored: Size2D<usize, Pixel>,
    /// The length of a row in the file, if each row is a chunk of its own.
    row_bytes: Option<u64>,
}

impl Grid {
    /// Reads the dimensions of an image, and checks that they are plausible.
    pub fn new(ifd: &Ifd, planes: usize) -> Result<Self, ImageFileError> {
        let size = size2(ifd.width(), ifd.height()).to_usize();
        let stored = match (ifd.tile_width(), ifd.tile_height()) {
            (Some(width), Some(height)) => size2(width, height).to_usize(),
            _ => size2(size.width, (ifd.rows_per_strip() as usize).min(size.height)),
        };
        if size.is_empty() || stored.is_empty() {
            return Err(ImageFileError::NoPixels);
        }
        let grid = Self { size, chunk: stored, stored, row_bytes: None };
        // The header lists every chunk. Checking that stops a tiny file from claiming a huge size.
        let needed = grid.across().saturating_mul(grid.down()).saturating_mul(planes);
        if listed(ifd, needed - 1).is_none() {
            return Err(ImageFileError::TooFewBlocks { width: size.width, height: size.height });
        }
        Ok(grid)
    }

    /// Makes each row of uncompressed strips a chunk. Some programs write the whole image as a single
    /// strip, which would be too large to read at once.
    pub fn split_into_rows(&mut self, row_bytes: usize) {
        self.chunk.height = 1;
        self.row_bytes = Some(row_bytes as u64);
    }

    fn across(&self) -> usize {
        self.size.width.div_ceil(self.stored.width)
    }

    fn down(&self) -> usize {
        self.size.height.div_ceil(self.stored.height)
    }

    /// The pixels of a chunk that lie within the image.
    pub fn area_of(&self, id: ChunkId) -> Box2D<usize, Pixel> {
        let min = point2(id.column * self.chunk.width, id.row * self.chunk.height);
        Box2D::new(min, (min + self.chunk).min(self.size.to_vector().to_point()))
    }

    /// The chunks that hold the pixels of `area`.
    pub fn covering(&self, area: Box2D<usize, Pixel>) -> impl Iterator<Item = ChunkId> + use<> {
        let columns = area.min.x / self.chunk.width..area.max.x.div_ceil(self.chunk.width);
        let rows = area.min.y / self.chunk.height..area.max.y.div_ceil(self.chunk.height);
        rows.flat_map(move |row| columns.clone().map(move |column| ChunkId { column, row }))
    }

    /// Where a chunk lies, or `None` if a sparse file omits it.
    pub fn span_of(&self, ifd: &Ifd, id: ChunkId, plane: usize) -> Option<Span> {
        let top = id.row * self.chunk.height;
        let index = (plane * self.down() + top / self.stored.height) * self.across() + id.column;
        let span = listed(ifd, index).filter(|span| span.length > 0)?;
        let Some(length) = self.row_bytes else { return Some(span) };
        let skipped = ((top % self.stored.height) as u64).saturating_mul(length);
        Some(Span { start: span.start.saturating_add(skipped), length })
    }
}

/// The spans of all the tiles or strips that a file does not omit.
pub(super) fn spans(ifd: &Ifd) -> impl Iterator<Item = Span> {
    let tables = tables(ifd);
    (0..).map_while(move |index| span_in(tables?, index)).filter(|span| span.length > 0)
}

fn listed(ifd: &Ifd, index: usize) -> Option<Span> {
    span_in(tables(ifd)?, index)
}

/// The offsets and the lengths. They are borrowed, because an image may have millions of chunks.
fn tables(ifd: &Ifd) -> Option<[&TagValue; 2]> {
    let table = |tiles, strips| Some(&ifd.tag(tiles).or_else(|| ifd.tag(strips))?.value);
    Some([table(TILE_OFFSETS, STRIP_OFFSETS)?, table(TILE_BYTE_COUNTS, STRIP_BYTE_COUNTS)?])
}

fn span_in([starts, lengths]: [&TagValue; 2], index: usize) -> Option<Span> {
    let entry = |table: &TagValue| match table {
        TagValue::Byte(numbers) => numbers.get(index).map(|&number| number.into()),
        TagValue::Short(numbers) => numbers.get(index).map(|&number| number.into()),
        TagValue::Long(numbers) => numbers.get(index).map(|&number| number.into()),
        TagValue::Long8(numbers) => numbers.get(index).copied(),
        _ => None,
    };
    Some(Span { start: entry(starts)?, length: entry(lengths)? })
}
