//! The chain of four coordinate systems, and the camera that sets it up.
//!
//! ```text
//! geodetic --projection--> world --affine--> view --affine--> document
//! ```
//!
//! A [`Camera`] says what to look at. Given a [`Pane`] it yields the [`Chain`]
//! of one frame, which takes a point from any system to all four.

mod camera;
mod chain;
mod crs;
mod error;
mod geodetic;
mod mercator;
pub(crate) mod outline;
mod pane;
mod projection;
mod sheet;
mod spaces;
mod steps;
mod system;
pub(crate) mod utm;

pub use camera::Camera;
pub use chain::{Chain, Position};
pub use crs::Crs;
pub use error::CoordError;
pub use geodetic::LatLon;
pub use pane::Pane;
pub use spaces::{
    CellSize, Document, DocumentPoint, View, ViewPoint, ViewSize, ViewVector, World, WorldPoint,
};

pub(crate) use geodetic::{Bounds, METRES_PER_DEGREE, wrap_degrees};
pub(crate) use mercator::{
    EQUATOR_M, MERCATOR_MAX_LAT, Mercator, MercatorBox, MercatorPoint, touches,
};
pub(crate) use sheet::{Sheet, SheetBox, SheetCell, SheetPoint, cell_at};
pub(crate) use steps::Step;
pub(crate) use system::System;

#[cfg(test)]
mod tests;
