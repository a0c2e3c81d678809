//! How a layer looks, in terms that features and rasters share. Nothing here holds any data.
//!
//! - A [`Property`] is one thing that the user can set. It has the same name and the same text as a
//!   flag, as a key of a map file and as a row of the style panel.
//! - A [`Classing`] says how to sort values into classes, and [`Steps`] are the classes that result.
//! - A [`Ramp`] gives their colours, and a [`ColorScale`] maps values onto a ramp without classes.
//! - A [`legend::Section`] explains the result to the reader.

mod checking;
mod classing;
mod coloring;
mod error;
mod features;
pub(crate) mod legend;
mod natural_breaks;
mod property;
mod ramp;
mod raster;
mod rounding;
mod scale;
mod steps;
mod symbol;

pub(crate) use self::classing::{Breaks, ClassCount, Classing, Method};
pub(crate) use self::coloring::Coloring;
pub(crate) use self::error::InvalidValue;
pub(crate) use self::features::{FeatureStyle, StyleOption};
pub(crate) use self::property::{Property, parsed};
pub(crate) use self::ramp::Ramp;
pub(crate) use self::raster::{Bands, RasterStyle};
pub(crate) use self::scale::{ColorScale, Ranges, Stretch, ValueRange};
pub(crate) use self::steps::Steps;
pub(crate) use self::symbol::{Color, Opacity, Outline, Size};

#[cfg(test)]
mod tests;
