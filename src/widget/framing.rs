//! Chooses the centre and zoom that frame something: a place, the user's data, a tile source or the
//! whole world.

use ratatui::layout::Rect;

use super::painted_tiles::{
    BUILT_IN_ZOOM, PaintedTiles, STREET_ZOOM, closest_zoom_of, farthest_zoom_of,
};
use super::view::View;
use crate::coords::{Bounds, CoordError, Crs, LatLon, MERCATOR_MAX_LAT};
use crate::features;
use crate::layers::{Layer, LayerId, Stack};
use crate::places::{Kind, Location};
use crate::raster::Footprint;

/// The closest zoom that is used to frame the user's data.
const DATA_ZOOM: f64 = 19.0;
const TOWN_ZOOM: f64 = 13.0;
/// The width and height of the Web Mercator world at zoom 0, in pixels.
const WORLD_PIXELS: f64 = 256.0;
/// The distance from Cape Horn to Svalbard, as a fraction of the Web Mercator world's height.
const INHABITED_HEIGHT: f64 = 0.58;
/// The latitudes of Cape Horn and of Svalbard, with a margin.
const INHABITED_SOUTH: f64 = -58.0;
const INHABITED_NORTH: f64 = 80.0;
/// Data that spans this many degrees of longitude goes all round the world.
const WORLDWIDE_DEGREES: f64 = 300.0;
/// The fraction of the pane that a place may fill. The rest is margin.
const PLACE_FRACTION: f64 = 0.9;
/// The fraction of the pane that the user's data may fill.
const DATA_FRACTION: f64 = 0.85;
/// The fraction of the pane that the whole globe fills.
const DISC_FRACTION: f64 = 0.98;
/// The polar stereographic systems that are suggested for places which Web Mercator cannot show.
const ARCTIC_EPSG: u32 = 3413;
const ANTARCTIC_EPSG: u32 = 3031;

fn polar_epsg(lat: f64) -> u32 {
    if lat > 0.0 { ARCTIC_EPSG } else { ANTARCTIC_EPSG }
}

/// Moves a map's camera to show something, at a zoom that suits the map's layers.
pub(crate) struct Framing<'a> {
    pub(super) view: &'a mut View,
    pub(super) layers: &'a Stack,
}

impl Framing<'_> {
    fn tiles(&self) -> PaintedTiles<'_> {
        PaintedTiles { view: self.view, layers: self.layers }
    }

    pub(super) fn fit(
        &mut self,
        positions: impl IntoIterator<Item = LatLon>,
    ) -> Result<(), CoordError> {
        let bounds_of = |position: LatLon| {
            Bounds::from_edges([position.lon(), position.lat(), position.lon(), position.lat()])
        };
        let bounds = features::union_of(positions.into_iter().filter_map(bounds_of));
        let Some(bounds) = bounds else { return Ok(()) };
        self.show_data(bounds)
    }

    pub(super) fn fit_layer(&mut self, id: LayerId) -> Result<(), CoordError> {
        let Some(layer) = self.layers.get(id) else { return Ok(()) };
        let bounds = layer.bounds();
        if let Some(view) = layer.content().raster()
            && view.raster.footprint.pole().is_some()
        {
            self.face_pole(&view.raster.footprint)?;
            return self.show_outline(&view.raster.footprint);
        }
        if layer.feature_set().is_some() || layer.content().raster().is_some() {
            let Some(bounds) = bounds else { return Ok(()) };
            return self.show_data(bounds);
        }
        let zooms = layer.tile_set().map(|tiles| [farthest_zoom_of(tiles), closest_zoom_of(tiles)]);
        self.show_tiles(bounds, zooms.unwrap_or([0.0, BUILT_IN_ZOOM]))
    }

    /// Turns from Web Mercator to a polar CRS if the user's data is a polar raster, with nothing that
    /// lies mostly in the other hemisphere. Returns whether that raster is all the data, and is now
    /// framed.
    pub fn show_polar_data(&mut self) -> Result<bool, CoordError> {
        let data =
            || self.layers.shown().map(|(_, layer)| layer).filter(|layer| layer.is_users_data());
        let polar = data().rev().find_map(|layer| {
            let footprint = &layer.content().raster()?.raster.footprint;
            Some((footprint, footprint.pole()?))
        });
        let Some((footprint, pole)) = polar else { return Ok(false) };
        let is_near = |bounds: Bounds| (bounds.north + bounds.south) * pole.lat() > 0.0;
        if !data().filter_map(Layer::bounds).all(is_near) {
            return Ok(false);
        }
        let is_all =
            data().filter_map(Layer::bounds).all(|bounds| footprint.bounds.encloses(&bounds));
        self.face_pole(footprint)?;
        if is_all {
            self.show_outline(footprint)?;
        }
        Ok(is_all)
    }

    /// Replaces Web Mercator, unless the user has asked for it, by a CRS that reaches a raster's pole.
    fn face_pole(&mut self, footprint: &Footprint) -> Result<(), CoordError> {
        let Some(pole) = footprint.pole() else { return Ok(()) };
        if *self.view.camera.crs() != Crs::default() || self.view.is_crs_chosen {
            return Ok(());
        }
        let crs = if footprint.system.pole().is_some() {
            Crs::fixed(footprint.system.clone())
        } else {
            format!("EPSG:{}", polar_epsg(pole.lat())).parse()?
        };
        self.view.camera.set_crs_at(crs, pole)
    }

    /// Frames a raster by its own edges. Around a pole, its bounds in degrees are a far larger circle.
    fn show_outline(&mut self, footprint: &Footprint) -> Result<(), CoordError> {
        if self.view.camera.projection().is_web_mercator() {
            return self.show_data(footprint.bounds);
        }
        let size = self.view.chain().pane().size() * PLACE_FRACTION;
        let middle = footprint.bounds.at(0.5, 0.5);
        self.view.camera.fit_around(middle, footprint.outline().into_iter(), size, DATA_ZOOM)
    }

    /// Shows the area that the tile layers cover. If they cover the whole world, shows the area of
    /// use of the world CS, or the world if that CS has none.
    pub fn show_source(&mut self) -> Result<(), CoordError> {
        self.show_tiles(
            self.tiles().bounds(),
            [self.tiles().farthest_zoom(), self.tiles().closest_zoom()],
        )
    }

    /// Shows data in the upper half of the pane, which leaves the lower half for a description.
    pub fn show_data_above(&mut self, bounds: Bounds) -> Result<(), CoordError> {
        let area = self.view.area;
        self.view.area = Rect { height: area.height.div_ceil(2), ..area };
        let outcome = self.show_data(bounds);
        self.view.area = area;
        self.view.pan(0, i32::from(area.height / 4));
        outcome
    }

    /// Shows a place in the part of the pane that is above its last `rows` rows.
    pub fn show_place_above(&mut self, place: &Location, rows: u16) -> Result<(), CoordError> {
        let area = self.view.area;
        self.view.area = Rect { height: area.height.saturating_sub(rows), ..area };
        let outcome = self.show_place(place);
        self.view.area = area;
        outcome?;
        self.view.pan(0, i32::from(rows / 2));
        Ok(())
    }

    /// Shows a place at its own zoom or extent, or else with its surroundings. Returns a warning
    /// for the user if the place is too close to a pole for Web Mercator.
    pub fn show_place(&mut self, place: &Location) -> Result<Option<String>, CoordError> {
        let closest = self.tiles().closest_zoom();
        let is_feature = place.kind == Kind::Feature;
        if let Some(zoom) = place.zoom {
            self.view.camera.look_near(place.position, zoom)?;
        } else if let Some(extent) = place.extent {
            let closest = if is_feature { STREET_ZOOM } else { closest.min(STREET_ZOOM) };
            self.show_bounds(extent, PLACE_FRACTION, closest)?;
        } else if is_feature || self.layers.shown().any(|(_, layer)| layer.supply.is_by_view()) {
            // From further out, the feature would be lost among others, or be left out of a sample.
            let zoom = if is_feature { self.view.camera.zoom().max(TOWN_ZOOM) } else { TOWN_ZOOM };
            self.view.camera.look_near(place.position, zoom)?;
        } else {
            let mut zoom = TOWN_ZOOM.max(self.tiles().farthest_zoom()).min(closest);
            // Features have detail at any zoom, so the lack of tiles is no reason to zoom out.
            if self.layers.shown_sets().next().is_some() {
                zoom = zoom.max(self.view.camera.zoom().min(TOWN_ZOOM));
            }
            self.view.camera.look_near(place.position, zoom)?;
        }
        let lat = place.position.lat();
        if !self.view.camera.projection().is_web_mercator() || lat.abs() <= MERCATOR_MAX_LAT {
            return Ok(None);
        }
        let polar = polar_epsg(lat);
        Ok(Some(format!("the web map ends at latitude ±85.05°; EPSG:{polar} reaches this pole")))
    }

    /// Shows the user's data with a margin. A single point is shown with its surroundings.
    pub fn show_data(&mut self, bounds: Bounds) -> Result<(), CoordError> {
        let camera = &self.view.camera;
        let is_upright_web = camera.projection().is_web_mercator() && camera.bearing() == 0.0;
        if is_upright_web && bounds.east - bounds.west >= WORLDWIDE_DEGREES {
            return self.show_worldwide_data(bounds);
        }
        let is_point = bounds.west == bounds.east && bounds.south == bounds.north;
        let closest = if is_point { TOWN_ZOOM.min(self.tiles().closest_zoom()) } else { DATA_ZOOM };
        self.show_bounds(bounds, DATA_FRACTION, closest)
    }

    pub fn show_route(&mut self, bounds: Bounds, halfway: LatLon) -> Result<(), CoordError> {
        if self.view.camera.globe_radius().is_none() {
            return self.show_data(bounds);
        }
        let size = self.view.chain().pane().size() * DATA_FRACTION;
        let corners =
            [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(|[x, y]| bounds.at(x, y));
        self.view.camera.fit_around(halfway, corners.into_iter(), size, DATA_ZOOM)
    }

    /// Shows the world once, around Greenwich, and as large as the data's latitudes allow.
    fn show_worldwide_data(&mut self, bounds: Bounds) -> Result<(), CoordError> {
        // Data that reaches a pole cannot be shown in full, so the inhabited world is framed.
        let south = if bounds.south < -MERCATOR_MAX_LAT { INHABITED_SOUTH } else { bounds.south };
        let north = if bounds.north > MERCATOR_MAX_LAT { INHABITED_NORTH } else { bounds.north };
        let (south, north) =
            if south < north { (south, north) } else { (bounds.south, bounds.north) };
        let extent = Bounds { west: -180.0, south, east: 180.0, north }.to_mercator();
        let size = self.view.chain().pane().size();
        // The spare row keeps the outermost features inside the pane.
        let height = (size.height - self.view.cell.height()).max(1.0);
        // The margins are whole columns, so that the world's edges fall between two cells.
        let column = self.view.cell.width();
        let margin = ((size.width - height / extent.height()) / 2.0 / column).ceil().max(0.0);
        let zoom = ((size.width - 2.0 * margin * column) / WORLD_PIXELS).max(1.0).log2();
        // If there are rows to spare, they show more of the world, and not what lies beyond its edge.
        let half_height = (size.height / 2.0 / (WORLD_PIXELS * zoom.exp2())).min(0.5);
        let mut center = extent.center();
        center.y = center.y.clamp(half_height, 1.0 - half_height);
        self.view.camera.look_near(LatLon::from_mercator(center), zoom)
    }

    /// Changes to the globe. It keeps the scale, unless it would be small in the pane or only just too large.
    /// Returns whether all of it is in view.
    pub fn show_on_globe(&mut self) -> Result<bool, CoordError> {
        const MAX_SHRINKAGE: f64 = 2.0;
        self.view.camera.set_crs(Crs::GLOBE)?;
        let size = self.view.chain().pane().size() * DISC_FRACTION;
        let diameter = 2.0 * self.view.camera.globe_radius().unwrap_or_default();
        let is_whole = diameter < size.width.min(size.height) * MAX_SHRINKAGE;
        if is_whole {
            self.view.camera.fit_disc(size)?;
        }
        Ok(is_whole)
    }

    /// Changes the world CS and shows its area of use.
    pub fn show_system(&mut self, crs: Crs) -> Result<(), CoordError> {
        let home = crs.home();
        let area = crs.area();
        self.view.camera.set_crs_at(crs, home)?;
        let Some(area) = area else { return Ok(()) };
        self.show_bounds(area, 1.0, TOWN_ZOOM)
    }

    /// Fits `bounds` into the given fraction of the pane, zooming in no further than `closest`.
    fn show_bounds(
        &mut self,
        bounds: Bounds,
        fraction: f64,
        closest: f64,
    ) -> Result<(), CoordError> {
        let size = self.view.chain().pane().size() * fraction;
        self.view.camera.fit(bounds, size, closest)
    }

    /// Frames tiles that are useful between two zooms. `bounds` is `None` if they cover the world.
    fn show_tiles(
        &mut self,
        bounds: Option<Bounds>,
        [farthest, closest]: [f64; 2],
    ) -> Result<(), CoordError> {
        let crs = self.view.camera.crs().clone();
        match bounds {
            Some(bounds) => self.show_bounds(bounds, 1.0, closest)?,
            None if crs.area().is_some() => self.show_system(crs)?,
            None => self.show_world()?,
        }
        // Zoom in again if the view is now too far out for the tiles to be drawn.
        let min_zoom = farthest - 1.0;
        if min_zoom > self.view.camera.zoom().max(0.0) {
            self.view.camera.set_zoom(min_zoom)?;
            // Between two sets of tiles that lie far apart there is nothing to see.
            let center = self.view.camera.center();
            let all: Vec<_> = self.tiles().each_bounds().collect();
            if let Some(topmost) = all.last()
                && bounds == self.tiles().bounds()
                && bounds != Some(*topmost)
                && !all.iter().any(|own| own.contains(center))
            {
                return self.show_tiles(Some(*topmost), [farthest, closest]);
            }
        }
        Ok(())
    }

    /// Shows the whole world, or in Web Mercator its inhabited part.
    fn show_world(&mut self) -> Result<(), CoordError> {
        let size = self.view.chain().pane().size();
        let crs = self.view.camera.crs();
        if *crs == Crs::default() {
            let world_width = size.width.min(size.height / INHABITED_HEIGHT);
            let zoom = (world_width / WORLD_PIXELS).log2();
            // Round down to a multiple of 0.05, which is short to display.
            let zoom = (zoom * 20.0).floor() / 20.0;
            let middle_of_inhabited_world = LatLon::new(28.0, 11.0)?;
            return self.view.camera.look_near(middle_of_inhabited_world, zoom);
        }
        if *crs == Crs::GLOBE {
            if self.view.camera.center() == LatLon::default() {
                let middle_of_land = LatLon::new(25.0, 15.0)?;
                self.view.camera.look_near(middle_of_land, 0.0)?;
            }
            return self.view.camera.fit_disc(size * DISC_FRACTION);
        }
        let center = crs.home();
        let zoom = (size.width.max(size.height) / WORLD_PIXELS).log2().round().max(0.0);
        // The same zoom shows less ground at higher latitudes, so zoom out to make up for that.
        let latitude_correction = center.within_mercator().lat().to_radians().cos().log2().round();
        self.view.camera.look_near(center, zoom + latitude_correction)
    }
}
