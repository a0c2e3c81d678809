//! From settings to the things that they set.

use super::table::Settings;
use super::values;
use crate::coords::{Camera, CoordError};
use crate::folders;
use crate::formats::{OpenOptions, Part, ProgressHook, TableOptions};
use crate::paint::MapLibreStyle;
use crate::places::Geocoder;
use crate::tiles::{Catalog, SourceOptions};

impl Settings {
    /// Sets what does not depend on where the camera looks.
    pub fn orient(&self, camera: &mut Camera) -> Result<(), CoordError> {
        camera.set_bearing(self.bearing.unwrap_or(0.0));
        self.dpi.map_or(Ok(()), |dpi| camera.set_dpi(dpi))?;
        self.crs.as_ref().map_or(Ok(()), |crs| camera.set_crs_at(crs.clone(), crs.home()))
    }

    /// Sets the zoom or the scale, if one was given.
    pub fn magnify(&self, camera: &mut Camera) -> Result<(), CoordError> {
        self.zoom.map_or(Ok(()), |zoom| camera.set_zoom(zoom))?;
        self.scale.map_or(Ok(()), |scale| camera.set_scale(scale))
    }

    pub fn is_offline(&self) -> bool {
        self.offline == Some(true)
    }

    /// As in "pt-BR": the one that was chosen, or else the locale's. A locale that names no
    /// language is a program's, and its messages are English.
    pub fn language_tag(&self) -> String {
        let set = |name| values::variable(name)?.into_string().ok();
        let of_locale = || ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().find_map(set);
        let locale = self.lang.clone().or_else(of_locale).unwrap_or_default();
        match locale.split(['.', '@']).next().unwrap_or_default() {
            "" | "C" | "POSIX" => "en".into(),
            tag => tag.replace('_', "-"),
        }
    }

    /// `None` if it is turned off, or out of reach.
    pub fn open_geocoder(&self) -> Result<Option<Geocoder>, String> {
        // The key has been checked already, so only the variable can be at fault.
        let geocoder = Geocoder::new(self.geocoder.as_deref())
            .map_err(|cause| format!("MAPGLASS_GEOCODER: {cause}"))?;
        let tag = &self.language_tag();
        Ok(geocoder.filter(|_| !self.is_offline()).map(|geocoder| geocoder.speaking(tag)))
    }

    /// The base map where none was chosen. Who has pointed `osm` at a server of their own has
    /// chosen that.
    pub fn usual_source(&self) -> &'static str {
        let is_own = |name| self.sources.contains_key(name);
        if is_own(Catalog::RASTER) && !is_own(Catalog::VECTOR) {
            Catalog::RASTER
        } else {
            Catalog::VECTOR
        }
    }

    pub fn catalog(&self) -> Catalog {
        let mut options = SourceOptions::default().offline(self.is_offline());
        if let Some((megabytes, folder)) = self.cache_size_mb.zip(folders::tile_cache()) {
            options = options.cache_in(folder, u64::from(megabytes) * 1_000_000);
        }
        Catalog::new(options, self.sources.clone())
    }

    /// With the style that `--theme` has the URL of, from the cache or else from its server.
    pub fn with_style_fetched(mut self) -> Result<Self, String> {
        let catalog = self.catalog();
        if let Some(choice) = self.theme.as_mut().filter(|choice| choice.theme.is_none()) {
            let text =
                catalog.fetch_text(&choice.origin).map_err(|cause| format!("--theme: {cause}"))?;
            choice.theme = Some(text.parse().map_err(|error| format!("--theme: {error}"))?);
        }
        Ok(self)
    }

    /// With where it came from.
    pub fn maplibre(&self) -> Option<(&MapLibreStyle, &str)> {
        let choice = self.theme.as_ref()?;
        Some((choice.theme.as_ref()?.maplibre()?, &choice.origin))
    }

    /// For one of this many files.
    pub fn open_options(&self, progress: Option<ProgressHook>, files: usize) -> OpenOptions {
        let part =
            Part { layer: self.layer.clone(), bounds: self.bbox, is_among_others: files > 1 };
        OpenOptions { table: self.table_options(), part, catalog: self.catalog(), progress }
    }

    pub fn table_options(&self) -> TableOptions {
        TableOptions {
            lat_column: self.lat_column.clone(),
            lon_column: self.lon_column.clone(),
            from: self.from.clone(),
            is_only_input: false,
        }
    }
}
