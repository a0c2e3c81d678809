//! The flags that several commands share.

use clap::Args;

use super::config::Config;
use super::failure::Failure;
use super::files::TableArguments;
use super::values::{self, one_of};
use crate::cells::{Colors, Glyphs};
use crate::coords::{Camera, CellSize, CoordError, Crs};
use crate::paint::{Detail, Grid, Theme};
use crate::places::Geocoder;

#[derive(Args)]
#[command(next_help_heading = "View")]
pub(super) struct ViewOptions {
    /// Zoom level from 0 to 22; fractions work
    #[arg(long, value_name = "Z", value_parser = values::number)]
    pub zoom: Option<f64>,
    /// Scale 1:N at the centre, instead of a zoom
    #[arg(long, value_name = "N", value_parser = values::scale, conflicts_with = "zoom")]
    pub scale: Option<f64>,
    /// The direction that points up, clockwise from north
    #[arg(long, value_name = "DEG", value_parser = values::number)]
    pub bearing: Option<f64>,
    /// World coordinate system: web, utm, utm:33N, EPSG:N or a PROJ string [default: web]
    #[arg(long, env = "MAPGLASS_CRS", hide_env = true)]
    pub crs: Option<Crs>,
    /// Pixels per inch that the scale is stated for [default: 72]
    #[arg(long, value_name = "N", env = "MAPGLASS_DPI", hide_env = true, value_parser = values::number)]
    pub dpi: Option<f64>,
}

impl ViewOptions {
    pub fn fall_back_on(&mut self, config: &Config) {
        self.crs = self.crs.take().or_else(|| config.crs.clone());
        self.dpi = self.dpi.or(config.dpi);
    }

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
}

/// As in "pt-BR": the one that was chosen, or else the locale's.
pub(super) fn language_tag(chosen: Option<String>) -> String {
    let set = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
    let locale = chosen.or_else(|| ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().find_map(set));
    locale.unwrap_or_default().split(['.', '@']).next().unwrap_or_default().replace('_', "-")
}

#[derive(Args, Default)]
pub(super) struct NetworkOptions {
    /// Open no socket; cached tiles still show (also MAPGLASS_OFFLINE=1)
    #[arg(long, help_heading = "Source")]
    offline: bool,
}

impl NetworkOptions {
    /// `language` is what a flag has chosen.
    pub fn geocoder(
        &self,
        config: &Config,
        language: Option<&str>,
    ) -> Result<Option<Geocoder>, Failure> {
        let setting = std::env::var("MAPGLASS_GEOCODER").ok().or_else(|| config.geocoder.clone());
        let geocoder = Geocoder::new(setting.as_deref())
            .map_err(|cause| Failure::about("MAPGLASS_GEOCODER", cause))?;
        let chosen = language.map(String::from).or_else(|| std::env::var("MAPGLASS_LANG").ok());
        let language = language_tag(chosen.or_else(|| config.lang.clone()));
        // A locale that names no language is a program's, and its messages are English.
        let tag = if ["", "C", "POSIX"].contains(&language.as_str()) { "en" } else { &language };
        Ok(geocoder.filter(|_| !self.is_offline(config)).map(|geocoder| geocoder.speaking(tag)))
    }

    pub fn is_offline(&self, config: &Config) -> bool {
        let variable = std::env::var("MAPGLASS_OFFLINE").ok().filter(|value| !value.is_empty());
        let is_on =
            |value: String| !["0", "false", "no", "off"].contains(&value.to_lowercase().as_str());
        self.offline || variable.map_or(config.offline, is_on)
    }
}

#[derive(Args)]
pub(super) struct MapOptions {
    /// Where to look (a name, a link, a position in any notation), and files to open
    #[arg(value_name = "PLACE|FILE")]
    pub words: Vec<String>,
    #[command(flatten)]
    pub view: ViewOptions,

    /// Where tiles come from: a name, a URL template, TileJSON, PMTiles, MBTiles or a z/x/y folder [default: osm]
    #[arg(
        long,
        value_name = "NAME|URL|PATH",
        env = "MAPGLASS_SOURCE",
        hide_env = true,
        help_heading = "Source"
    )]
    pub source: Option<String>,
    #[command(flatten)]
    pub network: NetworkOptions,

    /// The characters to draw with [default: blocks]
    #[arg(long, env = "MAPGLASS_GLYPHS", hide_env = true, value_parser = one_of(Glyphs::ALL, Glyphs::name), help_heading = "Picture")]
    pub glyphs: Option<Glyphs>,
    /// The colours to draw with [default: what the terminal has]
    #[arg(long, env = "MAPGLASS_COLOR", hide_env = true, value_parser = one_of(Colors::ALL, Colors::name), help_heading = "Picture")]
    pub color: Option<Colors>,
    /// Take raster tiles from the zoom's level, one below or two below [default: normal]
    #[arg(long, env = "MAPGLASS_DETAIL", hide_env = true, value_parser = one_of(Detail::ALL, Detail::name), help_heading = "Picture")]
    pub detail: Option<Detail>,
    /// The look of vector maps and the built-in world [default: as the terminal's background]
    #[arg(long, value_name = "dark|light|FILE", env = "MAPGLASS_THEME", hide_env = true, value_parser = values::theme, help_heading = "Picture")]
    pub theme: Option<Theme>,
    /// Names as text; a vector source adds its own over any map [default: auto]
    #[arg(
        long,
        value_name = "auto|off|SOURCE",
        env = "MAPGLASS_LABELS",
        hide_env = true,
        help_heading = "Picture"
    )]
    pub labels: Option<String>,
    /// The language of vector tiles' and the geocoder's names, such as de, or local [default: the locale's]
    #[arg(
        long,
        value_name = "CODE",
        env = "MAPGLASS_LANG",
        hide_env = true,
        help_heading = "Picture"
    )]
    pub lang: Option<String>,
    /// Lines over the map: latitude and longitude, or the world CS's own
    #[arg(long, value_parser = one_of(Grid::ALL, Grid::name), help_heading = "Picture")]
    pub grid: Option<Grid>,
    /// Pixels in a cell [default: 8 wide, in the shape of the font]
    #[arg(
        long,
        value_name = "WxH",
        env = "MAPGLASS_CELL_SIZE",
        hide_env = true,
        help_heading = "Picture"
    )]
    pub cell_size: Option<CellSize>,
    #[command(flatten)]
    pub tables: TableArguments,
}

impl MapOptions {
    /// Fills in what neither a flag nor a variable has set.
    pub fn fall_back_on(&mut self, config: &Config) {
        self.view.fall_back_on(config);
        self.source = self.source.take().or_else(|| config.source.clone());
        self.glyphs = self.glyphs.or(config.glyphs);
        let wants_no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        self.color = self.color.or(config.color.filter(|_| !wants_no_color));
        self.detail = self.detail.or(config.detail);
        self.theme = self.theme.take().or_else(|| config.theme.clone());
        self.labels = self.labels.take().or_else(|| config.labels.clone());
        self.lang = self.lang.take().or_else(|| config.lang.clone());
        self.cell_size = self.cell_size.or(config.cell_size);
    }
}
