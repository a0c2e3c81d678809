//! [`RasterView`]: a raster together with its display style. It is the backend that renders the
//! raster into Web Mercator tiles.

use std::ops::RangeInclusive;
use std::sync::Arc;

use euclid::Vector2D;
use image::RgbaImage;

use super::blocks::{BlockError, BlockResult, Pixel};
use super::colouring::Colouring;
use super::error::RasterError;
use super::pyramid::GeoRaster;
use super::ramp::Ramp;
use super::samples::Interpretation;
use super::style::{RasterStyle, Stretch};
use super::warp::{BORDERED_SIDE, Sampler, TILE_SIDE, Warp};
use crate::coords::{EQUATOR_M, LatLon};
use crate::io::{Answer, CachePolicy, Cancel, FetchError, Host};
use crate::tiles::backend::Backend;
use crate::tiles::decode::Content;
use crate::tiles::heights::Heights;
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{Raster, SourceInfo, Tile, TileId};

/// Tiles are rendered for this many zoom levels past the raster's resolution, so that its pixels
/// keep sharp edges instead of being blurred by enlarging a tile.
const SHARP_LEVELS: f64 = 5.0;
/// The share of its brightness that a slope keeps in full shadow.
const AMBIENT: f32 = 0.3;
/// Hillshaded colours are dimmed by this factor, to leave room for slopes that face the sun.
const HILLSHADE_GAIN: f32 = 0.9;
/// A tile pixel is supersampled if it is wider than this fraction of a raster pixel.
const MIN_SUPERSAMPLED_SCALE: f64 = 0.25;
/// A step between neighbouring pixels that is this many times the normal one has crossed the seam
/// where the world repeats.
const SEAM_STEP_FACTOR: f64 = 16.0;

pub(crate) struct RasterView {
    pub raster: Arc<GeoRaster>,
    pub style: RasterStyle,
    /// `None` for a terrain layer, which only shades the layers under it.
    colouring: Option<Colouring>,
}

impl RasterView {
    /// Applies a style to a raster. This may read some blocks to estimate a stretch.
    pub fn new(raster: Arc<GeoRaster>, style: RasterStyle) -> Result<Self, RasterError> {
        Ok(Self { colouring: Some(Colouring::new(&raster, style)?), raster, style })
    }

    /// The same raster as a terrain layer. Its single band is taken to be heights.
    pub fn as_terrain(&self) -> Result<Self, RasterError> {
        match self.raster.samples.bands - usize::from(self.raster.samples.has_alpha) {
            1 => Ok(Self {
                raster: self.raster.clone(),
                style: RasterStyle::default(),
                colouring: None,
            }),
            bands => Err(RasterError::NotHeights { bands }),
        }
    }

    /// The bands that are displayed, numbered from 0.
    pub fn shown_bands(&self) -> Vec<usize> {
        match self.colouring {
            Some(Colouring::Channels(channels)) => channels.map(|(band, _)| band).into(),
            Some(Colouring::Ramp { band, .. }) => vec![band],
            _ => vec![0],
        }
    }

    /// What a legend should show: the band (numbered from 0), its range and its ramp. `None` if the
    /// colours do not stand for values, as in a photograph.
    pub fn legend(&self) -> Option<(usize, Stretch, Ramp)> {
        let is_picture = matches!(self.raster.samples.interpretation, Interpretation::Grey { .. })
            && self.style == RasterStyle::default();
        match self.colouring {
            Some(Colouring::Ramp { band, stretch, ramp, .. }) if !is_picture => {
                let meaning = &self.raster.bands()[band];
                let [low, high] = [stretch.low, stretch.high].map(|end| meaning.value_of(end));
                Some((band, Stretch { low, high }, ramp))
            }
            _ => None,
        }
    }

    /// The fractional Web Mercator zoom at which tile pixels are as large as the pixels of `level`.
    fn zoom_of(&self, level: usize) -> f64 {
        let width =
            self.raster.world_width_at(self.raster.bounds().to_mercator().center()).unwrap_or(1.0);
        (width / self.raster.levels[level].pixel_size() / TILE_SIDE as f64).log2()
    }

    /// The Web Mercator zoom levels that the raster's own pyramid can fill, each tile from a few
    /// blocks. This is for map services, which have no generated levels.
    pub(in crate::tiles) fn native_levels(&self) -> RangeInclusive<u8> {
        let coarsest = self.raster.levels.len() - 1;
        // If the coarsest level is only a few blocks wide, it can serve every coarser zoom too.
        let is_small = self.raster.levels[coarsest].blocks().iter().all(|&count| count <= 4);
        // Otherwise the range starts one zoom below the coarsest level's, rounded down. It ends at
        // the finest level's zoom, rounded up. At both ends, a zoom within 0.1 of a whole number
        // counts as that number.
        let first = if is_small { 0 } else { (self.zoom_of(coarsest) - 0.9) as u8 };
        let last = ((self.zoom_of(0) - 0.1).ceil() as u8).min(MAX_LEVEL);
        first.min(last)..=last
    }

    pub(in crate::tiles) fn info(&self) -> SourceInfo {
        let deepest = (self.zoom_of(0).ceil() + SHARP_LEVELS).clamp(0.0, MAX_LEVEL.into());
        SourceInfo {
            credit: self.raster.credit.clone(),
            levels: 0..=deepest as u8,
            bounds: Some(self.raster.bounds()),
            has_index: true,
            has_no_labels: true,
            ..SourceInfo::default()
        }
    }

    /// The height in metres at each position, from the level that suits positions about
    /// `spacing_m` metres apart. This blocks on the disk and the network.
    pub(in crate::tiles) fn heights_at(
        &self,
        positions: &[LatLon],
        spacing_m: f64,
    ) -> BlockResult<Vec<Option<f32>>> {
        let raster = &*self.raster;
        let policy = CachePolicy::AllowNetwork(Cancel::default());
        let spacing_in_crs_units = |position: &LatLon| {
            let world_width = raster.world_width_at(position.to_mercator())?;
            Some(world_width * spacing_m / EQUATOR_M / position.lat().to_radians().cos())
        };
        let spacing = positions.first().and_then(spacing_in_crs_units).unwrap_or_default();
        let level = raster.level_for(spacing).min(raster.stored_levels - 1);
        let height = |&position: &LatLon| {
            let point =
                raster.footprint.point_at(position).zip(raster.levels[level].to_world.inverse());
            let Some((point, to_pixel)) = point else { return Ok(None) };
            let metres = Sampler::new(raster, level, &policy)
                .smooth_height(to_pixel.transform_point(point), 0)?;
            Ok(Some(metres).filter(|metres| metres.is_finite()))
        };
        positions.iter().map(height).collect()
    }

    /// Renders the pixels of one tile.
    fn render(&self, id: TileId, warp: &Warp, sampler: &mut Sampler) -> BlockResult<RgbaImage> {
        let Some(colouring) = &self.colouring else {
            return Ok(heights(warp, sampler, 0)?.overlay(id));
        };
        let mut image = RgbaImage::new(TILE_SIDE as u32, TILE_SIDE as u32);
        for (x, y, pixel) in image.enumerate_pixels_mut() {
            pixel.0 = self.color_at(colouring, warp, sampler, [x as usize + 1, y as usize + 1])?;
        }
        if self.style.has_hillshade
            && let &Colouring::Ramp { band, .. } = colouring
        {
            for (pixel, light) in image.pixels_mut().zip(heights(warp, sampler, band)?.light(id)) {
                let strength = (AMBIENT + (1.0 - AMBIENT) * light) * HILLSHADE_GAIN;
                for channel in &mut pixel.0[..3] {
                    *channel = (f32::from(*channel) * strength) as u8;
                }
            }
        }
        Ok(image)
    }

    /// The colour of one tile pixel, as the mean of four samples ("taps") inside it. One sample is
    /// enough where the raster's pixels are much larger than the tile's.
    fn color_at(
        &self,
        colouring: &Colouring,
        warp: &Warp,
        sampler: &mut Sampler,
        [x, y]: [usize; 2],
    ) -> BlockResult<[u8; 4]> {
        let center = warp.at(x, y);
        let samples = &self.raster.samples;
        // The taps lie a quarter of a pixel from the centre. At the seam where the world repeats,
        // the next pixel is far away, and then they stay at the centre.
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
        let taps =
            if warp.scale > MIN_SUPERSAMPLED_SCALE { &four[..] } else { &[Vector2D::zero()] };
        // Red, green and blue weighted by alpha, and then the sum of alpha itself.
        let mut sums = [0_u32; 4];
        for &tap in taps {
            let Some(pixel) = sampler.pixel(center + tap)? else { continue };
            let Some([red, green, blue]) = colouring.color_of(samples, pixel) else { continue };
            // A fourth band of infrared is often marked as alpha. If the user chooses the bands, it
            // only hides the pixels where it is 0.
            let alpha = match samples.alpha(pixel) {
                1.. if self.style.bands.is_some() => u32::from(u8::MAX),
                alpha => u32::from(alpha),
            };
            for (sum, channel) in sums.iter_mut().zip([red, green, blue, 1]) {
                *sum += u32::from(channel) * alpha;
            }
        }
        let alpha_sum = sums[3];
        let weighted_mean =
            |sum: u32| (sum + alpha_sum / 2).checked_div(alpha_sum).unwrap_or(0) as u8;
        let [red, green, blue, _] = sums.map(weighted_mean);
        Ok([red, green, blue, (alpha_sum / taps.len() as u32) as u8])
    }
}

/// Samples one band under a tile and its border, for hillshading.
fn heights(warp: &Warp, sampler: &mut Sampler, band: usize) -> BlockResult<Heights> {
    let height =
        |index| sampler.smooth_height(warp.at(index % BORDERED_SIDE, index / BORDERED_SIDE), band);
    Ok(Heights {
        side: BORDERED_SIDE,
        metres: (0..BORDERED_SIDE * BORDERED_SIDE).map(height).collect::<BlockResult<_>>()?,
    })
}

impl Backend for RasterView {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(self.info()))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let Some(warp) = Warp::new(&self.raster, id) else { return Ok(Answer::Fresh(None)) };
        let mut sampler = Sampler::new(&self.raster, warp.level, policy);
        // A transparent tile is still returned. Otherwise a blurred ancestor would stand in for it.
        let tile = match self.render(id, &warp, &mut sampler) {
            Ok(_) if sampler.found_only_gaps() => None,
            Ok(image) => Some(Tile::new(Content::Raster(Raster::new(image.into())))),
            Err(BlockError::Remote) => return Ok(Answer::Remote),
            Err(BlockError::FetchError(error)) => return Err(error),
        };
        Ok(if sampler.is_stale() { Answer::Stale(tile) } else { Answer::Fresh(tile) })
    }

    fn host(&self) -> Option<Host> {
        self.raster.host()
    }
}
