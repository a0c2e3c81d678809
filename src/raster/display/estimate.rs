//! Takes a sample of a raster's values from all over it, from which its colour range is chosen.

use euclid::{Box2D, Size2D, vec2};

use crate::raster::blocks::{Block, BlockId, BlockResult, Pixel};
use crate::raster::georaster::{GeoRaster, Slice};
use crate::raster::image::{Image, ReadContext};
use crate::raster::lattice::Lattice;

/// A sample has about this many pixels.
const SAMPLE_PIXELS: usize = 200_000;
/// The blocks that are sampled add up to about this size, or a quarter of it for a remote raster.
const SAMPLE_BYTES: usize = 12 << 20;
const MIN_SAMPLE_BLOCKS: usize = 2;
const MAX_SAMPLE_BLOCKS: usize = 500;
const MAX_REMOTE_SAMPLE_BLOCKS: usize = 16;
/// If the sampled blocks hold no data, up to this many times as many blocks are tried.
const EMPTY_SAMPLE_FACTOR: usize = 10;
/// An overview with fewer pixels is not sampled, because averaging has removed its extreme values.
const MIN_OVERVIEW_PIXELS: usize = 256 * 256;
/// The number of a mosaic's files that are opened for the sample.
const MAX_FILES: usize = 16;
const MAX_REMOTE_FILES: usize = 4;
/// Files in tiles without overviews are sampled in this many small patches altogether.
const PATCH_COUNT: usize = 64;
/// Up to this grain, whole rows are quick to read.
const MAX_ROW_GRAIN: usize = 16;
const LATTICE_COLUMNS: usize = 256;
/// Multiples of these two numbers, without their whole parts, cover a line or a square evenly,
/// however few of them are taken. The first is the golden ratio.
const SPREAD: [f64; 2] = [0.618_033_988_75, 0.754_877_666_25];

fn spread(index: usize, axis: usize) -> f64 {
    (0.5 + index as f64 * SPREAD[axis]).fract()
}

struct Collector<'a> {
    image: &'a Image,
    bands: &'a [usize],
    stored: Vec<Vec<f64>>,
}

/// A sample of the values of each of `bands`. For a plane of a cube, it comes from all over the run.
pub(super) fn values_of(
    raster: &GeoRaster,
    bands: &[usize],
    context: &ReadContext,
) -> BlockResult<Vec<Vec<f64>>> {
    let typical = raster.slice.as_ref().map(Slice::typical).unwrap_or_default();
    let others: Vec<_> = typical
        .iter()
        .filter(|&slice| raster.slice.as_ref() != Some(slice))
        .map(Slice::raster)
        .collect();
    let is_typical = raster.slice.is_none() || others.len() < typical.len();
    let mut values = vec![Vec::new(); bands.len()];
    for plane in others.iter().chain(is_typical.then_some(raster)) {
        let sample = sample_of(&plane.image, bands, context)?;
        for ((values, stored), &band) in values.iter_mut().zip(sample).zip(bands) {
            values.extend(stored.into_iter().map(|number| plane.bands()[band].value_of(number)));
        }
    }
    Ok(values)
}

/// The stored numbers of each of `bands`, in pixels that have data.
fn sample_of(image: &Image, bands: &[usize], context: &ReadContext) -> BlockResult<Vec<Vec<f64>>> {
    let mut collector = Collector { image, bands, stored: vec![Vec::new(); bands.len()] };
    if image.is_computed() {
        collector.read_regions(context)?;
    } else {
        collector.read_blocks(context)?;
    }
    Ok(collector.stored)
}

impl Collector<'_> {
    fn add(&mut self, block: &Block, step: usize) {
        let samples = &self.image.samples;
        let count = block.bytes.len() / samples.pixel_bytes();
        let pixels = (0..count)
            .step_by(step)
            .filter_map(|index| block.nth_pixel(index, samples.pixel_bytes()));
        for pixel in pixels.filter(|pixel| samples.alpha(pixel) > 0) {
            for (stored, &band) in self.stored.iter_mut().zip(self.bands) {
                stored.extend(samples.value(pixel, band));
            }
        }
    }

    /// Reads blocks that are spread over a coarse level.
    fn read_blocks(&mut self, context: &ReadContext) -> BlockResult<()> {
        let levels = &self.image.levels;
        let index =
            levels.iter().rposition(|level| level.size.area() >= MIN_OVERVIEW_PIXELS).unwrap_or(0);
        let level = &levels[index];
        let [across, down] = level.blocks();
        let total = across * down;
        let mut count = SAMPLE_BYTES / (level.block.area() * self.image.samples.pixel_bytes());
        if self.image.host().is_some() {
            count = (count / 4).min(MAX_REMOTE_SAMPLE_BLOCKS);
        }
        let count = count.clamp(MIN_SAMPLE_BLOCKS, MAX_SAMPLE_BLOCKS).min(total);
        // The step between sampled pixels is odd, so that it does not keep hitting the same few
        // columns.
        let step = (level.block.area() * count / SAMPLE_PIXELS) | 1;
        for done in 0..(count * EMPTY_SAMPLE_FACTOR).min(total) {
            if done >= count && !self.stored[0].is_empty() {
                break;
            }
            let number =
                if total <= count { done } else { (spread(done, 0) * total as f64) as usize };
            let id = BlockId { level: index, column: number % across, row: number / across };
            self.add(&*self.image.block(id, context)?, step);
        }
        Ok(())
    }

    /// Reads from a few of the files of a mosaic, or from the whole of an expression.
    fn read_regions(&mut self, context: &ReadContext) -> BlockResult<()> {
        let all = self.image.regions();
        let limit = if self.image.host().is_some() { MAX_REMOTE_FILES } else { MAX_FILES };
        let count = all.len().min(limit);
        for done in 0..(count * EMPTY_SAMPLE_FACTOR).min(all.len()) {
            if done >= count && !self.stored[0].is_empty() {
                break;
            }
            let index = if all.len() == count {
                done
            } else {
                (spread(done, 0) * all.len() as f64) as usize
            };
            for lattice in self.lattices_in(all[index], count) {
                self.add(&self.image.sample(&lattice, context)?, 1);
            }
        }
        Ok(())
    }

    /// The points to read in one of `count` regions.
    fn lattices_in(&self, region: Box2D<f64, Pixel>, count: usize) -> Vec<Lattice> {
        let grain = self.image.grain();
        let bytes = region.area() * self.image.samples.pixel_bytes() as f64;
        if grain <= MAX_ROW_GRAIN || bytes <= (SAMPLE_BYTES / count) as f64 {
            return vec![evenly_in(region, SAMPLE_PIXELS / LATTICE_COLUMNS / count)];
        }
        let size = Size2D::splat(grain as f64 / 2.0).min(region.size());
        let room = region.size() - size;
        let patch = |index: usize| {
            let offset = vec2(room.width * spread(index, 0), room.height * spread(index, 1));
            let patch = Box2D::from_origin_and_size(region.min + offset, size);
            evenly_in(patch, SAMPLE_PIXELS / LATTICE_COLUMNS / PATCH_COUNT)
        };
        (0..PATCH_COUNT / count).map(patch).collect()
    }
}

fn evenly_in(region: Box2D<f64, Pixel>, row_count: usize) -> Lattice {
    let lines = |start: f64, length: f64, count: usize| {
        let count = count.min(length.ceil() as usize);
        (0..count).map(|index| start + length * (index as f64 + 0.5) / count as f64).collect()
    };
    Lattice {
        columns: lines(region.min.x, region.width(), LATTICE_COLUMNS),
        rows: lines(region.min.y, region.height(), row_count),
        step: region.width() / LATTICE_COLUMNS as f64,
    }
}
