//! The dimensions that a raster may have besides those on the map, such as time and height.

mod axis;
mod calendar;
mod choice;
mod date;

pub(crate) use self::axis::{Axis, AxisKind, Coordinates, Dates};
pub(crate) use self::calendar::{Calendar, MILLIS_PER_DAY};
pub(super) use self::choice::Chosen;
pub(crate) use self::choice::{ChoiceError, SliceChoice};
pub(crate) use self::date::Date;
