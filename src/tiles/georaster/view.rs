//! A raster with a look, as a source of tiles.

use std::ops::RangeInclusive;
use std::sync::Arc;

use euclid::Vector2D;
use image::RgbaImage;

use super::blocks::{Miss, Pixel, Reading};
use super::colouring::Colouring;
use super::pyramid::GeoRaster;
use super::ramp::Ramp;
use super::samples::Meaning;
use super::style::{RasterStyle, Stretch};
use super::warp::{SHADED_SIDE, Sampler, TILE_SIDE, Warp};
use crate::coords::{EQUATOR_M, LatLon};
use crate::net::{Cancel, FetchError, Host};
use crate::tiles::backend::{Answer, Backend, CachePolicy};
use crate::tiles::decode::Content;
use crate::tiles::heights::Heights;
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{Raster, SourceInfo, Tile, TileId};

/// Tiles go on for this many levels past the raster's own, so that its pixels keep sharp edges.
const SHARP_LEVELS: f64 = 5.0;
/// What of its colour a slope keeps in full shadow.
const AMBIENT: f32 = 0.3;

pub(crate) struct RasterView {
    pub raster: Arc<GeoRaster>,
    pub style: RasterStyle,
    /// `None` for heights that only shade what lies under them.
    colouring: Option<Colouring>,
}

impl RasterView {
    /// It may read some blocks.
    pub fn new(raster: Arc<GeoRaster>, style: RasterStyle) -> Result<Self, String> {
        Ok(Self { colouring: Some(Colouring::of(&raster, style)?), raster, style })
    }

    pub fn as_terrain(&self) -> Result<Self, String> {
        match self.raster.samples.bands - usize::from(self.raster.samples.has_alpha) {
            1 => Ok(Self {
                raster: self.raster.clone(),
                style: RasterStyle::default(),
                colouring: None,
            }),
            bands => Err(format!("it has {bands} bands, and a raster of heights has one")),
        }
    }

    /// From 0.
    pub fn shown_bands(&self) -> Vec<usize> {
        match self.colouring {
            Some(Colouring::Channels(channels)) => channels.map(|(band, _)| band).into(),
            Some(Colouring::Ramp { band, .. }) => vec![band],
            _ => vec![0],
        }
    }

    /// The band, from 0, whose values the colours stand for, if they do.
    pub fn key(&self) -> Option<(usize, Stretch, Ramp)> {
        let is_picture = matches!(self.raster.samples.meaning, Meaning::Grey { .. })
            && self.style == RasterStyle::default();
        match self.colouring {
            Some(Colouring::Ramp { band, stretch, ramp, .. }) if !is_picture => {
                Some((band, stretch, ramp))
            }
            _ => None,
        }
    }

    /// Of the web's pyramid, as a fraction: the one whose pixels are as large as those of `level`.
    fn zoom_of(&self, level: usize) -> f64 {
        let width =
            self.raster.world_width_at(self.raster.bounds().to_mercator().center()).unwrap_or(1.0);
        (width / self.raster.levels[level].pixel_size() / TILE_SIDE as f64).log2()
    }

    /// The web's levels that its own pyramid can fill without a great many blocks.
    pub(in crate::tiles) fn own_levels(&self) -> RangeInclusive<u8> {
        let coarsest = self.raster.levels.len() - 1;
        let is_small = self.raster.levels[coarsest].blocks().iter().all(|&count| count <= 4);
        let last = ((self.zoom_of(0) - 0.1).ceil() as u8).min(MAX_LEVEL);
        (if is_small { 0 } else { (self.zoom_of(coarsest) - 0.9) as u8 }).min(last)..=last
    }

    pub(in crate::tiles) fn info(&self) -> SourceInfo {
        let deepest = (self.zoom_of(0).ceil() + SHARP_LEVELS).clamp(0.0, MAX_LEVEL.into());
        SourceInfo {
            credit: self.raster.credit.clone(),
            levels: 0..=deepest as u8,
            bounds: Some(self.raster.bounds()),
            has_index: true,
            has_no_lettering: true,
            ..SourceInfo::default()
        }
    }

    /// Of the first band, at positions that are about `spacing_m` apart. It waits for them.
    pub(in crate::tiles) fn heights_at(
        &self,
        positions: &[LatLon],
        spacing_m: f64,
    ) -> Result<Vec<Option<f32>>, String> {
        let raster = &*self.raster;
        let policy = CachePolicy::AllowNetwork(Cancel::default());
        let spacing = |at: &LatLon| {
            Some(
                raster.world_width_at(at.to_mercator())? * spacing_m
                    / EQUATOR_M
                    / at.lat().to_radians().cos(),
            )
        };
        let level = raster
            .level_for(positions.first().and_then(spacing).unwrap_or_default())
            .min(raster.stored_levels - 1);
        let height = |&position: &LatLon| {
            let point =
                raster.footprint.point_at(position).zip(raster.levels[level].to_world.inverse());
            let Some((point, to_pixel)) = point else { return Ok(None) };
            let metres = Sampler::new(raster, level, &policy)
                .smooth_value(to_pixel.transform_point(point), 0)?;
            Ok(Some(metres).filter(|metres| metres.is_finite()))
        };
        positions.iter().map(height).collect::<Reading<_>>().map_err(Miss::into_cause)
    }

    fn picture(&self, id: TileId, warp: &Warp, sampler: &mut Sampler) -> Reading<RgbaImage> {
        let Some(colouring) = &self.colouring else {
            return Ok(heights(warp, sampler, 0)?.overlay(id));
        };
        let mut image = RgbaImage::new(TILE_SIDE as u32, TILE_SIDE as u32);
        for (x, y, pixel) in image.enumerate_pixels_mut() {
            pixel.0 = self.color_at(colouring, warp, sampler, [x as usize + 1, y as usize + 1])?;
        }
        if let (true, &Colouring::Ramp { band, .. }) = (self.style.has_hillshade, colouring) {
            for (pixel, light) in image.pixels_mut().zip(heights(warp, sampler, band)?.light(id)) {
                let strength = (AMBIENT + (1.0 - AMBIENT) * light) * 0.9;
                pixel.0[..3]
                    .iter_mut()
                    .for_each(|channel| *channel = (f32::from(*channel) * strength) as u8);
            }
        }
        Ok(image)
    }

    /// The mean of four taps, or of one where the raster's pixels are large.
    fn color_at(
        &self,
        colouring: &Colouring,
        warp: &Warp,
        sampler: &mut Sampler,
        [x, y]: [usize; 2],
    ) -> Reading<[u8; 4]> {
        let center = warp.at(x, y);
        let samples = &self.raster.samples;
        // The next pixel may lie across the edge where the world repeats.
        let quarter = |step: Vector2D<f64, Pixel>| {
            if step.square_length() < (warp.scale * 16.0).powi(2) {
                step / 4.0
            } else {
                Vector2D::zero()
            }
        };
        let across = quarter(warp.at(x + 1, y) - center);
        let down = quarter(warp.at(x, y + 1) - center);
        let four = [-across - down, across - down, down - across, across + down];
        let taps = if warp.scale > 0.25 { &four[..] } else { &[Vector2D::zero()] };
        let mut sums = [0_u32; 4];
        for &tap in taps {
            let Some(pixel) = sampler.pixel(center + tap)? else { continue };
            let Some([red, green, blue]) = colouring.color_of(samples, pixel) else { continue };
            let alpha = u32::from(samples.alpha(pixel));
            sums.iter_mut()
                .zip([red, green, blue, 1])
                .for_each(|(sum, channel)| *sum += u32::from(channel) * alpha);
        }
        let [red, green, blue, _] =
            sums.map(|sum| (sum + sums[3] / 2).checked_div(sums[3]).unwrap_or(0) as u8);
        Ok([red, green, blue, (sums[3] / taps.len() as u32) as u8])
    }
}

fn heights(warp: &Warp, sampler: &mut Sampler, band: usize) -> Reading<Heights> {
    let height =
        |index| sampler.smooth_value(warp.at(index % SHADED_SIDE, index / SHADED_SIDE), band);
    Ok(Heights {
        side: SHADED_SIDE,
        metres: (0..SHADED_SIDE * SHADED_SIDE).map(height).collect::<Reading<_>>()?,
    })
}

impl Backend for RasterView {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(self.info()))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let Some(warp) = Warp::new(&self.raster, id) else { return Ok(Answer::Fresh(None)) };
        let mut sampler = Sampler::new(&self.raster, warp.level, policy);
        // An empty tile is still a tile, or a blurred one from above would stand in for it.
        let tile = match self.picture(id, &warp, &mut sampler) {
            Ok(image) => Some(Tile::new(Content::Raster(Raster::new(image.into())))),
            Err(Miss::Remote) => return Ok(Answer::Remote),
            Err(Miss::FetchError(error)) => return Err(error),
        };
        Ok(if sampler.is_stale() { Answer::Stale(tile) } else { Answer::Fresh(tile) })
    }

    fn host(&self) -> Option<Host> {
        self.raster.host()
    }
}
