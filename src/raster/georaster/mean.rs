//! Takes an axis out of a cube, by fixing it at one step or by averaging over several.

use std::ops::Range;
use std::sync::Arc;

use euclid::Box2D;

use super::GeoRaster;
use super::slice::{Cube, Slice};
use crate::io::{CachePolicy, Cancel, Host};
use crate::raster::bands::Band;
use crate::raster::blocks::{Block, BlockId, BlockResult, Blocks, Pixel, PixelPlace};
use crate::raster::dimensions::Axis;
use crate::raster::error::RasterError;
use crate::raster::image::{Image, ReadContext};
use crate::raster::samples::{Interpretation, NumberType, Samples};

struct Reduced {
    whole: Slice,
    /// The axis of `whole` that is taken out.
    axis: usize,
    steps: Range<usize>,
    axes: Vec<Arc<Axis>>,
}

impl Slice {
    /// The cube without this axis, whose values are the means over these steps. A step without data is
    /// passed over, and all others count alike.
    pub fn averaged(&self, axis: usize, steps: Range<usize>) -> Self {
        let mut axes = self.axes().to_vec();
        axes.remove(axis);
        Self::first_of(Reduced { whole: self.clone(), axis, steps, axes })
    }
}

impl Reduced {
    fn first_at(&self, index: &[usize]) -> Slice {
        let mut index = index.to_vec();
        index.insert(self.axis, self.steps.start);
        index
            .into_iter()
            .enumerate()
            .fold(self.whole.clone(), |slice, (axis, step)| slice.at(axis, step))
    }
}

impl Cube for Reduced {
    fn axes(&self) -> &[Arc<Axis>] {
        &self.axes
    }

    fn plane(&self, index: &[usize]) -> GeoRaster {
        let first = self.first_at(index);
        let plane = first.raster();
        if self.steps.len() == 1 {
            return plane;
        }
        let mut samples = Samples::new(NumberType::F64, 1, Interpretation::Measurements, false);
        samples.meanings[0] =
            Band { scale: None, offset: None, no_data: None, ..plane.bands()[0].clone() };
        let mean =
            Mean { first, axis: self.axis, steps: self.steps.clone(), host: plane.image.host() };
        let image = Image::stored(plane.image.levels[..1].into(), samples, Box::new(mean));
        GeoRaster::on(plane.footprint, image)
    }

    fn series(
        &self,
        place: PixelPlace,
        index: &[usize],
        axis: usize,
        steps: Range<usize>,
    ) -> Result<Vec<f64>, RasterError> {
        let mean_at = |step: usize| {
            let mut index = index.to_vec();
            index[axis] = step;
            let first = self.first_at(&index);
            let values = first.cube.series(place, first.index(), self.axis, self.steps.clone())?;
            let known = || values.iter().filter(|value| !value.is_nan());
            Ok(known().sum::<f64>() / known().count() as f64)
        };
        steps.map(mean_at).collect()
    }

    fn is_quick(&self) -> bool {
        self.whole.cube.is_quick()
    }
}

struct Mean {
    first: Slice,
    axis: usize,
    steps: Range<usize>,
    host: Option<Host>,
}

impl Blocks for Mean {
    fn read(
        &self,
        id: BlockId,
        area: Box2D<usize, Pixel>,
        policy: &CachePolicy,
    ) -> BlockResult<Block> {
        let context = ReadContext { policy: policy.clone(), cancel: Cancel::default() };
        let mut totals = vec![(0.0, 0_u32); area.area()];
        for step in self.steps.clone() {
            let image = self.first.at(self.axis, step).raster().image;
            // Files of one dataset may be cut into different blocks.
            let block = if image.levels[0].area_of(id) == area {
                image.block_uncached(id, &context)?
            } else {
                image.sample_area(area, &context)?.into()
            };
            if block.is_damaged {
                return Ok(Block::damaged());
            }
            let samples = &image.samples;
            for (index, (sum, count)) in totals.iter_mut().enumerate() {
                let pixel = block.nth_pixel(index, samples.pixel_bytes());
                if let Some(stored) = pixel.and_then(|pixel| samples.value(pixel, 0)) {
                    *sum += samples.meanings[0].value_of(stored);
                    *count += 1;
                }
            }
        }
        let means = totals.iter().map(|&(sum, count)| sum / f64::from(count));
        Ok(Block {
            width: area.width(),
            bytes: means.flat_map(f64::to_ne_bytes).collect(),
            ..Block::default()
        })
    }

    fn host(&self) -> Option<Host> {
        self.host.clone()
    }
}
