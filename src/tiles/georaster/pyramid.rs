//! A raster in its place, with as many levels as it takes to show all of it at once.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use euclid::{Box2D, point2, size2, vec2};

use super::blocks::{
    Block, BlockCache, BlockId, Blocks, Level, Miss, PixelPlace, Reading, ToWorld,
};
use super::footprint::Footprint;
use super::samples::Samples;
use super::source_image::SourceImage;
use crate::coords::{Bounds, LatLon, System};
use crate::net::{Cancel, Host};
use crate::tiles::backend::CachePolicy;

/// The side of a block of a made level, and of the coarsest such level.
const SIDE: usize = 256;
/// Where the file has strips, made levels have them too.
const STRIP_ROWS: usize = 32;
/// A made level this small stays in memory, so the coarser ones are made from it.
const KEPT_LEVEL_BYTES: usize = 24 << 20;

/// Each band's stored number; `None` for no data.
pub(crate) type Values = Vec<Option<String>>;

pub(crate) struct GeoRaster {
    /// The finest first. After those that are stored come those that are made of them.
    pub(super) levels: Vec<Level>,
    pub(super) stored_levels: usize,
    pub(super) samples: Samples,
    pub(super) footprint: Footprint,
    pub(super) credit: String,
    blocks: Box<dyn Blocks>,
    cache: BlockCache,
    damaged: Mutex<HashSet<BlockId>>,
    /// To make levels of.
    bytes_read: AtomicU64,
}

impl GeoRaster {
    pub fn new(image: SourceImage, to_world: ToWorld, system: Arc<System>) -> Result<Self, String> {
        let full = image.size().to_f64();
        let level = |&[size, block]: &[euclid::Size2D<usize, _>; 2]| {
            let to_world = to_world
                .pre_scale(full.width / size.width as f64, full.height / size.height as f64);
            Level { size, block, to_world }
        };
        let levels = image.levels.iter().map(level).collect();
        let whole = level(&image.levels[0]);
        let mut raster = Self {
            credit: image.credit,
            ..Self::of_levels(levels, whole, image.samples, image.blocks, system)?
        };
        while let Some(&Level { size, block, .. }) =
            raster.levels.last().filter(|last| last.size.width.max(last.size.height) > SIDE)
        {
            let half = size2(size.width.div_ceil(2), size.height.div_ceil(2));
            let has_strips = block.width >= size.width && block.height < SIDE;
            let block = if has_strips { size2(half.width, STRIP_ROWS) } else { size2(SIDE, SIDE) };
            // The pixel that is taken lies just past the middle of those that it stands for.
            let (from, step) = raster.origin_of(raster.levels.len());
            let to_world = raster.levels[from]
                .to_world
                .pre_translate(vec2(0.5, 0.5))
                .pre_scale(step as f64, step as f64);
            raster.levels.push(Level { size: half, block, to_world });
        }
        Ok(raster)
    }

    /// `outline` covers the part of the levels that has anything.
    pub(in crate::tiles) fn of_levels(
        levels: Vec<Level>,
        outline: Level,
        samples: Samples,
        blocks: Box<dyn Blocks>,
        system: Arc<System>,
    ) -> Result<Self, String> {
        let is_sound = |level: &Level| {
            level.pixel_size().is_normal()
                && level.to_world.to_array().iter().all(|it| it.is_finite())
        };
        if levels.is_empty() || !levels.iter().chain([&outline]).all(is_sound) {
            return Err("its pixels have no size".into());
        }
        let outside = format!("it lies outside its own CRS, {:.40}", system.code());
        Ok(Self {
            footprint: Footprint::new(system, &outline).ok_or(outside)?,
            stored_levels: levels.len(),
            levels,
            samples,
            credit: String::new(),
            blocks,
            cache: BlockCache::new(),
            damaged: Mutex::default(),
            bytes_read: AtomicU64::new(0),
        })
    }

    /// Columns, then rows.
    pub fn size(&self) -> [usize; 2] {
        self.levels[0].size.to_array()
    }

    pub fn band_count(&self) -> usize {
        self.samples.bands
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

    /// The side of a pixel, in the unit of its system.
    pub fn pixel_size(&self) -> f64 {
        self.levels[0].pixel_size()
    }

    pub fn system(&self) -> &System {
        &self.footprint.system
    }

    pub fn bounds(&self) -> Bounds {
        self.footprint.bounds
    }

    /// Of those that were read so far.
    pub fn damaged_blocks(&self) -> usize {
        self.damaged.lock().unwrap_or_else(PoisonError::into_inner).len()
    }

    /// How much of the file has been read so far for want of overviews.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Ordering::Relaxed)
    }

    /// At full resolution. `None` outside it.
    pub fn pixel_at(&self, position: LatLon) -> Option<PixelPlace> {
        let pixel =
            self.levels[0].to_world.inverse()?.transform_point(self.footprint.point_at(position)?);
        Box2D::from_size(self.levels[0].size.to_f64()).contains(pixel).then(|| pixel.to_usize())
    }

    /// `None` unless they are in memory.
    pub fn values_at_hand(&self, place: PixelPlace) -> Option<Values> {
        let id = self.levels[0].block_at(0, place);
        self.cache
            .get(id)
            .filter(|block| !block.is_damaged)
            .map(|block| self.values_in(&block, id, place))
    }

    /// It may wait for a disk or a server.
    pub fn read_values(&self, place: PixelPlace) -> Result<Values, String> {
        let id = self.levels[0].block_at(0, place);
        let block = self
            .block(id, &CachePolicy::AllowNetwork(Cancel::default()))
            .map_err(Miss::into_cause)?;
        if block.is_damaged {
            Err("it is damaged there".into())
        } else {
            Ok(self.values_in(&block, id, place))
        }
    }

    fn values_in(&self, block: &Block, id: BlockId, place: PixelPlace) -> Values {
        let pixel = block
            .pixel(place - self.levels[0].area_of(id).min.to_vector(), self.samples.pixel_bytes());
        (0..self.samples.bands).map(|band| self.samples.text(pixel?, band)).collect()
    }

    pub(super) fn host(&self) -> Option<Host> {
        self.blocks.host()
    }

    /// The one whose pixels come nearest to this size.
    pub(super) fn level_for(&self, pixel_size: f64) -> usize {
        self.levels
            .iter()
            .rposition(|level| level.pixel_size() <= pixel_size * std::f64::consts::SQRT_2)
            .unwrap_or(0)
    }

    pub(super) fn block(&self, id: BlockId, policy: &CachePolicy) -> Reading<Arc<Block>> {
        self.cache.get_or_read(id, || {
            if id.level < self.stored_levels {
                self.read(id, policy)
            } else {
                self.make(id, policy)
            }
        })
    }

    /// For a block that is needed once, and would only push others out of memory.
    pub(super) fn block_in_passing(
        &self,
        id: BlockId,
        policy: &CachePolicy,
    ) -> Reading<Arc<Block>> {
        self.cache.get(id).map_or_else(|| self.read(id, policy).map(Arc::new), Ok)
    }

    fn read(&self, id: BlockId, policy: &CachePolicy) -> Reading<Block> {
        let block = self.blocks.read(id, self.levels[id.level].area_of(id), policy)?;
        if block.is_damaged {
            self.damaged.lock().unwrap_or_else(PoisonError::into_inner).insert(id);
        }
        Ok(block)
    }

    fn is_kept(&self, level: usize) -> bool {
        self.levels[level].size.area().saturating_mul(self.samples.pixel_bytes())
            <= KEPT_LEVEL_BYTES
    }

    /// The level that this one is made of, and how many times finer that is.
    fn origin_of(&self, made: usize) -> (usize, usize) {
        let from = if self.is_kept(made - 1) { made - 1 } else { self.stored_levels - 1 };
        (from, 1 << (made - from))
    }

    /// From every so many pixels of a finer level, so that strips between them are never read.
    fn make(&self, id: BlockId, policy: &CachePolicy) -> Reading<Block> {
        let pixel_bytes = self.samples.pixel_bytes();
        let (from, step) = self.origin_of(id.level);
        let finer = &self.levels[from];
        let area = self.levels[id.level].area_of(id);
        let is_kept = self.is_kept(from);
        let taken = |range: std::ops::Range<usize>, size: usize| -> Vec<_> {
            range.map(|at| (at * step + step / 2).min(size - 1)).enumerate().collect()
        };
        let columns = taken(area.x_range(), finer.size.width);
        let rows = taken(area.y_range(), finer.size.height);

        let mut made = Block {
            width: area.width(),
            bytes: vec![0; area.area() * pixel_bytes],
            mask: vec![0; area.area()],
            ..Block::default()
        };
        for rows in rows.chunk_by(|a, b| a.1 / finer.block.height == b.1 / finer.block.height) {
            for columns in
                columns.chunk_by(|a, b| a.1 / finer.block.width == b.1 / finer.block.width)
            {
                let source = finer.block_at(from, point2(columns[0].1, rows[0].1));
                let block = if is_kept {
                    self.block(source, policy)
                } else {
                    self.block_in_passing(source, policy)
                }?;
                self.bytes_read.fetch_add(
                    if is_kept { 0 } else { block.bytes.len() as u64 },
                    Ordering::Relaxed,
                );
                let corner = finer.area_of(source).min.to_vector();
                for (&(row, y), &(column, x)) in
                    rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column)))
                {
                    if let Some(pixel) = block.pixel(point2(x, y) - corner, pixel_bytes) {
                        let index = row * made.width + column;
                        made.bytes[index * pixel_bytes..][..pixel_bytes].copy_from_slice(pixel);
                        made.mask[index] = 1;
                    }
                }
            }
        }
        if !made.mask.contains(&0) {
            made.mask = Vec::new();
        }
        Ok(made)
    }
}
