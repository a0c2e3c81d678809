//! From a pixel's numbers to its colour.

use euclid::point2;

use super::blocks::{BlockId, Miss};
use super::pyramid::GeoRaster;
use super::ramp::Ramp;
use super::samples::{Meaning, NumberType, Samples};
use super::style::{Bands, RasterStyle, Stretch};
use crate::net::Cancel;
use crate::tiles::backend::CachePolicy;

/// The share of values that a stretch leaves out at each end.
const TAIL: f64 = 0.02;
/// A stretch is found in about this many pixels, in blocks of this many bytes. Where those hold
/// no data, ten times as much is read.
const SURVEYED_PIXELS: usize = 200_000;
const SURVEYED_BYTES: usize = 12 << 20;
const MOST_REQUESTS: usize = 16;
/// A level with fewer pixels has lost its extremes.
const FEWEST_PIXELS: usize = 256 * 256;

pub(super) enum Colouring {
    Channels([(usize, Stretch); 3]),
    Palette(Vec<[u8; 3]>),
    Ramp { band: usize, stretch: Stretch, ramp: Ramp, colors: Vec<[u8; 3]> },
}

impl Colouring {
    /// It may read some blocks, to find a stretch.
    pub fn of(raster: &GeoRaster, style: RasterStyle) -> Result<Self, String> {
        let samples = &raster.samples;
        let wants_ramp = style.ramp.is_some() || style.has_hillshade;
        let has_three = samples.bands - usize::from(samples.has_alpha) >= 3;
        let bands = style.bands.unwrap_or(if has_three && !wants_ramp {
            Bands::RedGreenBlue([0, 1, 2])
        } else {
            Bands::One(0)
        });
        if let Some(band) = bands.list().iter().find(|&&band| band >= samples.bands) {
            return Err(format!("it has no band {}, but {}", band + 1, samples.bands));
        }
        let own = match (&samples.meaning, bands) {
            (Meaning::Palette(colors), Bands::One(0)) if !wants_ramp && style.stretch.is_none() => {
                return Ok(Self::Palette(colors.clone()));
            }
            (&Meaning::Grey { black, white }, Bands::One(0)) if !wants_ramp => {
                Some(Stretch { low: black, high: white })
            }
            (Meaning::Colour, Bands::RedGreenBlue(_)) if samples.number_type == NumberType::U8 => {
                Some(Stretch { low: 0.0, high: 255.0 })
            }
            _ => None,
        };
        let stretches = match style.stretch.or(own) {
            Some(stretch) => vec![stretch; 3],
            None => survey(raster, bands.list()).map_err(Miss::into_cause)?,
        };
        Ok(match bands {
            Bands::RedGreenBlue(_) if wants_ramp => {
                return Err("a ramp and a hillshade need one band, and not three".into());
            }
            Bands::RedGreenBlue(bands) => {
                Self::Channels([0, 1, 2].map(|at| (bands[at], stretches[at])))
            }
            Bands::One(band) => {
                let usual = match own {
                    Some(_) => Ramp::GRAY,
                    None if style.has_hillshade => Ramp::TERRAIN,
                    None => Ramp::default(),
                };
                let ramp = style.ramp.unwrap_or(usual);
                let colors = (0..=255).map(|step| ramp.color(f64::from(step) / 255.0)).collect();
                Self::Ramp { band, stretch: stretches[0], ramp, colors }
            }
        })
    }

    /// `None` for no data.
    pub fn color_of(&self, samples: &Samples, pixel: &[u8]) -> Option<[u8; 3]> {
        match self {
            Self::Channels(channels) => {
                // Pure red has no green, though 0 may stand for no data.
                let has_data =
                    channels.iter().any(|&(band, _)| samples.value(pixel, band).is_some());
                has_data.then(|| {
                    channels.map(|(band, stretch)| stretch.step_of(samples.stored(pixel, band)))
                })
            }
            Self::Palette(colors) => colors.get(samples.value(pixel, 0)? as usize).copied(),
            Self::Ramp { band, stretch, colors, .. } => {
                Some(colors[usize::from(stretch.step_of(samples.value(pixel, *band)?))])
            }
        }
    }
}

/// A stretch for each band, from blocks all over a coarse level.
fn survey(raster: &GeoRaster, bands: &[usize]) -> Result<Vec<Stretch>, Miss> {
    let stored = &raster.levels[..raster.stored_levels];
    let index = stored.iter().rposition(|level| level.size.area() >= FEWEST_PIXELS).unwrap_or(0);
    let level = &stored[index];
    let samples = &raster.samples;
    let [across, down] = level.blocks();
    let count = SURVEYED_BYTES / (level.block.area() * samples.pixel_bytes());
    let count = if raster.host().is_some() { (count / 4).min(MOST_REQUESTS) } else { count };
    let count = count.clamp(2, 500).min(across * down);
    // Odd, so that it does not keep to a few columns.
    let step = (level.block.area() * count / SURVEYED_PIXELS) | 1;

    let mut values = vec![Vec::new(); bands.len()];
    for taken in 0..(count * 10).min(across * down) {
        if taken >= count && !values[0].is_empty() {
            break;
        }
        // Steps of the golden ratio cover a file evenly, wherever they stop.
        let spread = (0.5 + taken as f64 * 0.618_033_988_75).fract() * (across * down) as f64;
        let number = if across * down <= count { taken } else { spread as usize };
        let id = BlockId { level: index, column: number % across, row: number / across };
        let area = level.area_of(id);
        let block = raster.block(id, &CachePolicy::AllowNetwork(Cancel::default()))?;
        let pixels = (0..area.area()).step_by(step).filter_map(|at| {
            block.pixel(point2(at % area.width(), at / area.width()), samples.pixel_bytes())
        });
        for pixel in pixels.filter(|pixel| samples.alpha(pixel) > 0) {
            values
                .iter_mut()
                .zip(bands)
                .for_each(|(values, &band)| values.extend(samples.value(pixel, band)));
        }
    }
    Ok(values.into_iter().map(stretch_of).collect())
}

fn stretch_of(mut values: Vec<f64>) -> Stretch {
    values.sort_unstable_by(f64::total_cmp);
    let without = |tail: f64| {
        let skipped = (values.len() as f64 * tail) as usize;
        Some(Stretch { low: *values.get(skipped)?, high: *values.iter().rev().nth(skipped)? })
    };
    // Nearly all values may be the same, as in a mask.
    let wide =
        [TAIL, 0.0].into_iter().filter_map(without).find(|stretch| stretch.low < stretch.high);
    let only = values.first().copied().unwrap_or_default();
    wide.unwrap_or(Stretch { low: only, high: only + only.abs().max(1.0) })
}
