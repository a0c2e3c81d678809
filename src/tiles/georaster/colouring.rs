//! Converts a raster's pixel values to colours, as the file and the user's [`RasterStyle`] direct.

use euclid::point2;

use super::bands::Band;
use super::blocks::{BlockError, BlockId};
use super::error::RasterError;
use super::pyramid::GeoRaster;
use super::ramp::Ramp;
use super::samples::{Interpretation, NumberType, Samples};
use super::style::{Bands, RasterStyle, Stretch};
use crate::io::{CachePolicy, Cancel};

/// An automatic stretch clips this share of the values at each end, so that outliers do not wash
/// out the picture.
const CLIPPED_SHARE: f64 = 0.02;
/// An automatic stretch is estimated from about this many pixels.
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
/// The golden ratio minus one.
const GOLDEN_FRACTION: f64 = 0.618_033_988_75;

/// A rule for turning a pixel into a colour. Its stretches are of the stored numbers.
pub(super) enum Colouring {
    /// The band and the stretch for each of red, green and blue.
    Channels([(usize, Stretch); 3]),
    /// The first band is an index into these colours.
    Palette(Vec<[u8; 3]>),
    /// One band through a colour ramp. `colors` is the ramp as a table of 256 entries.
    Ramp { band: usize, stretch: Stretch, ramp: Ramp, colors: Vec<[u8; 3]> },
}

impl Colouring {
    /// Chooses the colouring, with defaults for whatever `style` leaves open. This may read some
    /// blocks to estimate a stretch.
    pub fn new(raster: &GeoRaster, style: RasterStyle) -> Result<Self, RasterError> {
        let samples = &raster.samples;
        let wants_ramp = style.ramp.is_some() || style.has_hillshade;
        let has_three_bands = samples.bands - usize::from(samples.has_alpha) >= 3;
        let bands = style.bands.unwrap_or(if has_three_bands && !wants_ramp {
            Bands::RedGreenBlue(samples.color_bands().unwrap_or([0, 1, 2]))
        } else {
            Bands::One(0)
        });
        if let Some(band) = bands.list().iter().find(|&&band| band >= samples.bands) {
            return Err(RasterError::NoSuchBand { band: band + 1, last: samples.bands });
        }
        // The stretch that the file itself implies, if it is an ordinary picture.
        let file_stretch = match (&samples.interpretation, bands) {
            (Interpretation::Palette(colors), Bands::One(0))
                if !wants_ramp && style.stretch.is_none() =>
            {
                return Ok(Self::Palette(colors.clone()));
            }
            (&Interpretation::Grey { black, white }, Bands::One(0)) if !wants_ramp => {
                Some(Stretch { low: black, high: white })
            }
            (interpretation, Bands::RedGreenBlue(_))
                if samples.number_type == NumberType::U8
                    && (*interpretation == Interpretation::Colour
                        || samples.color_bands().is_some()) =>
            {
                Some(Stretch { low: 0.0, high: 255.0 })
            }
            _ => None,
        };
        let stretches = match (style.stretch, file_stretch) {
            (Some(asked), _) => stored_stretches(raster, bands.list(), asked)?,
            (None, Some(stretch)) => vec![stretch; 3],
            (None, None) => estimate_stretches(raster, bands.list())?,
        };
        Ok(match bands {
            Bands::RedGreenBlue(_) if wants_ramp => return Err(RasterError::RampOfSeveralBands),
            Bands::RedGreenBlue(bands) => {
                Self::Channels([0, 1, 2].map(|channel| (bands[channel], stretches[channel])))
            }
            Bands::One(band) => {
                let default_ramp = match file_stretch {
                    Some(_) => Ramp::GRAY,
                    None if style.has_hillshade => Ramp::TERRAIN,
                    None => Ramp::default(),
                };
                let ramp = style.ramp.unwrap_or(default_ramp);
                let colors = (0..=255).map(|step| ramp.color(f64::from(step) / 255.0)).collect();
                Self::Ramp { band, stretch: stretches[0], ramp, colors }
            }
        })
    }

    /// The colour of a pixel, or `None` if the pixel has no data.
    pub fn color_of(&self, samples: &Samples, pixel: &[u8]) -> Option<[u8; 3]> {
        match self {
            Self::Channels(channels) => {
                // The pixel has data if any channel has. With a no-data value of 0, pure red would
                // otherwise vanish for having no green.
                let has_data =
                    channels.iter().any(|&(band, _)| samples.value(pixel, band).is_some());
                if !has_data {
                    return None;
                }
                Some(channels.map(|(band, stretch)| stretch.to_byte(samples.stored(pixel, band))))
            }
            Self::Palette(colors) => colors.get(samples.value(pixel, 0)? as usize).copied(),
            Self::Ramp { band, stretch, colors, .. } => {
                Some(colors[usize::from(stretch.to_byte(samples.value(pixel, *band)?))])
            }
        }
    }
}

/// The stored numbers that the user's range means in each of `bands`. It is a range of values, unless
/// it misses the band's values and meets its stored numbers.
fn stored_stretches(
    raster: &GeoRaster,
    bands: &[usize],
    asked: Stretch,
) -> Result<Vec<Stretch>, BlockError> {
    let meanings = || bands.iter().map(|&band| &raster.bands()[band]);
    if !meanings().any(Band::is_scaled) {
        return Ok(vec![asked; bands.len()]);
    }
    let overlaps = |one: Stretch, other: Stretch| {
        one.low.min(one.high) <= other.low.max(other.high)
            && other.low.min(other.high) <= one.low.max(one.high)
    };
    let as_stored = |(band, found): (&Band, Stretch)| {
        let converted =
            Stretch { low: band.stored_for(asked.low), high: band.stored_for(asked.high) };
        if !overlaps(converted, found) && overlaps(asked, found) { asked } else { converted }
    };
    Ok(meanings().zip(estimate_stretches(raster, bands)?).map(as_stored).collect())
}

/// Estimates a stretch for each of `bands`, by sampling blocks spread over a coarse level.
fn estimate_stretches(raster: &GeoRaster, bands: &[usize]) -> Result<Vec<Stretch>, BlockError> {
    let stored = &raster.levels[..raster.stored_levels];
    let index =
        stored.iter().rposition(|level| level.size.area() >= MIN_OVERVIEW_PIXELS).unwrap_or(0);
    let level = &stored[index];
    let samples = &raster.samples;
    let [across, down] = level.blocks();
    let total_blocks = across * down;
    let mut count = SAMPLE_BYTES / (level.block.area() * samples.pixel_bytes());
    if raster.host().is_some() {
        count = (count / 4).min(MAX_REMOTE_SAMPLE_BLOCKS);
    }
    let count = count.clamp(MIN_SAMPLE_BLOCKS, MAX_SAMPLE_BLOCKS).min(total_blocks);
    // The step between sampled pixels is odd, so that it does not keep hitting the same few
    // columns.
    let step = (level.block.area() * count / SAMPLE_PIXELS) | 1;

    let mut values = vec![Vec::new(); bands.len()];
    for blocks_read in 0..(count * EMPTY_SAMPLE_FACTOR).min(total_blocks) {
        if blocks_read >= count && !values[0].is_empty() {
            break;
        }
        // Steps of the golden ratio cover the level evenly, however few of them are taken.
        let spread = (0.5 + blocks_read as f64 * GOLDEN_FRACTION).fract() * total_blocks as f64;
        let number = if total_blocks <= count { blocks_read } else { spread as usize };
        let id = BlockId { level: index, column: number % across, row: number / across };
        let area = level.area_of(id);
        let block = raster.block(id, &CachePolicy::AllowNetwork(Cancel::default()))?;
        let pixels = (0..area.area()).step_by(step).filter_map(|i| {
            block.pixel(point2(i % area.width(), i / area.width()), samples.pixel_bytes())
        });
        for pixel in pixels.filter(|pixel| samples.alpha(pixel) > 0) {
            for (band_values, &band) in values.iter_mut().zip(bands) {
                band_values.extend(samples.value(pixel, band));
            }
        }
    }
    // Under a negative scale, the greatest number stands for the least value.
    let rising = |(values, &band): (Vec<f64>, &usize)| {
        let Stretch { low, high } = stretch_from_values(values);
        let is_reversed = samples.meanings[band].scale.is_some_and(|scale| scale < 0.0);
        if is_reversed { Stretch { low: high, high: low } } else { Stretch { low, high } }
    };
    Ok(values.into_iter().zip(bands).map(rising).collect())
}

/// The range of the values without their outliers. The result is never empty.
fn stretch_from_values(mut values: Vec<f64>) -> Stretch {
    values.sort_unstable_by(f64::total_cmp);
    let clipped = |share: f64| {
        let skipped = (values.len() as f64 * share) as usize;
        let low = *values.get(skipped)?;
        let high = *values.iter().rev().nth(skipped)?;
        (low < high).then_some(Stretch { low, high })
    };
    // If nearly all values are the same, as in a mask, clipping leaves no range. Then clip nothing.
    if let Some(stretch) = clipped(CLIPPED_SHARE).or_else(|| clipped(0.0)) {
        return stretch;
    }
    let only_value = values.first().copied().unwrap_or_default();
    Stretch { low: only_value, high: only_value + only_value.abs().max(1.0) }
}
