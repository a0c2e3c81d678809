//! From options to a map that is ready to draw; the explorer and `render` share it.

use ratatui::layout::Rect;

use super::failure::Failure;
use super::files;
use super::live;
use super::options::MapOptions;
use super::place;
use crate::coords::{Camera, CoordError, Crs};
use crate::features;
use crate::formats::{OpenOptions, Pin};
use crate::layers::{Layer, Role, Stack, TileSet};
use crate::paint::MapLibreStyle;
use crate::places::{Answer, Geocoder, PlainPair};
use crate::settings::{Settings, View};
use crate::terminal::Capabilities;
use crate::tiles::Catalog;
use crate::widget::MapState;

/// What the first view is of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Opening {
    /// A place or a file.
    Asked,
    LastView,
    /// All that the base map has.
    Everything,
}

pub(super) struct Setup {
    pub map: MapState,
    pub catalog: Catalog,
    pub geocoder: Option<Geocoder>,
    pub place: Option<Answer>,
    pub place_text: String,
    pub pins: Vec<Pin>,
    /// What else the user should know about the arguments.
    pub notes: Vec<String>,
    /// The view is to be the source's own extent, which a server has yet to tell.
    pub awaits_extent: bool,
    /// Nobody chose the base map, so another may stand in for it.
    pub has_usual_source: bool,
    pub opening: Opening,
}

impl MapOptions {
    /// Checks all input, so that nothing is left to fail once the screen is taken.
    pub fn set_up(
        &self,
        settings: &Settings,
        area_for: impl Fn(&Stack) -> Rect,
        terminal: &Capabilities,
        last_view: Option<&View>,
    ) -> Result<Setup, Failure> {
        let (mut paths, words): (Vec<&str>, Vec<&str>) =
            self.words.iter().map(String::as_str).partition(|word| files::names_a_file(word));
        let catalog = settings.catalog();
        let geocoder = settings.open_geocoder().map_err(Failure::Usage)?;
        let place_text = words.join(" ");
        let place = (!words.is_empty())
            .then(|| {
                place::find(
                    &place_text,
                    settings.crs.as_ref(),
                    PlainPair::Geodetic,
                    geocoder.as_ref(),
                )
            })
            .transpose()?;
        let mut map = MapState::new(Camera::default());
        let followed = live::followed(settings, &mut paths)?;
        // With nowhere to draw, there is no reason to wait for a pipe.
        let may_wait = self.words.is_empty() && paths.is_empty() && settings.gps.is_none();
        if may_wait && !area_for(map.layers()).is_empty() && files::has_piped_input() {
            paths.push("-");
        }
        map.set_cell_size(settings.cell_size(terminal));
        let has_usual_source = stack(map.layers_mut(), &paths, &followed, settings, &catalog)?;
        map.set_area(area_for(map.layers()));

        let data = map
            .layers()
            .iter()
            .filter(|(_, layer)| layer.feature_set().is_some() || layer.raster().is_some());
        let extent = features::union_of(data.filter_map(|(_, layer)| layer.bounds()));
        let is_unknown = |tiles: &TileSet| tiles.source.info.is_none() && !tiles.is_names_only;
        let awaits_extent =
            place.is_none() && extent.is_none() && map.layers().shown_tiles().any(is_unknown);
        settings.orient(map.camera_mut())?;
        let mut opening =
            if place.is_some() || !paths.is_empty() { Opening::Asked } else { Opening::Everything };
        let last_camera = last_view
            .filter(|_| opening == Opening::Everything)
            .and_then(|view| reopened(view, settings, &map));
        let note = match (&place, extent, last_camera) {
            (Some(place), ..) => map.show_place(&place.best)?,
            (None, Some(extent), _) => map.show_data(extent).map(|()| None)?,
            (None, None, Some(camera)) => {
                *map.camera_mut() = camera;
                opening = Opening::LastView;
                None
            }
            (None, None, None) => map.show_source().map(|()| None)?,
        };
        settings.magnify(map.camera_mut())?;
        let mut notes: Vec<_> = note.into_iter().collect();
        notes
            .extend(settings.maplibre().into_iter().flat_map(|(style, _)| remarks_on(style, &map)));
        let pins = place::pin_file()
            .and_then(|file| file.read().map_err(|cause| notes.push(cause)).ok())
            .unwrap_or_default();
        Ok(Setup {
            map,
            catalog,
            geocoder,
            place,
            place_text,
            pins,
            notes,
            awaits_extent,
            has_usual_source,
            opening,
        })
    }
}

fn remarks_on(style: &MapLibreStyle, map: &MapState) -> impl Iterator<Item = String> + use<> {
    let source = map.source();
    let misfit = source.info.as_ref().filter(|info| {
        !style.suits(&Vec::from_iter(info.declared.names().iter().map(AsRef::as_ref)))
    });
    let misfit = misfit
        .map(|_| format!("the style was made for other tiles than those of {}", source.name()));
    style.note().into_iter().chain(misfit)
}

/// `None` where the source or the world CS that is now asked for does not reach that view.
fn reopened(view: &View, settings: &Settings, map: &MapState) -> Option<Camera> {
    let is_covered =
        |crs: &Crs| *crs == view.crs || crs.area().is_none_or(|area| area.contains(view.center));
    let crs = Some(settings.crs.as_ref().unwrap_or(&view.crs)).filter(|crs| is_covered(crs))?;
    let mut camera = map.camera().clone();
    camera.set_crs_at(crs.clone(), view.center).ok()?;
    camera.look_near(view.center, view.zoom).ok()?;
    camera.set_bearing(settings.bearing.unwrap_or(view.bearing));
    map.has_tiles_at(view.center).then_some(camera)
}

/// The files go over the base map in the order given. The first set of tiles among them is
/// the base map itself, in place of the usual source. Returns whether the usual one is used.
fn stack(
    layers: &mut Stack,
    paths: &[&str],
    followed: &[&str],
    settings: &Settings,
    catalog: &Catalog,
) -> Result<bool, Failure> {
    let options = settings.open_options(super::progress::hook(), paths.len());
    let options = OpenOptions { catalog: catalog.clone(), ..options };
    let mut opened = Vec::new();
    for &path in paths {
        if followed.contains(&path) {
            opened.push(live::follow(path, settings)?)
        } else {
            opened.extend(Layer::open_with(path, &options).map_err(Failure::Usage)?)
        }
    }
    opened.extend(live::gps(settings));
    super::style::apply(settings, &mut opened)?;
    if let Some(spec) = settings.terrain.as_deref().filter(|&spec| spec != "off") {
        let options = OpenOptions { part: Default::default(), ..options.clone() };
        layers.push(
            Layer::open_terrain(spec, &options)
                .map_err(|cause| Failure::about("--terrain", cause))?,
        );
    }
    for layer in opened {
        let is_base = layer.may_be_base() && layers.base().is_none();
        layers.push(layer.in_role(if is_base { Role::Base } else { Role::Data }));
    }
    if let Some((style, origin)) =
        settings.maplibre().filter(|_| layers.base().is_none() && settings.source.is_none())
    {
        for (index, json) in style.sources.iter().enumerate() {
            let source = catalog.open_of_style(json, origin);
            let source = source.map_err(|cause| {
                Failure::about("--theme", format!("{cause}; --source names other tiles"))
            })?;
            let id = layers.push(Layer::tiles(source).in_role(if index == 0 {
                Role::Base
            } else {
                Role::Data
            }));
            // Under the user's files.
            layers.shift(id, isize::MIN);
            layers.shift(id, index as isize);
        }
    }
    let is_usual = layers.base().is_none() && settings.source.is_none();
    if layers.base().is_none() {
        let source = catalog.open(settings.source.as_deref().unwrap_or(settings.usual_source()))?;
        // With files, `--layer` is meant for them.
        layers.set_base(
            options.part.of_service(&source).filter(|_| paths.is_empty()).unwrap_or(source),
        );
    }
    if let Some(spec) = settings.labels.as_deref().filter(|spec| !["auto", "off"].contains(spec)) {
        let names = catalog.open(spec)?;
        if !names.is_remote() && names.info.as_ref().is_some_and(|info| !info.is_vector) {
            let cause = "--labels needs vector tiles, such as those of `streets`";
            return Err(Failure::about(names.name(), cause));
        }
        layers.push(Layer::names_of(names));
    }
    Ok(is_usual && settings.usual_source() == Catalog::VECTOR)
}

impl Settings {
    /// For a source that has now told its extent.
    pub fn show_source(&self, map: &mut MapState) -> Result<(), CoordError> {
        map.show_source()?;
        self.magnify(map.camera_mut())
    }
}
