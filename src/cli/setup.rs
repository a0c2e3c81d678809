//! From options to a map that is ready to draw; the explorer and `render` share it.

use std::path::Path;

use ratatui::layout::Rect;

use super::failure::Failure;
use super::files;
use super::options::MapOptions;
use super::place;
use crate::coords::{Camera, CoordError};
use crate::features;
use crate::formats::Pin;
use crate::paint::Overlay;
use crate::places::{Answer, Geocoder, PlainPair};
use crate::settings::Settings;
use crate::terminal::Capabilities;
use crate::tiles::{Catalog, Source};
use crate::widget::MapState;

pub(super) struct Scene {
    pub map: MapState,
    pub catalog: Catalog,
    pub geocoder: Option<Geocoder>,
    pub place: Option<Answer>,
    pub place_text: String,
    pub overlays: Vec<Overlay>,
    /// Where each overlay came from.
    pub paths: Vec<String>,
    pub pins: Vec<Pin>,
    /// What else the user should know about the arguments.
    pub notes: Vec<String>,
    /// The view is to be the source's own extent, which a server has yet to tell.
    pub awaits_extent: bool,
}

impl MapOptions {
    /// Checks all input, so that nothing is left to fail once the screen is taken.
    pub fn scene(
        &self,
        settings: &Settings,
        area: Rect,
        terminal: &Capabilities,
    ) -> Result<Scene, Failure> {
        let (paths, words): (Vec<&str>, Vec<&str>) =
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
        let (archives, mut data): (Vec<&str>, Vec<&str>) =
            paths.into_iter().partition(|path| Source::is_at(Path::new(path)));
        // With nowhere to draw, there is no reason to wait for a pipe.
        if self.words.is_empty() && !area.is_empty() && files::has_piped_input() {
            data.push("-");
        }
        let overlays = files::open(&data, &settings.table_options())?;
        let extent =
            features::union_of(overlays.iter().filter_map(|overlay| overlay.layer.bounds()));
        let source = match archives[..] {
            [] => catalog.open(settings.source.as_deref().unwrap_or("osm"))?,
            [file] => catalog.open(file)?,
            [_, second, ..] => {
                return Err(Failure::about(second, "only one tile source can be shown at a time"));
            }
        };

        let awaits_extent =
            place.is_none() && extent.is_none() && source.info.is_none() && !source.is_built_in();
        let mut map = MapState::new(Camera::default());
        map.set_cell_size(settings.cell_size(terminal));
        map.set_area(area);
        map.set_source(source);
        if let Some(spec) =
            settings.labels.as_deref().filter(|spec| !["auto", "off"].contains(spec))
        {
            let labels = catalog.open(spec)?;
            if !labels.is_remote() && labels.info.as_ref().is_some_and(|info| !info.is_vector) {
                return Err(Failure::about(
                    labels.name(),
                    "--labels needs vector tiles, such as those of `streets`",
                ));
            }
            map.set_label_source(labels);
        }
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
        Ok(Scene {
            map,
            catalog,
            geocoder,
            place,
            place_text,
            overlays,
            paths: data.into_iter().map(String::from).collect(),
            pins,
            notes,
            awaits_extent,
        })
    }
}

impl Settings {
    /// For a source that has now told its extent.
    pub fn show_source(&self, map: &mut MapState) -> Result<(), CoordError> {
        map.show_source()?;
        self.magnify(map.camera_mut())
    }
}
