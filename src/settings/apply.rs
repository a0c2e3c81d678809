//! Applies the settings: sets up the camera, and builds the geocoder, the catalog of tile sources
//! and the options for opening files.

use std::time::Duration;

use super::error::{SettingsError, ValueError};
use super::table::Settings;
use super::values;
use crate::coords::{Camera, CoordError};
use crate::export;
use crate::folders;
use crate::formats::{
    self, Calculation, CrsOptions, OpenOptions, Part, ProgressHook, TableOptions, fixed_system,
};
use crate::layers::LiveOptions;
use crate::paint::{MapLibreStyle, Theme};
use crate::places::Geocoder;
use crate::raster::SliceChoice;
use crate::tiles::{Catalog, SourceOptions};

impl Settings {
    /// What an export of the map has besides the map.
    pub fn export_options(&self) -> export::Options {
        export::Options {
            title: self.title.clone().unwrap_or_default(),
            omitted: self.without.unwrap_or_default(),
            units: self.units.unwrap_or_default(),
            // A cell size that the user has stated is also the size of a cell in the picture.
            pixel_ratio: self.pixel_ratio.or(self.cell_size.and(Some(1))),
            keeps_size: false,
            has_chosen_theme: self.theme.is_some(),
            bidi: self.bidi.unwrap_or_default(),
        }
    }

    /// Applies the camera settings that do not depend on its position: the bearing, the dpi and the
    /// CRS.
    pub fn apply_bearing_dpi_and_crs(&self, camera: &mut Camera) -> Result<(), CoordError> {
        camera.set_bearing(self.bearing.unwrap_or(0.0));
        if let Some(dpi) = self.dpi {
            camera.set_dpi(dpi)?;
        }
        if let Some(crs) = &self.crs {
            camera.set_crs_at(crs.clone(), crs.home())?;
        }
        Ok(())
    }

    /// Sets the zoom or the scale, if one was given.
    pub fn apply_zoom(&self, camera: &mut Camera) -> Result<(), CoordError> {
        if let Some(zoom) = self.zoom {
            /// The farthest zoom of most systems is no round number, so a copied one may just miss it.
            const ROUNDING: f64 = 1e-4;
            if let Err(error) = camera.set_zoom(zoom) {
                camera.set_zoom(zoom + ROUNDING).map_err(|_| error)?;
            }
        }
        if let Some(scale) = self.scale {
            camera.set_scale(scale)?;
        }
        Ok(())
    }

    pub fn is_offline(&self) -> bool {
        self.offline == Some(true)
    }

    /// How long a server may send nothing, if the user has said.
    fn timeout(&self) -> Option<Duration> {
        /// A longer wait than this makes no difference, and could overflow a clock.
        const DAY_SECONDS: f64 = 86_400.0;
        self.timeout.map(|seconds| Duration::from_secs_f64(seconds.min(DAY_SECONDS)))
    }

    /// The language for place names, as a tag such as "pt-BR". It comes from `--lang`, or else from
    /// the locale. The C and POSIX locales name no language, and count as English.
    pub fn language_tag(&self) -> String {
        let read_variable = |name| values::variable(name)?.into_string().ok();
        let from_environment =
            || ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().find_map(read_variable);
        let locale = self.lang.clone().or_else(from_environment).unwrap_or_default();
        // A locale looks like "pt_BR.UTF-8" or "de_DE@euro".
        match locale.split(['.', '@']).next().unwrap_or_default() {
            "" | "C" | "POSIX" => "en".into(),
            tag => tag.replace('_', "-"),
        }
    }

    /// The online geocoder, or `None` if it is turned off or mapglass is offline.
    pub fn open_geocoder(&self) -> Result<Option<Geocoder>, SettingsError> {
        // A URL in the config file was checked when the file was read, so a bad one must have come
        // from the variable.
        let geocoder = Geocoder::new(self.geocoder.as_deref()).map_err(|cause| {
            SettingsError::InvalidVariable {
                name: "MAPGLASS_GEOCODER".into(),
                source: ValueError::refused(cause),
            }
        })?;
        if self.is_offline() {
            return Ok(None);
        }
        Ok(geocoder.map(|geocoder| {
            geocoder.with_language(&self.language_tag()).with_timeout(self.timeout())
        }))
    }

    /// The name of the base map to show when none was chosen. That is normally `streets`. A user
    /// who has configured only `osm` to use their own server gets that instead.
    pub fn default_source(&self) -> &'static str {
        let is_configured = |name| self.sources.contains_key(name);
        if is_configured(Catalog::RASTER) && !is_configured(Catalog::VECTOR) {
            Catalog::RASTER
        } else {
            Catalog::VECTOR
        }
    }

    /// The tile sources that are known by name, including those in the config file.
    pub fn catalog(&self) -> Catalog {
        let mut options = SourceOptions::default().offline(self.is_offline());
        if let Some((megabytes, folder)) = self.cache_size_mb.zip(folders::tile_cache()) {
            options = options.cache_in(folder, u64::from(megabytes) * 1_000_000);
        }
        if let Some(timeout) = self.timeout() {
            options = options.timeout(timeout);
        }
        Catalog::new(options, self.sources.clone())
    }

    /// If `--theme` is a URL, fetches the style from the cache or from its server.
    pub fn with_style_fetched(mut self) -> Result<Self, SettingsError> {
        let catalog = self.for_theme(&self.catalog());
        if let Some(choice) = self.theme.as_mut().filter(|choice| choice.theme.is_none()) {
            let text = crate::formats::fetch_text(&choice.origin, &catalog)
                .map_err(SettingsError::remote_theme)?;
            choice.theme = Some(text.parse::<Theme>().map_err(SettingsError::remote_theme)?);
        }
        Ok(self)
    }

    /// The catalog with which the theme and its sources are opened.
    pub fn for_theme(&self, catalog: &Catalog) -> Catalog {
        let is_untrusted = self.theme.as_ref().is_some_and(|choice| choice.is_untrusted);
        if is_untrusted { catalog.without_keys() } else { catalog.clone() }
    }

    /// The MapLibre style that `--theme` names, if any, and the path or URL that it came from.
    pub fn maplibre(&self) -> Option<(&MapLibreStyle, &str)> {
        let choice = self.theme.as_ref()?;
        Some((choice.theme.as_ref()?.maplibre()?, &choice.origin))
    }

    /// The options for opening any one of these files of the command line, with `--expr`.
    pub fn options_for(
        &self,
        files: &[impl AsRef<str>],
        progress: Option<ProgressHook>,
    ) -> OpenOptions {
        let calculation = self.expr.clone().map(|expression| Calculation {
            expression,
            operands: self.operands.clone().unwrap_or_default(),
            outcome: Default::default(),
            files: files.iter().map(|file| file.as_ref().to_owned()).collect(),
        });
        OpenOptions { calculation, ..self.open_options(progress, files.len()) }
    }

    /// The options for opening one of `file_count` files.
    pub fn open_options(&self, progress: Option<ProgressHook>, file_count: usize) -> OpenOptions {
        let part = Part {
            layer: self.layer.clone(),
            bounds: self.bbox,
            has_other_inputs: file_count > 1,
            needs_features: self.styles_features() && self.role.is_none(),
            steps: self.steps(),
            arrows: self.arrows.clone(),
        };
        OpenOptions {
            table: self.table_options(),
            part,
            no_data: self.nodata,
            calculation: None,
            catalog: self.catalog(),
            progress,
            accepts_sources: true,
            on_arrival: None,
            is_explored: false,
            wants_values: false,
            known_grids: None,
        }
    }

    /// What `--time` and `--slice` choose together.
    pub fn steps(&self) -> SliceChoice {
        let time = self.time.as_deref().map(SliceChoice::of_time).unwrap_or_default();
        time.joined(self.slice.clone().unwrap_or_default())
    }

    /// Joins the files that continue each other into one argument, unless `--expr` tells them apart.
    pub fn with_runs_joined(&self, words: &[String]) -> Vec<String> {
        if words.len() < 2 {
            return words.into();
        }
        let options = self.options_for(words, None);
        if options.calculation.as_ref().is_some_and(Calculation::names_any_file) {
            return words.into();
        }
        formats::with_runs_joined(words, &options)
    }

    /// Whether any option filters or styles features.
    pub fn styles_features(&self) -> bool {
        [&self.r#where, &self.color_by, &self.size_by, &self.label_by]
            .iter()
            .any(|flag| flag.is_some())
    }

    pub fn live_options(&self) -> LiveOptions {
        let options = LiveOptions::default().trail(self.trail.unwrap_or(0));
        match self.expire {
            // A time that is too long for a `Duration` means that nothing expires.
            Some(seconds) => {
                options.expire(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
            }
            None => options,
        }
    }

    /// Whether any option says in which columns, or in which CRS, a file has its coordinates.
    pub fn describes_coordinates(&self) -> bool {
        let names_columns = self.lat_column.is_some() || self.lon_column.is_some();
        names_columns || self.from.is_some() || self.override_crs.is_some()
    }

    pub fn table_options(&self) -> TableOptions {
        TableOptions {
            lat_column: self.lat_column.clone(),
            lon_column: self.lon_column.clone(),
            place_columns: Vec::new(),
            crs: CrsOptions {
                from: self.from.clone(),
                replacement: self.override_crs.as_ref().and_then(|crs| fixed_system(crs).ok()),
                wide_edges: self.wide_edges.unwrap_or_default(),
            },
            stated_system: None,
            date_order: self.date_order,
            validates: false,
            is_only_input: false,
        }
    }
}
