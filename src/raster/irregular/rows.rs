//! [`Rows`]: a reduced grid, whose rows of latitude have fewer cells towards the poles.

use euclid::{Box2D, point2};

use super::edges::Edges;
use crate::coords::{World, WorldPoint};
use crate::raster::blocks::PixelPoint;

/// The cells of one row are equally wide, and fill the row of the image from its left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Row {
    pub count: usize,
    /// The longitude at which the first cell begins.
    pub start: f64,
    /// It is negative in a row that runs westward.
    pub step: f64,
}

#[derive(PartialEq)]
pub(crate) struct Rows {
    pub latitudes: Edges,
    /// There is one for each cell of `latitudes`.
    pub rows: Vec<Row>,
}

impl Row {
    fn width(&self) -> f64 {
        self.step.abs() * self.count as f64
    }

    /// Rounded longitudes may leave a small part of a cell over.
    fn goes_round(&self) -> bool {
        self.width() + self.step.abs() / 2.0 > 360.0
    }
}

impl Rows {
    pub(super) fn world_at(&self, pixel: PixelPoint) -> WorldPoint {
        let row = self.rows[(pixel.y as usize).min(self.rows.len() - 1)];
        point2(row.start + row.step * pixel.x, self.latitudes.value_at(pixel.y))
    }

    pub(super) fn pixel_at(&self, point: WorldPoint) -> Option<PixelPoint> {
        let y = self.latitudes.index_at(point.y)?;
        let row = self.rows[y as usize];
        let x = ((point.x - row.start) * row.step.signum()).rem_euclid(360.0) / row.step.abs();
        let count = row.count as f64;
        (x < count || row.goes_round()).then(|| point2(x.min(count - 1e-9), y))
    }

    pub(super) fn extent(&self) -> Box2D<f64, World> {
        let [one, other] = self.latitudes.ends();
        let middle_of = |row: &Row| row.start + row.step * row.count as f64 / 2.0;
        let reference = middle_of(&self.rows[0]);
        let ends = self.rows.iter().flat_map(|row| {
            let turns = ((middle_of(row) - reference) / 360.0).round();
            let middle = middle_of(row) - 360.0 * turns;
            [point2(middle - row.width() / 2.0, one), point2(middle + row.width() / 2.0, other)]
        });
        let mut extent = Box2D::from_points(ends);
        if self.rows.iter().any(Row::goes_round) {
            extent.min.x = -180.0;
            extent.max.x = 180.0;
        }
        extent
    }

    pub(super) fn least_width(&self) -> f64 {
        self.rows.iter().map(|row| row.step.abs()).fold(self.latitudes.least_width(), f64::min)
    }
}
