//! Converts positions between the globe and the screen, through four coordinate systems.
//!
//! ```text
//! geodetic --projection--> world --affine--> view --affine--> document
//! ```
//!
//! | System | Type | Meaning |
//! |---|---|---|
//! | geodetic | [`LatLon`] | latitude and longitude in degrees on WGS84 |
//! | world | [`WorldPoint`] | the projected plane of a [`Crs`], in that system's unit |
//! | view | [`ViewPoint`] | pixels from the top left of the map pane |
//! | document | [`DocumentPoint`] | pixels from the top left of the terminal |
//!
//! A [`Camera`] holds the map's centre, zoom, bearing and coordinate system (CS), and a [`Pane`]
//! says where the map is in the terminal. Together they give a [`Chain`], which takes a point in
//! any one system and returns it in all four. See [`Chain`] for an example.

mod camera;
mod chain;
mod crs;
mod error;
mod geodetic;
mod globe;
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
pub(crate) use globe::Globe;
pub(crate) use mercator::{
    EQUATOR_M, MERCATOR_MAX_LAT, Mercator, MercatorBox, MercatorPoint, touches,
};
pub(crate) use sheet::{Sheet, SheetBox, SheetCell, SheetPoint, cell_at};
pub(crate) use steps::Step;
#[cfg(any(test, fuzzing))]
pub(crate) use system::GridFile;
pub(crate) use system::{Axes, Caveat, System};
pub(crate) use system::{Clues, GRID_SIGNATURE, GridError, Guess, set_grid_reader};
pub(crate) use system::{CrsError, GeoKeys};

#[cfg(test)]
mod tests;
