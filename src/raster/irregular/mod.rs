//! Grids whose cells no affine transform can place: uneven axes, reduced Gaussian grids, and curvilinear
//! grids with a latitude and a longitude for each cell.
//!
//! The painter interpolates within a mesh, which would smear such a grid across its seams. So these
//! grids are painted from a much finer regular one, each of whose pixels looks up its cell exactly.

mod curvilinear;
mod edges;
mod rows;

use std::fmt;

use euclid::{Box2D, point2};

pub(crate) use self::curvilinear::Curvilinear;
pub(crate) use self::edges::Edges;
pub(crate) use self::rows::{Row, Rows};
use super::blocks::PixelPoint;
use crate::coords::{World, WorldPoint};

/// A place that no raster has, for a point that lies in no cell.
const NOWHERE: PixelPoint = point2(-1.0, -1.0);

#[derive(PartialEq)]
pub(crate) enum Irregular {
    Axes {
        x: Edges,
        y: Edges,
    },
    /// This and the next are in degrees.
    Rows(Rows),
    Curvilinear(Curvilinear),
}

impl fmt::Debug for Irregular {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Irregular {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Axes { .. } => "uneven",
            Self::Rows(_) => "reduced",
            Self::Curvilinear(_) => "curvilinear",
        }
    }

    pub(super) fn world_at(&self, pixel: PixelPoint) -> WorldPoint {
        match self {
            Self::Axes { x, y } => point2(x.value_at(pixel.x), y.value_at(pixel.y)),
            Self::Rows(rows) => rows.world_at(pixel),
            Self::Curvilinear(grid) => grid.world_at(pixel),
        }
    }

    /// `near` is the pixel of a point nearby, from which a search is quicker.
    pub(super) fn pixel_at(
        &self,
        point: WorldPoint,
        near: Option<PixelPoint>,
    ) -> Option<PixelPoint> {
        match self {
            Self::Axes { x, y } => Some(point2(x.index_at(point.x)?, y.index_at(point.y)?)),
            Self::Rows(rows) => rows.pixel_at(point),
            Self::Curvilinear(grid) => grid.pixel_at(point, near),
        }
    }

    pub(super) fn pixel_or_nowhere(&self, point: WorldPoint) -> PixelPoint {
        self.pixel_at(point, None).unwrap_or(NOWHERE)
    }

    pub(super) fn extent(&self) -> Box2D<f64, World> {
        match self {
            Self::Axes { x, y } => {
                let [x, y] = [x, y].map(Edges::ends);
                Box2D::from_points([point2(x[0], y[0]), point2(x[1], y[1])])
            }
            Self::Rows(rows) => rows.extent(),
            Self::Curvilinear(grid) => grid.extent,
        }
    }

    /// The side of a small cell, in the units of the CRS.
    pub(super) fn fine_side(&self) -> f64 {
        match self {
            Self::Axes { x, y } => x.least_width().min(y.least_width()),
            Self::Rows(rows) => rows.least_width(),
            Self::Curvilinear(grid) => grid.fine_side,
        }
    }
}
