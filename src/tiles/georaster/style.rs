//! The user's choices for displaying a raster, and their text forms in flags and the config file.

use std::fmt;
use std::str::FromStr;

use super::ramp::Ramp;

/// How to display a raster. For a field that is `None`, a default is chosen to suit the raster.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RasterStyle {
    pub bands: Option<Bands>,
    pub stretch: Option<Stretch>,
    pub ramp: Option<Ramp>,
    pub has_hillshade: bool,
}

/// The bands to show. They are numbered from 0 here, and from 1 in text, as in GDAL.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bands {
    One(usize),
    RedGreenBlue([usize; 3]),
}

/// The range of values that is spread over a ramp or a colour channel. Values outside are clipped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stretch {
    pub low: f64,
    pub high: f64,
}

impl Bands {
    pub(super) fn list(&self) -> &[usize] {
        match self {
            Self::One(band) => std::slice::from_ref(band),
            Self::RedGreenBlue(bands) => bands,
        }
    }
}

impl Stretch {
    /// Maps `low` to 0 and `high` to 255, rounding to the nearest step.
    pub(super) fn to_byte(self, value: f64) -> u8 {
        ((value - self.low) / (self.high - self.low) * 255.0 + 0.5) as u8
    }
}

impl FromStr for Bands {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let bands = text.split(',').map(|band| band.trim().parse::<usize>().ok()?.checked_sub(1));
        match bands.collect::<Option<Vec<_>>>().as_deref() {
            Some(&[band]) => Ok(Self::One(band)),
            Some(&[red, green, blue]) => Ok(Self::RedGreenBlue([red, green, blue])),
            _ => {
                Err("write one band, or three for red, green and blue, as in 4,3,2; the first is 1")
            }
        }
    }
}

impl fmt::Display for Bands {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let numbers: Vec<_> = self.list().iter().map(|band| (band + 1).to_string()).collect();
        f.write_str(&numbers.join(","))
    }
}

impl FromStr for Stretch {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number =
            |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        let stretch = text
            .split_once(',')
            .and_then(|(low, high)| Some(Self { low: number(low)?, high: number(high)? }));
        stretch
            .filter(|stretch| stretch.low < stretch.high)
            .ok_or("write the least value and the greatest, as in 0,3000")
    }
}

impl fmt::Display for Stretch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{},{}", self.low, self.high)
    }
}
