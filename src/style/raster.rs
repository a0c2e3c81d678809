//! The user's choices for displaying a raster.

use std::fmt;
use std::str::FromStr;

use super::classing::Classing;
use super::coloring::Coloring;
use super::error::InvalidValue;
use super::property::{Property, parsed};
use super::ramp::Ramp;
use super::scale::{Ranges, Stretch};

/// How to display a raster. For a field that is `None`, a default is chosen to suit the raster.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RasterStyle {
    pub bands: Option<Bands>,
    pub range: Option<Ranges>,
    pub stretch: Stretch,
    pub ramp: Option<Ramp>,
    pub classing: Classing,
    pub has_hillshade: bool,
}

impl RasterStyle {
    /// Whether the values are sorted into ranges that each have one colour.
    pub fn has_steps(&self) -> bool {
        self.classing != Classing::default()
    }

    fn coloring(&self) -> Coloring {
        Coloring { classing: self.classing, ramp: self.ramp }
    }

    /// The text of a property, or `None` if it is unset or is not one of a raster.
    pub fn get(&self, property: Property) -> Option<String> {
        match property {
            Property::Bands => Some(self.bands?.to_string()),
            Property::Range => Some(self.range?.to_string()),
            Property::Stretch => {
                (self.stretch != Stretch::default()).then(|| self.stretch.to_string())
            }
            Property::Hillshade => self.has_hillshade.then(|| Property::ON.into()),
            _ => self.coloring().get(property),
        }
    }

    pub fn set(&mut self, property: Property, text: Option<&str>) -> Result<(), InvalidValue> {
        match property {
            Property::Bands => self.bands = parsed(text)?,
            Property::Range => self.range = parsed(text)?,
            Property::Stretch => self.stretch = parsed(text)?.unwrap_or_default(),
            Property::Hillshade => self.has_hillshade = text == Some(Property::ON),
            _ => {
                let mut coloring = self.coloring();
                coloring.set(property, text)?;
                self.classing = coloring.classing;
                self.ramp = coloring.ramp;
            }
        }
        Ok(())
    }
}

/// The bands to show. They are numbered from 0 here, and from 1 in text, as in GDAL.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bands {
    One(usize),
    RedGreenBlue([usize; 3]),
    /// The speed and the bearing of arrows.
    Vector,
}

impl Bands {
    pub fn list(&self) -> &[usize] {
        match self {
            Self::One(band) => std::slice::from_ref(band),
            Self::RedGreenBlue(bands) => bands,
            Self::Vector => &[0, 1],
        }
    }
}

impl FromStr for Bands {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let bands = text.split(',').map(|band| band.trim().parse::<usize>().ok()?.checked_sub(1));
        match bands.collect::<Option<Vec<_>>>().as_deref() {
            Some(&[band]) => Ok(Self::One(band)),
            Some(&[red, green, blue]) => Ok(Self::RedGreenBlue([red, green, blue])),
            _ => Err(InvalidValue::Bands),
        }
    }
}

impl fmt::Display for Bands {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let numbers: Vec<_> = self.list().iter().map(|band| (band + 1).to_string()).collect();
        f.write_str(&numbers.join(","))
    }
}
