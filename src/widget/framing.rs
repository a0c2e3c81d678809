//! Chooses the centre and zoom that frame something: a place, the user's data, a tile source or the
//! whole world.

use ratatui::layout::Rect;

use super::MapState;
use crate::coords::{Bounds, Camera, CoordError, Crs, LatLon, MERCATOR_MAX_LAT};
use crate::features;
use crate::layers::{Layer, LayerId, Role, TileSet};
use crate::places::Location;

/// The closest zoom that is used to frame the user's data.
const DATA_ZOOM: f64 = 19.0;
const STREET_ZOOM: f64 = 17.0;
const TOWN_ZOOM: f64 = 13.0;
/// The camera cannot zoom in further than this.
const MAX_ZOOM: f64 = 22.0;
/// The closest zoom that is used for framing when only the built-in world is available.
const BUILT_IN_ZOOM: f64 = 7.0;
/// Up to this zoom, the built-in coasts and borders are accurate to one cell.
pub(crate) const BUILT_IN_DETAIL: f64 = 8.0;
/// How many zoom levels past their last level tiles still look good. Vector tiles stay sharp for
/// longer than raster tiles.
const VECTOR_OVERZOOM: f64 = 3.0;
const RASTER_OVERZOOM: f64 = 2.0;
/// The width and height of the Web Mercator world at zoom 0, in pixels.
const WORLD_PIXELS: f64 = 256.0;
/// The scale denominator at the equator at zoom 0, for the default of 72 dpi.
const SCALE_AT_ZOOM_0: f64 = 443_744_033.0;
/// The distance from Cape Horn to Svalbard, as a fraction of the Web Mercator world's height.
const INHABITED_HEIGHT: f64 = 0.58;
/// The fraction of the pane that a place may fill. The rest is margin.
const PLACE_FRACTION: f64 = 0.9;
/// The fraction of the pane that the user's data may fill.
const DATA_FRACTION: f64 = 0.85;
/// The polar stereographic systems that are suggested for places which Web Mercator cannot show.
const ARCTIC_EPSG: u32 = 3413;
const ANTARCTIC_EPSG: u32 = 3031;

/// The closest zoom at which the tiles still have something to show.
fn closest_zoom_of(tiles: &TileSet) -> f64 {
    if tiles.source.is_built_in() || tiles.source.is_unreachable() {
        return BUILT_IN_ZOOM;
    }
    let Some(info) = tiles.info() else { return STREET_ZOOM };
    let overzoom = if info.is_vector { VECTOR_OVERZOOM } else { RASTER_OVERZOOM };
    (f64::from(*info.levels.end()) + overzoom).min(MAX_ZOOM)
}

/// The zoom at which the source's lowest level is shown at its natural size. The tiles are still
/// drawn one level further out, but not beyond that.
fn farthest_zoom_of(tiles: &TileSet) -> f64 {
    let Some(info) = tiles.info() else { return 0.0 };
    let by_level = f64::from(*info.levels.start()) + info.size_in_levels();
    // A scale is reached latest at the equator. The zoom is rounded up to a tenth.
    let by_scale = info
        .farthest_scale
        .map_or(0.0, |scale| ((SCALE_AT_ZOOM_0 / scale).log2() * 10.0).ceil() / 10.0 + 1.0);
    by_level.max(by_scale).min(MAX_ZOOM)
}

impl MapState {
    /// Moves the camera so that all of these positions are in view, with a margin.
    ///
    /// The view crosses the date line if that makes it narrower. A single position is shown with
    /// its surroundings. If there are no positions, the view does not change. Call
    /// [`Self::set_area`] first if the map has not been drawn yet.
    ///
    /// # Errors
    ///
    /// Fails if the camera's world coordinate system cannot show the middle of the positions.
    pub fn fit(&mut self, positions: impl IntoIterator<Item = LatLon>) -> Result<(), CoordError> {
        let bounds_of = |position: LatLon| {
            Bounds::from_edges([position.lon(), position.lat(), position.lon(), position.lat()])
        };
        let bounds = features::union_of(positions.into_iter().filter_map(bounds_of));
        let Some(bounds) = bounds else { return Ok(()) };
        self.show_data(bounds)
    }

    /// Moves the camera so that the whole layer is in view. If the layer is empty or the id is
    /// unknown, the view does not change.
    ///
    /// # Errors
    ///
    /// Fails if the camera's world coordinate system cannot show the middle of the layer.
    pub fn fit_layer(&mut self, id: LayerId) -> Result<(), CoordError> {
        let Some(layer) = self.layers.get(id) else { return Ok(()) };
        let bounds = layer.bounds();
        if layer.feature_set().is_some() || layer.content().raster().is_some() {
            let Some(bounds) = bounds else { return Ok(()) };
            return self.show_data(bounds);
        }
        let zooms = layer.tile_set().map(|tiles| [farthest_zoom_of(tiles), closest_zoom_of(tiles)]);
        self.show_tiles(bounds, zooms.unwrap_or([0.0, BUILT_IN_ZOOM]))
    }

    /// Shows the area that the tile layers cover. If they cover the whole world, shows the area of
    /// use of the world CS, or the world if that CS has none.
    pub(crate) fn show_source(&mut self) -> Result<(), CoordError> {
        self.show_tiles(self.tile_bounds(), [self.farthest_zoom(), self.closest_zoom()])
    }

    /// Whether the tile layers cover this position. True if none of them has bounds.
    pub(crate) fn has_tiles_at(&self, position: LatLon) -> bool {
        self.tile_bounds().is_none_or(|bounds| bounds.contains(position))
    }

    /// Shows data in the upper half of the pane, which leaves the lower half for a description.
    pub(crate) fn show_data_above(&mut self, bounds: Bounds) -> Result<(), CoordError> {
        let area = self.area();
        self.set_area(Rect { height: area.height.div_ceil(2), ..area });
        let outcome = self.show_data(bounds);
        self.set_area(area);
        self.pan(0, i32::from(area.height / 4));
        outcome
    }

    /// Shows a place in the part of the pane that is above its last `rows` rows.
    pub(crate) fn show_place_above(
        &mut self,
        place: &Location,
        rows: u16,
    ) -> Result<(), CoordError> {
        let area = self.area();
        self.set_area(Rect { height: area.height.saturating_sub(rows), ..area });
        let outcome = self.show_place(place);
        self.set_area(area);
        outcome?;
        self.pan(0, i32::from(rows / 2));
        Ok(())
    }

    /// Shows a place at its own zoom or extent, or else with its surroundings. Returns a warning
    /// for the user if the place is too close to a pole for Web Mercator.
    pub(crate) fn show_place(&mut self, place: &Location) -> Result<Option<String>, CoordError> {
        let closest = self.closest_zoom();
        if let Some(zoom) = place.zoom {
            self.camera_mut().look_near(place.position, zoom)?;
        } else if let Some(extent) = place.extent {
            self.show_bounds(extent, PLACE_FRACTION, closest.min(STREET_ZOOM))?;
        } else {
            let mut zoom = TOWN_ZOOM.max(self.farthest_zoom()).min(closest);
            // Features have detail at any zoom, so the lack of tiles is no reason to zoom out.
            if self.layers.shown_sets().next().is_some() {
                zoom = zoom.max(self.camera().zoom().min(TOWN_ZOOM));
            }
            self.camera_mut().look_near(place.position, zoom)?;
        }
        let lat = place.position.lat();
        if !self.camera().projection().is_web_mercator() || lat.abs() <= MERCATOR_MAX_LAT {
            return Ok(None);
        }
        let polar = if lat > 0.0 { ARCTIC_EPSG } else { ANTARCTIC_EPSG };
        Ok(Some(format!("the web map ends at latitude ±85.05°; EPSG:{polar} reaches this pole")))
    }

    /// Shows the user's data with a margin. A single point is shown with its surroundings.
    pub(crate) fn show_data(&mut self, bounds: Bounds) -> Result<(), CoordError> {
        let is_point = bounds.west == bounds.east && bounds.south == bounds.north;
        let closest = if is_point { TOWN_ZOOM.min(self.closest_zoom()) } else { DATA_ZOOM };
        self.show_bounds(bounds, DATA_FRACTION, closest)
    }

    /// Changes the world CS and shows its area of use.
    pub(crate) fn show_system(&mut self, crs: Crs) -> Result<(), CoordError> {
        let home = crs.home();
        let area = crs.area();
        self.camera_mut().set_crs_at(crs, home)?;
        let Some(area) = area else { return Ok(()) };
        self.show_bounds(area, 1.0, TOWN_ZOOM)
    }

    /// Whether the position lies beyond Web Mercator's latitude limit and the view is centred on
    /// that limit, which is as close to the position as the camera can get.
    pub(crate) fn looks_toward(&self, position: LatLon) -> bool {
        let camera = self.camera();
        let edge = position.within_mercator();
        let is_at_edge = (camera.center().lat() - edge.lat()).abs() < 1e-6;
        camera.projection().is_web_mercator()
            && position.lat().abs() > MERCATOR_MAX_LAT
            && is_at_edge
    }

    /// Whether the view is centred so close to a pole that no Web Mercator tiles exist there.
    pub(crate) fn is_beyond_tiles(&self) -> bool {
        self.camera().center().lat().abs() > MERCATOR_MAX_LAT
    }

    /// The combined bounds of the painted tile layers. Layers that cover the world, or whose bounds
    /// are not known yet, are left out.
    fn tile_bounds(&self) -> Option<Bounds> {
        let is_painted = |layer: &&Layer| layer.tile_set().is_some_and(|set| !set.is_names_only);
        let layers = self.layers.shown().map(|(_, layer)| layer).filter(is_painted);
        features::union_of(layers.filter_map(Layer::bounds))
    }

    /// The shown tile layers, except those that add only labels.
    fn painted_tiles(&self) -> impl Iterator<Item = &TileSet> {
        self.layers.shown_tiles().filter(|tiles| !tiles.is_names_only)
    }

    fn closest_zoom(&self) -> f64 {
        self.painted_tiles().map(closest_zoom_of).reduce(f64::max).unwrap_or(BUILT_IN_ZOOM)
    }

    fn farthest_zoom(&self) -> f64 {
        self.painted_tiles().map(farthest_zoom_of).reduce(f64::min).unwrap_or(0.0)
    }

    /// Fits `bounds` into the given fraction of the pane, zooming in no further than `closest`.
    fn show_bounds(
        &mut self,
        bounds: Bounds,
        fraction: f64,
        closest: f64,
    ) -> Result<(), CoordError> {
        let size = self.chain().pane().size() * fraction;
        self.camera_mut().fit(bounds, size, closest)
    }

    /// Frames tiles that are useful between two zooms. `bounds` is `None` if they cover the world.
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
        // Zoom in again if the view is now too far out for the tiles to be drawn.
        let min_zoom = farthest - 1.0;
        if min_zoom > self.camera().zoom().max(0.0) {
            self.camera_mut().set_zoom(min_zoom)?;
        }
        Ok(())
    }

    /// Shows the whole world, or in Web Mercator its inhabited part.
    fn show_world(&mut self) -> Result<(), CoordError> {
        let size = self.chain().pane().size();
        let crs = self.camera().crs();
        if *crs == Crs::default() {
            let world_width = size.width.min(size.height / INHABITED_HEIGHT);
            let zoom = (world_width / WORLD_PIXELS).log2();
            // Round down to a multiple of 0.05, which is short to display.
            let zoom = (zoom * 20.0).floor() / 20.0;
            let middle_of_inhabited_world = LatLon::new(28.0, 11.0)?;
            return self.camera_mut().look_near(middle_of_inhabited_world, zoom);
        }
        let center = crs.home();
        let zoom = (size.width.max(size.height) / WORLD_PIXELS).log2().round().max(0.0);
        // The same zoom shows less ground at higher latitudes, so zoom out to make up for that.
        let latitude_correction = center.within_mercator().lat().to_radians().cos().log2().round();
        self.camera_mut().look_near(center, zoom + latitude_correction)
    }

    /// Whether the pane shows all longitudes, or all but 5% of them.
    pub(crate) fn shows_whole_world(&self) -> bool {
        self.would_show_whole_world(self.camera())
    }

    pub(crate) fn would_show_whole_world(&self, camera: &Camera) -> bool {
        let Some(period) = camera.projection().period() else { return false };
        let world_width = period / camera.scale_factor();
        world_width <= self.chain().pane().size().width * 1.05
    }

    /// Whether the built-in world is shown at a closer zoom than its data was made for, with no
    /// tiles shown or loading above it.
    pub(crate) fn is_past_built_in_detail(&self) -> bool {
        let has_tiles = |tiles: &TileSet| tiles.progress().shown + tiles.progress().loading > 0;
        self.sheet().0.apparent_zoom() > BUILT_IN_DETAIL + 0.5
            && self.layers.shown().any(|(_, layer)| layer.role == Role::World)
            && !self.painted_tiles().any(has_tiles)
    }
}
