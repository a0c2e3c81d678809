//! From options to a map that is ready to draw; the explorer and `render` share it.

use ratatui::layout::Rect;

use super::failure::Failure;
use super::files;
use super::options::MapOptions;
use super::place;
use crate::coords::{Camera, CoordError};
use crate::features;
use crate::formats::{OpenOptions, Pin};
use crate::layers::{Layer, Role, Stack, TileSet};
use crate::places::{Answer, Geocoder, PlainPair};
use crate::settings::Settings;
use crate::terminal::Capabilities;
use crate::tiles::Catalog;
use crate::widget::MapState;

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
}

impl MapOptions {
    /// Checks all input, so that nothing is left to fail once the screen is taken.
    pub fn set_up(
        &self,
        settings: &Settings,
        area: Rect,
        terminal: &Capabilities,
    ) -> Result<Setup, Failure> {
        let (mut paths, words): (Vec<&str>, Vec<&str>) =
            self.words.iter().map(String::as_str).partition(|word| files::names_a_file(word));
        let (catalog, geocoder) =
            (settings.catalog(), settings.open_geocoder().map_err(Failure::Usage)?);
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
        // With nowhere to draw, there is no reason to wait for a pipe.
        if self.words.is_empty() && !area.is_empty() && files::has_piped_input() {
            paths.push("-");
        }
        let mut map = MapState::new(Camera::default());
        map.set_cell_size(settings.cell_size(terminal));
        map.set_area(area);
        stack(map.layers_mut(), &paths, settings, &catalog)?;

        let data = map.layers().iter().filter(|(_, layer)| layer.feature_set().is_some());
        let extent = features::union_of(data.filter_map(|(_, layer)| layer.bounds()));
        let is_unknown = |tiles: &TileSet| tiles.source.info.is_none() && !tiles.is_names_only;
        let awaits_extent =
            place.is_none() && extent.is_none() && map.layers().shown_tiles().any(is_unknown);
        settings.orient(map.camera_mut())?;
        let note = match (&place, extent) {
            (Some(place), _) => map.show_place(&place.best)?,
            (None, Some(extent)) => map.show_data(extent).map(|()| None)?,
            (None, None) => map.show_source().map(|()| None)?,
        };
        settings.magnify(map.camera_mut())?;
        let mut notes: Vec<_> = note.into_iter().collect();
        let pins = place::pin_file()
            .and_then(|file| file.read().map_err(|cause| notes.push(cause)).ok())
            .unwrap_or_default();
        Ok(Setup { map, catalog, geocoder, place, place_text, pins, notes, awaits_extent })
    }
}

/// The files go over the base map in the order given. The first set of tiles among them is
/// the base map itself, in place of the usual source.
fn stack(
    layers: &mut Stack,
    paths: &[&str],
    settings: &Settings,
    catalog: &Catalog,
) -> Result<(), Failure> {
    let options = OpenOptions {
        table: settings.table_options(),
        catalog: catalog.clone(),
        progress: super::progress::hook(),
    };
    for &path in paths {
        for layer in Layer::open_with(path, &options).map_err(Failure::Usage)? {
            let is_base = layer.tile_set().is_some() && layers.base().is_none();
            layers.push(layer.in_role(if is_base { Role::Base } else { Role::Data }));
        }
    }
    if layers.base().is_none() {
        layers.set_base(catalog.open(settings.source.as_deref().unwrap_or("osm"))?);
    }
    if let Some(spec) = settings.labels.as_deref().filter(|spec| !["auto", "off"].contains(spec)) {
        let names = catalog.open(spec)?;
        if !names.is_remote() && names.info.as_ref().is_some_and(|info| !info.is_vector) {
            let cause = "--labels needs vector tiles, such as those of `streets`";
            return Err(Failure::about(names.name(), cause));
        }
        layers.push(Layer::names_of(names));
    }
    Ok(())
}

impl Settings {
    /// For a source that has now told its extent.
    pub fn show_source(&self, map: &mut MapState) -> Result<(), CoordError> {
        map.show_source()?;
        self.magnify(map.camera_mut())
    }
}
