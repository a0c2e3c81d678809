//! The user's choices for displaying a raster, and their text forms in flags and the config file.

use std::fmt;
use std::str::FromStr;

use super::ramp::Ramp;
use super::scale::{Ranges, Stretch};

/// How to display a raster. For a field that is `None`, a default is chosen to suit the raster.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RasterStyle {
    pub bands: Option<Bands>,
    pub range: Option<Ranges>,
    pub stretch: Stretch,
    pub ramp: Option<Ramp>,
    pub has_hillshade: bool,
}

/// The bands to show. They are numbered from 0 here, and from 1 in text, as in GDAL.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bands {
    One(usize),
    RedGreenBlue([usize; 3]),
}

impl Bands {
    pub(super) fn list(&self) -> &[usize] {
        match self {
            Self::One(band) => std::slice::from_ref(band),
            Self::RedGreenBlue(bands) => bands,
        }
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
