//! Reads the values of a raster at many positions. The positions are sorted by block, so that each
//! block is decoded once, however they are scattered.

use rayon::prelude::*;

use super::blocks::{BlockId, BlockResult, PixelPlace};
use super::error::RasterError;
use super::georaster::GeoRaster;
use super::image::ReadContext;
use super::samples::Samples;
use crate::coords::LatLon;

/// If the blocks of one lookup are larger than this together, they are not kept in the block cache.
const MAX_CACHED_BYTES: usize = 64 << 20;
/// Huge blocks are decoded on fewer cores, so that those in memory stay within this size.
const MAX_DECODING_BYTES: usize = 256 << 20;

/// What a raster has at a position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AtPoint<'a> {
    Outside,
    /// The pixel is masked, or the file leaves its block out.
    Masked,
    Damaged,
    /// The bytes of the pixel, which [`Samples`] reads. Any band may still hold the no-data value.
    Pixel(&'a [u8]),
}

#[derive(Clone, Copy)]
enum State {
    Outside,
    Masked,
    Damaged,
    /// The index of the pixel in [`PointValues::pixels`].
    Read(usize),
}

/// The pixels at a list of positions, which are addressed by their indices in that list.
pub(crate) struct PointValues<'a> {
    samples: &'a Samples,
    states: Vec<State>,
    /// The bytes of one pixel after another, in the order of their blocks.
    pixels: Vec<u8>,
}

/// A position that lies on the raster.
struct Wanted {
    /// The number of its block, counted row by row.
    block: usize,
    place: PixelPlace,
    /// Its index among all positions.
    index: usize,
}

impl PointValues<'_> {
    pub fn at(&self, index: usize) -> AtPoint<'_> {
        let size = self.samples.pixel_bytes();
        match self.states[index] {
            State::Outside => AtPoint::Outside,
            State::Masked => AtPoint::Masked,
            State::Damaged => AtPoint::Damaged,
            State::Read(slot) => AtPoint::Pixel(&self.pixels[slot * size..][..size]),
        }
    }

    /// The stored number of a band with all its digits, or `None` if there is no data.
    pub fn stored_text(&self, index: usize, band: usize) -> Option<String> {
        let AtPoint::Pixel(pixel) = self.at(index) else { return None };
        self.samples.text(pixel, band)
    }
}

impl GeoRaster {
    /// Reads the full-resolution pixel at each position, on all cores. The result holds one pixel
    /// for each position, so the caller bounds the memory by the length of the slice.
    pub fn values_at(
        &self,
        positions: &[LatLon],
        context: &ReadContext,
    ) -> Result<PointValues<'_>, RasterError> {
        let level = &self.image.levels[0];
        let [blocks_across, _] = level.blocks();
        let locate = |(index, &position)| {
            let place = self.pixel_at(position)?;
            let BlockId { column, row, .. } = level.block_at(0, place);
            Some(Wanted { block: row * blocks_across + column, place, index })
        };
        let mut wanted: Vec<_> = positions.par_iter().enumerate().filter_map(locate).collect();
        wanted.par_sort_unstable_by_key(|point| point.block);

        let pixel_bytes = self.image.samples.pixel_bytes();
        let mut pixels = vec![0; wanted.len() * pixel_bytes];
        let mut found: Vec<_> = (0..wanted.len()).map(State::Read).collect();
        // Each block gets its own part of the results to fill in.
        let mut tasks = Vec::new();
        let mut pixels_left = &mut pixels[..];
        let mut found_left = &mut found[..];
        for points in wanted.chunk_by(|a, b| a.block == b.block) {
            let pixels = pixels_left.split_off_mut(..points.len() * pixel_bytes);
            let found = found_left.split_off_mut(..points.len());
            tasks.push((points, pixels.unwrap_or_default(), found.unwrap_or_default()));
        }
        let block_bytes = level.block.area().saturating_mul(pixel_bytes).max(1);
        let is_cached = tasks.len().saturating_mul(block_bytes) <= MAX_CACHED_BYTES;
        let blocks_per_core = tasks.len() / (MAX_DECODING_BYTES / block_bytes).max(1);
        tasks.into_par_iter().with_min_len(blocks_per_core).try_for_each(
            |(points, pixels, found)| self.copy_pixels(points, pixels, found, is_cached, context),
        )?;

        let mut states = vec![State::Outside; positions.len()];
        for (point, state) in wanted.iter().zip(found) {
            states[point.index] = state;
        }
        Ok(PointValues { samples: &self.image.samples, states, pixels })
    }

    /// Copies the pixels of points that share a block, and marks those that have none in `states`.
    fn copy_pixels(
        &self,
        points: &[Wanted],
        pixels: &mut [u8],
        states: &mut [State],
        is_cached: bool,
        context: &ReadContext,
    ) -> BlockResult<()> {
        let level = &self.image.levels[0];
        let id = level.block_at(0, points[0].place);
        let block = if is_cached {
            self.image.block(id, context)
        } else {
            self.image.block_uncached(id, context)
        }?;
        let corner = level.area_of(id).min.to_vector();
        let pixel_bytes = self.image.samples.pixel_bytes();
        for ((point, copy), state) in points.iter().zip(pixels.chunks_mut(pixel_bytes)).zip(states)
        {
            match block.pixel(point.place - corner, pixel_bytes) {
                Some(pixel) => copy.copy_from_slice(pixel),
                None if block.is_damaged => *state = State::Damaged,
                None => *state = State::Masked,
            }
        }
        Ok(())
    }
}
