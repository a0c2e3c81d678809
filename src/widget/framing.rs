//! Views that suit what is to be shown and what the source has.

use super::MapState;
use crate::coords::{Bounds, CoordError, Crs, LatLon, MERCATOR_MAX_LAT};
use crate::places::Location;

const DATA_ZOOM: f64 = 19.0;
const STREET_ZOOM: f64 = 17.0;
const TOWN_ZOOM: f64 = 13.0;
/// The built-in world has nothing more to show beyond this.
const BUILT_IN_ZOOM: f64 = 7.0;

impl MapState {
    /// The closest zoom at which the source still has something to show.
    fn closest_zoom(&self) -> f64 {
        let source = self.source();
        match self.info() {
            _ if source.is_built_in() || source.is_unreachable() => BUILT_IN_ZOOM,
            Some(info) => {
                (f64::from(*info.levels.end()) + if info.is_vector { 3.0 } else { 2.0 }).min(22.0)
            }
            None => STREET_ZOOM,
        }
    }

    /// The farthest zoom at which the source is drawn.
    fn farthest_zoom(&self) -> f64 {
        self.info()
            .map_or(0.0, |info| f64::from(*info.levels.start()) + info.size_in_levels())
            .min(22.0)
    }

    pub(crate) fn is_beyond_tiles(&self) -> bool {
        self.camera().center().lat().abs() > MERCATOR_MAX_LAT
    }

    /// Shows a place at its own zoom or extent, or else with its surroundings.
    /// Returns what the user should know if the map cannot reach it.
    pub(crate) fn show_place(&mut self, place: &Location) -> Result<Option<String>, CoordError> {
        let zoom =
            place.zoom.unwrap_or(TOWN_ZOOM.max(self.farthest_zoom()).min(self.closest_zoom()));
        match place.extent.filter(|_| place.zoom.is_none()) {
            Some(extent) => {
                let (size, closest) = (self.chain().pane().size() * 0.9, self.closest_zoom());
                self.camera_mut().fit(extent, size, closest.min(STREET_ZOOM))?
            }
            None => self.camera_mut().look_near(place.position, zoom)?,
        }
        let is_beyond = self.camera().projection().period().is_some()
            && place.position.lat().abs() > MERCATOR_MAX_LAT;
        Ok(is_beyond.then(|| {
            format!(
                "the web map ends at latitude ±85.05°; EPSG:{} reaches this pole",
                if place.position.lat() > 0.0 { 3413 } else { 3031 }
            )
        }))
    }

    pub(crate) fn show_bounds(&mut self, bounds: Bounds, closest: f64) -> Result<(), CoordError> {
        let size = self.chain().pane().size();
        self.camera_mut().fit(bounds, size, closest)
    }

    /// Shows the user's data with a margin. A single point gets its surroundings.
    pub(crate) fn show_data(&mut self, bounds: Bounds) -> Result<(), CoordError> {
        let is_point = bounds.west == bounds.east && bounds.south == bounds.north;
        let closest = if is_point { TOWN_ZOOM.min(self.closest_zoom()) } else { DATA_ZOOM };
        let size = self.chain().pane().size() * 0.85;
        self.camera_mut().fit(bounds, size, closest)
    }

    /// Changes the world CS and shows its area of use.
    pub(crate) fn show_system(&mut self, crs: Crs) -> Result<(), CoordError> {
        let (home, area) = (crs.home(), crs.area());
        self.camera_mut().set_crs_at(crs, home)?;
        area.map_or(Ok(()), |area| self.show_bounds(area, TOWN_ZOOM))
    }

    /// Shows what the source covers; if that is everything, what the world CS does.
    pub(crate) fn show_source(&mut self) -> Result<(), CoordError> {
        let extent = self.info().and_then(|info| info.bounds.or(info.found));
        let (crs, is_local) =
            (self.camera().crs().clone(), |extent: &Bounds| extent.east - extent.west < 350.0);
        match extent.filter(is_local) {
            Some(extent) => self.show_bounds(extent, self.closest_zoom())?,
            None if crs.area().is_some() => self.show_system(crs)?,
            None => {
                let size = self.chain().pane().size();
                let zoom = (size.width.max(size.height) / 256.0).log2().round().max(0.0);
                let center =
                    if crs == Crs::default() { LatLon::new(20.0, 0.0)? } else { crs.home() };
                self.camera_mut().look_near(
                    center,
                    zoom + center.within_mercator().lat().to_radians().cos().log2().round(),
                )?;
            }
        }
        match self.farthest_zoom() - 1.0 {
            farthest if farthest > self.camera().zoom().max(0.0) => {
                self.camera_mut().set_zoom(farthest)
            }
            _ => Ok(()),
        }
    }
}
