//! Pans and zooms a camera relative to its current view.

use super::Camera;
use crate::coords::ViewVector;

/// No user pans by more pixels than this, and a much larger offset would cost precision.
const MAX_RESTORED_PAN: f64 = 1e7;

impl Camera {
    /// Moves the centre by an offset in view pixels, and keeps the scale factor. Returns `false`
    /// and does not move if that would take the centre off the map.
    pub fn pan(&mut self, offset: ViewVector) -> bool {
        if offset == ViewVector::zero() {
            return true;
        }
        if self.projection.globe().is_some() {
            return self.pan_globe(offset);
        }
        if self.update_center(self.world_at(self.panned + offset)).is_none() {
            return false;
        }
        self.panned += offset;
        self.follow_zone();
        true
    }

    /// How far the centre has been panned since it was last set.
    pub(crate) fn panned(&self) -> ViewVector {
        self.painted().1
    }

    /// Keeps the centre, but treats it as the result of a pan by `offset`. The map is painted and
    /// labelled in chunks that are counted from where the pan began, so this brings back a panned
    /// picture in every detail. An offset that leads off the map is ignored.
    pub(crate) fn set_panned(&mut self, offset: ViewVector) {
        if let Some(&globe) = self.projection.globe() {
            if offset != ViewVector::zero() {
                self.restore_slide(globe, offset);
            }
            return;
        }
        let anchor = self.world_at(self.panned - offset);
        if offset.length() <= MAX_RESTORED_PAN && self.projection.shown_at(anchor).is_some() {
            self.anchor = anchor;
            self.panned = offset;
        }
    }

    /// Zooms in by `steps` levels, or out if `steps` is negative, as far as the zoom range allows.
    /// `pivot` is an offset in pixels from the centre of the pane, and the place shown there does
    /// not move.
    pub fn zoom_about(&mut self, pivot: ViewVector, steps: f64) {
        let zooms = self.zoom_range_at(self.center);
        // A pan outside `web` can leave the zoom outside the range, so the range is widened to it.
        let zoom =
            (self.zoom + steps).clamp(zooms.start().min(self.zoom), zooms.end().max(self.zoom));
        if zoom == self.zoom || zoom.is_nan() {
            return;
        }
        let scale_ratio = (self.zoom - zoom).exp2();
        if self.projection.globe().is_some() {
            return self.zoom_globe(pivot, scale_ratio);
        }
        // To keep the pivot in place, the centre moves toward it when zooming in.
        let center_offset = self.panned + pivot * (1.0 - scale_ratio);
        let center = self.projection.nearest_center(self.world_at(center_offset));
        // If the new centre would be off the map, the old centre is kept.
        if self.projection.is_web_mercator() {
            let _ = self.look_at(self.projection.unproject(center).unwrap_or(self.center), zoom);
        } else {
            let old_center = self.center_world();
            self.scale_factor *= scale_ratio;
            let _ = self.set_center_world(center).or_else(|_| self.set_center_world(old_center));
            self.follow_zone();
        }
    }

    /// If the CS is `utm`, switches to the zone that the centre is now in.
    fn follow_zone(&mut self) {
        if self.crs.follows_center()
            && self.crs.projection(self.center, self.zoom) != self.projection
        {
            // Every position lies in some zone, so this cannot fail.
            let _ = self.look_near(self.center, self.zoom);
        }
    }
}
