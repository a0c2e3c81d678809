//! Datum shifts: the conversions between WGS 84 and the datum of another coordinate system.

mod choice;
mod grids;
mod helmert;
mod ntv2;
mod operation;
mod quality;

pub(super) use choice::Shifts;
pub(super) use helmert::Helmert;
pub(super) use operation::{GridStep, Shift};

pub(crate) use grids::set_grid_reader;
#[cfg(any(test, fuzzing))]
pub(crate) use ntv2::GridFile;
pub(crate) use ntv2::{GridError, SIGNATURE as GRID_SIGNATURE};
pub(crate) use quality::{Accuracy, Caveat};
