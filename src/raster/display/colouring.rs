//! Converts a raster's pixel values to colours, as the file and the user's [`RasterStyle`] direct.

use std::collections::HashMap;

use super::estimate::values_of;
use crate::raster::blocks::BlockResult;
use crate::raster::error::RasterError;
use crate::raster::georaster::GeoRaster;
use crate::raster::image::ReadContext;
use crate::raster::samples::{Interpretation, NumberType, Samples};
use crate::style::{self, Bands, ColorScale, Ramp, RasterStyle, Steps, Stretch, ValueRange};

/// The colours of classes that the file names but does not colour. They are Tableau's twenty.
const CLASS_COLORS: [u32; 20] = [
    0x1f77b4, 0xff7f0e, 0x2ca02c, 0xd62728, 0x9467bd, 0x8c564b, 0xe377c2, 0x7f7f7f, 0xbcbd22,
    0x17becf, 0xaec7e8, 0xffbb78, 0x98df8a, 0xff9896, 0xc5b0d5, 0xc49c94, 0xf7b6d2, 0xc7c7c7,
    0xdbdb8d, 0x9edae5,
];
/// The colour of a value that the file's classes lack.
const UNLISTED_CLASS: [u8; 4] = [150, 150, 150, 255];

/// What can be decided about the colours without reading a pixel.
pub(super) struct Plan {
    pub bands: Bands,
    pub method: Method,
    /// The range of stored numbers that the file itself implies, if it is an ordinary picture.
    pub file_range: Option<ValueRange>,
}

pub(super) enum Method {
    /// Three bands are red, green and blue.
    Channels,
    /// Each stored number has a colour of its own.
    Classes(HashMap<i64, [u8; 4]>),
    /// The ramp, and its colours as a table of 256 entries.
    Ramp(Ramp, Vec<[u8; 3]>),
    /// The pixels have no colour, and the painter draws arrows from them.
    Arrows,
}

/// What the colours depend on that may take a sample of the raster to know.
#[derive(Clone, Default)]
pub(super) struct Fit {
    /// The range of each shown band.
    pub ranges: Vec<ValueRange>,
    /// The classes, if the style has any.
    pub steps: Option<Steps>,
}

impl Plan {
    /// Chooses defaults for whatever `style` leaves open.
    pub fn new(samples: &Samples, style: RasterStyle) -> Result<Self, RasterError> {
        let wants_ramp = style.ramp.is_some() || style.has_hillshade || style.has_steps();
        let has_three_bands = samples.bands - usize::from(samples.has_alpha) >= 3;
        let bands = style.bands.unwrap_or(if has_three_bands && !wants_ramp {
            Bands::RedGreenBlue(samples.color_bands().unwrap_or([0, 1, 2]))
        } else {
            Bands::One(0)
        });
        if let Some(band) = bands.list().iter().find(|&&band| band >= samples.bands) {
            return Err(RasterError::NoSuchBand { band: band + 1, last: samples.bands });
        }
        if style.stretch == Stretch::Log && style.range.is_some_and(|ranges| !ranges.are_positive())
        {
            return Err(RasterError::LogOfZero);
        }
        let classing = style.classing;
        if classing.method == Some(style::Method::Unique) {
            return Err(RasterError::UniqueClasses);
        }
        if classing.breaks.is_some_and(|breaks| breaks.are_dates) {
            return Err(RasterError::DatesAsBreaks);
        }
        let is_plain = !wants_ramp && style.stretch == Stretch::Linear;
        let file_range = if is_plain { file_range(samples, bands) } else { None };
        let method = match bands {
            Bands::RedGreenBlue(_) if wants_ramp => return Err(RasterError::RampOfSeveralBands),
            Bands::RedGreenBlue(_) => Method::Channels,
            Bands::Vector => Method::Arrows,
            Bands::One(band)
                if is_plain
                    && style.range.is_none()
                    && let Some(colors) = class_colors(samples, band) =>
            {
                Method::Classes(colors)
            }
            Bands::One(_) => {
                let default = match file_range {
                    Some(_) => Ramp::GRAY,
                    None if style.stretch == Stretch::Centred => Ramp::DIVERGING,
                    None if style.has_hillshade => Ramp::TERRAIN,
                    None => Ramp::default(),
                };
                let ramp = style.ramp.unwrap_or(default);
                Method::Ramp(
                    ramp,
                    (0..=255).map(|step| ramp.color(f64::from(step) / 255.0)).collect(),
                )
            }
        };
        Ok(Self { bands, method, file_range })
    }

    /// The fit, if it is known without reading a pixel.
    pub fn known_fit(&self, samples: &Samples, style: RasterStyle) -> Option<Fit> {
        if style.has_steps() {
            return None;
        }
        Some(Fit { ranges: self.known_ranges(samples, style)?, steps: None })
    }

    fn known_ranges(&self, samples: &Samples, style: RasterStyle) -> Option<Vec<ValueRange>> {
        let meanings = || self.bands.list().iter().map(|&band| &samples.meanings[band]);
        match (&self.method, style.range, self.file_range) {
            (Method::Classes(_), ..) => Some(Vec::new()),
            (_, Some(_), _) if meanings().any(|band| band.is_scaled()) => None,
            (_, Some(ranges), _) => Some(ranges.0[..self.bands.list().len()].into()),
            (_, None, Some(range)) => {
                Some(meanings().map(|band| range.map(|stored| band.value_of(stored))).collect())
            }
            (_, None, None) => None,
        }
    }

    /// Finds the fit from a sample of the raster.
    pub fn read_fit(
        &self,
        raster: &GeoRaster,
        style: RasterStyle,
        context: &ReadContext,
    ) -> BlockResult<Fit> {
        let bands = self.bands.list();
        let range_of = |(channel, values): (usize, &Vec<f64>)| {
            let band = &raster.bands()[bands[channel]];
            let found = if raster.slice.is_some() {
                range_of_variable(values, style)
            } else {
                ValueRange::around(values.clone(), style.stretch)
            };
            let Some(asked) = style.range.map(|ranges| ranges.0[channel]) else { return found };
            // The user's range is one of values, unless it misses those and meets the stored numbers.
            let converted = asked.map(|number| band.value_of(number));
            let is_stored = !asked.overlaps(found) && converted.overlaps(found);
            let is_usable =
                style.stretch != Stretch::Log || converted.low.min(converted.high) > 0.0;
            if is_stored && is_usable { converted } else { asked }
        };
        let sample = values_of(raster, bands, context)?;
        let ranges: Vec<_> = sample.iter().enumerate().map(range_of).collect();
        let steps = style
            .has_steps()
            .then(|| steps_of(sample[0].iter().copied(), style, ranges[0].rising()));
        Ok(Fit { ranges, steps })
    }

    /// The colour of a pixel that holds only the shown bands, or `None` if it has no data.
    pub fn color_of(
        &self,
        scales: &[ColorScale],
        steps: Option<(&Steps, &[[u8; 3]])>,
        samples: &Samples,
        pixel: &[u8],
    ) -> Option<[u8; 4]> {
        let byte = |band: usize, stored: f64| {
            scales[band].to_byte(samples.meanings[band].value_of(stored))
        };
        let [red, green, blue] = match &self.method {
            Method::Channels => {
                // The pixel has data if any channel has. With a no-data value of 0, pure red would
                // otherwise vanish for having no green.
                (0..3).find_map(|band| samples.value(pixel, band))?;
                [0, 1, 2].map(|band| byte(band, samples.stored(pixel, band)))
            }
            Method::Arrows => return None,
            Method::Classes(_) => return self.class_color(samples.value(pixel, 0)? as i64),
            Method::Ramp(..) if let Some((steps, colors)) = steps => {
                colors[steps.class_of(samples.meanings[0].value_of(samples.value(pixel, 0)?))]
            }
            Method::Ramp(_, colors) => colors[usize::from(byte(0, samples.value(pixel, 0)?))],
        };
        Some([red, green, blue, u8::MAX])
    }

    /// The colour of a class, or `None` if the raster is not shown by classes.
    pub fn class_color(&self, stored: i64) -> Option<[u8; 4]> {
        let Method::Classes(colors) = &self.method else { return None };
        Some(colors.get(&stored).copied().unwrap_or(UNLISTED_CLASS))
    }
}

/// The range for a variable of a model, which may be an anomaly, or rain that falls in few places.
fn range_of_variable(values: &[f64], style: RasterStyle) -> ValueRange {
    /// If more than this share of the values are the lowest, that one stands for "none".
    const MAX_SHARE_OF_LOWEST: f64 = 0.25;
    let is_centred =
        style.stretch == Stretch::Linear && style.ramp.is_some_and(Ramp::has_neutral_middle);
    let stretch = if is_centred { Stretch::Centred } else { style.stretch };
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    let mut others: Vec<_> = values.iter().copied().filter(|&value| value > lowest).collect();
    let range = ValueRange::around(values.into(), stretch);
    let share_of_lowest = 1.0 - others.len() as f64 / values.len() as f64;
    if share_of_lowest > MAX_SHARE_OF_LOWEST && stretch != Stretch::Centred {
        let clipped = (others.len() as f64 * ValueRange::CLIPPED_SHARE) as usize;
        others.sort_unstable_by(|one, other| other.total_cmp(one));
        return ValueRange {
            high: others.get(clipped).map_or(range.high, |&own| own.max(range.high)),
            ..range
        };
    }
    range
}

/// If the user has chosen the range, the classes divide that, and not all values.
fn steps_of(values: impl Iterator<Item = f64>, style: RasterStyle, range: ValueRange) -> Steps {
    let mut values: Vec<_> = values.filter(|value| value.is_finite()).collect();
    if style.range.is_some() {
        values.retain(|value| (range.low..=range.high).contains(value));
        values.extend([range.low, range.high]);
    }
    values.sort_unstable_by(f64::total_cmp);
    Steps::of_numbers(&style.classing, &values)
}

fn file_range(samples: &Samples, bands: Bands) -> Option<ValueRange> {
    match (&samples.interpretation, bands) {
        (&Interpretation::Grey { black, white }, Bands::One(0)) => {
            Some(ValueRange { low: black, high: white })
        }
        (interpretation, Bands::RedGreenBlue(_))
            if samples.number_type == NumberType::U8
                && (*interpretation == Interpretation::Colour
                    || samples.color_bands().is_some()) =>
        {
            Some(ValueRange { low: 0.0, high: 255.0 })
        }
        _ => None,
    }
}

/// The colour of each class, or `None` if the band has no classes. A colour from the band's own
/// description comes before the palette's.
fn class_colors(samples: &Samples, band: usize) -> Option<HashMap<i64, [u8; 4]>> {
    let classes = &samples.meanings[band].classes;
    let mut colors = HashMap::new();
    match &samples.interpretation {
        Interpretation::Palette(palette) if band == 0 => {
            let opaque = palette.iter().map(|&[red, green, blue]| [red, green, blue, u8::MAX]);
            colors.extend((0..).zip(opaque));
        }
        _ if classes.is_empty() => return None,
        _ => {}
    }
    for ((stored, class), spare) in classes.iter().zip(CLASS_COLORS.iter().cycle()) {
        let color = colors.entry(stored).or_insert((spare << 8 | 0xff).to_be_bytes());
        *color = class.color.unwrap_or(*color);
    }
    Some(colors)
}
