//! Moves a camera so that it shows all of an extent.

use euclid::Box2D;

use super::Camera;
use crate::coords::{Bounds, CoordError, LatLon, View, ViewSize};

/// The extent is sampled on a grid with this many points per side, because its edges curve in most
/// projections.
const SAMPLES_PER_SIDE: u32 = 13;

impl Camera {
    /// Shows all of `bounds` in a pane of `size`, zooming in no further than `max_zoom`.
    pub(crate) fn fit(
        &mut self,
        bounds: Bounds,
        size: ViewSize,
        max_zoom: f64,
    ) -> Result<(), CoordError> {
        let fraction = |step: u32| f64::from(step) / f64::from(SAMPLES_PER_SIDE - 1);
        let positions = (0..SAMPLES_PER_SIDE * SAMPLES_PER_SIDE).map(|index| {
            bounds.at(fraction(index % SAMPLES_PER_SIDE), fraction(index / SAMPLES_PER_SIDE))
        });
        let middle = if self.projection.globe().is_some() {
            middle_on_globe(bounds)
        } else {
            LatLon::from_mercator(bounds.to_mercator().center())
        };
        self.fit_around(middle, positions, size, max_zoom)
    }

    /// Like [`Self::fit`], for positions that lie around `middle`.
    pub(crate) fn fit_around(
        &mut self,
        middle: LatLon,
        positions: impl Iterator<Item = LatLon>,
        size: ViewSize,
        max_zoom: f64,
    ) -> Result<(), CoordError> {
        if self.projection.globe().is_some() {
            return self.fit_globe(middle, positions, size, max_zoom);
        }
        // Measure the extent in view pixels at zoom 0, then zoom in by the factor that makes it
        // fit.
        self.look_at(middle, 0.0)?;
        let projection = self.projection.clone();
        let extent = self.extent_in_view(positions);
        // In `web` the camera is already centred exactly, even on an extent as wide as the world.
        if !projection.is_web_mercator() {
            self.pan(extent.center().to_vector());
        }
        // How far the extent reaches from the centre. The pan may have entered another UTM zone,
        // and then `panned` can no longer be compared with the extent.
        let half_size = if self.projection == projection {
            (extent.max.to_vector() - self.panned).max(self.panned - extent.min.to_vector())
        } else {
            extent.size().to_vector() / 2.0
        };
        let magnification =
            (size.width / (2.0 * half_size.x)).min(size.height / (2.0 * half_size.y));
        // Round down to a tenth of a level.
        let zoom = ((self.zoom() + magnification.log2()) * 10.0).floor() / 10.0;
        self.look_near(self.center(), zoom.min(max_zoom))
    }

    /// The box around the positions, in view pixels from the anchor. Those that cannot be projected
    /// are left out.
    fn extent_in_view(&self, positions: impl Iterator<Item = LatLon>) -> Box2D<f64, View> {
        let to_view = self.world_to_view_axes();
        let projection = &self.projection;
        let points =
            positions.filter_map(|position| projection.project(projection.nearest_shown(position)));
        let offsets = points.map(|point| {
            to_view.transform_vector(projection.nearest_copy(point, self.anchor) - self.anchor)
        });
        Box2D::from_points(offsets.map(|offset| offset.to_point()))
    }
}

/// The middle of a band that goes round the earth within one hemisphere is the pole.
fn middle_on_globe(bounds: Bounds) -> LatLon {
    const ALL_ROUND_DEGREES: f64 = 300.0;
    let middle = bounds.at(0.5, 0.5);
    if bounds.east - bounds.west > ALL_ROUND_DEGREES && bounds.north * bounds.south >= 0.0 {
        return LatLon::wrapping(90f64.copysign(middle.lat()), 0.0);
    }
    middle
}
