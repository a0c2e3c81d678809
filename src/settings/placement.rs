//! The values of the settings that place a layer in the stack, and the view on the map.

use std::fmt;
use std::str::FromStr;

use crate::coords::{LatLon, ViewVector};

/// What a file or a source is opened as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LayerRole {
    Base,
    /// An ordinary layer, even if it is the first set of tiles.
    Overlay,
    Terrain,
    Labels,
}

/// Where the mark is, if anywhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mark(pub Option<LatLon>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Panned(pub ViewVector);

#[derive(Debug, thiserror::Error)]
#[error("write {0}")]
pub(crate) struct NotAPair(&'static str);

impl LayerRole {
    pub const ALL: [Self; 4] = [Self::Base, Self::Overlay, Self::Terrain, Self::Labels];

    pub fn name(self) -> &'static str {
        ["base", "overlay", "terrain", "labels"][self as usize]
    }
}

impl fmt::Display for LayerRole {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

fn pair(text: &str) -> Option<[f64; 2]> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    let (first, second) = text.split_once(',')?;
    Some([number(first)?, number(second)?])
}

/// Parses `LAT,LON` in decimal degrees.
pub(crate) fn position(text: &str) -> Result<LatLon, NotAPair> {
    let position = pair(text).and_then(|[lat, lon]| LatLon::new(lat, lon).ok());
    position.ok_or(NotAPair("a latitude and a longitude in degrees, as in 38.72,-9.15"))
}

impl Mark {
    pub const OFF: &str = "off";
}

impl FromStr for Mark {
    type Err = NotAPair;

    fn from_str(text: &str) -> Result<Self, NotAPair> {
        Ok(Self(if text == Self::OFF { None } else { Some(position(text)?) }))
    }
}

impl FromStr for Panned {
    type Err = NotAPair;

    fn from_str(text: &str) -> Result<Self, NotAPair> {
        pair(text).map(|pixels| Self(pixels.into())).ok_or(NotAPair("two numbers, as in 80,-32"))
    }
}
