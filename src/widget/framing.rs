//! Views that suit what is to be shown and what the layers have.

use ratatui::layout::Rect;

use super::MapState;
use crate::coords::{Bounds, CoordError, Crs, LatLon, MERCATOR_MAX_LAT};
use crate::features;
use crate::layers::{Layer, LayerId, Role, TileSet};
use crate::places::Location;

const DATA_ZOOM: f64 = 19.0;
const STREET_ZOOM: f64 = 17.0;
const TOWN_ZOOM: f64 = 13.0;
/// The built-in world has nothing more to show beyond this.
const BUILT_IN_ZOOM: f64 = 7.0;
/// Its coasts and borders are true to a cell up to here.
pub(crate) const BUILT_IN_DETAIL: f64 = 8.0;
/// From Cape Horn to Svalbard, as a share of Web Mercator's square.
const INHABITED_HEIGHT: f64 = 0.58;
/// The share of the pane that a place, and the user's data, may fill.
const PLACE_SHARE: f64 = 0.9;
const DATA_SHARE: f64 = 0.85;

/// The closest zoom at which the tiles still have something to show.
fn closest_zoom(tiles: &TileSet) -> f64 {
    match tiles.info() {
        _ if tiles.source.is_built_in() || tiles.source.is_unreachable() => BUILT_IN_ZOOM,
        Some(info) => {
            (f64::from(*info.levels.end()) + if info.is_vector { 3.0 } else { 2.0 }).min(22.0)
        }
        None => STREET_ZOOM,
    }
}

/// The farthest zoom at which the tiles are drawn.
fn farthest_zoom(tiles: &TileSet) -> f64 {
    let zoom = tiles.info().map(|info| f64::from(*info.levels.start()) + info.size_in_levels());
    zoom.unwrap_or(0.0).min(22.0)
}

impl MapState {
    /// Shows all of these positions with a margin, by the short way across the date line.
    /// A single one gets its surroundings, and with none the view stays.
    pub fn fit(&mut self, positions: impl IntoIterator<Item = LatLon>) -> Result<(), CoordError> {
        let point = |at: LatLon| Bounds::from_edges([at.lon(), at.lat(), at.lon(), at.lat()]);
        let bounds = features::union_of(positions.into_iter().filter_map(point));
        bounds.map_or(Ok(()), |bounds| self.show_data(bounds))
    }

    /// Shows all that a layer holds. For an empty one the view stays.
    pub fn fit_layer(&mut self, id: LayerId) -> Result<(), CoordError> {
        let Some(layer) = self.layers.get(id) else { return Ok(()) };
        match (layer.feature_set().is_some() || layer.raster().is_some(), layer.bounds()) {
            (true, bounds) => bounds.map_or(Ok(()), |bounds| self.show_data(bounds)),
            (false, bounds) => {
                let zooms = layer.tile_set().map(|set| [farthest_zoom(set), closest_zoom(set)]);
                self.show_tiles(bounds, zooms.unwrap_or([0.0, BUILT_IN_ZOOM]))
            }
        }
    }

    /// Shows what the tile sets cover; if that is everything, what the world CS does.
    pub(crate) fn show_source(&mut self) -> Result<(), CoordError> {
        self.show_tiles(self.tile_bounds(), [self.farthest_zoom(), self.closest_zoom()])
    }

    /// As far as is known yet.
    pub(crate) fn has_tiles_at(&self, position: LatLon) -> bool {
        self.tile_bounds().is_none_or(|bounds| bounds.contains(position))
    }

    /// Shows data in the upper half of the pane, which leaves the lower for its description.
    pub(crate) fn show_data_above(&mut self, bounds: Bounds) -> Result<(), CoordError> {
        let area = self.area();
        self.set_area(Rect { height: area.height.div_ceil(2), ..area });
        let outcome = self.show_data(bounds);
        self.set_area(area);
        self.pan(0, i32::from(area.height / 4));
        outcome
    }

    /// Shows a place at its own zoom or extent, or else with its surroundings.
    /// Returns what the user should know if the map cannot reach it.
    pub(crate) fn show_place(&mut self, place: &Location) -> Result<Option<String>, CoordError> {
        let closest = self.closest_zoom();
        match (place.zoom, place.extent) {
            (None, Some(extent)) => {
                self.show_bounds(extent, PLACE_SHARE, closest.min(STREET_ZOOM))?;
            }
            (zoom, _) => {
                let zoom = zoom.unwrap_or(TOWN_ZOOM.max(self.farthest_zoom()).min(closest));
                self.camera_mut().look_near(place.position, zoom)?;
            }
        }
        let lat = place.position.lat();
        let is_beyond =
            self.camera().projection().is_web_mercator() && lat.abs() > MERCATOR_MAX_LAT;
        let polar = if lat > 0.0 { 3413 } else { 3031 };
        Ok(is_beyond.then(|| {
            format!("the web map ends at latitude ±85.05°; EPSG:{polar} reaches this pole")
        }))
    }

    /// Shows the user's data with a margin. A single point gets its surroundings.
    pub(crate) fn show_data(&mut self, bounds: Bounds) -> Result<(), CoordError> {
        let is_point = bounds.west == bounds.east && bounds.south == bounds.north;
        let closest = if is_point { TOWN_ZOOM.min(self.closest_zoom()) } else { DATA_ZOOM };
        self.show_bounds(bounds, DATA_SHARE, closest)
    }

    /// Changes the world CS and shows its area of use.
    pub(crate) fn show_system(&mut self, crs: Crs) -> Result<(), CoordError> {
        let home = crs.home();
        let area = crs.area();
        self.camera_mut().set_crs_at(crs, home)?;
        area.map_or(Ok(()), |area| self.show_bounds(area, 1.0, TOWN_ZOOM))
    }

    /// Whether this position lies past the web map's end, and the view is at that end.
    pub(crate) fn looks_toward(&self, position: LatLon) -> bool {
        let camera = self.camera();
        let edge = position.within_mercator();
        let is_at_edge = (camera.center().lat() - edge.lat()).abs() < 1e-6;
        camera.projection().is_web_mercator()
            && position.lat().abs() > MERCATOR_MAX_LAT
            && is_at_edge
    }

    pub(crate) fn is_beyond_tiles(&self) -> bool {
        self.camera().center().lat().abs() > MERCATOR_MAX_LAT
    }

    fn tile_bounds(&self) -> Option<Bounds> {
        let is_painted = |layer: &&Layer| layer.tile_set().is_some_and(|set| !set.is_names_only);
        let layers = self.layers.shown().map(|(_, layer)| layer).filter(is_painted);
        features::union_of(layers.filter_map(Layer::bounds))
    }

    fn painted_tiles(&self) -> impl Iterator<Item = &TileSet> {
        self.layers.shown_tiles().filter(|tiles| !tiles.is_names_only)
    }

    fn closest_zoom(&self) -> f64 {
        self.painted_tiles().map(closest_zoom).reduce(f64::max).unwrap_or(BUILT_IN_ZOOM)
    }

    fn farthest_zoom(&self) -> f64 {
        self.painted_tiles().map(farthest_zoom).reduce(f64::min).unwrap_or(0.0)
    }

    fn show_bounds(&mut self, bounds: Bounds, share: f64, closest: f64) -> Result<(), CoordError> {
        let size = self.chain().pane().size() * share;
        self.camera_mut().fit(bounds, size, closest)
    }

    /// Without `bounds`, the tiles cover everything.
    fn show_tiles(
        &mut self,
        bounds: Option<Bounds>,
        [farthest, closest]: [f64; 2],
    ) -> Result<(), CoordError> {
        let crs = self.camera().crs().clone();
        match bounds {
            Some(bounds) => self.show_bounds(bounds, 1.0, closest)?,
            None if crs.area().is_some() => self.show_system(crs)?,
            None => self.show_world()?,
        }
        if farthest - 1.0 > self.camera().zoom().max(0.0) {
            self.camera_mut().set_zoom(farthest - 1.0)
        } else {
            Ok(())
        }
    }

    fn show_world(&mut self) -> Result<(), CoordError> {
        let size = self.chain().pane().size();
        let crs = self.camera().crs();
        if *crs == Crs::default() {
            let zoom = (size.width.min(size.height / INHABITED_HEIGHT) / 256.0).log2();
            return self
                .camera_mut()
                .look_near(LatLon::new(28.0, 11.0)?, (zoom * 20.0).floor() / 20.0);
        }
        let center = crs.home();
        let zoom = (size.width.max(size.height) / 256.0).log2().round().max(0.0);
        let narrowing = center.within_mercator().lat().to_radians().cos().log2().round();
        self.camera_mut().look_near(center, zoom + narrowing)
    }

    /// Whether the view has all longitudes, or nearly.
    pub(crate) fn shows_whole_world(&self) -> bool {
        let width =
            self.camera().projection().period().map(|period| period / self.camera().scale_factor());
        width.is_some_and(|width| width <= self.chain().pane().size().width * 1.05)
    }

    /// Whether the built-in world is all that shows, and the view is closer than it was made for.
    pub(crate) fn is_past_built_in_detail(&self) -> bool {
        let has_tiles = |tiles: &TileSet| tiles.progress().shown + tiles.progress().loading > 0;
        self.sheet().0.apparent_zoom() > BUILT_IN_DETAIL + 0.5
            && self.layers.shown().any(|(_, layer)| layer.role == Role::World)
            && !self.painted_tiles().any(has_tiles)
    }
}
