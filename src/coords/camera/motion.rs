//! Panning and zooming from where the camera is.

use super::Camera;
use crate::coords::ViewVector;

impl Camera {
    /// Moves the centre by view pixels, keeping the scale factor. Returns false,
    /// and stays, where that would take the centre off the map.
    pub fn pan(&mut self, by: ViewVector) -> bool {
        if by == ViewVector::zero() {
            return true;
        }
        if self.follow(self.world_at(self.panned + by)).is_none() {
            return false;
        }
        self.panned += by;
        self.follow_zone();
        true
    }

    /// Zooms by `steps` levels, as far as the range allows, while the place that
    /// lies `pivot` pixels from the pane's centre stays where it is.
    pub fn zoom_about(&mut self, pivot: ViewVector, steps: f64) {
        let zooms = self.zooms_at(self.center);
        let zoom =
            (self.zoom + steps).clamp(zooms.start().min(self.zoom), zooms.end().max(self.zoom));
        if zoom == self.zoom || zoom.is_nan() {
            return;
        }
        let shrink = (self.zoom - zoom).exp2();
        let center =
            self.projection.nearest_center(self.world_at(self.panned + pivot * (1.0 - shrink)));
        // A centre that would leave the map stays where it is.
        if self.projection.is_web_mercator() {
            let _ = self.look_at(self.projection.unproject(center).unwrap_or(self.center), zoom);
        } else {
            let old_center = self.center_world();
            self.scale_factor *= shrink;
            let _ = self.set_center_world(center).or_else(|_| self.set_center_world(old_center));
            self.follow_zone();
        }
    }

    fn follow_zone(&mut self) {
        if self.crs.follows_center()
            && self.crs.projection(self.center, self.zoom) != self.projection
        {
            // Every position lies in some zone, so this cannot fail.
            let _ = self.look_near(self.center, self.zoom);
        }
    }
}
