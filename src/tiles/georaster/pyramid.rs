//! [`GeoRaster`]: a raster that is placed on the earth, with a complete pyramid of levels.
//!
//! If the file lacks overviews, the missing levels are generated on demand, block by block, by
//! taking every n-th pixel of a finer level.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use euclid::{Box2D, point2, size2, vec2};

use super::bands::Band;
use super::blocks::{Block, BlockCache, BlockId, BlockResult, Blocks, Level, PixelPlace, ToWorld};
use super::error::RasterError;
use super::footprint::Footprint;
use super::samples::Samples;
use super::source_image::{LevelLayout, SourceImage};
use crate::coords::{Bounds, LatLon, System};
use crate::io::{CachePolicy, Cancel, Host};

/// The side of a block in a generated level. Levels are added until one fits in a single block.
const BLOCK_SIDE: usize = 256;
/// If the file is stored in strips, generated levels use strips too, with this many rows.
const STRIP_ROWS: usize = 32;
/// A level up to this size stays in the block cache, so the next coarser level is generated from
/// it.
const MAX_CACHED_LEVEL_BYTES: usize = 24 << 20;

/// The value of each band at one pixel, as text. `None` means no data.
pub(crate) type Values = Vec<Option<String>>;

/// A row or a column of a generated block.
struct SampledLine {
    /// The row or column of the finer level that is copied.
    from: usize,
    /// The row or column within the generated block.
    to: usize,
}

/// A georeferenced raster whose blocks are read on demand and cached.
pub(crate) struct GeoRaster {
    /// The finest level comes first. The levels stored in the file are followed by generated ones.
    pub(super) levels: Vec<Level>,
    /// How many of `levels` are stored in the file.
    pub(super) stored_levels: usize,
    pub(super) samples: Samples,
    pub(super) footprint: Footprint,
    pub(super) credit: String,
    /// Whether the file ends before its last block.
    pub is_cut_short: bool,
    blocks: Box<dyn Blocks>,
    cache: BlockCache,
    damaged: Mutex<HashSet<BlockId>>,
    /// See [`Self::bytes_read`].
    bytes_read: AtomicU64,
}

impl GeoRaster {
    /// Places an image on the earth. `to_world` maps the pixels of the full image to `system`.
    pub fn new(
        image: SourceImage,
        to_world: ToWorld,
        system: Arc<System>,
    ) -> Result<Self, RasterError> {
        let full = image.size().to_f64();
        let level = |&LevelLayout { size, block }: &LevelLayout| {
            let to_world = to_world
                .pre_scale(full.width / size.width as f64, full.height / size.height as f64);
            Level { size, block, to_world }
        };
        let levels = image.levels.iter().map(level).collect();
        let whole = level(&image.levels[0]);
        let mut raster = Self {
            credit: image.credit,
            is_cut_short: image.is_cut_short,
            ..Self::from_levels(levels, whole, image.samples, image.blocks, system)?
        };
        raster.add_generated_levels();
        Ok(raster)
    }

    /// Appends levels of half the size until the coarsest fits in one block. No pixels are read
    /// yet.
    fn add_generated_levels(&mut self) {
        while let Some(&Level { size, block, .. }) = self.levels.last()
            && size.width.max(size.height) > BLOCK_SIDE
        {
            let half = size2(size.width.div_ceil(2), size.height.div_ceil(2));
            let has_strips = block.width >= size.width && block.height < BLOCK_SIDE;
            let block = if has_strips {
                size2(half.width, STRIP_ROWS)
            } else {
                size2(BLOCK_SIDE, BLOCK_SIDE)
            };
            // The sampled pixel's centre lies half a pixel past the centre of the group that it
            // stands for, so the level is shifted by that much.
            let (from, step) = self.source_of_generated(self.levels.len());
            let to_world = self.levels[from]
                .to_world
                .pre_translate(vec2(0.5, 0.5))
                .pre_scale(step as f64, step as f64);
            self.levels.push(Level { size: half, block, to_world });
        }
    }

    /// Makes a raster from exactly these levels. `outline` covers the part of them that has data,
    /// and determines the raster's bounds.
    pub(in crate::tiles) fn from_levels(
        levels: Vec<Level>,
        outline: Level,
        samples: Samples,
        blocks: Box<dyn Blocks>,
        system: Arc<System>,
    ) -> Result<Self, RasterError> {
        let is_valid = |level: &Level| {
            level.pixel_size().is_normal()
                && level.to_world.to_array().iter().all(|number| number.is_finite())
        };
        if levels.is_empty() || !levels.iter().chain([&outline]).all(is_valid) {
            return Err(RasterError::InvalidPixelSize);
        }
        let outside = RasterError::OutsideCrs { crs: system.code().into() };
        Ok(Self {
            footprint: Footprint::new(system, &outline).ok_or(outside)?,
            stored_levels: levels.len(),
            levels,
            samples,
            credit: String::new(),
            is_cut_short: false,
            blocks,
            cache: BlockCache::new(),
            damaged: Mutex::default(),
            bytes_read: AtomicU64::new(0),
        })
    }

    /// The width and height in pixels.
    pub fn size(&self) -> [usize; 2] {
        self.levels[0].size.to_array()
    }

    pub fn band_count(&self) -> usize {
        self.samples.bands
    }

    pub fn bands(&self) -> &[Band] {
        &self.samples.meanings
    }

    pub fn number_type(&self) -> String {
        self.samples.number_type.name()
    }

    pub fn no_data(&self) -> Option<f64> {
        self.samples.no_data
    }

    pub fn overview_count(&self) -> usize {
        self.stored_levels - 1
    }

    /// The side of a pixel at full resolution, in the units of the raster's CRS.
    pub fn pixel_size(&self) -> f64 {
        self.levels[0].pixel_size()
    }

    pub fn system(&self) -> &Arc<System> {
        &self.footprint.system
    }

    /// The bounds in the x and y of the raster's own CRS.
    pub fn native_bounds(&self) -> euclid::default::Box2D<f64> {
        self.footprint.extent.to_untyped()
    }

    /// Why the raster's place is only approximate, if it is so in any part.
    pub fn caveat(&self) -> Option<&str> {
        self.footprint.caveat.as_deref()
    }

    pub fn bounds(&self) -> Bounds {
        self.footprint.bounds
    }

    /// The number of damaged blocks among those read so far.
    pub fn damaged_blocks(&self) -> usize {
        self.damaged.lock().unwrap_or_else(PoisonError::into_inner).len()
    }

    /// How many decoded bytes have been sampled so far to generate the overviews that the file
    /// lacks. Only levels that are too large for the block cache are counted.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Ordering::Relaxed)
    }

    /// The full-resolution pixel at `position`, or `None` if that is outside the raster.
    pub fn pixel_at(&self, position: LatLon) -> Option<PixelPlace> {
        let pixel =
            self.levels[0].to_world.inverse()?.transform_point(self.footprint.point_at(position)?);
        Box2D::from_size(self.levels[0].size.to_f64()).contains(pixel).then(|| pixel.to_usize())
    }

    /// The values of a pixel if its block is already in memory. This never blocks on I/O.
    pub fn cached_values(&self, place: PixelPlace) -> Option<Values> {
        let id = self.levels[0].block_at(0, place);
        let block = self.cache.get(id)?;
        if block.is_damaged { None } else { Some(self.values_in(&block, id, place)) }
    }

    /// The values of a pixel. This may wait for the disk or the network.
    pub fn read_values(&self, place: PixelPlace) -> Result<Values, RasterError> {
        let id = self.levels[0].block_at(0, place);
        let block = self.block(id, &CachePolicy::AllowNetwork(Cancel::default()))?;
        if block.is_damaged {
            Err(RasterError::DamagedBlock)
        } else {
            Ok(self.values_in(&block, id, place))
        }
    }

    fn values_in(&self, block: &Block, id: BlockId, place: PixelPlace) -> Values {
        let offset = place - self.levels[0].area_of(id).min.to_vector();
        let pixel = block.pixel(offset, self.samples.pixel_bytes());
        (0..self.samples.bands).map(|band| self.samples.text(pixel?, band)).collect()
    }

    pub(super) fn host(&self) -> Option<Host> {
        self.blocks.host()
    }

    /// The index of the level whose pixels are nearest to `pixel_size`.
    pub(super) fn level_for(&self, pixel_size: f64) -> usize {
        self.levels
            .iter()
            .rposition(|level| level.pixel_size() <= pixel_size * std::f64::consts::SQRT_2)
            .unwrap_or(0)
    }

    /// Returns a block from the cache, reading or generating it if necessary.
    pub(super) fn block(&self, id: BlockId, policy: &CachePolicy) -> BlockResult<Arc<Block>> {
        self.cache.get_or_read(id, || {
            if id.level < self.stored_levels {
                self.read(id, policy)
            } else {
                self.generate(id, policy)
            }
        })
    }

    /// Returns a block of a stored level without adding it to the cache. This is for a block that
    /// is needed once, and would only evict more useful ones.
    pub(super) fn block_uncached(
        &self,
        id: BlockId,
        policy: &CachePolicy,
    ) -> BlockResult<Arc<Block>> {
        match self.cache.get(id) {
            Some(block) => Ok(block),
            None => self.read(id, policy).map(Arc::new),
        }
    }

    fn read(&self, id: BlockId, policy: &CachePolicy) -> BlockResult<Block> {
        let block = self.blocks.read(id, self.levels[id.level].area_of(id), policy)?;
        if block.is_damaged {
            self.damaged.lock().unwrap_or_else(PoisonError::into_inner).insert(id);
        }
        Ok(block)
    }

    fn fits_in_cache(&self, level: usize) -> bool {
        self.levels[level].size.area().saturating_mul(self.samples.pixel_bytes())
            <= MAX_CACHED_LEVEL_BYTES
    }

    /// The level from which a generated level is sampled, and how many times finer that level is.
    /// It is the next finer level if that fits in the cache, and otherwise the coarsest stored
    /// level.
    fn source_of_generated(&self, generated: usize) -> (usize, usize) {
        let from =
            if self.fits_in_cache(generated - 1) { generated - 1 } else { self.stored_levels - 1 };
        (from, 1 << (generated - from))
    }

    /// Generates a block by taking every n-th pixel of a finer level. Nothing is averaged, so
    /// strips that lie between the sampled rows are never read.
    fn generate(&self, id: BlockId, policy: &CachePolicy) -> BlockResult<Block> {
        let pixel_bytes = self.samples.pixel_bytes();
        let (finer_index, step) = self.source_of_generated(id.level);
        let finer = &self.levels[finer_index];
        let area = self.levels[id.level].area_of(id);
        let fits_in_cache = self.fits_in_cache(finer_index);
        let sampled = |range: std::ops::Range<usize>, size: usize| -> Vec<_> {
            let in_finer = range.map(|i| (i * step + step / 2).min(size - 1));
            in_finer.enumerate().map(|(to, from)| SampledLine { from, to }).collect()
        };
        let columns = sampled(area.x_range(), finer.size.width);
        let rows = sampled(area.y_range(), finer.size.height);

        let mut generated = Block {
            width: area.width(),
            bytes: vec![0; area.area() * pixel_bytes],
            mask: vec![0; area.area()],
            ..Block::default()
        };
        // Group the rows and columns by the block of `finer` that they fall in, to fetch each once.
        for rows in rows.chunk_by(|a, b| a.from / finer.block.height == b.from / finer.block.height)
        {
            for columns in
                columns.chunk_by(|a, b| a.from / finer.block.width == b.from / finer.block.width)
            {
                let source = finer.block_at(finer_index, point2(columns[0].from, rows[0].from));
                let block = if fits_in_cache {
                    self.block(source, policy)?
                } else {
                    let block = self.block_uncached(source, policy)?;
                    self.bytes_read.fetch_add(block.bytes.len() as u64, Ordering::Relaxed);
                    block
                };
                let corner = finer.area_of(source).min.to_vector();
                for row in rows {
                    for column in columns {
                        let offset = point2(column.from, row.from) - corner;
                        if let Some(pixel) = block.pixel(offset, pixel_bytes) {
                            let index = row.to * generated.width + column.to;
                            generated.bytes[index * pixel_bytes..][..pixel_bytes]
                                .copy_from_slice(pixel);
                            generated.mask[index] = 1;
                        }
                    }
                }
            }
        }
        if !generated.mask.contains(&0) {
            generated.mask = Vec::new();
        }
        Ok(generated)
    }
}
