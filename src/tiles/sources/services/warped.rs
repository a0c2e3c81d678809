//! The backend that makes Web Mercator tiles from the images of a map service, which may be on a grid
//! of any CRS.

use std::ops::RangeInclusive;
use std::sync::Arc;

use euclid::{Box2D, Vector2D};
use image::RgbaImage;

use super::warp::{Pyramid, Sampler, TILE_SIDE, Warp};
use crate::coords::System;
use crate::io::{Answer, CachePolicy, Cancel, FetchError, Host};
use crate::raster::{BlockError, BlockResult, Pixel, ReadContext};
use crate::tiles::backend::Backend;
use crate::tiles::decode::Content;
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{Raster, SourceInfo, Tile, TileId};

/// A tile pixel is supersampled if it is wider than this fraction of an image's pixel.
const MIN_SUPERSAMPLED_SCALE: f64 = 0.25;
/// A step between neighbouring pixels that is this many times the normal one has crossed the seam
/// where the world repeats.
const SEAM_STEP_FACTOR: f64 = 16.0;

impl Pyramid {
    pub fn system(&self) -> &Arc<System> {
        &self.footprint.system
    }

    /// The fractional Web Mercator zoom at which tile pixels are as large as the pixels of `level`.
    fn zoom_of(&self, level: usize) -> f64 {
        let middle = Box2D::center(&self.footprint.bounds.to_mercator());
        let width = self.world_width_at(middle).unwrap_or(1.0);
        (width / self.pixel_size(level) / TILE_SIDE as f64).log2()
    }

    /// The Web Mercator zoom levels that the service's own levels can fill, each tile from a few
    /// images.
    fn zoom_levels(&self) -> RangeInclusive<u8> {
        let coarsest = self.image.levels.len() - 1;
        // If the coarsest level is only a few blocks wide, it can serve every coarser zoom too.
        let is_small = self.image.levels[coarsest].blocks().iter().all(|&count| count <= 4);
        // Otherwise the range starts one zoom below the coarsest level's, rounded down. It ends at
        // the finest level's zoom, rounded up. At both ends, a zoom within 0.1 of a whole number
        // counts as that number.
        let first = if is_small { 0 } else { (self.zoom_of(coarsest) - 0.9) as u8 };
        let last = ((self.zoom_of(0) - 0.1).ceil() as u8).min(MAX_LEVEL);
        first.min(last)..=last
    }

    pub fn info(&self) -> SourceInfo {
        let bounds = Some(self.footprint.bounds);
        SourceInfo { levels: self.zoom_levels(), bounds, ..SourceInfo::default() }
    }
}

fn render(warp: &Warp, sampler: &mut Sampler) -> BlockResult<RgbaImage> {
    let mut image = RgbaImage::new(TILE_SIDE as u32, TILE_SIDE as u32);
    for (x, y, pixel) in image.enumerate_pixels_mut() {
        pixel.0 = color_at(warp, sampler, [x as usize, y as usize])?;
    }
    Ok(image)
}

/// The colour of one tile pixel, as the mean of four samples ("taps") inside it. One sample is
/// enough where the image's pixels are much larger than the tile's.
fn color_at(warp: &Warp, sampler: &mut Sampler, [x, y]: [usize; 2]) -> BlockResult<[u8; 4]> {
    let center = warp.at(x, y);
    // The taps lie a quarter of a pixel from the centre. At the seam where the world repeats, the
    // next pixel is far away, and then they stay at the centre.
    let quarter = |step: Vector2D<f64, Pixel>| {
        if step.square_length() < (warp.scale * SEAM_STEP_FACTOR).powi(2) {
            step / 4.0
        } else {
            Vector2D::zero()
        }
    };
    let across = quarter(warp.at(x + 1, y) - center);
    let down = quarter(warp.at(x, y + 1) - center);
    let four = [-across - down, across - down, down - across, across + down];
    let taps = if warp.scale > MIN_SUPERSAMPLED_SCALE { &four[..] } else { &[Vector2D::zero()] };
    // Red, green and blue weighted by alpha, and then the sum of alpha itself.
    let mut sums = [0_u32; 4];
    for &tap in taps {
        let Some(&[red, green, blue, alpha]) = sampler.pixel(center + tap)? else { continue };
        for (sum, channel) in sums.iter_mut().zip([red, green, blue, 1]) {
            *sum += u32::from(channel) * u32::from(alpha);
        }
    }
    let alpha_sum = sums[3];
    let weighted_mean = |sum: u32| (sum + alpha_sum / 2).checked_div(alpha_sum).unwrap_or(0) as u8;
    let [red, green, blue, _] = sums.map(weighted_mean);
    Ok([red, green, blue, (alpha_sum / taps.len() as u32) as u8])
}

impl Backend for Pyramid {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(self.info()))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let Some(warp) = Warp::new(self, id) else { return Ok(Answer::Fresh(None)) };
        let context = ReadContext { policy: policy.clone(), cancel: Cancel::default() };
        let mut sampler = Sampler::new(&self.image, warp.level, &context);
        // A transparent tile is still returned. Otherwise a blurred ancestor would stand in for it.
        let tile = match render(&warp, &mut sampler) {
            Ok(_) if sampler.found_only_gaps() => None,
            Ok(image) => Some(Tile::new(Content::Raster(Raster::new(image.into())))),
            Err(BlockError::Remote) => return Ok(Answer::Remote),
            Err(BlockError::FetchError(error)) => return Err(error),
        };
        Ok(if sampler.is_stale() { Answer::Stale(tile) } else { Answer::Fresh(tile) })
    }

    fn host(&self) -> Option<Host> {
        self.image.host()
    }
}
