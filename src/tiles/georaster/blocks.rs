//! The levels of a raster, the blocks that each is read in, and the memory for them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use euclid::{Box2D, Point2D, Size2D, Transform2D, point2};
use lru::LruCache;

use crate::coords::World;
use crate::net::{FetchError, Host};
use crate::tiles::backend::CachePolicy;

/// For each raster.
const MEMORY_BUDGET: usize = 80 << 20;
/// What a block costs without its pixels.
const ENTRY_BYTES: usize = 256;

/// Columns and rows, from the top left corner of the first pixel.
#[derive(Debug)]
pub(crate) enum Pixel {}
pub(crate) type PixelPlace = Point2D<usize, Pixel>;
pub(crate) type ToWorld = Transform2D<f64, Pixel, World>;

#[derive(Clone, Copy)]
pub(in crate::tiles) struct Level {
    pub size: Size2D<usize, Pixel>,
    pub block: Size2D<usize, Pixel>,
    pub to_world: ToWorld,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::tiles) struct BlockId {
    /// From 0, the finest.
    pub level: usize,
    pub column: usize,
    pub row: usize,
}

/// Its pixels row by row, with all bands of each together, in this machine's byte order.
/// One without bytes has no data.
#[derive(Default)]
pub(in crate::tiles) struct Block {
    pub width: usize,
    pub bytes: Vec<u8>,
    /// 0 for each pixel that has no data; empty if all have.
    pub mask: Vec<u8>,
    pub is_damaged: bool,
    /// From the cache, and due to be checked on the network.
    pub is_stale: bool,
}

pub(in crate::tiles) enum Miss {
    /// Only the network has it.
    Remote,
    FetchError(FetchError),
}

pub(in crate::tiles) type Reading<T> = Result<T, Miss>;

pub(in crate::tiles) trait Blocks: Send + Sync {
    /// `area` is that of the block, within its level.
    fn read(&self, id: BlockId, area: Box2D<usize, Pixel>, policy: &CachePolicy) -> Reading<Block>;

    fn host(&self) -> Option<Host> {
        None
    }
}

impl Miss {
    pub fn into_cause(self) -> String {
        match self {
            Self::Remote => "offline, and not in the cache".into(),
            Self::FetchError(error) => error.to_string(),
        }
    }
}

impl From<FetchError> for Miss {
    fn from(error: FetchError) -> Self {
        Self::FetchError(error)
    }
}

impl Level {
    /// In the world's units.
    pub fn pixel_size(&self) -> f64 {
        self.to_world.determinant().abs().sqrt()
    }

    pub fn area_of(&self, id: BlockId) -> Box2D<usize, Pixel> {
        let min = point2(id.column * self.block.width, id.row * self.block.height);
        Box2D::new(min, (min + self.block).min(self.size.to_vector().to_point()))
    }

    /// How many blocks there are across and down.
    pub fn blocks(&self) -> [usize; 2] {
        [self.size.width.div_ceil(self.block.width), self.size.height.div_ceil(self.block.height)]
    }

    /// `level` is this level's own number.
    pub fn block_at(&self, level: usize, place: PixelPlace) -> BlockId {
        BlockId { level, column: place.x / self.block.width, row: place.y / self.block.height }
    }
}

impl Block {
    pub fn damaged() -> Self {
        Self { is_damaged: true, ..Self::default() }
    }

    /// The bytes of the pixel at this offset from its corner; `None` if it is masked.
    pub fn pixel(&self, offset: PixelPlace, pixel_bytes: usize) -> Option<&[u8]> {
        let index = offset.y * self.width + offset.x;
        let bytes = self.bytes.get(index * pixel_bytes..(index + 1) * pixel_bytes);
        bytes.filter(|_| self.mask.get(index) != Some(&0))
    }

    fn cost(&self) -> usize {
        ENTRY_BYTES + self.bytes.capacity() + self.mask.capacity()
    }
}

pub(super) struct BlockCache(Mutex<Kept>);

struct Kept {
    blocks: LruCache<BlockId, Arc<Block>>,
    bytes: usize,
    /// One for each block that some thread is reading.
    turns: Vec<(BlockId, Arc<Mutex<()>>)>,
}

impl BlockCache {
    pub fn new() -> Self {
        Self(Mutex::new(Kept { blocks: LruCache::unbounded(), bytes: 0, turns: Vec::new() }))
    }

    /// It never waits for a read.
    pub fn get(&self, id: BlockId) -> Option<Arc<Block>> {
        self.lock().blocks.get(&id).cloned()
    }

    /// A thread that wants what another is reading waits for that.
    pub fn get_or_read(
        &self,
        id: BlockId,
        read: impl FnOnce() -> Reading<Block>,
    ) -> Reading<Arc<Block>> {
        let turn = {
            let mut kept = self.lock();
            if let Some(block) = kept.blocks.get(&id) {
                return Ok(block.clone());
            }
            kept.turns.retain(|(_, turn)| Arc::strong_count(turn) > 1);
            let known = kept.turns.iter().find(|(own, _)| *own == id).map(|(_, turn)| turn.clone());
            known.unwrap_or_else(|| kept.turns.push_mut((id, Arc::default())).1.clone())
        };
        let _turn = turn.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(block) = self.get(id) {
            return Ok(block);
        }
        let block = Arc::new(read()?);
        if !block.is_stale {
            let mut kept = self.lock();
            kept.bytes += block.cost();
            kept.blocks.put(id, block.clone());
            while kept.bytes > MEMORY_BUDGET && kept.blocks.len() > 1 {
                kept.bytes -= kept.blocks.pop_lru().map_or(0, |(_, old)| old.cost());
            }
        }
        Ok(block)
    }

    fn lock(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
