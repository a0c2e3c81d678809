//! A camera that shows all of an extent.

use euclid::Box2D;

use super::Camera;
use crate::coords::{Bounds, CoordError, LatLon, ViewSize};

/// Along each side: edges curve in most projections.
const SAMPLES: u32 = 13;

impl Camera {
    /// Shows all of `bounds` in a pane of `size`, no closer than `max_zoom`.
    pub(crate) fn fit(
        &mut self,
        bounds: Bounds,
        size: ViewSize,
        max_zoom: f64,
    ) -> Result<(), CoordError> {
        self.look_at(LatLon::from_mercator(bounds.to_mercator().center()), 0.0)?;
        let to_view = self.world_to_view_axes();
        let projection = self.projection.clone();
        let share = |step: u32| f64::from(step) / f64::from(SAMPLES - 1);
        let positions = (0..SAMPLES * SAMPLES)
            .map(|step| bounds.at(share(step % SAMPLES), share(step / SAMPLES)));
        let points =
            positions.filter_map(|position| projection.project(projection.nearest_shown(position)));
        let offsets = points.map(|point| {
            to_view.transform_vector(projection.nearest_copy(point, self.anchor) - self.anchor)
        });
        let extent = Box2D::from_points(offsets.map(|offset| offset.to_point()));
        // In `web` the middle is known exactly, even for a whole turn of the world.
        if !projection.is_web_mercator() {
            self.pan(extent.center().to_vector());
        }
        let reach =
            (extent.max.to_vector() - self.panned).max(self.panned - extent.min.to_vector());
        let reach =
            if self.projection == projection { reach } else { extent.size().to_vector() / 2.0 };
        let room = (size.width / (2.0 * reach.x)).min(size.height / (2.0 * reach.y));
        let zoom = ((self.zoom() + room.log2()) * 10.0).floor() / 10.0;
        self.look_near(self.center(), zoom.min(max_zoom))
    }
}
