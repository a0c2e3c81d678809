//! [`Image`]: the pixels of a raster at every level of detail, without a place on the earth.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use euclid::{Box2D, Size2D, Vector2D, point2, size2, vec2};

use super::blocks::{Block, BlockId, BlockResult, Blocks, LevelLayout, Pixel};
use super::cache::BlockCache;
use super::lattice::{Lattice, indices_within};
use super::samples::Samples;
use crate::io::{CachePolicy, Cancel, FetchError, Host};

/// The size of a block whose pixels are computed.
const COMPUTED_BLOCK: Size2D<usize, Pixel> = size2(256, 256);
/// A level up to this size stays in the block cache as a whole.
const MAX_CACHED_LEVEL_BYTES: usize = 24 << 20;
/// An overview's size is rounded, so its scale may exceed the nominal one by this factor.
pub(super) const SCALE_TOLERANCE: f64 = 1.05;
/// Blocks from which at least every second pixel is taken are likely to be needed again.
const MAX_DENSE_STEP: f64 = 2.5;
/// The reduced copy is not worth making for a view that is more than this many times coarser.
const MAX_STEP_PAST_COPY: f64 = 16.0;

/// What a read may do, and how it is stopped.
#[derive(Clone)]
pub(crate) struct ReadContext {
    pub policy: CachePolicy,
    pub cancel: Cancel,
}

impl ReadContext {
    /// For a read that may use the network, and that nobody is going to cancel.
    pub fn blocking() -> Self {
        Self { policy: CachePolicy::AllowNetwork(Cancel::default()), cancel: Cancel::default() }
    }

    pub(super) fn check(&self) -> BlockResult<()> {
        if self.cancel.is_cancelled() { Err(FetchError::Cancelled.into()) } else { Ok(()) }
    }
}

/// Pixels that are computed from other images, and so can be had at any step.
pub(super) trait Computed: Send + Sync {
    fn sample(&self, lattice: &Lattice, context: &ReadContext) -> BlockResult<Block>;

    /// See [`Image::grain`].
    fn grain(&self) -> usize;

    /// The parts of the image that may hold data.
    fn regions(&self) -> Vec<Box2D<f64, Pixel>>;

    /// A sentence for each input that could not be read so far.
    fn faults(&self) -> Vec<String>;

    fn host(&self) -> Option<Host>;
}

enum Pixels {
    Stored(Box<dyn Blocks>),
    Computed(Box<dyn Computed>),
}

pub(crate) struct Image {
    /// The full image, followed by the overviews that its file has, from fine to coarse.
    pub levels: Vec<LevelLayout>,
    pub samples: Samples,
    pixels: Pixels,
    /// The scale of a reduced copy that is made in the cache, block by block, if the file lacks
    /// overviews. One pass over the file then serves several zoom levels. Its blocks count as those
    /// of the level after the last.
    copy_scale: Option<usize>,
    cache: BlockCache,
    damaged: Mutex<HashSet<BlockId>>,
    bytes_read: Arc<AtomicU64>,
}

/// A column or a row that is copied out of a level.
struct Line {
    from: usize,
    to: usize,
}

impl Image {
    pub fn stored(levels: Vec<LevelLayout>, samples: Samples, blocks: Box<dyn Blocks>) -> Self {
        Self::new(levels, samples, Pixels::Stored(blocks))
    }

    pub(super) fn computed(
        size: Size2D<usize, Pixel>,
        samples: Samples,
        pixels: impl Computed + 'static,
    ) -> Self {
        let levels = vec![LevelLayout { size, block: COMPUTED_BLOCK }];
        Self::new(levels, samples, Pixels::Computed(Box::new(pixels)))
    }

    fn new(levels: Vec<LevelLayout>, samples: Samples, pixels: Pixels) -> Self {
        Self {
            levels,
            samples,
            pixels,
            copy_scale: None,
            cache: BlockCache::new(),
            damaged: Mutex::default(),
            bytes_read: Arc::default(),
        }
    }

    /// Prepares the image for being viewed at many zoom levels.
    pub(super) fn with_reduced_copy(self) -> Self {
        let excess = self.full_bytes() / MAX_CACHED_LEVEL_BYTES as f64;
        let scale = (excess.sqrt().ceil() as usize).checked_next_power_of_two();
        Self { copy_scale: scale.filter(|&scale| scale > 1), ..self }
    }

    /// The size of the full image once it is decoded.
    pub fn full_bytes(&self) -> f64 {
        self.size().to_f64().area() * self.samples.pixel_bytes() as f64
    }

    pub fn size(&self) -> Size2D<usize, Pixel> {
        self.levels[0].size
    }

    /// How many full-resolution pixels one pixel of a level spans, across and down.
    pub(super) fn scale_of(&self, level: usize) -> Vector2D<f64, Pixel> {
        let Some(layout) = self.levels.get(level) else {
            return Vector2D::splat(self.copy_scale.unwrap_or(1) as f64);
        };
        self.size().to_f64().to_vector().component_div(layout.size.to_f64().to_vector())
    }

    /// The coarsest of the file's levels whose pixels span at most `step` full-resolution pixels.
    pub(super) fn level_for(&self, step: f64) -> usize {
        let fits = |&level: &usize| self.scale_of(level).x <= step * SCALE_TOLERANCE;
        (0..self.levels.len()).rfind(fits).unwrap_or(0)
    }

    /// The step up to which taking every n-th pixel saves no decoding, because every block is needed.
    pub fn grain(&self) -> usize {
        match (&self.pixels, &self.levels[..]) {
            (Pixels::Computed(pixels), _) => pixels.grain(),
            (_, [only]) => only.block.width.min(only.block.height),
            _ => 1,
        }
    }

    pub(super) fn is_computed(&self) -> bool {
        matches!(self.pixels, Pixels::Computed(_))
    }

    /// The parts of the image that may hold data. For a mosaic these are its files.
    pub(super) fn regions(&self) -> Vec<Box2D<f64, Pixel>> {
        match &self.pixels {
            Pixels::Stored(_) => vec![Box2D::from_size(self.size().to_f64())],
            Pixels::Computed(pixels) => pixels.regions(),
        }
    }

    /// See [`Blocks::held_bytes`].
    pub(super) fn held_bytes(&self) -> usize {
        if let Pixels::Stored(blocks) = &self.pixels { blocks.held_bytes() } else { 0 }
    }

    /// The server that the pixels come from, or `None` for a local image.
    pub fn host(&self) -> Option<Host> {
        match &self.pixels {
            Pixels::Stored(blocks) => blocks.host(),
            Pixels::Computed(pixels) => pixels.host(),
        }
    }

    /// The number of damaged blocks, or of unreadable inputs, among those read so far.
    pub fn fault_count(&self) -> usize {
        match &self.pixels {
            Pixels::Stored(_) => self.damaged.lock().unwrap_or_else(PoisonError::into_inner).len(),
            Pixels::Computed(pixels) => pixels.faults().len(),
        }
    }

    /// A sentence about what could not be read so far.
    pub fn fault(&self) -> Option<String> {
        if let Pixels::Computed(pixels) = &self.pixels {
            return match &pixels.faults()[..] {
                [] => None,
                [only] => Some(only.clone()),
                [first, others @ ..] => Some(format!("{first} (and {} more files)", others.len())),
            };
        }
        match self.fault_count() {
            0 => None,
            1 => Some("a damaged block is left as a hole".into()),
            count => Some(format!("{count} damaged blocks are left as holes")),
        }
    }

    /// How many bytes have been decoded so far only to take a few pixels from them.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Ordering::Relaxed)
    }

    /// Makes this image add to `counter` what `bytes_read` counts.
    pub(super) fn counting_in(self, counter: Arc<AtomicU64>) -> Self {
        Self { bytes_read: counter, ..self }
    }

    /// Returns a block if it is in memory.
    pub(super) fn cached_block(&self, id: BlockId) -> Option<Arc<Block>> {
        self.cache.get(id)
    }

    /// Returns a block from the cache, or reads it into the cache.
    pub fn block(&self, id: BlockId, context: &ReadContext) -> BlockResult<Arc<Block>> {
        self.cache.get_or_read(id, || self.read(id, context))
    }

    /// Returns a block without adding it to the cache. This is for a block that is needed once, and
    /// would only evict more useful ones.
    pub(super) fn block_uncached(
        &self,
        id: BlockId,
        context: &ReadContext,
    ) -> BlockResult<Arc<Block>> {
        match self.cache.get(id) {
            Some(block) => Ok(block),
            None => self.read(id, context).map(Arc::new),
        }
    }

    fn layout_of(&self, level: usize) -> LevelLayout {
        self.levels.get(level).copied().unwrap_or_else(|| {
            let size = (self.size().to_f64() / self.scale_of(level).x).ceil().to_usize();
            LevelLayout { size, block: COMPUTED_BLOCK }
        })
    }

    fn read(&self, id: BlockId, context: &ReadContext) -> BlockResult<Block> {
        context.check()?;
        let area = self.layout_of(id.level).area_of(id);
        match &self.pixels {
            Pixels::Stored(blocks) if id.level < self.levels.len() => {
                let block = blocks.read(id, area, &context.policy)?;
                if block.is_damaged {
                    self.damaged.lock().unwrap_or_else(PoisonError::into_inner).insert(id);
                }
                Ok(block)
            }
            _ => self
                .sample_source(&Lattice::of(area, self.scale_of(id.level), self.size()), context),
        }
    }

    /// The pixel at each point of the lattice, row by row. Nothing is averaged, so blocks that lie
    /// between the points are never read. A point outside the image has no data.
    pub(super) fn sample(&self, lattice: &Lattice, context: &ReadContext) -> BlockResult<Block> {
        let uses_copy = self.copy_scale.is_some_and(|scale| {
            let coarsest = (scale as f64 * MAX_STEP_PAST_COPY).min(self.grain() as f64);
            (scale as f64..=coarsest).contains(&lattice.step)
        });
        if uses_copy {
            self.gather(self.levels.len(), lattice, context)
        } else {
            self.sample_source(lattice, context)
        }
    }

    /// Every pixel of an area of the full image.
    pub(super) fn sample_area(
        &self,
        area: Box2D<usize, Pixel>,
        context: &ReadContext,
    ) -> BlockResult<Block> {
        self.sample(&Lattice::of(area, Vector2D::splat(1.0), self.size()), context)
    }

    fn sample_source(&self, lattice: &Lattice, context: &ReadContext) -> BlockResult<Block> {
        match &self.pixels {
            Pixels::Stored(_) => self.gather(self.level_for(lattice.step), lattice, context),
            Pixels::Computed(pixels) => pixels.sample(lattice, context),
        }
    }

    /// Copies the lattice's pixels out of the blocks of one level, and fetches each block once.
    fn gather(&self, level: usize, lattice: &Lattice, context: &ReadContext) -> BlockResult<Block> {
        let layout = self.layout_of(level);
        let scale = self.scale_of(level);
        let size = self.size().to_f64();
        let lines = |positions: &[f64], length: f64, scale: f64, count: usize| -> Vec<Line> {
            let line =
                |to: usize| Line { from: ((positions[to] / scale) as usize).min(count - 1), to };
            indices_within(positions, 0.0..length).map(line).collect()
        };
        let columns = lines(&lattice.columns, size.width, scale.x, layout.size.width);
        let rows = lines(&lattice.rows, size.height, scale.y, layout.size.height);
        let pixel_bytes = self.samples.pixel_bytes();
        let mut gathered = Block::masked(lattice.columns.len(), lattice.point_count(), pixel_bytes);

        let step = lattice.step / scale.x;
        let is_dense = step <= MAX_DENSE_STEP || level == self.levels.len();
        // The area of the lattice, beyond which a block also serves the neighbouring pieces.
        let reach = columns.first().zip(columns.last()).map_or(0.0..0.0, |(first, last)| {
            first.from as f64 - step..last.from as f64 + step + 1.0
        });
        let block_size = layout.block;
        for rows in rows.chunk_by(|a, b| a.from / block_size.height == b.from / block_size.height) {
            for columns in
                columns.chunk_by(|a, b| a.from / block_size.width == b.from / block_size.width)
            {
                let id = layout.block_at(level, point2(columns[0].from, rows[0].from));
                let area = layout.area_of(id);
                let is_shared = (area.min.x as f64) < reach.start || area.max.x as f64 > reach.end;
                let block = if is_dense || is_shared {
                    self.block(id, context)?
                } else {
                    self.block_uncached(id, context)?
                };
                if !is_dense {
                    self.bytes_read.fetch_add(block.bytes.len() as u64, Ordering::Relaxed);
                }
                gathered.is_damaged |= block.is_damaged;
                for row in rows {
                    for column in columns {
                        let offset = point2(column.from, row.from) - vec2(area.min.x, area.min.y);
                        if let Some(pixel) = block.pixel(offset, pixel_bytes) {
                            gathered.set(row.to * gathered.width + column.to, pixel);
                        }
                    }
                }
            }
        }
        Ok(gathered.without_idle_mask())
    }
}
