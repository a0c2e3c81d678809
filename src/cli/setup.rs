//! Turns the arguments into a map that is ready to draw: looks up the place, opens the layers and
//! chooses the first view. The explorer and `render` share this code.

use ratatui::layout::Rect;

use super::failure::Failure;
use super::files;
use super::inputs::{self, Input, Inputs};
use super::live;
use super::options::MapOptions;
use super::place;
use crate::app::{self, Framing, SlowStart, data_extent, lacks_tile_extent};
use crate::coords::{Camera, CoordError};
use crate::formats::Pin;
use crate::layers::{Layer, LayerId, Role, Stack};
use crate::paint::MapLibreStyle;
use crate::places::{Answer, Geocoder, PlainPair};
use crate::settings::{Settings, View};
use crate::terminal::Capabilities;
use crate::tiles::{Catalog, TileReader, Waker};
use crate::widget::MapState;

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

impl MapOptions {
    /// Builds the map, and checks all input. With a `waker`, slow inputs are left to open in the
    /// background, and it is called when they have something to show.
    ///
    /// `area_for` returns the map's area, which depends on the layers because a track adds a panel
    /// for its profile. The area is empty if there is no terminal to draw on.
    pub fn set_up(
        &self,
        settings: &Settings,
        area_for: impl Fn(&Stack) -> Rect,
        terminal: &Capabilities,
        last_view: Option<&View>,
        waker: Option<&Waker>,
    ) -> Result<Setup, Failure> {
        let words = files::with_tiles_joined(&self.words);
        let (mut paths, place_words): (Vec<&str>, Vec<&str>) =
            words.iter().map(String::as_str).partition(|word| files::names_a_file(word));
        let catalog = settings.catalog();
        let geocoder = settings.open_geocoder()?;
        let place_text = place_words.join(" ");
        let place = if place_words.is_empty() {
            None
        } else {
            let crs = settings.crs.as_ref();
            Some(place::find(&place_text, crs, PlainPair::Geodetic, geocoder.as_ref())?)
        };

        let mut map = MapState::new(Camera::default());
        let followed = live::followed_paths(settings, &mut paths)?;
        // Without any other input, piped data is shown. Checking for it can block, so the check is
        // skipped if there is nowhere to draw.
        let has_no_input = self.words.is_empty() && paths.is_empty() && settings.gps.is_none();
        if has_no_input && !area_for(map.layers()).is_empty() && files::has_piped_input() {
            paths.push("-");
        }
        if paths.is_empty() {
            paths.extend(source_of_features(settings, &catalog));
        }
        map.set_cell_size(settings.cell_size(terminal));
        let inputs = inputs::open(&paths, &followed, settings, &catalog, waker)?;
        let (mut start, has_default_source) =
            add_layers(map.layers_mut(), inputs, !paths.is_empty(), settings, &catalog)?;
        map.set_area(area_for(map.layers()));

        let extent = data_extent(map.layers());
        let is_slow = start.check_flags.is_some();
        if place.is_none() && !paths.is_empty() {
            start.framing = Some(Framing { zoom: settings.zoom, scale: settings.scale });
        }
        let is_framed_later = is_slow && start.framing.is_some();
        let awaits_extent = place.is_none()
            && extent.is_none()
            && !is_framed_later
            && lacks_tile_extent(map.layers());
        settings.apply_bearing_dpi_and_crs(map.camera_mut())?;
        let is_requested = place.is_some() || !paths.is_empty();
        let mut initial_view =
            if is_requested { InitialView::Requested } else { InitialView::WholeSource };
        let mut notes = Vec::new();
        map.view.is_crs_chosen = settings.crs.is_some();
        let is_framed = map.framing().show_polar_data()?;
        if let Some(place) = &place {
            let note = map.framing().show_place(&place.best)?;
            notes.extend(note);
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
        }
        settings.apply_zoom(map.camera_mut())?;

        if let Some((style, _)) = settings.maplibre() {
            notes.extend(style_warnings(style, &map));
        }
        let pins = place::read_pins().unwrap_or_else(|cause| {
            notes.push(cause.to_string());
            Vec::new()
        });
        Ok(Setup {
            map,
            catalog,
            geocoder,
            place,
            place_text,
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

/// Returns the MapLibre style's own note, and a warning if the style does not fit the base map.
fn style_warnings(style: &MapLibreStyle, map: &MapState) -> Vec<String> {
    let mut warnings: Vec<_> = style.note().into_iter().collect();
    let source = map.source();
    if let Some(info) = &source.info {
        let declared = info.declared.names();
        let layer_names: Vec<_> = declared.iter().map(AsRef::as_ref).collect();
        if !style.suits(&layer_names) {
            warnings.push(format!(
                "the style was made for other tiles than those of {}",
                source.name()
            ));
        }
    }
    warnings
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

/// Fills the stack with the terrain, the files, the base map and the labels. Returns what the
/// explorer needs to add the inputs that are still being opened, and whether the base map is the
/// default vector source.
///
/// The files go over the base map in the order given. The base map is the first of these that
/// exists: a set of tiles among the files, `--source`, the first source of a MapLibre style, and
/// the default source.
fn add_layers(
    layers: &mut Stack,
    Inputs { all, flags }: Inputs,
    has_files: bool,
    settings: &Settings,
    catalog: &Catalog,
) -> Result<(SlowStart, bool), Failure> {
    let mut start = SlowStart::default();
    if all.iter().any(|input| matches!(input, Input::Pending(_))) {
        start.check_flags = Some(Box::new(move || Ok(flags.run()?)));
    } else {
        flags.run()?;
    }
    for input in all {
        let push = |layer: Layer| {
            let is_base = layer.content().may_be_base() && layers.base().is_none();
            layers.push(layer.in_role(if is_base { Role::Base } else { Role::Data }))
        };
        start.inputs.push(match input {
            Input::Opened(opened) => app::Input::opened(opened.into_iter().map(push).collect()),
            Input::Pending(job) => app::Input::pending(job),
        });
    }
    if layers.base().is_none() && settings.source.is_none() {
        start.stand_ins = add_style_sources(layers, settings, catalog)?;
    }
    let uses_default_source = layers.base().is_none() && settings.source.is_none();
    if layers.base().is_none() {
        let source =
            catalog.open(settings.source.as_deref().unwrap_or(settings.default_source()))?;
        // `--layer` selects a layer of a map service only if there are no files for it to apply to.
        let part = settings.open_options(None, 0).part;
        let selected = if has_files { None } else { part.select_service_layer(&source) };
        layers.set_base(selected.unwrap_or(source));
        start.stand_ins.extend(layers.base().map(|(id, _)| id));
    }
    if let Some(spec) = settings.labels.as_deref().filter(|spec| !["auto", "off"].contains(spec)) {
        start.inputs.push(app::Input::opened(vec![layers.push(open_labels(spec, catalog)?)]));
    }
    Ok((start, uses_default_source && settings.default_source() == Catalog::VECTOR))
}

/// If the theme is a MapLibre style, adds its tile sources. The first becomes the base map.
fn add_style_sources(
    layers: &mut Stack,
    settings: &Settings,
    catalog: &Catalog,
) -> Result<Vec<LayerId>, Failure> {
    let Some((style, origin)) = settings.maplibre() else { return Ok(Vec::new()) };
    let mut ids = Vec::new();
    for (index, json) in style.sources.iter().enumerate() {
        let source = catalog.open_style_source(json, origin).map_err(|cause| {
            Failure::about("--theme", format!("{cause}; use --source to choose other tiles"))
        })?;
        let role = if index == 0 { Role::Base } else { Role::Data };
        let id = layers.push(Layer::tiles(source).in_role(role));
        // The sources go under the user's files: first to the very bottom, and then up past the
        // style's earlier sources.
        layers.shift(id, isize::MIN);
        layers.shift(id, index as isize);
        ids.push(id);
    }
    Ok(ids)
}

/// Opens the source of `--labels` as a layer that draws only its labels.
fn open_labels(spec: &str, catalog: &Catalog) -> Result<Layer, Failure> {
    let source = catalog.open(spec)?;
    if !source.is_remote() && source.info.as_ref().is_some_and(|info| !info.is_vector) {
        let cause = "--labels needs vector tiles, such as those of `streets`";
        return Err(Failure::about(source.name(), cause));
    }
    Ok(Layer::labels_only(source))
}

impl Settings {
    /// Fits the view to the source's extent once that is known, then applies `--zoom` or `--scale`.
    pub fn show_source(&self, map: &mut MapState) -> Result<(), CoordError> {
        map.framing().show_source()?;
        self.apply_zoom(map.camera_mut())
    }
}
