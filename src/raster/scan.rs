//! Reads every sample of a raster once, for its statistics.

use euclid::{Vector2D, point2, vec2};

use super::blocks::{BlockId, LevelLayout, PixelPoint};
use super::error::RasterError;
use super::image::{Image, ReadContext};
use super::lattice::Lattice;
use super::samples::Sample;

/// A level with more samples than this is read only if the file has no smaller one.
const MAX_LOCAL_SAMPLES: usize = 500_000_000;
const MAX_REMOTE_SAMPLES: usize = 16_000_000;
/// A mosaic that is over those limits is sampled at about this many points.
const MOSAIC_SAMPLES: f64 = 16e6;

/// One level of an image.
pub(crate) struct Scan<'a> {
    image: &'a Image,
    level: usize,
    /// Of a large mosaic, only every n-th column and row is read.
    step: usize,
}

impl<'a> Scan<'a> {
    /// Chooses the full resolution, or for a large raster the finest overview that is quick to read.
    pub fn new(image: &'a Image) -> Self {
        let limit = if image.host().is_some() { MAX_REMOTE_SAMPLES } else { MAX_LOCAL_SAMPLES };
        let count_in =
            |level: usize| image.levels[level].size.to_f64().area() * image.samples.bands as f64;
        let is_quick = |&level: &usize| count_in(level) <= limit as f64;
        let coarsest = image.levels.len() - 1;
        let level = (0..coarsest).find(is_quick).unwrap_or(coarsest);
        let is_sampled = image.is_computed() && !is_quick(&0);
        let step =
            if is_sampled { (count_in(0) / MOSAIC_SAMPLES).sqrt().ceil() as usize } else { 1 };
        Self { image, level, step }
    }

    fn layout(&self) -> LevelLayout {
        let layout = self.image.levels[self.level];
        LevelLayout { size: (layout.size.to_f64() / self.step as f64).ceil().to_usize(), ..layout }
    }

    /// The width and height of the overview that is read, if it is one.
    pub fn overview_size(&self) -> Option<[usize; 2]> {
        (self.level > 0 || self.step > 1).then(|| self.layout().size.to_array())
    }

    pub fn block_count(&self) -> usize {
        let [across, down] = self.layout().blocks();
        across.saturating_mul(down)
    }

    /// Passes each sample of the block with this number to `take`, with its band and its place in the
    /// full image. A sample without
    /// data is left out. Returns the number of pixels.
    pub fn read_block(
        &self,
        number: usize,
        mut take: impl FnMut(usize, Sample, PixelPoint),
    ) -> Result<usize, RasterError> {
        let layout = self.layout();
        let [across, _] = layout.blocks();
        let id = BlockId { level: self.level, column: number % across, row: number / across };
        let area = layout.area_of(id);
        let context = ReadContext::blocking();
        let block = if self.step == 1 {
            self.image.block_uncached(id, &context)?
        } else {
            let lattice = Lattice::of(area, Vector2D::splat(self.step as f64), self.image.size());
            self.image.sample(&lattice, &context)?.into()
        };
        if block.bytes.is_empty() {
            return Ok(area.area());
        }
        let samples = &self.image.samples;
        let pitch = self.image.scale_of(self.level) * self.step as f64;
        for y in 0..area.height() {
            for x in 0..area.width() {
                let Some(pixel) = block.pixel(point2(x, y), samples.pixel_bytes()) else {
                    continue;
                };
                let center = ((area.min + vec2(x, y)).to_f64().to_vector() + Vector2D::splat(0.5))
                    .component_mul(pitch)
                    .to_point();
                for band in 0..samples.bands {
                    if let Some(sample) = samples.exact(pixel, band) {
                        take(band, sample, center);
                    }
                }
            }
        }
        Ok(area.area())
    }
}
