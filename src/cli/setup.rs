//! Turns the arguments into a map that is ready to draw: looks up the place, opens the layers and
//! chooses the first view. The explorer and `render` share this code.

use ratatui::layout::Rect;

use super::failure::Failure;
use super::files;
use super::inputs::{self};
use super::live;
use super::place;
use super::plan::Plan;
use super::style_theme;
use super::wanted::Wanted;
use crate::app::{Framing, SlowStart, data_extent, lacks_tile_extent};
use crate::coords::{Camera, CoordError};
use crate::formats::Pin;
use crate::layers::Stack;
use crate::places::{Answer, Geocoder, Location, PlainPair};
use crate::settings::{Settings, View};
use crate::terminal::Capabilities;
use crate::tiles::{Catalog, TileReader, Waker};
use crate::widget::{FoundPlace, MapState};

/// What the map shows at the start.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum InitialView {
    /// A place or a file that the user named.
    Requested,
    /// The view that was saved when the explorer last ended.
    LastView,
    /// The whole extent of the base map.
    WholeSource,
}

/// A map that is ready to draw, and what was learned in setting it up.
pub(super) struct Setup {
    pub map: MapState,
    pub catalog: Catalog,
    pub geocoder: Option<Geocoder>,
    /// The result of looking up `place_text`, if a place was given.
    pub place: Option<Answer>,
    /// The place that has the mark.
    pub marked: Option<Location>,
    /// Whether a place or a map file has said where the centre is.
    pub has_center: bool,
    /// The arguments that are not files, joined by spaces.
    pub place_text: String,
    pub pins: Vec<Pin>,
    /// Warnings for the user, other than those of the place and the layers.
    pub notes: Vec<String>,
    /// Whether the view should be fitted to the source's extent once its server has reported it.
    pub awaits_extent: bool,
    /// Whether the base map is the default one, which may be replaced if it cannot be reached.
    pub has_default_source: bool,
    pub initial_view: InitialView,
    /// The inputs that are still being opened, if there are any.
    pub slow_start: Option<SlowStart>,
}

impl Plan {
    /// Builds the map, and checks all input. With a `waker`, slow inputs are left to open in the
    /// background, and it is called when they have something to show.
    ///
    /// `area_for` returns the map's area, which depends on the layers because a track adds a panel
    /// for its profile. The area is empty if there is no terminal to draw on.
    pub fn set_up(
        &mut self,
        settings: &Settings,
        area_for: impl Fn(&Stack) -> Rect,
        terminal: &Capabilities,
        last_view: Option<&View>,
        waker: Option<&Waker>,
    ) -> Result<Setup, Failure> {
        let catalog = settings.catalog();
        let geocoder = settings.open_geocoder()?;
        let find =
            |text| place::find(text, settings.crs.as_ref(), PlainPair::Geodetic, geocoder.as_ref());
        let place = self.place_text.as_deref().map(find).transpose()?;
        let saved_center = self.map.as_ref().and_then(|map| map.center);

        let mut map = MapState::new(Camera::default());
        let followed = live::followed_paths(settings, &mut self.inputs)?;
        // Without any other input, piped data is shown. Checking for it can block, so the check is
        // skipped if there is nowhere to draw.
        let has_no_input = place.is_none()
            && self.map.is_none()
            && self.inputs.is_empty()
            && settings.gps.is_none();
        if has_no_input && !area_for(map.layers()).is_empty() && files::has_piped_input() {
            self.inputs.push(Wanted::of_argument("-"));
        }
        if self.inputs.is_empty() {
            self.inputs.extend(source_of_features(settings, &catalog).map(Wanted::of_argument));
        }
        let has_files = !self.inputs.is_empty();
        map.set_cell_size(settings.cell_size(terminal));
        let inputs = inputs::open(self, &followed, settings, &catalog, waker)?;
        let (mut start, has_default_source) =
            self.add_layers(map.layers_mut(), inputs, settings, &catalog)?;
        map.layers_mut().align_new_cubes();
        map.set_area(area_for(map.layers()));

        let extent = data_extent(map.layers());
        let is_slow = start.check_flags.is_some();
        let has_center = place.is_some() || saved_center.is_some();
        if !has_center && has_files {
            start.framing = Some(Framing { zoom: settings.zoom, scale: settings.scale });
        }
        let is_framed_later = is_slow && start.framing.is_some();
        let mut awaits_extent =
            !has_center && extent.is_none() && !is_framed_later && lacks_tile_extent(map.layers());
        settings.apply_bearing_dpi_and_crs(map.camera_mut())?;
        let is_requested = has_center || has_files;
        let mut initial_view =
            if is_requested { InitialView::Requested } else { InitialView::WholeSource };
        let mut notes = std::mem::take(&mut self.notes);
        map.view.is_crs_chosen = settings.crs.is_some();
        let is_framed = map.framing().show_polar_data()?;
        if let Some(place) = &place {
            let note = map.framing().show_place(&place.best)?;
            notes.extend(note);
        } else if let Some(center) = saved_center {
            let zoom = map.camera().zoom();
            map.camera_mut().look_near(center, zoom)?;
        } else if let Some(extent) = extent {
            if !is_framed {
                map.framing().show_data(extent)?;
            }
        } else if !is_requested
            && let Some(camera) = last_view.and_then(|view| restored_camera(view, settings, &map))
        {
            *map.camera_mut() = camera;
            initial_view = InitialView::LastView;
        } else {
            map.framing().show_source()?;
            awaits_extent &= !style_theme::show_stated_view(settings, &mut map)?;
        }
        settings.apply_zoom(map.camera_mut())?;
        if let Some(panned) = settings.panned {
            map.camera_mut().set_panned(panned.0);
        }
        let marked = marked_place(settings, place.as_ref());
        map.mark = marked.as_ref().map(|place| place.position);
        map.mark_name =
            marked.clone().and_then(|place| FoundPlace::from(place).short_name().map(String::from));

        let pins = place::read_pins().unwrap_or_else(|cause| {
            notes.push(cause.to_string());
            Vec::new()
        });
        Ok(Setup {
            map,
            catalog,
            geocoder,
            place,
            marked,
            has_center,
            place_text: self.place_text.clone().unwrap_or_default(),
            pins,
            notes,
            awaits_extent,
            has_default_source,
            initial_view,
            slow_start: is_slow.then_some(start),
        })
    }
}

/// The value of `--source`, if it is a set of vector tiles and `--layer` has no file to apply to.
fn source_of_features<'a>(settings: &'a Settings, catalog: &Catalog) -> Option<&'a str> {
    settings.layer.as_ref()?;
    let spec = settings.source.as_deref()?;
    let source = catalog.open(spec).ok().filter(|source| !source.is_service())?;
    let info = source.info.clone().or_else(|| Some(TileReader::new(&source).ok()?.info))?;
    info.is_vector.then_some(spec)
}

/// The place that was asked for, unless `--mark` or `--mark-name` say otherwise.
fn marked_place(settings: &Settings, asked_for: Option<&Answer>) -> Option<Location> {
    /// A saved mark has been rounded, by at most this much on a map of the whole world.
    const ROUNDING_DEGREES: f64 = 1e-3;
    let best = asked_for.map(|answer| &answer.best);
    let position = settings.mark.map_or(best.map(|place| place.position), |mark| mark.0)?;
    let Some(name) = &settings.mark_name else {
        let is_there = |place: &&Location| place.position == position;
        let unnamed = || Location { name: None, ..Location::from_pin("", position) };
        return Some(best.filter(is_there).cloned().unwrap_or_else(unnamed));
    };
    // If the name is that of a country or a state, its outline comes back too.
    let is_near = |place: &Location| {
        let offsets =
            [place.position.lat() - position.lat(), place.position.lon() - position.lon()];
        offsets.iter().all(|offset| offset.abs() < ROUNDING_DEGREES)
    };
    let namesakes = place::find(name, None, PlainPair::Geodetic, None).ok();
    let known = namesakes.and_then(|answer| answer.into_locations().find(is_near));
    Some(Location { position, ..known.unwrap_or_else(|| Location::from_pin(name, position)) })
}

/// Returns the camera for a saved view. Returns `None` if the source or the CRS that is now asked
/// for does not cover that view.
fn restored_camera(view: &View, settings: &Settings, map: &MapState) -> Option<Camera> {
    let crs = settings.crs.as_ref().unwrap_or(&view.crs);
    let is_covered = *crs == view.crs || crs.area().is_none_or(|area| area.contains(view.center));
    if !is_covered {
        return None;
    }
    let mut camera = map.camera().clone();
    camera.set_crs_at(crs.clone(), view.center).ok()?;
    camera.look_near(view.center, view.zoom).ok()?;
    camera.set_bearing(settings.bearing.unwrap_or(view.bearing));
    camera.set_panned(view.panned);
    map.painted_tiles().covers(view.center).then_some(camera)
}

impl Settings {
    /// Fits the view to the source's extent once that is known, then applies `--zoom` or `--scale`.
    pub fn show_source(&self, map: &mut MapState) -> Result<(), CoordError> {
        map.framing().show_source()?;
        self.apply_zoom(map.camera_mut())
    }
}
