//! Reads every sample of a raster once, for its statistics.

use euclid::point2;

use super::blocks::BlockId;
use super::error::RasterError;
use super::pyramid::GeoRaster;
use super::samples::Sample;
use crate::io::{CachePolicy, Cancel};

/// A level with more samples than this is read only if the file has no smaller one.
const MAX_LOCAL_SAMPLES: usize = 500_000_000;
const MAX_REMOTE_SAMPLES: usize = 16_000_000;

/// One level of a raster that is stored in its file.
pub(crate) struct Scan<'a> {
    raster: &'a GeoRaster,
    level: usize,
}

impl<'a> Scan<'a> {
    /// Chooses the full resolution, or for a large raster the finest overview that is quick to read.
    pub fn new(raster: &'a GeoRaster) -> Self {
        let limit = if raster.host().is_some() { MAX_REMOTE_SAMPLES } else { MAX_LOCAL_SAMPLES };
        let is_quick = |&level: &usize| {
            raster.levels[level].size.area().saturating_mul(raster.band_count()) <= limit
        };
        let coarsest = raster.stored_levels - 1;
        Self { raster, level: (0..coarsest).find(is_quick).unwrap_or(coarsest) }
    }

    /// The width and height of the overview that is read, if it is one.
    pub fn overview_size(&self) -> Option<[usize; 2]> {
        (self.level > 0).then(|| self.raster.levels[self.level].size.to_array())
    }

    pub fn block_count(&self) -> usize {
        let [across, down] = self.raster.levels[self.level].blocks();
        across.saturating_mul(down)
    }

    /// Passes each sample of the block with this number to `take`, with its band. A sample without
    /// data is left out. Returns the number of pixels.
    pub fn read_block(
        &self,
        number: usize,
        mut take: impl FnMut(usize, Sample),
    ) -> Result<usize, RasterError> {
        let level = &self.raster.levels[self.level];
        let [across, _] = level.blocks();
        let id = BlockId { level: self.level, column: number % across, row: number / across };
        let block =
            self.raster.block_uncached(id, &CachePolicy::AllowNetwork(Cancel::default()))?;
        let size = level.area_of(id).size();
        if block.bytes.is_empty() {
            return Ok(size.area());
        }
        let samples = &self.raster.samples;
        for y in 0..size.height {
            for x in 0..size.width {
                let Some(pixel) = block.pixel(point2(x, y), samples.pixel_bytes()) else {
                    continue;
                };
                for band in 0..samples.bands {
                    if let Some(sample) = samples.exact(pixel, band) {
                        take(band, sample);
                    }
                }
            }
        }
        Ok(size.area())
    }
}
