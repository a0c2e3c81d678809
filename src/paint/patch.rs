//! A rectangle of a chunk that is small enough to interpolate across.

use euclid::{Box2D, Point2D, Transform2D, Vector2D, point2};

use super::canvas::{Eighths, EighthsBox};
use crate::coords::{CellSize, Mercator, MercatorBox, MercatorPoint};

#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    pub area: EighthsBox,
    /// On the tiles' plane: top left, top right, bottom left, bottom right.
    pub corners: [MercatorPoint; 4],
}

pub(super) fn corners_of<U>(area: Box2D<f64, U>) -> [Point2D<f64, U>; 4] {
    [area.min, point2(area.max.x, area.min.y), point2(area.min.x, area.max.y), area.max]
}

impl Patch {
    pub fn at(&self, point: Point2D<f64, Eighths>) -> MercatorPoint {
        let area = self.area.to_f64();
        let across = (point.x - area.min.x) / area.width();
        let down = (point.y - area.min.y) / area.height();
        let [top_left, top_right, bottom_left, bottom_right] = self.corners;
        let mix = |from: MercatorPoint, to: MercatorPoint, t: f64| from + (to - from) * t;
        mix(mix(top_left, top_right, across), mix(bottom_left, bottom_right, across), down)
    }

    /// How far the plane moves for one eighth across, and for one down.
    pub fn axes(&self) -> [Vector2D<f64, Mercator>; 2] {
        let [top_left, top_right, bottom_left, bottom_right] = self.corners;
        let size = self.area.size().to_f64() * 2.0;
        [
            (top_right - top_left + (bottom_right - bottom_left)) / size.width,
            (bottom_left - top_left + (bottom_right - top_right)) / size.height,
        ]
    }

    /// The length of a view pixel on the plane, the longer way.
    pub fn pixel_length(&self, cell: CellSize) -> f64 {
        let [across, down] = self.axes();
        (across.length() / cell.width()).max(down.length() / cell.height()) * 8.0
    }

    /// The way back from the plane, as the nearest affine map.
    pub fn inverse(&self) -> Option<Transform2D<f64, Mercator, Eighths>> {
        let [across, down] = self.axes();
        let middle = self.area.to_f64().center();
        let axes = Transform2D::<f64, Eighths, Mercator>::new(
            across.x, across.y, down.x, down.y, 0.0, 0.0,
        );
        Some(
            axes.inverse()?
                .pre_translate(-self.at(middle).to_vector())
                .then_translate(middle.to_vector()),
        )
    }

    /// The extent on the plane of a part of this patch.
    pub fn extent_of(&self, part: EighthsBox) -> MercatorBox {
        Box2D::from_points(corners_of(part.to_f64()).map(|corner| self.at(corner)))
    }

    /// Whether a part of this patch overlaps `extent`. Under rotation their
    /// bounding boxes can overlap although they do not.
    pub fn overlaps(&self, part: EighthsBox, extent: MercatorBox) -> bool {
        self.inverse()
            .is_none_or(|back| back.outer_transformed_box(&extent).intersects(&part.to_f64()))
    }

    /// The level, as a fraction, whose 256-pixel tiles match the view's pixels here.
    pub fn level(&self, cell: CellSize) -> Option<f64> {
        let [across, down] = self.axes();
        let per_pixel = (across.cross(down).abs() * 64.0 / (cell.width() * cell.height())).sqrt();
        Some(-(per_pixel * 256.0).log2()).filter(|level| level.is_finite())
    }
}
