//! Every setting, in the order of `--help`.
//!
//! The entry `cell_size` makes the field `Settings::cell_size` and, as far as it asks for
//! them, the flag `--cell-size`, the variable `MAPGLASS_CELL_SIZE` and the key `cell_size`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::entry::{AnyEntry, Entry};
use super::setting::{Group, Setting};
use super::values::{self, ThemeChoice};
use crate::cells::{Colors, Glyphs};
use crate::coords::{Bounds, Camera, CellSize, Crs};
use crate::features::StyleOption;
use crate::graphics::Graphics;
use crate::layers::GpsdAddress;
use crate::paint::{Detail, Grid};
use crate::places::Geocoder;
use crate::text::number::trimmed;
use crate::text::units::Units;
use crate::tiles::{Bands, Definition, Ramp, Stretch};

/// Makes a field of `Settings` and a row of `TABLE` from each entry.
macro_rules! settings {
    ($($name:ident: $type:ty = $setting:expr;)*) => {
        /// A value for each setting; `None` where the user has not said.
        #[derive(Clone, Default)]
        pub(crate) struct Settings {
            $(pub $name: Option<$type>,)*
            /// The config's `[sources.NAME]` tables.
            pub sources: BTreeMap<String, Definition>,
        }

        pub(super) static TABLE: LazyLock<Vec<Box<dyn AnyEntry<Settings>>>> = LazyLock::new(|| {
            vec![$(Box::new(Entry::<Settings, $type>::new(
                stringify!($name).trim_start_matches("r#"),
                $setting,
                |settings| &settings.$name,
                |settings| &mut settings.$name,
            )),)*]
        });
    };
}

settings! {
    zoom: f64 = Setting::number()
        .flag(Group::View, "Z", "Zoom level from 0 to 22; fractions work")
        .reopens_with(|shown| Some(trimmed(shown.camera.zoom(), 4)));

    scale: f64 = Setting::read_by(values::scale)
        .flag(Group::View, "N", "Scale 1:N at the centre, instead of a zoom")
        .conflicts_with("zoom");

    bearing: f64 = Setting::number()
        .flag(Group::View, "DEG", "The direction that points up, clockwise from north")
        .reopens_with(|shown| unless(0.0, shown.camera.bearing()).map(|turn| trimmed(turn, 4)));

    crs: Crs = Setting::path_read_by(values::crs)
        .flag(Group::View, "CRS", "World coordinate system: web, utm, utm:33N, EPSG:N, a PROJ \
            string, WKT or a .prj file [default: web]")
        .variable()
        .key()
        .reopens_with(|shown| unless(&Crs::default(), shown.camera.crs()).map(Crs::to_string));

    dpi: f64 = Setting::number()
        .flag(Group::View, "N", "Pixels per inch that the scale is stated for [default: 72]")
        .variable()
        .checked_key(|&dpi| Camera::default().set_dpi(dpi).map_err(|error| error.to_string()))
        .reopens_with(|shown| {
            unless(Camera::default().dpi(), shown.camera.dpi()).map(|dpi| dpi.to_string())
        });

    source: String = Setting::parsed()
        .flag(Group::Source, "NAME|URL|PATH", "Where tiles come from: a name, a URL template, \
            TileJSON, PMTiles, MBTiles, a z/x/y folder, WMS, WMTS or ArcGIS [default: streets, or osm if that cannot be reached]")
        .variable()
        .key()
        .reopens_with(|shown| Some(shown.source.into()));

    terrain: String = Setting::parsed()
        .flag(Group::Source, "NAME|URL|PATH", "Shade the map and tell heights, from mapterhorn, other \
            Terrarium or Terrain-RGB tiles, or a raster of heights")
        .variable()
        .key()
        .reopens_with(|shown| shown.terrain.map(String::from));

    offline: bool = Setting::switch(Group::Network, "Open no socket but that of --gps; cached tiles still show \
            (also MAPGLASS_OFFLINE=1)")
        .variable()
        .key()
        .reopens_as_given();

    glyphs: Glyphs = Setting::one_of(Glyphs::ALL, Glyphs::name)
        .flag(Group::Picture, "GLYPHS", "The characters to draw with [default: blocks]")
        .variable()
        .key()
        .reopens_with(|shown| changed(shown.look.glyphs, Glyphs::name));

    graphics: Graphics = Setting::one_of(Graphics::ALL, Graphics::name)
        .flag(Group::Picture, "GRAPHICS", "Draw in characters, or in true pixels where the \
            terminal has them [default: cells]")
        .variable()
        .key();

    color: Colors = Setting::one_of(Colors::ALL, Colors::name)
        .flag(Group::Picture, "COLOR", "The colours to draw with [default: what the terminal has]")
        .variable()
        .key()
        .key_yields_to("NO_COLOR");

    detail: Detail = Setting::one_of(Detail::ALL, Detail::name)
        .flag(Group::Picture, "DETAIL", "Take tiles from the zoom's level, one below or two \
            below [default: normal]")
        .variable()
        .key()
        .reopens_with(|shown| changed(shown.look.detail, Detail::name));

    theme: ThemeChoice = Setting::path_read_by(values::theme)
        .flag(Group::Picture, "dark|light|FILE|URL", "The look of vector maps and the built-in world: a theme, or a \
            MapLibre style \
            [default: as the terminal's background]")
        .variable()
        .key()
        .reopens_with(|shown| {
            shown.look.theme.name().or(shown.style).filter(|_| shown.has_chosen_theme).map(String::from)
        });

    labels: String = Setting::parsed()
        .flag(Group::Picture, "auto|off|SOURCE", "Names as text; a vector source adds its own over \
            any map [default: auto]")
        .variable()
        .key()
        .reopens_with(|shown| {
            if shown.look.shows_labels { shown.labels } else { Some("off") }.map(String::from)
        });

    lang: String = Setting::parsed()
        .flag(Group::Picture, "CODE", "The language of vector tiles' and the geocoder's names, \
            such as de, or local [default: the locale's]")
        .variable()
        .key();

    grid: Grid = Setting::one_of(Grid::ALL, Grid::name)
        .flag(Group::Picture, "GRID", "Lines over the map: latitude and longitude, or the world \
            CS's own")
        .reopens_with(|shown| changed(shown.look.grid, Grid::name));

    cell_size: CellSize = Setting::parsed()
        .flag(Group::Picture, "WxH", "Pixels in a cell [default: 8 wide, in the shape of the font]")
        .variable()
        .key();

    lat_column: String = Setting::parsed()
        .flag(Group::Tables, "COLUMN", "The column of latitudes, or of y: a header or a number \
            from 1")
        .reopens_as_given();

    lon_column: String = Setting::parsed()
        .flag(Group::Tables, "COLUMN", "The column of longitudes, or of x")
        .reopens_as_given();

    from: Crs = Setting::path_read_by(values::crs)
        .flag(Group::Tables, "CRS", "The coordinate system that the file's numbers are in")
        .reopens_as_given();

    layer: String = Setting::parsed()
        .flag(Group::Data, "NAME", "Open only this layer of a file, or show this one of a map service")
        .reopens_with(|shown| shown.layer.clone());

    bbox: Bounds = Setting::parsed()
        .flag(Group::Data, "W,S,E,N", "Open only the features that reach into this box of degrees")
        .reopens_as_given();

    r#where: String = Setting::parsed()
        .flag(Group::Style, "EXPRESSION", "Show only the features that meet a condition, as in \
            \"mag >= 4 and place like '%Alaska%'\"")
        .reopens_with(|shown| shown.style_option(StyleOption::Where));

    color_by: String = Setting::parsed()
        .flag(Group::Style, "FIELD", "Colour features by a field: numbers on a ramp, text by kind")
        .reopens_with(|shown| shown.style_option(StyleOption::ColorBy));

    size_by: String = Setting::parsed()
        .flag(Group::Style, "FIELD", "Size points and lines by a number")
        .reopens_with(|shown| shown.style_option(StyleOption::SizeBy));

    label_by: String = Setting::parsed()
        .flag(Group::Style, "FIELD", "Label features with a field")
        .reopens_with(|shown| shown.style_option(StyleOption::LabelBy));

    bands: Bands = Setting::parsed()
        .flag(Group::Style, "N|R,G,B", "The band of a raster to show, or three as red, green and blue")
        .reopens_with(|shown| Some(shown.raster?.bands?.to_string()));

    range: Stretch = Setting::parsed()
        .flag(Group::Style, "MIN,MAX", "The values at the ends of a raster's ramp [default: its 2nd and 98th percentiles]")
        .reopens_with(|shown| Some(shown.raster?.stretch?.to_string()));

    ramp: Ramp = Setting::parsed()
        .flag(Group::Style, "NAME", "A raster's colours: viridis, plasma, magma, gray, terrain or \
            diverging, and reversed with _r [default: viridis]")
        .reopens_with(|shown| Some(shown.raster?.ramp?.to_string()));

    hillshade: bool = Setting::switch(Group::Style, "Light a raster's values as heights")
        .reopens_with(|shown| shown.raster?.has_hillshade.then(|| true.to_string()));

    opacity: f64 = Setting::read_by(values::share)
        .flag(Group::Style, "0..1", "Fade the files' layers")
        .reopens_as_given();

    follow: bool = Setting::switch(Group::Live, "Draw at once, and keep reading stdin or a growing \
            file: JSON, CSV, NMEA, or a name and a position on each line")
        .reopens_as_given();
    id: String = Setting::parsed()
        .flag(Group::Live, "FIELD", "The field by which a line moves an earlier one [default: id]")
        .reopens_as_given();
    trail: usize = Setting::read_by(values::trail)
        .flag(Group::Live, "N", "Draw a line through each one's last positions")
        .reopens_as_given();
    expire: f64 = Setting::read_by(values::seconds)
        .flag(Group::Live, "SECONDS", "Fade and drop those that are silent for this long")
        .reopens_as_given();
    gps: GpsdAddress = Setting::parsed()
        .flag(Group::Live, "HOST:PORT", "Follow gpsd, even with --offline [default: localhost:2947]")
        .bare_means("localhost")
        .reopens_as_given();

    geocoder: String = Setting::<String>::parsed()
        .variable()
        .checked_key(|url| Geocoder::new(Some(url)).map(drop).map_err(String::from));

    units: Units = Setting::one_of(Units::ALL, Units::name).key();

    remember: bool = Setting::on_or_off().variable().key();

    cache_size_mb: u32 = Setting::whole_number().key();
}

fn unless<T: PartialEq>(usual: T, value: T) -> Option<T> {
    (value != usual).then_some(value)
}

/// The name of a choice other than the default.
fn changed<T: Default + PartialEq>(choice: T, name: fn(T) -> &'static str) -> Option<String> {
    unless(T::default(), choice).map(|choice| name(choice).into())
}
