//! The flags that several commands share.

use clap::Args;
use clap::builder::FalseyValueParser;

use super::values::{self, one_of};
use crate::cells::{Colors, Glyphs};
use crate::coords::{Camera, CellSize, CoordError, Crs};
use crate::paint::Detail;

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
    /// World coordinate system: web
    #[arg(long, env = "MAPGLASS_CRS", hide_env = true)]
    pub crs: Option<Crs>,
    /// Pixels per inch that the scale is stated for [default: 72]
    #[arg(long, value_name = "N", env = "MAPGLASS_DPI", hide_env = true, value_parser = values::number)]
    pub dpi: Option<f64>,
}

impl ViewOptions {
    /// Sets what does not depend on where the camera looks.
    pub fn orient(&self, camera: &mut Camera) -> Result<(), CoordError> {
        camera.set_bearing(self.bearing.unwrap_or(0.0));
        self.dpi.map_or(Ok(()), |dpi| camera.set_dpi(dpi))?;
        self.crs.clone().map_or(Ok(()), |crs| camera.set_crs(crs))
    }

    /// Sets the zoom or the scale, if one was given.
    pub fn magnify(&self, camera: &mut Camera) -> Result<(), CoordError> {
        self.zoom.map_or(Ok(()), |zoom| camera.set_zoom(zoom))?;
        self.scale.map_or(Ok(()), |scale| camera.set_scale(scale))
    }
}

#[derive(Args)]
pub(super) struct MapOptions {
    /// Where to look: LAT,LON
    #[arg(value_name = "PLACE")]
    pub words: Vec<String>,
    #[command(flatten)]
    pub view: ViewOptions,

    /// Where tiles come from: a name, a URL template or a z/x/y folder [default: osm]
    #[arg(
        long,
        value_name = "NAME|URL|PATH",
        env = "MAPGLASS_SOURCE",
        hide_env = true,
        help_heading = "Source"
    )]
    pub source: Option<String>,
    /// Open no socket (also MAPGLASS_OFFLINE=1)
    #[arg(long, env = "MAPGLASS_OFFLINE", hide_env = true, value_parser = FalseyValueParser::new(), help_heading = "Source")]
    pub offline: bool,

    /// The characters to draw with [default: blocks]
    #[arg(long, env = "MAPGLASS_GLYPHS", hide_env = true, value_parser = one_of(Glyphs::ALL, Glyphs::name), help_heading = "Picture")]
    pub glyphs: Option<Glyphs>,
    /// The colours to draw with [default: what the terminal has]
    #[arg(long, env = "MAPGLASS_COLOR", hide_env = true, value_parser = one_of(Colors::ALL, Colors::name), help_heading = "Picture")]
    pub color: Option<Colors>,
    /// Take raster tiles from the zoom's level, one below or two below [default: normal]
    #[arg(long, env = "MAPGLASS_DETAIL", hide_env = true, value_parser = one_of(Detail::ALL, Detail::name), help_heading = "Picture")]
    pub detail: Option<Detail>,
    /// Pixels in a cell [default: 8 wide, in the shape of the font]
    #[arg(
        long,
        value_name = "WxH",
        env = "MAPGLASS_CELL_SIZE",
        hide_env = true,
        help_heading = "Picture"
    )]
    pub cell_size: Option<CellSize>,
}
