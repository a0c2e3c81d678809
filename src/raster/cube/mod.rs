//! Rasters with further dimensions, such as time and height.
//!
//! A [`Cube`] is a stack of planes along some [`Axis`] values. A [`Slice`] names one plane, and each plane is an
//! ordinary [`GeoRaster`](super::GeoRaster) that knows its slice.

mod axis;
mod calendar;
mod choice;
mod date;
mod mean;
mod series;
mod slice;

pub(crate) use self::axis::{Axis, AxisKind, Coordinates, Dates};
pub(crate) use self::calendar::{Calendar, MILLIS_PER_DAY};
pub(crate) use self::choice::{ChoiceError, SliceChoice};
pub(crate) use self::date::Date;
pub(crate) use self::slice::{Cube, Slice};
