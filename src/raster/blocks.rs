//! A raster is a pyramid of levels, and each level is read in rectangular blocks. This file defines
//! those, and the [`Blocks`] trait that reads a block.

use euclid::{Box2D, Point2D, Size2D, point2};

use crate::io::{CachePolicy, FetchError, Host};

/// The unit of a raster's pixel coordinates: columns and rows from its top left corner.
#[derive(Debug)]
pub(crate) enum Pixel {}
/// The column and row of a pixel.
pub(crate) type PixelPlace = Point2D<usize, Pixel>;
/// A position within the pixels. The centre of the first is at (0.5, 0.5).
pub(crate) type PixelPoint = Point2D<f64, Pixel>;

/// One level of a raster's pyramid: the full image or an overview.
#[derive(Clone, Copy)]
pub(crate) struct LevelLayout {
    pub size: Size2D<usize, Pixel>,
    /// The size of one block. Blocks at the right and bottom edges may be smaller.
    pub block: Size2D<usize, Pixel>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BlockId {
    /// Level 0 is the finest.
    pub level: usize,
    pub column: usize,
    pub row: usize,
}

/// The decoded pixels of one block.
#[derive(Default)]
pub(crate) struct Block {
    pub width: usize,
    /// The pixels row by row, with their bands interleaved, in native byte order. Empty if the
    /// block has no data.
    pub bytes: Vec<u8>,
    /// One byte per pixel, which is 0 where the pixel has no data. Empty if no pixel is masked.
    pub mask: Vec<u8>,
    /// Whether the pixels that have no data may lack it because they could not be read.
    pub is_damaged: bool,
    /// Whether a server lacks this tile, so that a coarser one may stand in for it.
    pub is_missing: bool,
    /// Whether the block came from an expired entry of the disk cache, and should be revalidated.
    pub is_stale: bool,
}

/// Why a block could not be read.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum BlockError {
    /// The block has to be downloaded, and the [`CachePolicy`] did not allow that.
    #[error("offline, and not in the cache")]
    Remote,
    #[error(transparent)]
    FetchError(#[from] FetchError),
}

pub(crate) type BlockResult<T> = Result<T, BlockError>;

/// Reads the blocks of a raster, from a TIFF, a decoded image or a map service.
pub(crate) trait Blocks: Send + Sync {
    /// Reads one block. `area` is the block's rectangle within its level.
    fn read(
        &self,
        id: BlockId,
        area: Box2D<usize, Pixel>,
        policy: &CachePolicy,
    ) -> BlockResult<Block>;

    /// The memory that the reader itself takes up, if it holds the whole image.
    fn held_bytes(&self) -> usize {
        0
    }

    /// The server that the blocks come from, or `None` for a local raster.
    fn host(&self) -> Option<Host> {
        None
    }
}

impl LevelLayout {
    /// The pixels that a block covers, clipped to the level.
    pub fn area_of(&self, id: BlockId) -> Box2D<usize, Pixel> {
        let min = point2(id.column * self.block.width, id.row * self.block.height);
        Box2D::new(min, (min + self.block).min(self.size.to_vector().to_point()))
    }

    /// How many blocks there are across and down.
    pub fn blocks(&self) -> [usize; 2] {
        [self.size.width.div_ceil(self.block.width), self.size.height.div_ceil(self.block.height)]
    }

    /// The block that contains a pixel. `level` must be the index of this level in the pyramid.
    pub fn block_at(&self, level: usize, place: PixelPlace) -> BlockId {
        BlockId { level, column: place.x / self.block.width, row: place.y / self.block.height }
    }
}

impl Block {
    pub fn damaged() -> Self {
        Self { is_damaged: true, ..Self::default() }
    }

    /// A block of `count` pixels, none of which has data yet.
    pub fn masked(width: usize, count: usize, pixel_bytes: usize) -> Self {
        Self { width, bytes: vec![0; count * pixel_bytes], mask: vec![0; count], ..Self::default() }
    }

    /// Gives data to the pixel with this index in a block from [`Self::masked`].
    pub fn set(&mut self, index: usize, pixel: &[u8]) {
        self.bytes[index * pixel.len()..][..pixel.len()].copy_from_slice(pixel);
        self.mask[index] = 1;
    }

    pub fn without_idle_mask(self) -> Self {
        if self.mask.contains(&0) { self } else { Self { mask: Vec::new(), ..self } }
    }

    /// The bytes of the pixel at `offset` from the block's top left corner, or `None` if that pixel
    /// has no data.
    pub fn pixel(&self, offset: PixelPlace, pixel_bytes: usize) -> Option<&[u8]> {
        self.nth_pixel(offset.y * self.width + offset.x, pixel_bytes)
    }

    /// Like [`Self::pixel`], with the pixels counted row by row.
    pub(super) fn nth_pixel(&self, index: usize, pixel_bytes: usize) -> Option<&[u8]> {
        if self.mask.get(index) == Some(&0) {
            return None;
        }
        self.bytes.get(index * pixel_bytes..(index + 1) * pixel_bytes)
    }
}
