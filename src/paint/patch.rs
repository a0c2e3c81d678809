//! A patch is one rectangle of a mesh. It is small enough that positions on the tile plane can be
//! interpolated between its corners.

use euclid::{Box2D, Point2D, Transform2D, Vector2D, point2};

use super::canvas::{Eighths, EighthsBox};
use crate::coords::{CellSize, Mercator, MercatorBox, MercatorPoint};

/// View pixels added to every margin around a patch, to allow for anti-aliasing and for the error
/// of interpolation.
pub(super) const EDGE_MARGIN: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    pub area: EighthsBox,
    /// The corners on the tile plane: top left, top right, bottom left, bottom right.
    pub corners: [MercatorPoint; 4],
}

/// The corners in the same order as `Patch::corners`.
pub(super) fn corners_of<U>(area: Box2D<f64, U>) -> [Point2D<f64, U>; 4] {
    [area.min, point2(area.max.x, area.min.y), point2(area.min.x, area.max.y), area.max]
}

impl Patch {
    /// The position on the plane of a point in the patch, by bilinear interpolation.
    pub fn at(&self, point: Point2D<f64, Eighths>) -> MercatorPoint {
        let area = self.area.to_f64();
        let across = (point.x - area.min.x) / area.width();
        let down = (point.y - area.min.y) / area.height();
        let [top_left, top_right, bottom_left, bottom_right] = self.corners;
        let mix = |from: MercatorPoint, to: MercatorPoint, t: f64| from + (to - from) * t;
        mix(mix(top_left, top_right, across), mix(bottom_left, bottom_right, across), down)
    }

    /// The mean displacement on the plane for an eighth of a cell across, and for an eighth down.
    pub fn axes(&self) -> [Vector2D<f64, Mercator>; 2] {
        let [top_left, top_right, bottom_left, bottom_right] = self.corners;
        let size = self.area.size().to_f64() * 2.0;
        [
            (top_right - top_left + (bottom_right - bottom_left)) / size.width,
            (bottom_left - top_left + (bottom_right - top_right)) / size.height,
        ]
    }

    /// The length of a view pixel on the plane, along the axis on which it is longer.
    pub fn pixel_length(&self, cell: CellSize) -> f64 {
        let [across, down] = self.axes();
        (across.length() / cell.width()).max(down.length() / cell.height()) * 8.0
    }

    /// The affine transform that approximates the inverse of `at`. Returns `None` if the patch has
    /// no area on the plane.
    pub fn inverse(&self) -> Option<Transform2D<f64, Mercator, Eighths>> {
        let [across, down] = self.axes();
        let middle = self.area.to_f64().center();
        let axes = Transform2D::<f64, Eighths, Mercator>::new(
            across.x, across.y, down.x, down.y, 0.0, 0.0,
        );
        let from_middle = axes.inverse()?.pre_translate(-self.at(middle).to_vector());
        Some(from_middle.then_translate(middle.to_vector()))
    }

    /// The extent on the plane of a part of this patch.
    pub fn extent_of(&self, part: EighthsBox) -> MercatorBox {
        Box2D::from_points(corners_of(part.to_f64()).map(|corner| self.at(corner)))
    }

    /// Whether a part of this patch overlaps `extent`, tested on the sheet's axes. When the map is
    /// rotated, their bounding boxes on the plane can overlap although the shapes do not.
    pub fn overlaps(&self, part: EighthsBox, extent: MercatorBox) -> bool {
        self.inverse()
            .is_none_or(|inverse| inverse.outer_transformed_box(&extent).intersects(&part.to_f64()))
    }

    /// The fractional tile level at which a pixel of a 256-pixel tile is as large as a view pixel
    /// here.
    pub fn level(&self, cell: CellSize) -> Option<f64> {
        let [across, down] = self.axes();
        // A cell is 8×8 eighths.
        let cell_area = across.cross(down).abs() * 64.0;
        let pixel_length = (cell_area / (cell.width() * cell.height())).sqrt();
        let level = -(pixel_length * 256.0).log2();
        level.is_finite().then_some(level)
    }
}
