//! Turns the arguments into a map that is ready to draw: looks up the place, opens the layers and
//! chooses the first view. The explorer and `render` share this code.

use ratatui::layout::Rect;

use super::failure::Failure;
use super::files;
use super::live;
use super::options::MapOptions;
use super::place;
use crate::coords::{Bounds, Camera, CoordError};
use crate::features;
use crate::formats::{OpenOptions, Pin};
use crate::layers::{Layer, Role, Stack, TileSet};
use crate::paint::MapLibreStyle;
use crate::places::{Answer, Geocoder, PlainPair};
use crate::settings::{Settings, View};
use crate::terminal::Capabilities;
use crate::tiles::Catalog;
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
}

impl MapOptions {
    /// Builds the map. All input is checked here, so that nothing is left to fail after the
    /// explorer has taken over the screen.
    ///
    /// `area_for` returns the map's area, which depends on the layers because a track adds a panel
    /// for its profile. The area is empty if there is no terminal to draw on.
    pub fn set_up(
        &self,
        settings: &Settings,
        area_for: impl Fn(&Stack) -> Rect,
        terminal: &Capabilities,
        last_view: Option<&View>,
    ) -> Result<Setup, Failure> {
        let (mut paths, place_words): (Vec<&str>, Vec<&str>) =
            self.words.iter().map(String::as_str).partition(|word| files::names_a_file(word));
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
        map.set_cell_size(settings.cell_size(terminal));
        let has_default_source =
            add_layers(map.layers_mut(), &paths, &followed, settings, &catalog)?;
        map.set_area(area_for(map.layers()));

        let extent = data_extent(map.layers());
        let lacks_info = |tiles: &TileSet| tiles.source.info.is_none() && !tiles.is_names_only;
        let awaits_extent =
            place.is_none() && extent.is_none() && map.layers().shown_tiles().any(lacks_info);
        settings.apply_bearing_dpi_and_crs(map.camera_mut())?;
        let is_requested = place.is_some() || !paths.is_empty();
        let mut initial_view =
            if is_requested { InitialView::Requested } else { InitialView::WholeSource };
        let mut notes = Vec::new();
        if let Some(place) = &place {
            let note = map.show_place(&place.best)?;
            notes.extend(note);
        } else if let Some(extent) = extent {
            map.show_data(extent)?;
        } else if !is_requested
            && let Some(camera) = last_view.and_then(|view| restored_camera(view, settings, &map))
        {
            *map.camera_mut() = camera;
            initial_view = InitialView::LastView;
        } else {
            map.show_source()?;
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
        })
    }
}

/// Returns the extent of all layers of features and rasters together.
fn data_extent(layers: &Stack) -> Option<Bounds> {
    let data = layers
        .iter()
        .filter(|(_, layer)| layer.feature_set().is_some() || layer.raster().is_some());
    features::union_of(data.filter_map(|(_, layer)| layer.bounds()))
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
    map.has_tiles_at(view.center).then_some(camera)
}

/// Fills the stack with the terrain, the files, the base map and the labels. Returns whether the
/// base map is the default vector source.
///
/// The files go over the base map in the order given. The base map is the first of these that
/// exists: a set of tiles among the files, `--source`, the first source of a MapLibre style, and
/// the default source.
fn add_layers(
    layers: &mut Stack,
    paths: &[&str],
    followed: &[&str],
    settings: &Settings,
    catalog: &Catalog,
) -> Result<bool, Failure> {
    let options = settings.open_options(super::progress::hook(), paths.len());
    let options = OpenOptions { catalog: catalog.clone(), ..options };
    let data_layers = open_data_layers(paths, followed, settings, &options)?;
    if let Some(spec) = settings.terrain.as_deref().filter(|&spec| spec != "off") {
        // `--layer` and `--bbox` do not apply to the terrain.
        let options = OpenOptions { part: Default::default(), ..options.clone() };
        let terrain = Layer::open_terrain(spec, &options)
            .map_err(|cause| Failure::about("--terrain", cause))?;
        layers.push(terrain);
    }
    for layer in data_layers {
        let is_base = layer.may_be_base() && layers.base().is_none();
        layers.push(layer.in_role(if is_base { Role::Base } else { Role::Data }));
    }
    if layers.base().is_none() && settings.source.is_none() {
        add_style_sources(layers, settings, catalog)?;
    }
    let uses_default_source = layers.base().is_none() && settings.source.is_none();
    if layers.base().is_none() {
        let source =
            catalog.open(settings.source.as_deref().unwrap_or(settings.default_source()))?;
        // `--layer` selects a layer of a map service only if there are no files for it to apply to.
        let selected =
            if paths.is_empty() { options.part.select_service_layer(&source) } else { None };
        layers.set_base(selected.unwrap_or(source));
    }
    if let Some(spec) = settings.labels.as_deref().filter(|spec| !["auto", "off"].contains(spec)) {
        layers.push(open_labels(spec, catalog)?);
    }
    Ok(uses_default_source && settings.default_source() == Catalog::VECTOR)
}

/// Opens the files and the live layers, and applies the style flags to them.
fn open_data_layers(
    paths: &[&str],
    followed: &[&str],
    settings: &Settings,
    options: &OpenOptions,
) -> Result<Vec<Layer>, Failure> {
    let mut layers = Vec::new();
    for &path in paths {
        if followed.contains(&path) {
            layers.push(live::follow(path, settings)?);
        } else {
            layers.extend(Layer::open_with(path, options).map_err(Failure::usage)?);
        }
    }
    layers.extend(live::gps(settings));
    super::style::apply(settings, &mut layers)?;
    Ok(layers)
}

/// If the theme is a MapLibre style, adds its tile sources. The first becomes the base map.
fn add_style_sources(
    layers: &mut Stack,
    settings: &Settings,
    catalog: &Catalog,
) -> Result<(), Failure> {
    let Some((style, origin)) = settings.maplibre() else { return Ok(()) };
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
    }
    Ok(())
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
        map.show_source()?;
        self.apply_zoom(map.camera_mut())
    }
}
