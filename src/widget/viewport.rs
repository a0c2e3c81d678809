//! `Viewport`: what a map's pane shows, as a value that another thread can test features against.

use super::MapState;
use crate::coords::{Bounds, LatLon, MercatorBox, Sheet, SheetBox};
use crate::features::FeatureSet;

#[derive(Clone)]
pub(crate) struct Viewport {
    sheet: Sheet,
    window: SheetBox,
    extent: MercatorBox,
    /// In north-up Web Mercator the extent is exactly the view. Otherwise it is larger.
    is_extent_exact: bool,
}

impl Viewport {
    pub fn of(map: &MapState) -> Self {
        let (sheet, window) = map.view.sheet();
        let camera = map.camera();
        let is_extent_exact = camera.projection().is_web_mercator() && camera.bearing() == 0.0;
        Self { extent: sheet.extent_of(window), sheet, window, is_extent_exact }
    }

    /// A box that holds everything in view.
    pub fn bounds(&self) -> Bounds {
        Bounds::from_mercator(self.extent)
    }

    pub fn shows_all_of(&self, bounds: &Bounds) -> bool {
        self.is_extent_exact && self.bounds().encloses(bounds)
    }

    /// For each feature of the set, whether it passes the filter and is in view.
    pub fn shows(&self, set: &FeatureSet) -> Vec<bool> {
        let is_visible = |point| {
            self.is_extent_exact
                || self.sheet.copies_of(LatLon::from_mercator(point), self.window).next().is_some()
        };
        set.shown().are_within(self.extent, is_visible)
    }
}
