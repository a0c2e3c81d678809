//! A raster is a pyramid of levels, and each level is read in rectangular blocks. This file defines
//! those, the [`Blocks`] trait that reads a block, and the in-memory cache of blocks.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use euclid::{Box2D, Point2D, Size2D, Transform2D, point2};
use lru::LruCache;

use crate::coords::World;
use crate::io::{CachePolicy, FetchError, Host};
use crate::memory::{self, Claim};

/// The size of each raster's block cache, in bytes.
const MEMORY_BUDGET: usize = 80 << 20;
/// With less than this, the blocks of one tile would be read again and again.
const MIN_MEMORY: usize = 8 << 20;
/// The estimated memory of a cache entry without its pixels, so that empty blocks count too.
const ENTRY_BYTES: usize = 256;

/// The unit of a raster's pixel coordinates: columns and rows from its top left corner.
#[derive(Debug)]
pub(crate) enum Pixel {}
/// The column and row of a pixel.
pub(crate) type PixelPlace = Point2D<usize, Pixel>;
/// The affine transform from pixel coordinates to the raster's CRS (GDAL's "geotransform").
pub(crate) type ToWorld = Transform2D<f64, Pixel, World>;

/// One level of a raster's pyramid: the full image or an overview.
#[derive(Clone, Copy)]
pub(in crate::tiles) struct Level {
    pub size: Size2D<usize, Pixel>,
    /// The size of one block. Blocks at the right and bottom edges may be smaller.
    pub block: Size2D<usize, Pixel>,
    pub to_world: ToWorld,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::tiles) struct BlockId {
    /// Level 0 is the finest.
    pub level: usize,
    pub column: usize,
    pub row: usize,
}

/// The decoded pixels of one block.
#[derive(Default)]
pub(in crate::tiles) struct Block {
    pub width: usize,
    /// The pixels row by row, with their bands interleaved, in native byte order. Empty if the
    /// block has no data.
    pub bytes: Vec<u8>,
    /// One byte per pixel, which is 0 where the pixel has no data. Empty if no pixel is masked.
    pub mask: Vec<u8>,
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

pub(in crate::tiles) type BlockResult<T> = Result<T, BlockError>;

/// Reads the blocks of a raster, from a TIFF, a decoded image or a map service.
pub(in crate::tiles) trait Blocks: Send + Sync {
    /// Reads one block. `area` is the block's rectangle within its level.
    fn read(
        &self,
        id: BlockId,
        area: Box2D<usize, Pixel>,
        policy: &CachePolicy,
    ) -> BlockResult<Block>;

    /// The server that the blocks come from, or `None` for a local raster.
    fn host(&self) -> Option<Host> {
        None
    }
}

impl Level {
    /// The side of a pixel in the units of the CRS. For a pixel that is not square, this is the
    /// side of a square with the same area.
    pub fn pixel_size(&self) -> f64 {
        self.to_world.determinant().abs().sqrt()
    }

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

    /// The bytes of the pixel at `offset` from the block's top left corner, or `None` if that pixel
    /// has no data.
    pub fn pixel(&self, offset: PixelPlace, pixel_bytes: usize) -> Option<&[u8]> {
        let index = offset.y * self.width + offset.x;
        if self.mask.get(index) == Some(&0) {
            return None;
        }
        self.bytes.get(index * pixel_bytes..(index + 1) * pixel_bytes)
    }

    fn memory_bytes(&self) -> usize {
        ENTRY_BYTES + self.bytes.capacity() + self.mask.capacity()
    }
}

/// The recently used blocks of one raster, shared by all threads.
pub(super) struct BlockCache(Mutex<CacheState>);

impl CacheState {
    /// Drops the least recently used blocks, also when other layers have filled the shared budget.
    fn shrink_to_budget(&mut self) {
        loop {
            self.claim.resize(self.bytes as u64);
            let limit = if memory::is_exceeded() { MIN_MEMORY } else { MEMORY_BUDGET };
            if self.bytes <= limit || self.blocks.len() == 1 {
                return;
            }
            self.bytes -= self.blocks.pop_lru().map_or(0, |(_, old)| old.memory_bytes());
        }
    }
}

struct CacheState {
    blocks: LruCache<BlockId, Arc<Block>>,
    bytes: usize,
    claim: Claim,
    /// A lock for each block that some thread is reading, so that no block is read twice at once.
    read_locks: Vec<(BlockId, Arc<Mutex<()>>)>,
}

impl BlockCache {
    pub fn new() -> Self {
        Self(Mutex::new(CacheState {
            blocks: LruCache::unbounded(),
            bytes: 0,
            claim: Claim::default(),
            read_locks: Vec::new(),
        }))
    }

    /// Returns the block if it is in memory. This never waits for a read in progress.
    pub fn get(&self, id: BlockId) -> Option<Arc<Block>> {
        self.lock().blocks.get(&id).cloned()
    }

    /// Returns the cached block, or calls `read` and caches the result. If another thread is
    /// already reading the same block, this waits for that thread instead.
    pub fn get_or_read(
        &self,
        id: BlockId,
        read: impl FnOnce() -> BlockResult<Block>,
    ) -> BlockResult<Arc<Block>> {
        let read_lock = {
            let mut state = self.lock();
            if let Some(block) = state.blocks.get(&id) {
                return Ok(block.clone());
            }
            // Drop the locks that no thread holds or waits for any more.
            state.read_locks.retain(|(_, read_lock)| Arc::strong_count(read_lock) > 1);
            let existing = state.read_locks.iter().find(|(locked_id, _)| *locked_id == id);
            if let Some((_, lock)) = existing {
                lock.clone()
            } else {
                let lock = Arc::<Mutex<()>>::default();
                state.read_locks.push((id, lock.clone()));
                lock
            }
        };
        let _guard = read_lock.lock().unwrap_or_else(PoisonError::into_inner);
        // Another thread may have read the block while this one waited.
        if let Some(block) = self.get(id) {
            return Ok(block);
        }
        let block = Arc::new(read()?);
        // A stale block is not kept, or it would never be revalidated.
        if !block.is_stale {
            let mut state = self.lock();
            state.bytes += block.memory_bytes();
            state.blocks.put(id, block.clone());
            state.shrink_to_budget();
        }
        Ok(block)
    }

    fn lock(&self) -> MutexGuard<'_, CacheState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
